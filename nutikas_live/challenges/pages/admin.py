"""The pages that manage challenges. Admins and organisers have the same ones, each under an address of their own."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from aiohttp import web

from nutikas_live.challenges import contests, store
from nutikas_live.challenges.access import ADMIN_MANAGER, ORGANISER_MANAGER
from nutikas_live.challenges.actions import admin, badges, ending, goals, managing, remarks
from nutikas_live.challenges.actions.managing import Manager, Unconfirmed
from nutikas_live.challenges.limits import MAX_CHALLENGE_BYTES
from nutikas_live.challenges.pages import editor
from nutikas_live.challenges.pages.participant import FOR_ADMINS, FOR_ORGANISERS, show, waiting_for
from nutikas_live.challenges.shapes import Callsign, ChallengeInviteRequest, invite_url
from nutikas_live.challenges.store import INVITES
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
from nutikas_live.web.pages import redirect, translator
from nutikas_live.web.qr import qr_svg
from nutikas_live.web.routes import Handler, Routes

for_admins = Routes(FOR_ADMINS)
for_organisers = Routes(FOR_ORGANISERS)


class Named(Model):
    callsign: Callsign


def _route(method: str, path: str, **options: Any) -> Callable[[Handler], Handler]:
    def declare(handler: Handler) -> Handler:
        for_admins.add(method, path, ADMIN_MANAGER, **options)(handler)
        return for_organisers.add(method, path, ORGANISER_MANAGER, **options)(handler)

    return declare


def _home(caller: Manager) -> str:
    return FOR_ADMINS if caller.as_admin else FOR_ORGANISERS


def _show(
    request: web.Request, caller: Manager, template: str, problem: Problem | None, **context: Any
) -> web.Response:
    shared = {"home": _home(caller), "as_admin": caller.as_admin, "translate": translator(request)}
    return show(request, template, problem, **shared, **context)


@_route("GET", "")
async def list_page(request: web.Request, caller: Manager) -> web.Response:
    challenges = await request.app[DB].read(managing.challenges, caller)
    return _show(request, caller, "admin_list" if caller.as_admin else "club_list", None, challenges=challenges)


def _read_editor(tx: Tx, caller: Manager, challenge_id: str | None) -> dict[str, Any]:
    old = managing.find(tx, caller, challenge_id) if challenge_id else None
    return {
        "challenge": old,
        "written_goals": goals.written(tx, old) if old else [],
        "contests": managing.choices(tx, caller, old),
        "organisations": managing.organisations(tx, caller),
    }


async def _editor(request: web.Request, caller: Manager, challenge_id: str | None, form: Form | None) -> web.Response:
    """Shows the form, or saves the one that was posted."""
    db, zone = request.app[DB], request.app[SETTINGS].time_zone
    if challenge_id:
        await ending.close_if_due(db, challenge_id)
    context = await db.read(_read_editor, caller, challenge_id)
    old, written = context["challenge"], context["written_goals"]
    refusal: Problem | None = None
    if form is None:
        form = opened(editor.form_of(old, written, zone)) if old else editor.blank_form()
    else:
        try:
            edited = merged(form, editor.form_of(old, written, zone)) if old else form
            wanted = editor.request_of(edited, old, written, zone)
            owner, confirmed = edited.values.get("organisationId"), form.get("confirmed")
            saved_id = await db.write(managing.save, caller, challenge_id, wanted, owner, confirmed)
            return redirect(f"{_home(caller)}/{saved_id}")
        except BothChanged as both:
            form, refusal = both.form, both
        except Problem as problem:
            refusal = editor.in_form_terms(problem)
    question = refusal if isinstance(refusal, Unconfirmed) else None
    return _show(request, caller, "admin_edit", refusal, form=form, question=question, **context)


@_route("GET", "/new")
async def new_page(request: web.Request, caller: Manager) -> web.Response:
    return await _editor(request, caller, None, None)


@_route("POST", "/new", body_limit=MAX_CHALLENGE_BYTES)
async def create(request: web.Request, caller: Manager, form: Form) -> web.Response:
    return await _editor(request, caller, None, form)


@_route("GET", "/{challenge_id}/edit")
async def edit_page(request: web.Request, caller: Manager, challenge_id: str) -> web.Response:
    return await _editor(request, caller, challenge_id, None)


@_route("POST", "/{challenge_id}/edit", body_limit=MAX_CHALLENGE_BYTES)
async def update(request: web.Request, caller: Manager, challenge_id: str, form: Form) -> web.Response:
    return await _editor(request, caller, challenge_id, form)


def _read(tx: Tx, caller: Manager, challenge_id: str) -> dict[str, Any]:
    challenge = managing.find(tx, caller, challenge_id)
    races = contests.managed_races(tx, challenge)
    return {
        "challenge": challenge,
        "waiting": contests.waiting_goals(tx, challenge.rules),
        "awaited": waiting_for(tx, challenge, races),
        "hidden": [race for race in races if not race.is_public],
        "mismatches": list(remarks.mismatches(tx, challenge, goals.written(tx, challenge))),
        "badges": store.badges_of(tx, challenge_id),
        "invites": INVITES.where(tx, "challenge_id = ? ORDER BY rowid DESC", challenge_id),
    }


async def _manage(
    request: web.Request,
    caller: Manager,
    challenge_id: str,
    section: str = "",
    form: Form | None = None,
    problem: Problem | None = None,
    outcome: object = None,
) -> web.Response:
    """`form` is the one that was posted from `section`, and `outcome` what came of it."""
    await ending.close_if_due(request.app[DB], challenge_id)
    context = await request.app[DB].read(_read, caller, challenge_id)
    context |= {"section": section, "form": form or Form(), "blank": Form(), "outcome": outcome}
    link = partial(invite_url, public_url(request))
    return _show(request, caller, "admin_manage", problem, invite_url=link, qr_svg=qr_svg, **context)


async def _attempt(
    request: web.Request,
    caller: Manager,
    challenge_id: str,
    section: str,
    form: Form,
    action: Callable[[], Awaitable[object]],
) -> web.Response:
    try:
        await action()
    except Problem as problem:
        return await _manage(request, caller, challenge_id, section, form, problem)
    return redirect(f"{_home(caller)}/{challenge_id}#{section}")


@_route("GET", "/{challenge_id}")
async def manage_page(request: web.Request, caller: Manager, challenge_id: str) -> web.Response:
    return await _manage(request, caller, challenge_id)


# Up to the general limit for uploads, an image that is too large is refused in the form, with the rest kept.
@_route("POST", "/{challenge_id}/badges", body_limit=MAX_UPLOAD_BYTES)
async def add_badge(request: web.Request, caller: Manager, challenge_id: str, form: Form) -> web.Response:
    async def add() -> None:
        badge, content_type, image = await badges.read_upload(form)
        await request.app[DB].write(managing.do, caller, badges.add, challenge_id, badge, content_type, image)

    form.values.setdefault("image", "")
    return await _attempt(request, caller, challenge_id, "badges", form, add)


@_route("POST", "/{challenge_id}/badges/{badge_id}/delete")
async def delete_badge(
    request: web.Request, caller: Manager, challenge_id: str, badge_id: str, form: Form
) -> web.Response:
    action = partial(request.app[DB].write, managing.do, caller, badges.delete, challenge_id, badge_id)
    return await _attempt(request, caller, challenge_id, "badges", form, action)


@_route("POST", "/{challenge_id}/invites")
async def add_invite(request: web.Request, caller: Manager, challenge_id: str, form: Form) -> web.Response:
    async def add() -> None:
        reader = FormReader(form, request.app[SETTINGS].time_zone)
        wanted = reader.request(ChallengeInviteRequest, expiresAt=reader.time("expiresAt"))
        await request.app[DB].write(managing.do, caller, admin.invite, challenge_id, wanted)

    return await _attempt(request, caller, challenge_id, "invites", form, add)


@_route("POST", "/{challenge_id}/invites/{token}/delete")
async def withdraw_invite(
    request: web.Request, caller: Manager, challenge_id: str, token: str, form: Form
) -> web.Response:
    action = partial(request.app[DB].write, managing.do, caller, admin.withdraw_invite, challenge_id, token)
    return await _attempt(request, caller, challenge_id, "invites", form, action)


def _revoke_everywhere(tx: Tx, challenge_id: str, callsign: str) -> int:
    return admin.revoke_tokens(tx, callsign)


@_route("POST", "/{challenge_id}/participants")
async def handle_participant(request: web.Request, caller: Manager, challenge_id: str, form: Form) -> web.Response:
    """Answers with the page itself, because a new token can be shown only this once."""
    actions: dict[str, Callable[[Tx, str, str], object]] = {
        "issue": admin.issue_token,
        "revoke": _revoke_everywhere if caller.as_admin else admin.shut_out,
        "remove": admin.remove_participant,
    }
    try:
        callsign = validate(Named, form.data()).callsign
        if (action := actions.get(form.get("action"))) is None:
            raise bad_field("action", N_("This is required."))
        outcome = await request.app[DB].write(managing.do, caller, action, challenge_id, callsign)
    except Problem as problem:
        return await _manage(request, caller, challenge_id, "participants", form, problem)
    return await _manage(request, caller, challenge_id, "participants", form, outcome=outcome)


@_route("POST", "/{challenge_id}/end")
async def end(request: web.Request, caller: Manager, challenge_id: str) -> web.Response:
    await request.app[DB].write(managing.do, caller, ending.end, challenge_id)
    return redirect(f"{_home(caller)}/{challenge_id}")


@_route("POST", "/{challenge_id}/final")
async def stop_waiting(request: web.Request, caller: Manager, challenge_id: str) -> web.Response:
    await request.app[DB].write(managing.do, caller, ending.stop_waiting, challenge_id)
    return redirect(f"{_home(caller)}/{challenge_id}")


@_route("POST", "/{challenge_id}/delete")
async def delete(request: web.Request, caller: Manager, challenge_id: str) -> web.Response:
    await request.app[DB].write(managing.do, caller, admin.delete, challenge_id)
    return redirect(_home(caller))
