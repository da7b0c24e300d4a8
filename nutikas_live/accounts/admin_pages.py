"""The admin's pages, and the page that a reset link opens."""

from collections.abc import Callable
from typing import Any

from aiohttp import web

from nutikas_live.accounts import admin, reset_links
from nutikas_live.accounts.access import ADMIN_PAGE
from nutikas_live.accounts.api import require_caller
from nutikas_live.accounts.pages import signed_in_with_guests
from nutikas_live.accounts.passwords import PASSWORDS, NewPassword
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Invalid, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token
from nutikas_live.core.validation import Email, Model, Name, validate
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import redirect, render, render_refusal, translator
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()


class Naming(Model):
    name: Name


class Invitation(Model):
    email: Email


class ChosenPassword(Model):
    password: NewPassword


def _act(tx: Tx, admin_id: str, form: Form, unknown_hash: str) -> admin.IssuedLink | None:
    admin.require_admin(tx, admin_id)
    organisation_id, user_id, typed = form.get("organisation"), form.get("user"), form.data()
    actions: dict[str, Callable[[], admin.IssuedLink | None]] = {
        "add_organisation": lambda: admin.add_organisation(tx, validate(Naming, typed).name),
        "rename": lambda: admin.rename_organisation(tx, organisation_id, validate(Naming, typed).name),
        "delete": lambda: admin.delete_organisation(tx, organisation_id),
        "add_organiser": lambda: admin.add_organiser(
            tx, admin_id, organisation_id, validate(Invitation, typed).email, unknown_hash
        ),
        "remove_organiser": lambda: admin.remove_organiser(tx, organisation_id, user_id),
        "promote": lambda: admin.promote(tx, admin_id, user_id, unknown_hash),
        "demote": lambda: admin.demote(tx, admin_id, user_id),
        "disable": lambda: admin.set_disabled(tx, admin_id, user_id, disabled=True),
        "enable": lambda: admin.set_disabled(tx, admin_id, user_id, disabled=False),
        "reset": lambda: admin.reset_link(tx, admin_id, user_id),
    }
    if form.get("do") not in actions:
        raise Invalid(N_("This form has expired. Go back, reload the page and try again."))
    return actions[form.get("do")]()


async def _show(request: web.Request, status: int = 200, **more: Any) -> web.Response:
    db = request.app[DB]
    context: dict[str, Any] = {"refused": None, "handover": None, "asked": None, "blank": Form()} | more
    if request.path == "/admin":
        context["organisations"] = await db.read(admin.organisations)
        return render(request, "admin/organisations.html", status=status, **context)
    wanted = request.query.get("q", "").encode(errors="replace").decode()
    context |= {"accounts": await db.read(admin.find_users, wanted), "most": admin.USERS_SHOWN}
    return render(request, "admin/accounts.html", status=status, search=Form.of(q=wanted), **context)


@routes.get("/admin", ADMIN_PAGE)
@routes.get("/admin/accounts", ADMIN_PAGE)
async def admin_page(request: web.Request) -> web.Response:
    return await _show(request)


@routes.post("/admin", ADMIN_PAGE)
@routes.post("/admin/accounts", ADMIN_PAGE)
async def administer(request: web.Request, caller: Caller, form: Form) -> web.Response:
    if form.get("ask") and request.app[DB].peek(admin.would_lose_password, form.get("email")):
        return await _show(request, asked=form)
    try:
        unknown_hash = await request.app[PASSWORDS].hash(new_token())
        handover = await request.app[DB].write(_act, caller.id, form, unknown_hash)
    except Problem as problem:
        ADMIN_PAGE.check(request)
        form.refuse(problem, translator(request))
        return await _show(request, problem.status, refused=form)
    if handover is None:
        return redirect(str(request.rel_url.update_query(done="saved")))
    # Only its hash is stored, so this reply is the one place where the link can be read.
    link = public_url(request) + handover.path
    return await _show(request, handover=handover, link=link, days=reset_links.LINK_DAYS)


@routes.get("/reset/{token}", ANYONE)
async def reset_page(request: web.Request, token: str) -> web.Response:
    return render(request, "admin/reset.html", form=Form(), holder=request.app[DB].peek(reset_links.holder, token))


@routes.post("/reset/{token}", ANYONE)
async def reset(request: web.Request, token: str, form: Form) -> web.Response:
    holder = request.app[DB].peek(reset_links.holder, token)
    try:
        password_hash = await request.app[PASSWORDS].hash(validate(ChosenPassword, form.data()).password)
        return await signed_in_with_guests(
            request, lambda tx: require_caller(tx, reset_links.redeem(tx, token, password_hash)), form
        )
    except Problem as problem:
        return render_refusal(request, "admin/reset.html", form, problem, holder=holder)
