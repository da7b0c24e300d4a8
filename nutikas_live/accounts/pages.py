"""Signing in and out of the pages, and the first-run link."""

from aiohttp import web

from nutikas_live.accounts import logins, store, users
from nutikas_live.accounts.api import LoginInfo, check_password, current_caller, login_seconds
from nutikas_live.accounts.passwords import PASSWORDS, NewPassword
from nutikas_live.accounts.store import Caller
from nutikas_live.errors import NotFound, Problem
from nutikas_live.fields import Email, Model, Name, validate
from nutikas_live.i18n import N_
from nutikas_live.web.forms import LOGIN_COOKIE, Form, set_cookie
from nutikas_live.web.keys import DB
from nutikas_live.web.pages import local_path, redirect, render, render_refusal
from nutikas_live.web.routes import ANYONE, Routes
from nutikas_live.web.secret import same_secret

routes = Routes()

# Made at each start and never stored, so only whoever can read the server's output has it.
SETUP_TOKEN = web.AppKey("setup_token", str)


class FirstAdmin(Model):
    email: Email
    password: NewPassword
    organisation: Name


def setup_path(app: web.Application) -> str | None:
    """The first-run link, for as long as the server has no admin."""
    return None if app[DB].peek(store.has_admin) else f"/setup/{app[SETUP_TOKEN]}"


async def signed_in(request: web.Request, caller: Caller, next_path: str | None = None) -> web.Response:
    """Sets the login cookie and moves on."""
    seconds = login_seconds(request)
    cookie = await request.app[DB].write(logins.issue_cookie, caller, seconds)
    response = redirect(local_path(next_path, "/organiser" if caller.is_organiser else "/"))
    set_cookie(request, response, LOGIN_COOKIE, cookie, seconds)
    return response


@routes.get("/login", ANYONE)
async def login_page(request: web.Request) -> web.Response:
    return render(request, "accounts/login.html", form=Form.of(next=local_path(request.query.get("next"), "")))


@routes.post("/login", ANYONE)
async def login(request: web.Request, form: Form) -> web.Response:
    try:
        info = validate(LoginInfo, form.data())
        return await signed_in(request, await check_password(request, info.email, info.password), form.get("next"))
    except Problem as problem:
        return render_refusal(request, "accounts/login.html", form, problem)


@routes.post("/logout", ANYONE)
async def logout(request: web.Request) -> web.Response:
    if cookie := request.cookies.get(LOGIN_COOKIE):
        await request.app[DB].write(logins.end_cookie, cookie)
    response = redirect("/")
    response.del_cookie(LOGIN_COOKIE)
    return response


def _check_setup_link(request: web.Request, token: str) -> None:
    if not same_secret(f"/setup/{token}", setup_path(request.app) or ""):
        raise NotFound(N_("This link has been used, or the server has restarted since it was printed."))


@routes.get("/setup/{token}", ANYONE)
async def setup_page(request: web.Request, token: str) -> web.Response:
    _check_setup_link(request, token)
    return render(request, "accounts/setup.html", form=Form())


@routes.post("/setup/{token}", ANYONE)
async def set_up(request: web.Request, token: str, form: Form) -> web.Response:
    _check_setup_link(request, token)
    try:
        admin = validate(FirstAdmin, form.data())
        password_hash = await request.app[PASSWORDS].hash(admin.password)
        user_id = await request.app[DB].write(users.create_first_admin, admin.email, password_hash, admin.organisation)
    except Problem as problem:
        return render_refusal(request, "accounts/setup.html", form, problem)
    return await signed_in(request, current_caller(request, user_id))
