"""The list of teams, and everything about one."""

from nutikas_live.core.errors import errors_at
from nutikas_live.core.i18n import N_
from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import adjustments, audit, clocks, lookups, markings, members, rescoring, teams
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.pages.console.audit import readable
from nutikas_live.rogaine.pages.console.live import decide_held
from nutikas_live.rogaine.pages.console.markings import refuse_finish_ahead
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.rules.categories import INTERNATIONAL, with_implied
from nutikas_live.rogaine.rules.entering import entered_twice
from nutikas_live.rogaine.rules.numbers import card_number
from nutikas_live.rogaine.shapes import requests
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails
from nutikas_live.rogaine.store import classes, people
from nutikas_live.rogaine.store.teams import TEAMS, members_of_team
from nutikas_live.rogaine.store.teams import of_contest as teams_of
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form


def _choices(tx: Tx, ctx: PageContext) -> Variables:
    listed = [(each.id, each.name) for each in classes.of_contest(tx, ctx.contest.id)]
    return {"classes": listed, "international": list(INTERNATIONAL)}


def _searched(team: OrganiserTeamDetails) -> str:
    clubs = (each["club"] or "" for each in team["people"])
    return search_key(" ".join([team["name"], team["memberNames"], team["contestClassName"], *clubs]))


def _list(tx: Tx, ctx: PageContext) -> Variables:
    everyone = teams.list_all(tx, ctx.actor, ctx.contest.id)
    query = ctx.query.get("q", "")
    wanted, wanted_card = search_words(query), card_number(query)
    found = [
        team
        for team in everyone
        if not wanted
        or any(wanted_card == card["number"] for card in team["siCards"])
        or finds(wanted, _searched(team), team["number"])
    ]
    return _choices(tx, ctx) | {
        "teams": found,
        "total": len(everyone),
        "paid": sum(team["paid"] for team in everyone),
        "twice": entered_twice(teams_of(tx, ctx.contest.id), people.of_contest(tx, ctx.contest.id)),
        "search": Form.of(q=ctx.query.get("q")),
    }


def _chosen_categories(team: Team) -> list[str]:
    return team.categories if team.keeps_categories else []


def _details_form(tx: Tx, ctx: PageContext) -> Form:
    team: Team = ctx.subject
    chosen = _chosen_categories(team)
    complete = [name for name in INTERNATIONAL if set(with_implied([name])) <= set(chosen)]
    preset = max(complete, key=lambda name: len(INTERNATIONAL[name]), default="")
    return Form.of(
        name=team.name,
        number=team.number,
        memberNames=team.member_names,
        contestClassId=team.class_id,
        preset=preset,
        categories=", ".join(name for name in chosen if name not in with_implied([preset])),
        **shown_times(
            ctx.contest.time_zone, startDT=team.start_dt, finishDT=team.finish_dt, plannedStart=team.planned_start
        ),
    )


def _one(tx: Tx, ctx: PageContext) -> Variables:
    team: Team = ctx.subject
    _, state = load_team(tx, team.id)
    times = state.judged().times
    return _choices(tx, ctx) | {
        "team": teams.get(tx, ctx.actor, team.id),
        "elapsed": team.elapsed,
        "explanation": state.explained(ctx.words),
        "markings": {each["id"]: each for each in lookups.organiser_markings(tx, state.markings)},
        "from_files": {each.id for each in state.markings if each.scan_id and not each.user_team_id},
        "by_card": {each.id: each.card for each in state.markings if each.card is not None},
        "for_all": {each.id for each in state.markings if each.for_all},
        "held": lookups.held_scans(tx, state.held),
        "phones": clocks.phones(state),
        "adjustments": state.decisions.adjustments,
        "members": (joined := members_of_team(tx, team.id)),
        "logins": {each.id: members.phones(tx, ctx.actor, each.id) for each in joined},
        "trail": readable(tx, audit.trail(tx, ctx.actor, team.contest_id, requests.Paging(team_id=team.id))),
        "set_times": [each for each in (times.set_start, times.set_finish) if each],
    }


routes = Console()
team_list = routes.page("/teams", "console/teams.html", _list)
one_team = routes.page("/teams/{team_id}", "console/team.html", _one)


def _set_categories(tx: Tx, ctx: PageContext, reader: FormReader, team_id: str, stored: list[str]) -> None:
    names = [name.strip() for name in (*with_implied([reader.get("preset")]), *reader.get("categories").split(","))]
    with errors_at("categories"):
        wanted = validate(requests.CategoriesRequest, {"categories": [name for name in names if name]}).categories
    if set(wanted) != set(stored):
        if wanted and not reader.get("preset") and not stored:  # "Students" is meant beside those that the ages give.
            wanted = [*TEAMS.require(tx, team_id).categories, *wanted]
        teams.set_categories(tx, ctx.actor, team_id, wanted)


@team_list.action
def add(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    created = teams.create(tx, ctx.actor, ctx.contest.id, reader.request(requests.OrganiserTeamUpsertRequest))
    _set_categories(tx, ctx, reader, created["id"], [])
    return "/teams?done=added"


@one_team.edit(_details_form)
def save(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    team: Team = ctx.subject
    times = {"startDT": reader.time("startDT", team.start_dt), "finishDT": reader.time("finishDT", team.finish_dt)}
    times["plannedStart"] = reader.time("plannedStart", team.planned_start)
    request = reader.request(requests.OrganiserTeamUpsertRequest, **times)
    if request.finish_dt not in (None, team.finish_dt):
        refuse_finish_ahead(tx, "finishDT", request.finish_dt or 0)
    teams.update(tx, ctx.actor, team.id, request)
    _set_categories(tx, ctx, reader, team.id, _chosen_categories(team))
    return "?done=saved"


@one_team.edit(lambda tx, ctx: Form.of(status=ctx.subject.set_status, reason=ctx.subject.status_reason))
def set_status(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    teams.set_status(tx, ctx.actor, ctx.subject.id, reader.request(requests.StatusRequest))
    return "?done=saved"


@one_team.action
def withdraw_time(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    teams.withdraw_time(tx, ctx.actor, ctx.subject.id, reader.get("id"))
    return "?done=saved"


@one_team.action
def rescore(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    rescoring.rescore_team(tx, ctx.actor, ctx.subject.id)
    return "?done=rescored"


@one_team.action
def adjust(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    adjustments.add(tx, ctx.actor, ctx.subject.id, reader.request(requests.AdjustmentRequest))
    return "?done=saved"


@one_team.action
def withdraw(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    adjustments.withdraw(tx, ctx.actor, reader.get("id"))
    return "?done=saved"


@one_team.action
def decide(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    decide_held(tx, ctx, reader)
    return "?done=saved"


@one_team.action
def count(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    markings.count(tx, ctx.actor, reader.get("id"), counted=not reader.get("undo"))
    return "?done=saved"


@one_team.action
def correct_clock(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """A button sends the error in seconds, and the form in hours and minutes."""
    if reader.get("clockError"):
        request = reader.request(requests.ClockCorrectionRequest)
    else:
        if not (error := reader.duration("error")):
            reader.refuse("error", N_("Must not be 0."))
        sign = -1 if reader.get("direction") == "behind" else 1
        request = reader.request(requests.ClockCorrectionRequest, clockError=sign * (error or 0))
    clocks.correct(tx, ctx.actor, reader.get("phone"), request.clock_error)
    return "?done=saved"


@one_team.action
def add_member(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    members.add(tx, ctx.actor, ctx.subject.id, reader.request(requests.OrganiserAddUserTeamRequest).email)
    return "?done=added"


@one_team.action
def shut_out(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    members.revoke(tx, ctx.actor, reader.get("id"))
    return "?done=saved"


@one_team.action
def let_back_in(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    members.reinstate(tx, ctx.actor, reader.get("id"))
    return "?done=saved"


@one_team.action
def shut_out_phone(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    members.set_phone_shut_out(tx, ctx.actor, reader.get("id"), reader.get("phone"), shut_out=not reader.get("undo"))
    return "?done=saved"


@one_team.action
def renew_code(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    teams.renew_join_code(tx, ctx.actor, ctx.subject.id)
    return "?done=saved"


@one_team.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    teams.delete(tx, ctx.actor, ctx.subject.id)
    return "/teams?done=deleted"
