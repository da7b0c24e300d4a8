"""Which scans become markings, which wait for an organiser, and so which start and finish stand.

What a marking earns is for the judge to say.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from nutikas_live.core.validation import EARLIEST, LATEST
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import (
    TIMED,
    Checkpoint,
    Contest,
    Kind,
    Marking,
    Outcome,
    Reason,
    SentScan,
    StatusCode,
    Team,
)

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
    """Why a scan that comes by itself is refused. `stored` is the number of markings that the team has."""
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


def trusts_single_scans(contest: Contest) -> bool:
    """Whether a scan that comes by itself counts whatever its time. An organiser can ask for stricter timing."""
    return not (contest.counts_late_scans or contest.server_clock)


def turn(checkpoint: Checkpoint | None) -> int:
    """Sorts scans of one second: a start goes first and a finish last, whatever order they came in."""
    kind = checkpoint.kind if checkpoint else Kind.REGULAR
    return (kind == Kind.FINISH) - (kind == Kind.START)


def in_turn(scans: Iterable[SentScan], contest: Contest, checkpoints: Mapping[str, Checkpoint]) -> list[SentScan]:
    """By time, so that a start lets in the visits after it, and a finish shuts out none before it.

    Where late scans count, visits dated before the first start come just after it, and get the judge's verdict.
    """
    placed = ((turn(checkpoints.get(sent.checkpoint_id or "")), sent) for sent in scans)
    dated = [
        (sent.claimed_dt if contest.server_clock and place > 0 else sent.dt, place, sent) for place, sent in placed
    ]
    starts = [time for time, place, _ in dated if place < 0]
    if starts and contest.counts_late_scans:
        first = min(starts)
        dated = [(time if place else max(time, first), place, sent) for time, place, sent in dated]
    return [sent for _, _, sent in sorted(dated, key=lambda entry: (entry[0], entry[1], entry[2].dt))]


def _takes_scans_after_finish(contest: Contest) -> bool:
    return contest.counts_late_scans and not contest.server_clock


def settles_itself(sent: SentScan, contest: Contest) -> bool:
    """Whether a scan is held for a reason that another scan or a correction can take away."""
    if sent.outcome != Outcome.HELD:
        return False
    if sent.reason == Reason.AFTER_FINISH:
        return _takes_scans_after_finish(contest)
    if sent.reason in (Reason.ALREADY_STARTED, Reason.FINISH_BEFORE_START):
        return contest.counts_late_scans
    return sent.reason == Reason.NOT_STARTED


def waits_for_a_true_start(sent: SentScan, contest: Contest) -> bool:
    """Whether it is a finish that would be left to an organiser only because the team's start was set too late."""
    is_early = sent.outcome == Outcome.HELD and sent.reason == Reason.FINISH_BEFORE_START
    return is_early and not settles_itself(sent, contest)


def may_yet_stand(sent: SentScan, contest: Contest) -> bool:
    """Whether it was rejected only for being close to a start or a finish, which a correction can move."""
    return sent.outcome == Outcome.REJECTED and settles_itself(replace(sent, outcome=Outcome.HELD), contest)


def beat_the_finish(sent: SentScan) -> bool:
    """Whether a scan that had to wait, for a start or for its checkpoint to exist, arrived before the finish."""
    if sent.reason == Reason.UNKNOWN_TEXT:
        return sent.status_code != StatusCode.FINISHED
    return sent.reason == Reason.NOT_STARTED


def is_replaceable(standing: Sequence[Marking], contest: Contest) -> bool:
    """Whether an earlier scan may take the place of the start or finish that has these markings behind it.

    Only where late scans count, and never for a time that an organiser set or chose.
    """
    return contest.counts_late_scans and bool(standing) and not any(each.counted for each in standing)


def obstacle(sent: SentScan, kind: int, contest: Contest, team: Team, standing: Sequence[Marking]) -> Reason | None:
    """Why a batch's scan cannot become a marking now. `standing` are the markings behind the time that it would set."""
    start, finish = team.start_dt, team.finish_dt
    # With `serverClock` a finish has the time of its upload, which would let in one from before the start.
    early = start is None or (min(sent.dt, sent.claimed_dt) if contest.server_clock else sent.dt) < start
    if sent.reason == Reason.NOT_STARTED and early and (kind in TIMED or not contest.counts_late_scans):
        return Reason.NOT_STARTED
    if finish is not None and not _takes_scans_after_finish(contest):
        in_time = kind not in TIMED and beat_the_finish(sent) and sent.dt <= finish
        return None if in_time else Reason.AFTER_FINISH
    replaceable = is_replaceable(standing, contest)
    if kind == Kind.START:
        if start is None:
            return Reason.AFTER_FINISH if finish is not None and finish < sent.dt else None
        return None if replaceable and sent.dt < start else Reason.ALREADY_STARTED
    if start is None:
        return Reason.NOT_STARTED
    if kind == Kind.FINISH and sent.dt < start:
        return Reason.FINISH_BEFORE_START
    if kind == Kind.FINISH and finish is not None and not (replaceable and sent.dt < finish):
        return Reason.AFTER_FINISH
    return None


def stood_first(
    sent: SentScan, kind: int, contest: Contest, team: Team, standing: Sequence[Marking], *, counted: bool
) -> bool:
    """Whether a start or finish that stood before a restore takes its place back from a team-mate's.

    The team-mate's phone may have been the first to send its own again.
    """
    start, finish = (sent.dt, team.finish_dt) if kind == Kind.START else (team.start_dt, sent.dt)
    if not standing or any(each.counted for each in standing) or start is None or (finish or start) < start:
        return False
    if contest.counts_late_scans:
        return counted or sent.dt < standing[0].dt
    return counted or all(sent.received_at <= each.received_at for each in standing)


def is_echo(sent: SentScan, kind: int, reason: Reason, contest: Contest, team: Team, scanned_finish: bool) -> bool:
    """A second start or finish so close to the first that nobody needs to look at it.

    A finish scan is kept if the team's finish was set for it, as by the end of a lobby: the scan may be the true one.
    It is also kept if it is from before the start, because an earlier start may yet arrive.
    """
    if kind == Kind.FINISH and (not scanned_finish or reason in (Reason.NOT_STARTED, Reason.FINISH_BEFORE_START)):
        return False
    first = team.time_of(kind) if kind in TIMED else None
    times = (sent.dt, sent.claimed_dt) if contest.server_clock else (sent.dt,)
    return first is not None and any(abs(time - first) <= SAME_MOMENT_SECONDS for time in times)


def next_best_time(kind: int, times: Sequence[int], contest: Contest, team: Team) -> int | None:
    """The start or finish that stands when the one that stood is deleted. `times` are the others, as they arrived."""
    if not contest.counts_late_scans:
        return times[-1] if times else None
    start = team.start_dt if kind == Kind.FINISH else None
    return min((time for time in times if start is None or start <= time), default=None)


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
