"""Getting into a team: entering one, joining one, and the list of one's own. None of it needs an account."""

from dataclasses import dataclass
from functools import partial
from gettext import NullTranslations
from typing import Any
from urllib.parse import quote

from aiohttp import web

from nutikas_live.accounts.access import ANY_RACER_PAGE
from nutikas_live.accounts.pages import signed_in
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Problem, Unauthenticated
from nutikas_live.core.ids import typed_code
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import entry_limits, team_with_code
from nutikas_live.rogaine.actions import entries, joining
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.shapes.participant import MyTeam, UserTeamListItem
from nutikas_live.rogaine.shapes.requests import GuestName, JoinRequest, TeamRegistrationRequest
from nutikas_live.rogaine.shapes.rules_in_words import in_words
from nutikas_live.rogaine.store import checkpoints, classes, contests
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form, form_token
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import redirect, render, render_refusal, words_of
from nutikas_live.web.qr import qr_document
from nutikas_live.web.routes import Routes

routes = Routes()

JOIN_PATH = "/race/join/"


@dataclass(frozen=True, slots=True)
class Entry:
    team: MyTeam
    contest: Contest


def _to_race(user_team: UserTeamListItem) -> web.Response:
    return redirect(f"/race/{user_team['id']}")


def _new_form(caller: Caller | None, **values: object) -> Form:
    return Form.of(name=caller and caller.first_name, **values)


def _name(caller: Caller | None, form: Form) -> str:
    """A phone can be passed on, so a guest gives a name each time."""
    return caller.name if caller and not caller.is_guest else validate(GuestName, form.data()).name


async def _let_in(request: web.Request, caller: Caller | None, form: Form, way_in: joining.WayIn) -> web.Response:
    """Lands on the race screen. Someone who is not signed in becomes a guest."""
    db, name = request.app[DB], _name(caller, form)
    if caller:
        return _to_race(await db.write(way_in, caller, name))
    browser, user_team_id = form_token(request), ""

    def arrive(tx: Tx) -> Caller:
        nonlocal user_team_id
        guest, user_team = joining.as_new_guest(tx, name, way_in, browser)
        user_team_id = user_team["id"]
        return guest

    response = await signed_in(request, arrive)
    response.headers["Location"] = f"/race/{user_team_id}"
    return response


def _overview(tx: Tx, caller: Caller | None) -> dict[str, Any]:
    visible = {contest.id: contest for contest in contests.visible(tx)}
    teams = entries.in_all_contests(tx, caller.id) if caller else []
    mine = [Entry(team, visible[team["contestId"]]) for team in teams]
    entered = {entry.contest.id for entry in mine}
    to_enter = [
        contest
        for contest in reversed(visible.values())
        if contest.self_registration and not contest.is_closed(tx.now) and contest.id not in entered
    ]
    shut_out = entries.shut_out_of(tx, caller.id) if caller else []
    return {"racer": caller, "entries": mine, "to_enter": to_enter, "shut_out": shut_out}


@routes.get("/race", ANY_RACER_PAGE)
async def my_teams(request: web.Request, caller: Caller | None) -> web.Response:
    overview = await request.app[DB].read(_overview, caller)
    return render(request, "participant/teams.html", form=_new_form(caller), **overview)


@routes.post("/race", ANY_RACER_PAGE)
async def join(request: web.Request, caller: Caller | None, form: Form) -> web.Response:
    try:
        # People paste the whole join link as readily as its code.
        code = validate(JoinRequest, {"code": form.get("code").rpartition(JOIN_PATH)[2]}).code
        await team_with_code(request, caller, code)
        return await _let_in(request, caller, form, partial(joining.join, code=code))
    except Problem as problem:
        overview = await request.app[DB].read(_overview, caller)
        return render_refusal(request, "participant/teams.html", form, problem, **overview)


def _invitation(tx: Tx, caller: Caller | None, team: Team) -> dict[str, Any]:
    mine = entries.in_contest(tx, caller.id, team.contest_id) if caller else []
    return {
        "team": team,
        "contest": contests.CONTESTS.require(tx, team.contest_id),
        "contest_class": classes.CLASSES.require(tx, team.class_id),
        "joined": next((item for item in mine if item["teamId"] == team.id), None),
    }


@routes.get(JOIN_PATH + "{code}", ANY_RACER_PAGE)
async def invitation(request: web.Request, caller: Caller | None, code: str) -> web.Response:
    try:
        team = await team_with_code(request, caller, code)
    except Problem as problem:  # The slip may be an old one, so the page takes another code.
        overview = await request.app[DB].read(_overview, caller)
        return render_refusal(request, "participant/teams.html", _new_form(caller), problem, **overview)
    found = await request.app[DB].read(_invitation, caller, team)
    if found["joined"]:
        return _to_race(found["joined"])
    return render(request, "participant/join.html", form=_new_form(caller), **found)


@routes.post(JOIN_PATH + "{code}", ANY_RACER_PAGE)
async def accept_invitation(request: web.Request, caller: Caller | None, code: str, form: Form) -> web.Response:
    team = await team_with_code(request, caller, code)
    try:
        return await _let_in(request, caller, form, partial(joining.join, code=code))
    except Problem as problem:
        found = await request.app[DB].read(_invitation, caller, team)
        return render_refusal(request, "participant/join.html", form, problem, **found)


def join_link(address: str, code: str) -> str:
    return address + JOIN_PATH + quote(typed_code(code))


@routes.get(JOIN_PATH + "{code}/qr.svg", ANY_RACER_PAGE)
async def invitation_qr(request: web.Request, caller: Caller | None, code: str) -> web.Response:
    """Draws the link without looking the code up."""
    if caller is None:
        raise Unauthenticated
    link = join_link(public_url(request), validate(JoinRequest, {"code": code}).code)
    picture = qr_document(link)
    return web.Response(text=picture, content_type="image/svg+xml")


def _entry_form(tx: Tx, caller: Caller | None, contest_id: str, words: NullTranslations) -> dict[str, Any]:
    board = public_board(tx, contest_id)
    contest = board.contest
    if caller is None:  # The rules name checkpoints, which are not public.
        return {"contest": contest, "classes": board.classes(tx), "in_words": {}, "mine": []}
    listed, course = classes.of_contest(tx, contest_id), checkpoints.by_id(tx, contest_id)
    return {
        "contest": contest,
        "classes": listed,
        "in_words": {each.id: in_words(Rulebook(contest, each, course), words) for each in listed},
        "mine": entries.in_contest(tx, caller.id, contest_id),
    }


@routes.get("/contests/{contest_id}/enter", ANY_RACER_PAGE)
async def entry_page(request: web.Request, caller: Caller | None, contest_id: str) -> web.Response:
    context = await request.app[DB].read(_entry_form, caller, contest_id, words_of(request))
    form = _new_form(
        caller,
        teamMembers=f"{caller.first_name} {caller.last_name}".strip() if caller and not caller.is_guest else None,
        contestClassId=context["classes"][0].id if len(context["classes"]) == 1 else request.query.get("class"),
    )
    return render(request, "participant/enter.html", form=form, **context)


def _enter_once(
    tx: Tx, caller: Caller, name: str, contest_id: str, entry: TeamRegistrationRequest, bounds: joining.EntryLimits
) -> UserTeamListItem:
    """On a weak signal people press the button again, which must not enter the team twice."""
    for item in entries.in_contest(tx, caller.id, contest_id):
        same = (item["teamName"], item["contestClassId"]) == (entry.team_name, entry.contest_class_id)
        if same and item["startDT"] is None:
            return item
    return joining.enter(tx, caller, name, contest_id, entry, bounds)


@routes.post("/contests/{contest_id}/enter", ANY_RACER_PAGE)
async def enter(request: web.Request, caller: Caller | None, contest_id: str, form: Form) -> web.Response:
    form.values.setdefault("contestClassId", "")  # A browser leaves out radio buttons of which none is chosen.
    try:
        typed = form.data()
        if "name" in typed:  # A guest who races alone need not type it twice.
            typed["teamMembers"] = form.get("teamMembers").strip() or _name(caller, form)
        entry = validate(TeamRegistrationRequest, typed)
        way_in = partial(_enter_once, contest_id=contest_id, entry=entry, bounds=entry_limits(request))
        return await _let_in(request, caller, form, way_in)
    except Problem as problem:
        context = await request.app[DB].read(_entry_form, caller, contest_id, words_of(request))
        return render_refusal(request, "participant/enter.html", form, problem, **context)
