"""Judging teams again after a correction or a change of the rules, and saying what that has changed."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from weakref import WeakValueDictionary

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, corrections, intake, permissions
from nutikas_live.rogaine.actions.corrections import Work, actor_of
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.visits import Outcome
from nutikas_live.rogaine.shapes.organiser import RescoredTeam, RescoreResponse
from nutikas_live.rogaine.shapes.public import progress, totals
from nutikas_live.rogaine.store import facts, teams
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.corrections import Correction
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


def save_judged(tx: Tx, actor: Actor | None, ledger: Ledger, results: Results = Results.FOLLOW) -> list[RescoredTeam]:
    """Each team whose times or totals change gets an entry of its own, so that its page shows why."""
    was = {team_id: (progress(state.team), state.team.lacks_required) for team_id, state in ledger.states.items()}
    changes = judge_all(ledger, results)
    ledger.save()
    for team in (ledger.states[change["id"]].team for change in changes):
        if was[team.id] != (progress(team), team.lacks_required):
            audit.record(tx, actor, team.contest_id, "team.rescore", was[team.id][0], progress(team), team.id)
    return changes


def _follow(tx: Tx, correction: Correction, team_ids: Iterable[str]) -> None:
    ledger = Ledger(tx, team_ids)
    for state in ledger.states.values():
        if state.decisions.typed and state.decisions.typed.from_upgrade:
            state.decisions = replace(state.decisions, typed=None)
    save_judged(tx, actor_of(correction), ledger)


def _follow_visitors(tx: Tx, correction: Correction, team_ids: list[str]) -> None:
    _follow(tx, correction, [each for each in team_ids if facts.has_been_at(tx, each, correction.details["at"])])


def _weigh_visitor(tx: Tx, correction: Correction, team_id: str) -> int:
    weight = corrections.weigh_team(tx, correction, team_id)
    return weight if facts.has_been_at(tx, team_id, correction.details["at"]) else 1 + weight // 10


_FOLLOW = Work("follow", _follow)
_FOLLOW_VISITORS = Work("followVisitors", _follow_visitors, _weigh_visitor)


def follow(tx: Tx, actor: Actor, contest_id: str, team_ids: Sequence[str]) -> None:
    """After a change of the rules that these teams race by. A difference that only older rules made goes with it."""
    corrections.make(tx, actor, contest_id, _FOLLOW, team_ids)


def follow_visitors(
    tx: Tx, actor: Actor, contest_id: str, team_ids: Sequence[str], checkpoint_ids: Collection[str]
) -> None:
    """The same, for those of the teams that may have been to any of these checkpoints."""
    corrections.make(tx, actor, contest_id, _FOLLOW_VISITORS, team_ids, at=dict.fromkeys(checkpoint_ids))


def ledgers(tx: Tx, contest_id: str) -> Iterator[Ledger]:
    """All teams by number, a few at a time. In one ledger they would make the garbage collector stop the server."""
    team_ids = teams.ids(tx, contest_id)
    for some in corrections.in_steps(team_ids, lambda each: corrections.weight_of_facts(facts.count_of_team(tx, each))):
        yield Ledger(tx, some)


def preview(tx: Tx, actor: Actor, contest_id: str) -> RescoreResponse:
    everyone = ledgers(tx, permissions.contest(tx, actor, contest_id).id)
    return {"teams": [change for ledger in everyone for change in judge_all(ledger, Results.RESCORE)]}


@dataclass
class Rescored:
    """The teams that a rescore has changed, by number. It is complete when `Database.write` returns it."""

    changes: dict[int, RescoredTeam] = field(default_factory=dict)

    def reply(self) -> RescoreResponse:
        return {"teams": [self.changes[number] for number in sorted(self.changes)]}


# Each is here for as long as its request waits. After a restart nobody does.
_AWAITED = WeakValueDictionary[str, Rescored]()


def _rescore(tx: Tx, correction: Correction, team_ids: list[str]) -> None:
    ledger = Ledger(tx, team_ids)
    changes = save_judged(tx, actor_of(correction), ledger, Results.RESCORE)
    if rescored := _AWAITED.get(correction.details["reply"]):
        rescored.changes |= {ledger.states[change["id"]].team.number: change for change in changes}


_RESCORE = Work("rescore", _rescore)


def rescore_contest(tx: Tx, actor: Actor, contest_id: str) -> Rescored:
    everyone, key = teams.ids(tx, permissions.contest(tx, actor, contest_id).id), new_id()
    rescored = _AWAITED[key] = Rescored()
    corrections.make(tx, actor, contest_id, _RESCORE, everyone, reply=key)
    return rescored


def rescore_team(tx: Tx, actor: Actor, team_id: str) -> None:
    save_judged(tx, actor, Ledger(tx, [permissions.team(tx, actor, team_id).id]), Results.RESCORE)


def members_changed(tx: Tx, team_id: str) -> None:
    """After a team has gained or lost a phone: where every member counts, so does that."""
    if CLASSES.require(tx, teams.TEAMS.require(tx, team_id).class_id).rules.every_member:
        ledger = Ledger(tx, [team_id])
        ledger.states[team_id].judge(corrected=True)
        ledger.save()
