"""Judging teams again after a correction or a change of the rules, and saying what that has changed."""

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

from nutikas_live.rogaine.actions import audit, intake, permissions
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.visits import Outcome
from nutikas_live.rogaine.shapes.organiser import RescoredTeam, RescoreResponse
from nutikas_live.rogaine.shapes.public import progress, totals
from nutikas_live.rogaine.store import teams
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.storage import Tx


class Results(Enum):
    """What a correction does to a team's times and totals.

    They are kept as they are, as the API promises of an edited marking. Or they follow the judge, with any difference
    that was typed. Or they are rescored, which takes such differences away.
    """

    KEEP = auto()
    FOLLOW = auto()
    RESCORE = auto()


def _judge(state: TeamState, results: Results) -> RescoredTeam | None:
    team, held = state.team, state.held
    before, times, lacked, doubted = totals(team), progress(team), team.lacks_required, team.finish_in_doubt
    intake.recognise_texts(state)
    if results is Results.KEEP:
        state.pin_result()
    elif results is Results.RESCORE:
        state.unpin_result()
    state.judge(corrected=True)
    change: RescoredTeam = {"id": team.id, "before": before, "after": totals(team)}
    if team.lacks_required != lacked:
        change["missingCheckpoint"] = team.lacks_required
    if team.finish_in_doubt and not doubted:
        change["inDoubt"] = True
    for name in ("startDT", "finishDT"):
        if progress(team)[name] != times[name]:
            change[name] = progress(team)[name]
    if released := sum(each.outcome != Outcome.HELD for each in held):
        change["released"] = released
    return None if change == {"id": team.id, "before": before, "after": before} else change


def judge_all(ledger: Ledger, results: Results) -> list[RescoredTeam]:
    """In memory. Returns the teams whose result has changed."""
    states = sorted(ledger.states.values(), key=lambda state: state.team.number)
    return [change for state in states if (change := _judge(state, results))]


def save_judged(tx: Tx, actor: Actor, ledger: Ledger, results: Results = Results.FOLLOW) -> list[RescoredTeam]:
    """Each team whose times or totals change gets an entry of its own, so that its page shows why."""
    was = {team_id: (progress(state.team), state.team.lacks_required) for team_id, state in ledger.states.items()}
    changes = judge_all(ledger, results)
    ledger.save()
    for team in (ledger.states[change["id"]].team for change in changes):
        if was[team.id] != (progress(team), team.lacks_required):
            audit.record(tx, actor, team.contest_id, "team.rescore", was[team.id][0], progress(team), team.id)
    return changes


def follow(tx: Tx, actor: Actor, team_ids: Iterable[str]) -> None:
    """After a change of the rules that these teams race by. A difference that only older rules made goes with it."""
    ledger = Ledger(tx, team_ids)
    for state in ledger.states.values():
        if state.decisions.typed and state.decisions.typed.from_upgrade:
            state.decisions = replace(state.decisions, typed=None)
    save_judged(tx, actor, ledger)


def everyone(tx: Tx, contest_id: str) -> list[str]:
    return [team.id for team in teams.of_contest(tx, contest_id)]


def preview(tx: Tx, actor: Actor, contest_id: str) -> RescoreResponse:
    ledger = Ledger(tx, everyone(tx, permissions.contest(tx, actor, contest_id).id))
    return {"teams": judge_all(ledger, Results.RESCORE)}


def rescore_contest(tx: Tx, actor: Actor, contest_id: str) -> RescoreResponse:
    ledger = Ledger(tx, everyone(tx, permissions.contest(tx, actor, contest_id).id))
    return {"teams": save_judged(tx, actor, ledger, Results.RESCORE)}


def rescore_team(tx: Tx, actor: Actor, team_id: str) -> None:
    save_judged(tx, actor, Ledger(tx, [permissions.team(tx, actor, team_id).id]), Results.RESCORE)


def members_changed(tx: Tx, team_id: str) -> None:
    """After a team has gained or lost a phone: where every member counts, so does that."""
    if CLASSES.require(tx, teams.TEAMS.require(tx, team_id).class_id).rules.every_member:
        ledger = Ledger(tx, [team_id])
        ledger.states[team_id].judge(corrected=True)
        ledger.save()
