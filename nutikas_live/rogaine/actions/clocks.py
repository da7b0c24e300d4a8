"""Correcting the scans of a phone whose clock was wrong. A phone is known by the member who was signed in on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median_high

from nutikas_live.core.errors import bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, corrections, permissions, teams
from nutikas_live.rogaine.actions.ledger import Ledger, load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import save_judged
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED
from nutikas_live.rogaine.model.teams import UserTeam
from nutikas_live.rogaine.model.visits import FROM_FIXES, Fact, Outcome
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.rules.plausibility import TOLERANCE_SECONDS
from nutikas_live.rogaine.shapes.organiser import ClockCorrection
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store.corrections import Correction
from nutikas_live.rogaine.store.teams import USER_TEAMS, ids
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Phone:
    """In seconds that its clock was ahead: the error that was `measured`, and the one that has been `corrected`.

    `unmoved` counts the scans that have come since that correction without showing its error.
    """

    user_team_id: str
    scans: int
    measured: int
    corrected: int
    unmoved: int


def phones(state: TeamState) -> list[Phone]:
    """Those that have dated a scan of the team."""
    found = []
    for phone in USER_TEAMS.where(state.tx, "team_id = ? ORDER BY rowid", state.team.id):
        if own := _dated_by(phone, _scans(state)):
            unmoved = sum(scan.dt != _time(state, scan, phone.clock_error) for scan in own)
            found.append(Phone(phone.id, len(own), _measured(own), phone.clock_error, unmoved))
    return found


def correct(tx: Tx, actor: Actor, user_team_id: str, clock_error: int | None) -> ClockCorrection:
    phone = permissions.user_team(tx, actor, user_team_id)
    ledger, state = load_team(tx, phone.team_id)
    own, before = _dated_by(phone, _scans(state)), progress(state.team)
    if clock_error is None and not (clock_error := _measured(own)):
        raise bad_field("clockError", N_("No error was measured for this phone. Say how wrong it was."))
    for scan in _dated_by(phone, state.facts):
        if (dt := _time(state, scan, clock_error)) != scan.dt:
            scan.dt = dt
            state.edited(scan)
    state.check_times()
    USER_TEAMS.update(tx, replace(phone, clock_error=clock_error), only=("clock_error",))
    save_judged(tx, actor, ledger)
    after = {**progress(state.team), "userTeamId": user_team_id, "clockError": clock_error}
    audit.record(tx, actor, state.contest.id, "member.clock", before, after, state.team.id)
    team = teams.get(tx, actor, state.team.id)
    return {"userTeamId": user_team_id, "clockError": clock_error, "moved": len(own), "team": team}


def _trust_again(tx: Tx, correction: Correction, team_ids: list[str]) -> None:
    ledger = Ledger(tx, team_ids)
    for state in ledger.states.values():
        for phone in state.roster.phones:
            for scan in _dated_by(phone, state.facts):
                if state.kind_of(scan) in TIMED and scan.dt == scan.received_at:
                    scan.dt = _time(state, scan, phone.clock_error)
                    state.edited(scan)
    save_judged(tx, corrections.actor_of(correction), ledger)


_TRUST_AGAIN = corrections.Work("trustClocks", _trust_again)


def trust_again(tx: Tx, actor: Actor, contest_id: str) -> None:
    """Once `serverClock` is off, the starts and finishes that the server has dated get their phones' times back."""
    corrections.make(tx, actor, contest_id, _TRUST_AGAIN, ids(tx, contest_id))


def _scans(state: TeamState) -> list[Fact]:
    """The team's markings and held scans."""
    return [each for each in state.facts if each.is_marking or each.outcome == Outcome.HELD]


def _time(state: TeamState, scan: Fact, clock_error: int) -> int:
    checkpoint = state.course.by_id.get(scan.checkpoint_id)
    return admission.effective_time(state.contest, checkpoint, scan.claimed_dt, scan.received_at, clock_error)


def _dated_by(phone: UserTeam, scans: Iterable[Fact]) -> list[Fact]:
    """Not a time that an organiser has entered or edited, nor one that shows no sign of a clock but the server's."""
    own = (scan for scan in scans if scan.user_team_id == phone.id and scan.clock_error is not None)
    own = (scan for scan in own if scan.source not in FROM_FIXES and not scan.moved)
    return [scan for scan in own if scan.clock_error or scan.claimed_dt != scan.received_at]


def _measured(scans: Sequence[Fact]) -> int:
    """The typical error among the scans that showed one, or 0."""
    errors = [scan.clock_error for scan in scans if scan.clock_error and abs(scan.clock_error) > TOLERANCE_SECONDS]
    return median_high(errors) if errors else 0
