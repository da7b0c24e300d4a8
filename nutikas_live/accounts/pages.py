"""Registering, signing in and out, looking after one's own account, and the first-run link."""

from aiohttp import web

from nutikas_live.accounts import logins, own_account, store, users
from nutikas_live.accounts.access import from_cookie, guests_of_browser
from nutikas_live.accounts.api import (
    Arrival,
    LoginInfo,
    RegisterInfo,
    check_password,
    login_seconds,
    registration,
    require_caller,
    with_guests,
)
from nutikas_live.accounts.passwords import PASSWORDS, NewPassword, Password, WrongPassword
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import NotFound, Problem, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token
from nutikas_live.core.validation import Email, Model, Name, validate
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import LOGIN_COOKIE, SIGNED_OUT_COOKIE, YEAR, Form, set_cookie
from nutikas_live.web.pages import local_path, redirect, render, render_refusal
from nutikas_live.web.routes import ANYONE, Access, Routes
from nutikas_live.web.secret import same_secret

routes = Routes()

# Made at each start and never stored, so only whoever can read the server's output has it.
SETUP_TOKEN = web.AppKey("setup_token", str)

# Unlike USER_PAGE, it admits accounts that are limited to one competition.
ANY_ACCOUNT = Access("user", from_cookie)


class PasswordChange(Model):
    current_password: Password
    new_password: NewPassword


class Deletion(Model):
    password: Password


class FirstAdmin(Model):
    email: Email
    password: NewPassword
    organisation: Name


def setup_path(app: web.Application) -> str | None:
    """The first-run link, for as long as the server has no admin."""
    return None if app[DB].peek(store.has_admin) else f"/setup/{app[SETUP_TOKEN]}"


async def signed_in(request: web.Request, arrive: Arrival, next_path: str | None = None) -> web.Response:
    """Sets the login cookie and moves on."""

    def write(tx: Tx) -> tuple[Caller, str, int]:
        caller = arrive(tx)
        seconds = YEAR if caller.is_guest else login_seconds(request)  # A guest has no password to come back with.
        return caller, logins.issue_cookie(tx, caller, seconds), seconds

    caller, cookie, seconds = await request.app[DB].write(write)
    response = redirect(local_path(next_path, "/organiser" if caller.is_organiser else "/"))
    set_cookie(request, response, LOGIN_COOKIE, cookie, seconds)
    return response


async def signed_in_with_guests(
    request: web.Request, arrive: Arrival, form: Form, next_path: str | None = None
) -> web.Response:
    """For the forms that say whose teams come along, with `guests_come_along` of accounts/parts.html."""
    found = [] if form.get("notMine") else guests_of_browser(request)
    return await signed_in(request, with_guests(request, arrive, found), next_path)


def _signed_out(path: str) -> web.Response:
    response = redirect(path)
    response.del_cookie(LOGIN_COOKIE)
    # Its new value tells scripts to hide what the browser has kept: static/js/sign-outs.js.
    response.set_cookie(SIGNED_OUT_COOKIE, new_token(), max_age=YEAR, samesite="Lax")
    return response


@routes.get("/register", ANYONE)
async def register_page(request: web.Request) -> web.Response:
    return render(request, "accounts/register.html", form=Form.of(next=local_path(request.query.get("next"), "")))


@routes.post("/register", ANYONE)
async def register(request: web.Request, form: Form) -> web.Response:
    try:
        create = await registration(request, validate(RegisterInfo, form.data()))
        return await signed_in_with_guests(request, create, form, local_path(form.get("next"), "/race"))
    except Problem as problem:
        return render_refusal(request, "accounts/register.html", form, problem)


@routes.get("/login", ANYONE)
async def login_page(request: web.Request) -> web.Response:
    return render(request, "accounts/login.html", form=Form.of(next=local_path(request.query.get("next"), "")))


@routes.post("/login", ANYONE)
async def login(request: web.Request, form: Form) -> web.Response:
    try:
        info = validate(LoginInfo, form.data())
        caller = await check_password(request, info.email, info.password)
        return await signed_in_with_guests(request, lambda tx: caller, form, form.get("next"))
    except Problem as problem:
        return render_refusal(request, "accounts/login.html", form, problem)


@routes.post("/logout", ANYONE)
async def logout(request: web.Request) -> web.Response:
    if cookie := request.cookies.get(LOGIN_COOKIE):
        await request.app[DB].write(logins.end_cookie, cookie)
    return _signed_out("/")


async def _confirm(request: web.Request, caller: Caller, field: str, password: str) -> None:
    """A phone left unlocked must not be enough to take or delete an account."""
    try:
        await check_password(request, caller.email, password)
    except WrongPassword:
        raise bad_field(field, N_("This is not your password.")) from None


@routes.get("/account", ANY_ACCOUNT)
async def account_page(request: web.Request) -> web.Response:
    return render(request, "accounts/account.html", form=Form(), failed=None)


@routes.post("/account/password", ANY_ACCOUNT)
async def change_password(request: web.Request, caller: Caller, form: Form) -> web.Response:
    try:
        change = validate(PasswordChange, form.data())
        await _confirm(request, caller, "currentPassword", change.current_password)
        password_hash = await request.app[PASSWORDS].hash(change.new_password)
        return await signed_in(
            request, lambda tx: own_account.change_password(tx, caller, password_hash), "/account?changed"
        )
    except Problem as problem:
        return render_refusal(request, "accounts/account.html", form, problem, failed="password")


@routes.post("/account/delete", ANY_ACCOUNT)
async def delete_account(request: web.Request, caller: Caller, form: Form) -> web.Response:
    try:
        await _confirm(request, caller, "password", validate(Deletion, form.data()).password)
        await request.app[DB].write(own_account.delete, caller)
    except Problem as problem:
        return render_refusal(request, "accounts/account.html", form, problem, failed="delete")
    return _signed_out("/login?deleted")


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
        details = admin.email, password_hash, admin.organisation
        return await signed_in(request, lambda tx: require_caller(tx, users.create_first_admin(tx, *details)))
    except Problem as problem:
        return render_refusal(request, "accounts/setup.html", form, problem)
