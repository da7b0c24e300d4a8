"""The admins' pages."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from aiohttp import web

from nutikas_live.accounts.access import ADMIN_PAGE
from nutikas_live.challenges import contests, store
from nutikas_live.challenges.actions import admin, ending
from nutikas_live.challenges.actions.admin import store_badge
from nutikas_live.challenges.limits import MAX_CHALLENGE_BYTES
from nutikas_live.challenges.pages import editor
from nutikas_live.challenges.pages.participant import show
from nutikas_live.challenges.shapes import Callsign, ChallengeInviteRequest, invite_url
from nutikas_live.challenges.store import CHALLENGES, INVITES
from nutikas_live.core.errors import Problem, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, validate
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES
from nutikas_live.web.edit_forms import BothChanged, merged, opened
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import redirect
from nutikas_live.web.qr import qr_svg
from nutikas_live.web.routes import Routes

routes = Routes("/admin/challenges")


class Named(Model):
    callsign: Callsign


@routes.get("", ADMIN_PAGE)
async def list_page(request: web.Request) -> web.Response:
    return show(request, "admin_list", challenges=await request.app[DB].read(CHALLENGES.where, "1 ORDER BY rowid DESC"))


async def _editor(request: web.Request, challenge_id: str | None, form: Form | None) -> web.Response:
    """Shows the form, or saves the one that was posted."""
    db, zone = request.app[DB], request.app[SETTINGS].time_zone
    old = db.peek(store.find, challenge_id) if challenge_id else None
    refusal: Problem | None = None
    if form is None:
        form = opened(editor.form_of(old, zone)) if old else editor.blank_form()
    else:
        try:
            wanted = editor.request_of(merged(form, editor.form_of(old, zone)) if old else form, old, zone)
            saved = await (db.write(admin.update, old.id, wanted) if old else db.write(admin.create, wanted))
            return redirect(f"{routes.prefix}/{saved['id']}")
        except BothChanged as both:
            form, refusal = both.form, both
        except Problem as problem:
            refusal = editor.in_form_terms(problem)
    return show(request, "admin_edit", refusal, form=form, challenge=old, contests=await db.read(contests.choices))


@routes.get("/new", ADMIN_PAGE)
async def new_page(request: web.Request) -> web.Response:
    return await _editor(request, None, None)


@routes.post("/new", ADMIN_PAGE, body_limit=MAX_CHALLENGE_BYTES)
async def create(request: web.Request, form: Form) -> web.Response:
    return await _editor(request, None, form)


@routes.get("/{challenge_id}/edit", ADMIN_PAGE)
async def edit_page(request: web.Request, challenge_id: str) -> web.Response:
    return await _editor(request, challenge_id, None)


@routes.post("/{challenge_id}/edit", ADMIN_PAGE, body_limit=MAX_CHALLENGE_BYTES)
async def update(request: web.Request, challenge_id: str, form: Form) -> web.Response:
    return await _editor(request, challenge_id, form)


def _read(tx: Tx, challenge_id: str) -> dict[str, Any]:
    challenge = store.find(tx, challenge_id)
    return {
        "challenge": challenge,
        "waiting": contests.waiting_goals(tx, challenge.rules),
        "badges": store.badges_of(tx, challenge_id),
        "invites": INVITES.where(tx, "challenge_id = ? ORDER BY rowid DESC", challenge_id),
    }


async def _manage(
    request: web.Request,
    challenge_id: str,
    section: str = "",
    form: Form | None = None,
    problem: Problem | None = None,
    outcome: object = None,
) -> web.Response:
    """`form` is the one that was posted from `section`, and `outcome` what came of it."""
    context = await request.app[DB].read(_read, challenge_id)
    context |= {"section": section, "form": form or Form(), "blank": Form(), "outcome": outcome}
    link = partial(invite_url, public_url(request))
    return show(request, "admin_manage", problem, invite_url=link, qr_svg=qr_svg, **context)


async def _attempt(
    request: web.Request, challenge_id: str, section: str, form: Form, action: Callable[[], Awaitable[object]]
) -> web.Response:
    try:
        await action()
    except Problem as problem:
        return await _manage(request, challenge_id, section, form, problem)
    return redirect(f"{routes.prefix}/{challenge_id}#{section}")


@routes.get("/{challenge_id}", ADMIN_PAGE)
async def manage_page(request: web.Request, challenge_id: str) -> web.Response:
    return await _manage(request, challenge_id)


# Up to the general limit for uploads, an image that is too large is refused in the form, with the rest kept.
@routes.post("/{challenge_id}/badges", ADMIN_PAGE, body_limit=MAX_UPLOAD_BYTES)
async def add_badge(request: web.Request, challenge_id: str, form: Form) -> web.Response:
    form.values.setdefault("image", "")
    return await _attempt(
        request, challenge_id, "badges", form, lambda: store_badge(request.app[DB], challenge_id, form)
    )


@routes.post("/{challenge_id}/badges/{badge_id}/delete", ADMIN_PAGE)
async def delete_badge(request: web.Request, challenge_id: str, badge_id: str, form: Form) -> web.Response:
    db = request.app[DB]
    db.peek(store.find, challenge_id)
    return await _attempt(request, challenge_id, "badges", form, lambda: db.write(admin.delete_badge, badge_id))


@routes.post("/{challenge_id}/invites", ADMIN_PAGE)
async def add_invite(request: web.Request, challenge_id: str, form: Form) -> web.Response:
    async def add() -> None:
        reader = FormReader(form, request.app[SETTINGS].time_zone)
        wanted = reader.request(ChallengeInviteRequest, expiresAt=reader.time("expiresAt"))
        await request.app[DB].write(admin.invite, challenge_id, wanted)

    return await _attempt(request, challenge_id, "invites", form, add)


@routes.post("/{challenge_id}/invites/{token}/delete", ADMIN_PAGE)
async def withdraw_invite(request: web.Request, challenge_id: str, token: str, form: Form) -> web.Response:
    db = request.app[DB]
    db.peek(store.find, challenge_id)
    return await _attempt(request, challenge_id, "invites", form, lambda: db.write(admin.withdraw_invite, token))


@routes.post("/{challenge_id}/participants", ADMIN_PAGE)
async def handle_participant(request: web.Request, challenge_id: str, form: Form) -> web.Response:
    """Answers with the page itself, because a new token can be shown only this once."""
    db = request.app[DB]
    outcome: object = None
    try:
        callsign = validate(Named, form.data()).callsign
        match form.get("action"):
            case "issue":
                outcome = await db.write(admin.issue_token, challenge_id, callsign)
            case "revoke":
                outcome = await db.write(admin.revoke_tokens, callsign)
            case "remove":
                await db.write(admin.remove_participant, challenge_id, callsign)
            case _:
                raise bad_field("action", N_("This is required."))
    except Problem as problem:
        return await _manage(request, challenge_id, "participants", form, problem)
    return await _manage(request, challenge_id, "participants", form, outcome=outcome)


@routes.post("/{challenge_id}/end", ADMIN_PAGE)
async def end(request: web.Request, challenge_id: str) -> web.Response:
    await request.app[DB].write(ending.end, challenge_id)
    return redirect(f"{routes.prefix}/{challenge_id}")


@routes.post("/{challenge_id}/delete", ADMIN_PAGE)
async def delete(request: web.Request, challenge_id: str) -> web.Response:
    await request.app[DB].write(admin.delete, challenge_id)
    return redirect(routes.prefix)
