"""Whether a scan counts."""

from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import Checkpoint, Contest, Kind, Reason, Scan, SentScan, StatusCode, Team

# Two team-mates scanning the same start or finish do it within this long of each other.
SAME_MOMENT_SECONDS = 120

STATUS_CODES = {
    Reason.BEFORE_OPENING: StatusCode.NOT_STARTED,
    Reason.NOT_STARTED: StatusCode.NOT_STARTED,
    Reason.AFTER_CLOSE: StatusCode.FINISHED,
    Reason.AFTER_FINISH: StatusCode.FINISHED,
    Reason.ALREADY_STARTED: StatusCode.ALREADY_STARTED,
}


def status_code(reason: Reason | None, checkpoint: Checkpoint | None) -> StatusCode:
    """An accepted finish has the same code as a scan that comes after it."""
    if reason is not None:
        return STATUS_CODES.get(reason, StatusCode.ERROR)
    return StatusCode.FINISHED if checkpoint and checkpoint.kind == Kind.FINISH else StatusCode.OK


def outside_window(contest: Contest, now: int) -> Reason | None:
    """By the server's clock, whatever the scan's own time."""
    if contest.is_closed(now):
        return Reason.AFTER_CLOSE
    return Reason.BEFORE_OPENING if now < contest.open_from else None


def refusal(team: Team, checkpoint: Checkpoint | None, dt: int, stored: int) -> Reason | None:
    """`stored` is the number of scans that the team already has."""
    if team.finish_dt is not None:
        return Reason.AFTER_FINISH
    if checkpoint is None:
        return Reason.UNKNOWN_TEXT
    if checkpoint.kind == Kind.START:
        if team.start_dt is not None:
            return Reason.ALREADY_STARTED
    elif team.start_dt is None:
        return Reason.NOT_STARTED
    elif checkpoint.kind == Kind.FINISH:  # A team at its limit can still finish.
        return Reason.FINISH_BEFORE_START if dt < team.start_dt else None
    return Reason.TOO_MANY_SCANS if stored >= MAX_SCANS_OF_A_TEAM else None


def turn(checkpoint: Checkpoint | None) -> int:
    """Sorts scans of one second: a start goes first and a finish last, whatever order they came in."""
    kind = checkpoint.kind if checkpoint else Kind.REGULAR
    return (kind == Kind.FINISH) - (kind == Kind.START)


def came_before_the_finish(team: Team, checkpoint: Checkpoint, sent: SentScan) -> bool:
    """A visit that waited only for a start still counts if that start is set after the team has finished."""
    is_visit = checkpoint.kind not in (Kind.START, Kind.FINISH)
    return is_visit and sent.reason == Reason.NOT_STARTED and team.finish_dt is not None and sent.dt <= team.finish_dt


def is_echo(team: Team, checkpoint: Checkpoint, scan: Scan, scanned_finish: bool) -> bool:
    """A second start or finish so close to the first that nobody needs to look at it.

    A finish that was set for the team, as by the end of a lobby, is no first: the scan may be the true one.
    """
    times = {Kind.START: team.start_dt, Kind.FINISH: team.finish_dt if scanned_finish else None}
    first = times.get(Kind(checkpoint.kind))
    return first is not None and min(abs(scan.dt - first), abs(scan.claimed_dt - first)) <= SAME_MOMENT_SECONDS


def effective_time(contest: Contest, checkpoint: Checkpoint | None, claimed: int, received: int) -> int:
    """With `serverClock`, a participant cannot shorten their race by misdating its start or its finish."""
    if contest.server_clock and checkpoint:
        if checkpoint.kind == Kind.FINISH:
            return received
        if checkpoint.kind == Kind.START:
            return min(claimed, received)
    return claimed


def clock_error(claimed: int, sent_at: int | None, received: int) -> int:
    """Without `sent_at` an old time may only be a late upload, so just a time in the future shows a wrong clock."""
    return max(0, claimed - received) if sent_at is None else max(sent_at - received, claimed - received)
