"""What the arrival of a scan says of it: its time, whether it must wait, and why the single call refuses it."""

from nutikas_live.core.validation import EARLIEST, LATEST
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact, Reason, StatusCode

# Clocks differ a little, and two team-mates scan the same start or finish within this long of each other.
SAME_MOMENT_SECONDS = 120

# A fact with one of these obstacles is rejected for good. With any other it is held.
FINAL = (Reason.ORGANISER, Reason.NOT_YOUR_TEAM, Reason.RACED_ON, Reason.TOO_MANY_SCANS)

STATUS_CODES = {
    Reason.BEFORE_OPENING: StatusCode.NOT_STARTED,
    Reason.NOT_STARTED: StatusCode.NOT_STARTED,
    Reason.AFTER_CLOSE: StatusCode.FINISHED,
    Reason.AFTER_FINISH: StatusCode.FINISHED,
    Reason.ALREADY_STARTED: StatusCode.ALREADY_STARTED,
}


def status_code(reason: Reason | None, kind: int = Kind.REGULAR) -> StatusCode:
    """An accepted finish has the same code as a scan that comes after it."""
    if reason is not None:
        return STATUS_CODES.get(reason, StatusCode.ERROR)
    return StatusCode.FINISHED if kind == Kind.FINISH else StatusCode.OK


def outside_window(contest: Contest, now: int) -> Reason | None:
    """By the server's clock, whatever the scan's own time."""
    if contest.is_closed(now):
        return Reason.AFTER_CLOSE
    return Reason.BEFORE_OPENING if now < contest.open_from else None


def is_ahead(dt: int, now: int) -> bool:
    """Whether a time that an organiser has typed is too far ahead to have happened."""
    return dt > now + SAME_MOMENT_SECONDS


def refusal(team: Team, checkpoint: Checkpoint | None, dt: int) -> Reason | None:
    """Why the API's single call refuses a scan, and stores nothing."""
    if team.finish_dt is not None:
        return Reason.AFTER_FINISH
    if checkpoint is None:
        return Reason.UNKNOWN_TEXT
    if checkpoint.kind == Kind.START:
        return None if team.start_dt is None else Reason.ALREADY_STARTED
    if team.start_dt is None:
        return Reason.NOT_STARTED
    return Reason.FINISH_BEFORE_START if checkpoint.kind == Kind.FINISH and dt < team.start_dt else None


def obstacle_on_arrival(fact: Fact, contest: Contest, team: Team, *, vouched: bool) -> Reason | None:
    """For a phone's report. One that an organiser has `vouched` for may come at any time."""
    if not vouched and (closed := outside_window(contest, fact.received_at)):
        return closed
    if fact.source and not contest.gps_punching:  # It may have been on when the phone last had signal.
        return Reason.GPS_OFF
    return Reason.AFTER_FINISH if contest.server_clock and team.finish_dt is not None and not vouched else None


def obstacle(fact: Fact, kind: int, contest: Contest, finish: int | None) -> Reason | None:
    """What is still in the way of a fact that met an obstacle.

    A change of the contest can take an obstacle away, and never raises one: closing early unmakes no visit.
    """
    met = Reason(fact.obstacle or "")
    if met in FINAL or met is Reason.AMONG_GUESSES:
        return met
    if met is Reason.AFTER_FINISH:  # A second finish is for `times` to judge.
        is_late = kind == Kind.START or (finish is not None and finish <= fact.received_at)
        return met if contest.server_clock and is_late and kind != Kind.FINISH else None
    closed = None if met is Reason.GPS_OFF else outside_window(contest, fact.received_at)
    just_early = min(fact.dt, fact.received_at) >= contest.open_from - SAME_MOMENT_SECONDS
    if closed is Reason.BEFORE_OPENING and kind == Kind.START and just_early:
        closed = None
    return closed or (Reason.GPS_OFF if fact.source and not contest.gps_punching else None)


def turn(checkpoint: Checkpoint | None) -> int:
    """Sorts scans of one second: a start goes first and a finish last, whatever order they came in."""
    kind = checkpoint.kind if checkpoint else Kind.REGULAR
    return (kind == Kind.FINISH) - (kind == Kind.START)


def effective_time(contest: Contest, checkpoint: Checkpoint | None, claimed: int, received: int, ahead: int = 0) -> int:
    """`ahead` is the phone's error. With `serverClock`, nobody can shorten a race by misdating its start or finish."""
    if ahead:
        claimed = min(max(claimed - ahead, EARLIEST), LATEST)
    if contest.server_clock and checkpoint:
        if checkpoint.kind == Kind.FINISH:
            return received
        if checkpoint.kind == Kind.START:
            return min(claimed, received)
    return claimed


def clock_error(claimed: int, sent_at: int | None, received: int) -> int:
    """Without `sent_at` an old time may only be a late upload, so just a time in the future shows a wrong clock."""
    return max(0, claimed - received) if sent_at is None else max(sent_at - received, claimed - received)
