"""Correcting the scans of a phone whose clock was wrong. A phone is known by the member who was signed in on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median_high

from nutikas_live.core.errors import bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import EARLIEST, LATEST
from nutikas_live.rogaine.actions import audit, permissions, refusals, teams
from nutikas_live.rogaine.actions.ledger import load_race
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.actions.rescoring import save_rescored
from nutikas_live.rogaine.model import TIMED, Marking, Outcome, SentScan
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.rules.plausibility import TOLERANCE_SECONDS
from nutikas_live.rogaine.shapes.organiser import ClockCorrection
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Phone:
    """In seconds that its clock was ahead: the error that was `measured`, and the one that has been `corrected`."""

    user_team_id: str
    scans: int
    measured: int
    corrected: int


def phones(race: Race) -> list[Phone]:
    """Those that have dated a scan of the team."""
    found = []
    for user_team_id in dict.fromkeys(each.user_team_id for each in _scans(race)):
        if user_team_id and (own := _dated_by(user_team_id, _scans(race))):
            corrected = median_high(each.claimed_dt - each.dt for each in own)
            found.append(Phone(user_team_id, len(own), _measured(own), corrected))
    return found


def correct(tx: Tx, actor: Actor, user_team_id: str, clock_error: int | None) -> ClockCorrection:
    ledger, race = load_race(tx, permissions.user_team(tx, actor, user_team_id).team_id)
    own, before = _dated_by(user_team_id, _scans(race)), progress(race.team)
    if clock_error is None and not (clock_error := _measured(own)):
        raise bad_field("clockError", N_("No error was measured for this phone. Say how wrong it was."))
    standing = {kind: race.standing_for(kind) for kind in TIMED}
    for scan in _dated_by(user_team_id, [*race.markings, *race.sent]):
        _move(race, scan, scan.claimed_dt - clock_error)
    for kind, markings in standing.items():
        if markings:
            race.set_time(kind, min(marking.dt for marking in markings))
    # A start that moves past a team-mate's gives way to it, before the times are checked.
    race.admit()
    refusals.check_times(race.team)
    save_rescored(tx, actor, ledger)
    after = {**progress(race.team), "userTeamId": user_team_id, "clockError": clock_error}
    audit.record(tx, actor, race.contest.id, "member.clock", before, after, race.team.id)
    team = teams.get(tx, actor, race.team.id)
    return {"userTeamId": user_team_id, "clockError": clock_error, "moved": len(own), "team": team}


def _scans(race: Race) -> list[Marking | SentScan]:
    """Each of the team's markings and held scans, once."""
    return [*race.markings, *(sent for sent in race.sent if sent.outcome == Outcome.HELD and not sent.marking_id)]


def _dated_by(user_team_id: str, scans: Iterable[Marking | SentScan]) -> list[Marking | SentScan]:
    """Not what an organiser entered in the member's name, nor a scan that shows no sign of a clock but the server's."""
    own = (scan for scan in scans if scan.user_team_id == user_team_id and scan.clock_error is not None)
    return [scan for scan in own if scan.clock_error or scan.claimed_dt != scan.received_at]


def _measured(scans: Sequence[Marking | SentScan]) -> int:
    """The typical error among the scans that showed one, or 0."""
    errors = [scan.clock_error for scan in scans if scan.clock_error and abs(scan.clock_error) > TOLERANCE_SECONDS]
    return median_high(errors) if errors else 0


def _move(race: Race, scan: Marking | SentScan, dt: int) -> None:
    checkpoint = race.course.by_id.get(scan.checkpoint_id or "")
    dt = admission.effective_time(race.contest, checkpoint, min(max(dt, EARLIEST), LATEST), scan.received_at)
    if dt != scan.dt:
        scan.dt = dt
        if isinstance(scan, Marking):
            race.edited(scan)
        else:
            race.changes.settled[scan.id] = scan
