"""Getting into a team: entering one, joining one, and the list of one's own."""

from dataclasses import dataclass
from gettext import NullTranslations
from typing import Any
from urllib.parse import quote

from aiohttp import web

from nutikas_live.accounts.access import USER_PAGE, as_user, visitor
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Problem
from nutikas_live.core.ids import typed_code
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import WRONG_JOIN_CODES, team_limit
from nutikas_live.rogaine.actions import entries
from nutikas_live.rogaine.model import Contest
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules.judge import Rulebook
from nutikas_live.rogaine.shapes.participant import MyTeam, UserTeamListItem
from nutikas_live.rogaine.shapes.requests import JoinRequest, TeamRegistrationRequest
from nutikas_live.rogaine.shapes.rules_in_words import in_words
from nutikas_live.rogaine.store import checkpoints, classes, contests
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import redirect, render, render_refusal, words_of
from nutikas_live.web.qr import qr_svg
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()

JOIN_PATH = "/race/join/"


@dataclass(frozen=True, slots=True)
class Entry:
    team: MyTeam
    contest: Contest


def _to_race(user_team: UserTeamListItem) -> web.Response:
    return redirect(f"/race/{user_team['id']}")


def _overview(tx: Tx, user_id: str) -> dict[str, Any]:
    visible = {contest.id: contest for contest in contests.visible(tx)}
    mine = [Entry(team, visible[team["contestId"]]) for team in entries.in_all_contests(tx, user_id)]
    entered = {entry.contest.id for entry in mine}
    to_enter = [
        contest
        for contest in reversed(visible.values())
        if contest.self_registration and not contest.is_closed(tx.now) and contest.id not in entered
    ]
    return {"entries": mine, "to_enter": to_enter}


@routes.get("/race", USER_PAGE)
async def my_teams(request: web.Request, caller: Caller) -> web.Response:
    return render(request, "participant/teams.html", form=Form(), **await request.app[DB].read(_overview, caller.id))


@routes.post("/race", USER_PAGE)
async def join(request: web.Request, caller: Caller, form: Form) -> web.Response:
    app = request.app
    try:
        # People paste the whole join link as readily as its code.
        code = validate(JoinRequest, {"code": form.get("code").rpartition(JOIN_PATH)[2]}).code
        return _to_race(await app[DB].write(entries.join, caller.id, code, app[WRONG_JOIN_CODES]))
    except Problem as problem:
        overview = await app[DB].read(_overview, caller.id)
        return render_refusal(request, "participant/teams.html", form, problem, **overview)


def _invitation(tx: Tx, user_id: str, code: str, guesses: RateLimiter) -> dict[str, Any]:
    team = entries.team_with_code(tx, user_id, code, guesses)
    mine = entries.in_contest(tx, user_id, team.contest_id)
    return {
        "team": team,
        "contest": contests.CONTESTS.require(tx, team.contest_id),
        "contest_class": classes.CLASSES.require(tx, team.class_id),
        "joined": next((item for item in mine if item["teamId"] == team.id), None),
    }


@routes.get(JOIN_PATH + "{code}", ANYONE)
async def invitation(request: web.Request, code: str) -> web.Response:
    """Wrong codes are counted for each account, so a visitor with none learns nothing about the code."""
    caller = visitor(request)
    if caller is None:
        return render(request, "participant/join.html", team=None)
    found = await request.app[DB].read(_invitation, as_user(caller).id, code, request.app[WRONG_JOIN_CODES])
    return _to_race(found["joined"]) if found["joined"] else render(request, "participant/join.html", **found)


@routes.get(JOIN_PATH + "{code}/qr.svg", USER_PAGE)
async def invitation_qr(request: web.Request, code: str) -> web.Response:
    """Draws the link without looking the code up."""
    link = public_url(request) + JOIN_PATH + quote(typed_code(validate(JoinRequest, {"code": code}).code))
    picture = str(qr_svg(link)).replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
    return web.Response(text=picture, content_type="image/svg+xml", headers={"Cache-Control": "private, max-age=86400"})


def _entry_form(tx: Tx, caller: Caller | None, contest_id: str, words: NullTranslations) -> dict[str, Any]:
    contest = public_board(tx, contest_id).contest
    listed, course = classes.of_contest(tx, contest_id), checkpoints.by_id(tx, contest_id)
    return {
        "contest": contest,
        "classes": listed,
        "in_words": {each.id: in_words(Rulebook(contest, each, course), words) for each in listed},
        "mine": entries.in_contest(tx, caller.id, contest_id) if caller else [],
    }


@routes.get("/contests/{contest_id}/enter", ANYONE)
async def entry_page(request: web.Request, contest_id: str) -> web.Response:
    caller = visitor(request)
    context = await request.app[DB].read(_entry_form, caller and as_user(caller), contest_id, words_of(request))
    form = Form.of(
        teamMembers=caller and f"{caller.first_name} {caller.last_name}".strip(),
        contestClassId=context["classes"][0].id if len(context["classes"]) == 1 else request.query.get("class"),
    )
    return render(request, "participant/enter.html", form=form, **context)


def _enter_once(tx: Tx, user_id: str, contest_id: str, entry: TeamRegistrationRequest, limit: int) -> UserTeamListItem:
    """On a weak signal people press the button again, which must not enter the team twice."""
    for item in entries.in_contest(tx, user_id, contest_id):
        same = (item["teamName"], item["contestClassId"]) == (entry.team_name, entry.contest_class_id)
        if same and item["startDT"] is None:
            return item
    return entries.register(tx, user_id, contest_id, entry, limit)


@routes.post("/contests/{contest_id}/enter", USER_PAGE)
async def enter(request: web.Request, caller: Caller, contest_id: str, form: Form) -> web.Response:
    form.values.setdefault("contestClassId", "")  # A browser leaves out radio buttons of which none is chosen.
    try:
        entry = validate(TeamRegistrationRequest, form.data())
        return _to_race(await request.app[DB].write(_enter_once, caller.id, contest_id, entry, team_limit(request)))
    except Problem as problem:
        context = await request.app[DB].read(_entry_form, caller, contest_id, words_of(request))
        return render_refusal(request, "participant/enter.html", form, problem, **context)
