"""Visits on an organiser's word: the lines of a paper record, or a pass that a track shows."""

from collections import Counter
from enum import StrEnum
from typing import NamedTuple

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import audit, intake, permissions, refusals, teams
from nutikas_live.rogaine.actions.ledger import Ledger, load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import FinishBeforeStart, TeamState
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Kind
from nutikas_live.rogaine.model.visits import Fact, Flag, Report
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.shapes.requests import PaperRecordRequest
from nutikas_live.storage import Tx


class Line(NamedTuple):
    checkpoint: Checkpoint
    report: Report
    untimed: bool = False


class Taken(StrEnum):
    """What came of a paper record. With `otherTime`, its start or its finish is not the one that stands."""

    KNOWN = "known"
    SAVED = "saved"
    OTHER_TIME = "otherTime"


def _read(state: TeamState, request: PaperRecordRequest) -> list[Line]:
    """A pin punch has no time. It is put a second after the line above it, unless the team has that visit already."""
    now, lines, errors, punched = state.tx.now, [], list[FieldError](), Counter[str]()
    previous = state.contest.open_from if state.team.start_dt is None else state.team.start_dt
    for place, scan in enumerate(request.scans):
        if not (checkpoint := refusals.by_code(state.course, scan.cp_code, f"scans.{place}.cpCode", errors)):
            continue
        path, code = f"scans.{place}.dt", dict[str, object](code=checkpoint.code)
        if scan.dt is None and checkpoint.kind in TIMED:
            errors.append(FieldError(path, N_("%(code)s is a start or a finish, so it needs a time."), code))
        elif scan.dt is not None and checkpoint.kind in TIMED and admission.is_ahead(scan.dt, now):
            errors.append(FieldError(path, N_("The time of %(code)s has not come yet."), code))
        visits = sorted(each.dt for each in state.markings if each.checkpoint_id == checkpoint.id and each.counts)
        if scan.dt is None and (known := visits[punched[checkpoint.id] :]):
            previous = max(previous, known[0])
        else:
            previous = previous + 1 if scan.dt is None else scan.dt
            lines.append(Line(checkpoint, Report(None, previous, previous, now), scan.dt is None))
        punched[checkpoint.id] += 1
    if errors:
        raise InvalidFields(errors)
    return sorted(lines, key=lambda line: (line.report.dt, admission.turn(line.checkpoint)))


def _same_visit(state: TeamState, line: Line) -> Fact | None:
    """A line in whole minutes is any visit in that minute. One that was corrected after typing is still that line."""
    checkpoint, dt = line.checkpoint, line.report.dt
    span = range(dt, dt + (1 if dt % 60 else 60))
    same = [
        each
        for each in state.markings
        if each.checkpoint_id == checkpoint.id and (each.dt in span or (each.is_on_paper and each.claimed_dt == dt))
        if Flag.ONE_MEMBER not in each.flags and (each.counts or checkpoint.kind not in TIMED)
    ]
    return max(same, key=lambda each: each.counts, default=None)


def _take(state: TeamState, line: Line) -> Fact:
    if (fact := _same_visit(state, line)) is None:
        report = line.report._replace(counted=line.checkpoint.kind not in TIMED)
        return intake.take_or_refuse(state, line.checkpoint, report, untimed=line.untimed)
    if not fact.counts:
        state.count(fact)
    return fact


def vouch_for(ledger: Ledger, state: TeamState, actor: Actor, lines: list[Line], action: str) -> Taken:
    """A start or a finish among the lines replaces that of an earlier paper record, which it is there to correct."""
    team, before, changes = state.team, progress(state.team), state.changes
    facts = [_take(state, line) for line in {(each.checkpoint.id, each.report.dt): each for each in lines}.values()]
    timed = {kind: own for kind in TIMED if (own := [each for each in facts if state.kind_of(each) == kind])}
    for older in state.markings:
        if older.is_on_paper and older not in timed.get(Kind(state.kind_of(older)), [older]):
            state.remove(older)
    news = [each for each in facts if each.id in changes.new or each.id in changes.edited]
    if news or changes.removed:
        state.judge(corrected=True)
        if Kind.FINISH in timed and team.start_dt is None:
            raise Conflict(N_("The team has no start. Put one on the paper record, before the finish."))
        if any(team.time_of(kind) is None for kind in timed) or (before["finishDT"] and team.finish_dt is None):
            raise FinishBeforeStart
        ledger.save()
        listed = [{"cpCode": state.course.by_id[each.checkpoint_id].code, "dt": iso(each.dt)} for each in news]
        audit.record(state.tx, actor, team.contest_id, action, before, {**progress(team), "scans": listed}, team.id)
    for kind, own in timed.items():
        if all(abs(each.dt - (team.time_of(kind) or 0)) >= 60 for each in own):
            return Taken.OTHER_TIME
    return Taken.SAVED if news or changes.removed else Taken.KNOWN


def take(tx: Tx, actor: Actor, team_id: str, request: PaperRecordRequest) -> Taken:
    ledger, state = load_team(tx, permissions.team(tx, actor, team_id).id)
    return vouch_for(ledger, state, actor, _read(state, request), "team.card")


def enter(tx: Tx, actor: Actor, team_id: str, request: PaperRecordRequest) -> OrganiserTeamDetails:
    take(tx, actor, team_id, request)
    return teams.get(tx, actor, team_id)
