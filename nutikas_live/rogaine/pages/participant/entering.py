"""Joining a team, and the list of one's own. Neither needs an account."""

from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import quote

from aiohttp import web

from nutikas_live.accounts.access import ANY_RACER_PAGE
from nutikas_live.accounts.pages import signed_in
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Problem, Unauthenticated
from nutikas_live.core.ids import typed_code
from nutikas_live.core.names import MAX_NAME_LENGTH
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import team_with_code
from nutikas_live.rogaine.actions import entries, joining, rosters
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.shapes.participant import MyTeam, UserTeamListItem
from nutikas_live.rogaine.shapes.people import HolderRequest
from nutikas_live.rogaine.shapes.requests import GuestName, JoinRequest
from nutikas_live.rogaine.store import classes, contests
from nutikas_live.rogaine.store.people import of_team
from nutikas_live.rogaine.store.teams import members_of_team
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form, form_token
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.qr import qr_document
from nutikas_live.web.routes import Routes

routes = Routes()

JOIN_PATH = "/race/join/"


@dataclass(frozen=True, slots=True)
class Entry:
    team: MyTeam
    contest: Contest


def to_race(user_team: UserTeamListItem) -> web.Response:
    return redirect(f"/race/{user_team['id']}")


def new_form(caller: Caller | None, **values: object) -> Form:
    return Form.of(name=caller and caller.first_name, **values)


def name_in(caller: Caller | None, form: Form) -> str:
    """A phone can be passed on, so a guest gives a name each time."""
    return caller.name if caller and not caller.is_guest else validate(GuestName, form.data()).name


async def let_in(request: web.Request, caller: Caller | None, name: str, way_in: joining.WayIn) -> web.Response:
    """Lands on the race screen. Someone who is not signed in becomes a guest."""
    db = request.app[DB]
    if caller:
        return to_race(await db.write(way_in, caller, name))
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
        if contest.takes_entries(tx.now)
        and not (contest.unlisted or contest.is_closed(tx.now) or contest.id in entered)
    ]
    shut_out = entries.shut_out_of(tx, caller.id) if caller else []
    return {"racer": caller, "entries": mine, "to_enter": to_enter, "shut_out": shut_out}


@routes.get("/race", ANY_RACER_PAGE)
async def my_teams(request: web.Request, caller: Caller | None) -> web.Response:
    overview = await request.app[DB].read(_overview, caller)
    return render(request, "participant/teams.html", form=new_form(caller), **overview)


@routes.post("/race", ANY_RACER_PAGE)
async def join(request: web.Request, caller: Caller | None, form: Form) -> web.Response:
    try:
        # People paste the whole join link as readily as its code.
        code = validate(JoinRequest, {"code": form.get("code").rpartition(JOIN_PATH)[2]}).code
        await team_with_code(request, caller, code)
        return await let_in(request, caller, name_in(caller, form), partial(joining.join, code=code))
    except Problem as problem:
        overview = await request.app[DB].read(_overview, caller)
        return render_refusal(request, "participant/teams.html", form, problem, **overview)


def _invitation(tx: Tx, caller: Caller | None, team: Team) -> dict[str, Any]:
    mine = entries.in_contest(tx, caller.id, team.contest_id) if caller else []
    people, members = [each for each in of_team(tx, team.id) if not each.is_erased], members_of_team(tx, team.id)
    is_known = caller and not caller.is_guest and rosters.holder_among(people, members, caller.name, has_account=True)
    # A club that wants only teams' names gives each as its members too.
    is_only_a_name = [each.name for each in people] == [team.name] and not people[0].has_details
    return {
        "people": [] if is_known or is_only_a_name else people,
        "with_phone": {each.person_id for each in members},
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
        return render_refusal(request, "participant/teams.html", new_form(caller), problem, **overview)
    found = await request.app[DB].read(_invitation, caller, team)
    if found["joined"]:
        return to_race(found["joined"])
    return render(request, "participant/join.html", form=new_form(caller), **found)


@routes.post(JOIN_PATH + "{code}", ANY_RACER_PAGE)
async def accept_invitation(request: web.Request, caller: Caller | None, code: str, form: Form) -> web.Response:
    team = await team_with_code(request, caller, code)
    try:
        if person_id := validate(HolderRequest, form.data()).person_id:
            picked = request.app[DB].peek(joining.person_in, team, person_id)
            form.values["name"] = picked.name[:MAX_NAME_LENGTH]
        return await let_in(
            request, caller, name_in(caller, form), partial(joining.join, code=code, person_id=person_id)
        )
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
