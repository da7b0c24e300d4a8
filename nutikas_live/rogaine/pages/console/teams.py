"""The list of teams, and everything about one."""

from nutikas_live.core.errors import InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import audit, clocks, lookups, markings, members, officiating, refusals, teams
from nutikas_live.rogaine.actions.ledger import load_race
from nutikas_live.rogaine.model import Outcome, Team
from nutikas_live.rogaine.pages.console.audit import readable
from nutikas_live.rogaine.pages.console.live import decide_held
from nutikas_live.rogaine.pages.console.page import Context, Desk, Page
from nutikas_live.rogaine.rules.categories import INTERNATIONAL, with_implied
from nutikas_live.rogaine.shapes.public import totals
from nutikas_live.rogaine.shapes.requests import (
    AdjustmentRequest,
    CategoriesRequest,
    ClockCorrectionRequest,
    OrganiserAddUserTeamRequest,
    OrganiserTeamUpsertRequest,
    Paging,
    StatusRequest,
)
from nutikas_live.rogaine.store import classes
from nutikas_live.rogaine.store.teams import members_of_team
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import Typed, shown_times
from nutikas_live.web.forms import Form


def _choices(tx: Tx, desk: Desk) -> Context:
    listed = [(each.id, each.name) for each in classes.of_contest(tx, desk.contest.id)]
    return {"classes": listed, "international": list(INTERNATIONAL)}


def _list(tx: Tx, desk: Desk) -> Context:
    everyone = teams.list_all(tx, desk.actor, desk.contest.id)
    wanted = desk.query.get("q", "").strip().casefold()
    found = [
        team
        for team in everyone
        if wanted == str(team["number"])
        or any(wanted in text.casefold() for text in (team["name"], team["memberNames"], team["contestClassName"]))
    ]
    return _choices(tx, desk) | {"teams": found, "total": len(everyone), "search": Form.of(q=desk.query.get("q"))}


def _details_form(desk: Desk, team: Team) -> Form:
    complete = [name for name in INTERNATIONAL if set(with_implied([name])) <= set(team.categories)]
    preset = max(complete, key=lambda name: len(INTERNATIONAL[name]), default="")
    return Form.of(
        name=team.name,
        number=team.number,
        memberNames=team.member_names,
        contestClassId=team.class_id,
        preset=preset,
        categories=", ".join(name for name in team.categories if name not in with_implied([preset])),
        **shown_times(desk.contest.time_zone, startDT=team.start_dt, finishDT=team.finish_dt),
    )


def _one(tx: Tx, desk: Desk) -> Context:
    team: Team = desk.subject
    _, race = load_race(tx, team.id)
    return _choices(tx, desk) | {
        "team": teams.get(tx, desk.actor, team.id),
        "elapsed": team.elapsed,
        "explanation": race.explained(desk.words),
        "markings": {each["id"]: each for each in lookups.organiser_markings(tx, race.markings)},
        "held": lookups.held_scans(tx, [sent for sent in race.sent if sent.outcome == Outcome.HELD]),
        "phones": clocks.phones(race),
        "adjustments": race.adjustments,
        "members": members_of_team(tx, team.id),
        "trail": readable(tx, audit.trail(tx, desk.actor, team.contest_id, Paging(team_id=team.id))),
        "save": _details_form(desk, team),
        "set_status": Form.of(status=team.set_status, reason=team.status_reason),
    }


team_list = Page("/teams", "teams", _list)
one_team = Page("/teams/{team_id}", "team", _one)


def _set_categories(tx: Tx, desk: Desk, typed: Typed, team_id: str, stored: list[str]) -> None:
    names = [name.strip() for name in (*with_implied([typed.get("preset")]), *typed.get("categories").split(","))]
    try:
        wanted = validate(CategoriesRequest, {"categories": [name for name in names if name]}).categories
    except InvalidFields as invalid:
        raise refusals.bad_field("categories", invalid.errors[0].template, **invalid.errors[0].values) from None
    if set(wanted) != set(stored):
        teams.set_categories(tx, desk.actor, team_id, wanted)


def _back(desk: Desk, done: str = "saved") -> str:
    return f"/teams/{desk.subject.id}?done={done}"


@team_list.action
def add(tx: Tx, desk: Desk, typed: Typed) -> str:
    created = teams.create(tx, desk.actor, desk.contest.id, typed.request(OrganiserTeamUpsertRequest))
    _set_categories(tx, desk, typed, created["id"], [])
    return "/teams?done=added"


@one_team.action
def save(tx: Tx, desk: Desk, typed: Typed) -> str:
    team: Team = desk.subject
    times = {"startDT": typed.time("startDT", team.start_dt), "finishDT": typed.time("finishDT", team.finish_dt)}
    request = typed.request(OrganiserTeamUpsertRequest, **times, **totals(team))
    teams.update(tx, desk.actor, team.id, request, rescore=True)
    _set_categories(tx, desk, typed, team.id, team.categories)
    return _back(desk)


@one_team.action
def set_status(tx: Tx, desk: Desk, typed: Typed) -> str:
    teams.set_status(tx, desk.actor, desk.subject.id, typed.request(StatusRequest))
    return _back(desk)


@one_team.action
def adjust(tx: Tx, desk: Desk, typed: Typed) -> str:
    officiating.adjust(tx, desk.actor, desk.subject.id, typed.request(AdjustmentRequest))
    return _back(desk)


@one_team.action
def withdraw(tx: Tx, desk: Desk, typed: Typed) -> str:
    officiating.withdraw_adjustment(tx, desk.actor, typed.get("id"))
    return _back(desk)


@one_team.action
def decide(tx: Tx, desk: Desk, typed: Typed) -> str:
    decide_held(tx, desk, typed)
    return _back(desk)


@one_team.action
def count(tx: Tx, desk: Desk, typed: Typed) -> str:
    markings.count(tx, desk.actor, typed.get("id"), counted=not typed.get("undo"))
    return _back(desk)


@one_team.action
def correct_clock(tx: Tx, desk: Desk, typed: Typed) -> str:
    """A button sends the error in seconds, and the form in hours and minutes."""
    if typed.get("clockError"):
        request = typed.request(ClockCorrectionRequest)
    else:
        if not (error := typed.duration("error")):
            typed.refuse("error", N_("Must not be 0."))
        sign = -1 if typed.get("direction") == "behind" else 1
        request = typed.request(ClockCorrectionRequest, clockError=sign * (error or 0))
    clocks.correct(tx, desk.actor, typed.get("phone"), request.clock_error)
    return _back(desk)


@one_team.action
def add_member(tx: Tx, desk: Desk, typed: Typed) -> str:
    members.add(tx, desk.actor, desk.subject.id, typed.request(OrganiserAddUserTeamRequest).email)
    return _back(desk, "added")


@one_team.action
def shut_out(tx: Tx, desk: Desk, typed: Typed) -> str:
    members.revoke(tx, desk.actor, typed.get("id"))
    return _back(desk)


@one_team.action
def renew_code(tx: Tx, desk: Desk, typed: Typed) -> str:
    teams.renew_join_code(tx, desk.actor, desk.subject.id)
    return _back(desk)


@one_team.action
def delete(tx: Tx, desk: Desk, typed: Typed) -> str:
    teams.delete(tx, desk.actor, desk.subject.id)
    return "/teams?done=deleted"
