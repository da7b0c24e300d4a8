"""Participants' scans. All that wait for the writer are judged together, in the order in which they came."""

from collections import deque
from dataclasses import dataclass

from nutikas_live.errors import TooMany
from nutikas_live.rogaine.actions.ledger import Ledger, Race
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import Checkpoint, Kind, Outcome, Reason, Scan, SentScan
from nutikas_live.rogaine.rules import judging
from nutikas_live.rogaine.shapes.participant import (
    MarkingBatchResponse,
    MarkingResponse,
    accepted_text,
    reason_text,
    scan_outcome,
)
from nutikas_live.rogaine.shapes.requests import BatchScan, MarkingBatchRequest, MarkingRequest
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.slowdown import Slowdown
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Submission:
    """`received_at` is when the request came, so time spent in the queue cannot make a scan miss the close."""

    holder_id: str
    request: MarkingRequest | MarkingBatchRequest
    received_at: int
    guesses: Slowdown


Reply = MarkingResponse | MarkingBatchResponse


def submit(tx: Tx, submissions: list[Submission]) -> list[Reply | Exception]:
    wanted = {submission.request.user_team_id for submission in submissions}
    user_teams = {user_team.id: user_team for user_team in USER_TEAMS.among(tx, "id", wanted)}
    ledger = Ledger(tx, {user_team.team_id for user_team in user_teams.values()}, cached=True)
    replies: list[Reply | Exception] = []
    for submission in submissions:
        request = submission.request
        user_team = user_teams.get(request.user_team_id)
        if user_team is None or not user_team.is_held_by(submission.holder_id):
            replies.append(_not_yours(request))
            continue
        race = ledger.races[user_team.team_id]
        try:
            submission.guesses.check(race.team.id)
        except TooMany as refusal:
            if isinstance(request, MarkingRequest) or _unseen(race, request):
                replies.append(refusal)
                continue
        if isinstance(request, MarkingRequest):
            replies.append(_single(race, request, submission))
        else:
            replies.append(_batch(race, request, submission))
        ledger.take_turn(race)
    ledger.save()
    return replies


def refused(reason: Reason) -> MarkingResponse:
    code = judging.status_code(reason, None)
    return {"statusOk": False, "statusCode": code, "message": reason_text(reason), "result": None}


def accepted(race: Race, checkpoint: Checkpoint, scan: Scan, user_team_id: str) -> MarkingResponse:
    message = accepted_text(checkpoint, race.accept(checkpoint, scan), race.team)
    if checkpoint.kind == Kind.START:
        race.release_held()
    code = judging.status_code(None, checkpoint)
    return {"statusOk": True, "statusCode": code, "message": message, "result": race.activation(user_team_id)}


def _not_yours(request: MarkingRequest | MarkingBatchRequest) -> Reply:
    if isinstance(request, MarkingRequest):
        return refused(Reason.NOT_YOUR_TEAM)
    return {"scans": [scan_outcome(scan.id, None) for scan in request.scans], "result": None}


def _read(
    race: Race, sent: MarkingRequest | BatchScan, submission: Submission, sent_at: int | None = None
) -> tuple[Checkpoint | None, Scan]:
    received = submission.received_at
    claimed = received if sent.dt is None else sent.dt
    checkpoint = race.course.find(sent.check_point_id)
    dt = judging.effective_time(race.contest, checkpoint, claimed, received)
    error = 0 if sent.dt is None else judging.clock_error(claimed, sent_at, received)
    return checkpoint, Scan(submission.request.user_team_id, dt, claimed, received, error, sent.lat, sent.lon)


def _single(race: Race, request: MarkingRequest, submission: Submission) -> MarkingResponse:
    checkpoint, scan = _read(race, request, submission)
    reason = judging.outside_window(race.contest, scan.received_at) or race.refusal(checkpoint, scan.dt)
    if checkpoint and not reason:
        return accepted(race, checkpoint, scan, request.user_team_id)
    if reason is Reason.UNKNOWN_TEXT:
        submission.guesses.failed(race.team.id)
        race.settle(race.keep(None, None, request.check_point_id, scan), Outcome.REJECTED, reason)
    return refused(reason or Reason.UNKNOWN_TEXT)


def _unseen(race: Race, request: MarkingBatchRequest) -> list[BatchScan]:
    """The first scan under each id that the team has not sent before."""
    known = {sent.scan_id for sent in race.sent}
    fresh = {item.key: item for item in reversed(request.scans) if item.key not in known}
    return list(reversed(fresh.values()))


def _batch(race: Race, request: MarkingBatchRequest, submission: Submission) -> MarkingBatchResponse:
    # An edit that sets a start without a rescore leaves the totals alone, and so cannot release anything itself.
    race.release_held()
    known = {sent.scan_id: sent for sent in race.sent}
    read = [(item, *_read(race, item, submission, request.sent_at)) for item in _unseen(race, request)]
    # Within one second a start goes first and a finish last, whatever order they were sent in.
    read.sort(key=lambda entry: (entry[2].claimed_dt, judging.turn(entry[1])))
    waiting: deque[SentScan] = deque()
    guessed: set[str] = set()
    room = MAX_SCANS_OF_A_TEAM - len(race.markings) - sum(_takes_room(sent) for sent in race.sent)
    for item, checkpoint, scan in read:
        # Scans from other phones that a start has just released take their turn by time, so that
        # a held finish does not shut out the visits before it.
        while waiting and _goes_before(race, waiting[0], checkpoint, scan):
            race.judge(waiting.popleft())
        started = race.team.start_dt is not None
        sent = known[item.key] = race.keep(item.key, checkpoint, item.check_point_id, scan)
        # With no signal, a team may try a misprinted board many times. That is one guess.
        if checkpoint is None and item.check_point_id not in guessed:
            guessed.add(item.check_point_id)
            submission.guesses.failed(race.team.id)
        _judge_new(race, sent, checkpoint, submission, has_room=room > 0)
        room -= checkpoint is not None
        if not started and race.team.start_dt is not None:
            waiting.extend(race.awaiting_start())
    for sent in waiting:
        race.judge(sent)
    outcomes = [scan_outcome(item.id, known[item.key]) for item in request.scans]
    return {"scans": outcomes, "result": race.activation(request.user_team_id)}


def _goes_before(race: Race, held: SentScan, checkpoint: Checkpoint | None, scan: Scan) -> bool:
    held_turn = judging.turn(race.course.by_id[held.checkpoint_id or ""])
    return (held.claimed_dt, held_turn) <= (scan.claimed_dt, judging.turn(checkpoint))


def _takes_room(sent: SentScan) -> bool:
    return sent.checkpoint_id is not None and sent.outcome != Outcome.ACCEPTED


def _judge_new(
    race: Race, sent: SentScan, checkpoint: Checkpoint | None, submission: Submission, has_room: bool
) -> None:
    closed = judging.outside_window(race.contest, sent.received_at)
    reason = closed or race.refusal(checkpoint, sent.dt)
    if checkpoint is None:
        race.settle(sent, Outcome.REJECTED, Reason.UNKNOWN_TEXT)
        sent.status_code = judging.status_code(reason, None)
    elif not has_room and (reason or checkpoint.kind != Kind.FINISH):
        race.settle(sent, Outcome.REJECTED, Reason.TOO_MANY_SCANS)
        race.new_sent.pop()
        return
    elif submission.guesses.wait(race.team.id):
        # Refusing the batch could lose honest scans, and accepting this one would reward guessing.
        race.hold(sent, Reason.AMONG_GUESSES)
    elif closed:
        race.hold(sent, closed)
    else:
        race.judge(sent)
    race.sent.append(sent)
