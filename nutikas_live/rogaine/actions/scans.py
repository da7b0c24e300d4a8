"""Participants' scans. All that wait for the writer are judged together, in the order in which they came."""

from collections.abc import Iterator
from dataclasses import dataclass

from nutikas_live.accounts.access import as_racer, confirmed
from nutikas_live.accounts.store import callers
from nutikas_live.accounts.tokens import Claims
from nutikas_live.core.errors import Problem, TooMany
from nutikas_live.rogaine.actions import receipts
from nutikas_live.rogaine.actions.guesses import Guesses, GuessLimits
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import TIMED, Checkpoint, Flag, Kind, Outcome, Reason, Scan, SentScan, UserTeam
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.rules.plausibility import TOLERANCE_SECONDS
from nutikas_live.rogaine.shapes.participant import (
    MarkingBatchResponse,
    MarkingResponse,
    accepted_text,
    reason_text,
    scan_outcome,
)
from nutikas_live.rogaine.shapes.requests import BatchScan, MarkingBatchRequest, MarkingRequest
from nutikas_live.rogaine.store import holders
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx

# What a JWT says, or the id of the guest that a lobby's token stands for.
Sender = str | Claims


@dataclass(frozen=True, slots=True)
class Submission:
    """`received_at` is when the request came, so time spent in the queue cannot make a scan miss the close."""

    sender: Sender
    request: MarkingRequest | MarkingBatchRequest
    received_at: int
    guesses: GuessLimits
    sign: receipts.Sign


Reply = MarkingResponse | MarkingBatchResponse


def submit(tx: Tx, submissions: list[Submission]) -> list[Reply | Exception]:
    wanted = {submission.request.user_team_id for submission in submissions}
    user_teams = USER_TEAMS.by_key(tx, wanted)
    ledger = Ledger(tx, {user_team.team_id for user_team in user_teams.values()}, cached=True)
    senders = list(zip(submissions, _sender_ids(tx, submissions), strict=True))
    asked = ((user_teams.get(each.request.user_team_id), holder_id) for each, holder_id in senders)
    usable = holders.usable(tx, [(each, holder_id) for each, holder_id in asked if each and isinstance(holder_id, str)])
    replies: list[Reply | Exception] = []
    for submission, holder_id in senders:
        if isinstance(holder_id, Problem):
            replies.append(holder_id)
            continue
        request = submission.request
        user_team = user_teams.get(request.user_team_id)
        race = ledger.races[user_team.team_id] if user_team else None
        if not (user_team and race and (user_team.id, holder_id) in usable and race.contest.deleted_at is None):
            replies.append(_not_yours(request))
            continue
        guesses = Guesses(submission.guesses, user_team.team_id, holder_id)
        try:
            guesses.check()
        except TooMany as refusal:
            if isinstance(request, MarkingRequest) or race.unseen(request.scans):
                replies.append(refusal)
                continue
        if isinstance(request, MarkingRequest):
            replies.append(_single(race, request, submission, user_team, guesses))
        else:
            replies.append(_batch(race, request, submission, user_team, guesses))
        ledger.take_turn(race)
    ledger.save()
    return replies


def _sender_ids(tx: Tx, submissions: list[Submission]) -> Iterator[str | Problem]:
    """Each sender's id, or why its account is not let in."""
    senders = [each.sender for each in submissions]
    accounts = callers(tx, [each.user_id for each in senders if isinstance(each, Claims)])
    for sender in senders:
        try:
            yield sender if isinstance(sender, str) else as_racer(confirmed(sender, accounts.get(sender.user_id))).id
        except Problem as refusal:
            yield refusal


def refused(reason: Reason) -> MarkingResponse:
    code = admission.status_code(reason, None)
    return {"statusOk": False, "statusCode": code, "message": reason_text(reason), "result": None}


def accepted(race: Race, checkpoint: Checkpoint, scan: Scan, user_team_id: str, *, counted: bool) -> MarkingResponse:
    """Stores and scores a scan that came by itself, and that `admission.refusal` lets through."""
    revealed = scan.clock_error is not None and race.contest.has_revealed(scan.received_at)
    score = race.team.score
    with race.scoring():
        race.take_time(race.add(checkpoint, scan, counted=counted, flags=[Flag.AFTER_REVEAL] if revealed else ()))
        if checkpoint.kind == Kind.START:
            race.admit()
    code = admission.status_code(None, checkpoint)
    message = accepted_text(checkpoint, race.team.score - score, race.team)
    return {"statusOk": True, "statusCode": code, "message": message, "result": race.activation(user_team_id)}


def _not_yours(request: MarkingRequest | MarkingBatchRequest) -> Reply:
    if isinstance(request, MarkingRequest):
        return refused(Reason.NOT_YOUR_TEAM)
    return {"scans": [scan_outcome(scan.id, None) for scan in request.scans], "result": None}


def _read(
    race: Race, sent: MarkingRequest | BatchScan, received: int, phone: UserTeam, sent_at: int | None = None
) -> tuple[Checkpoint | None, Scan]:
    """An organiser's correction of the phone's clock holds for as long as its scans show that error."""
    claimed = received if sent.dt is None else sent.dt
    if isinstance(sent, BatchScan):
        checkpoint, source = sent.checkpoint_in(race.course), sent.source
    else:
        checkpoint, source = race.course.find(sent.check_point_id), None
    error = 0 if sent.dt is None else admission.clock_error(claimed, sent_at, received)
    ahead = phone.clock_error if abs(error - phone.clock_error) < min(abs(error), TOLERANCE_SECONDS) else 0
    dt = admission.effective_time(race.contest, checkpoint, claimed, received, ahead)
    return checkpoint, Scan(phone.id, dt, claimed, received, error, sent.lat, sent.lon, source)


def _single(
    race: Race, request: MarkingRequest, submission: Submission, phone: UserTeam, guesses: Guesses
) -> MarkingResponse:
    checkpoint, scan = _read(race, request, submission.received_at, phone)
    reason = admission.outside_window(race.contest, scan.received_at) or race.refusal(checkpoint, scan.dt, phone.id)
    if checkpoint and not reason:
        counted = checkpoint.kind not in TIMED and admission.trusts_single_scans(race.contest)
        return accepted(race, checkpoint, scan, request.user_team_id, counted=counted)
    if reason is Reason.UNKNOWN_TEXT:
        guesses.count(request.check_point_id)
        race.settle(race.keep(None, None, request.check_point_id, scan), Outcome.REJECTED, reason)
    return refused(reason or Reason.UNKNOWN_TEXT)


def _batch(
    race: Race, request: MarkingBatchRequest, submission: Submission, phone: UserTeam, guesses: Guesses
) -> MarkingBatchResponse:
    with race.scoring():
        receipts.take_back(race, request.scans, phone.id, submission.sign)
        new = _record(race, request, submission, phone, guesses)
        race.admit(sent for sent in new if sent.reason is None)
    known = {sent.scan_id: sent for sent in (*race.sent, *new)}
    answered = ((item.id, known[item.key]) for item in request.scans)
    outcomes = [scan_outcome(scan_id, sent, receipts.issue(race, sent, submission.sign)) for scan_id, sent in answered]
    return {"scans": outcomes, "result": race.activation(request.user_team_id)}


def _record(
    race: Race, request: MarkingBatchRequest, submission: Submission, phone: UserTeam, guesses: Guesses
) -> list[SentScan]:
    """The batch's new scans. Those that cannot simply be admitted get their `reason` here."""
    unseen = race.unseen(request.scans)
    read = [(item, *_read(race, item, submission.received_at, phone, request.sent_at)) for item in unseen]
    # By time alone. Putting a start first would find it among any number of guesses.
    read.sort(key=lambda entry: entry[2].claimed_dt)
    room, room_for_masked = race.room(), MAX_SCANS_OF_A_TEAM - sum(sent.is_masked for sent in race.sent)
    new, finished = [], False
    for item, checkpoint, scan in read:
        sent = race.keep(item.key, checkpoint, item.check_point_id, scan)
        new.append(sent)
        closed = admission.outside_window(race.contest, scan.received_at)
        refusal = closed or race.refusal(checkpoint, scan.dt)
        # Refusing the batch could lose honest scans, and judging this one would reward guessing.
        masked = guesses.are_used_up()
        if masked:
            room_for_masked -= 1
            fits = room_for_masked >= 0
        elif checkpoint:
            finishes = checkpoint.kind == Kind.FINISH and not refusal and not finished
            room, finished = room - 1, finished or finishes
            fits = room >= 0 or finishes
        else:
            fits = True
        if masked or checkpoint is None:
            guesses.count(item.check_point_id)
        if not fits:
            race.settle(sent, Outcome.REJECTED, Reason.TOO_MANY_SCANS)
            race.forget_last()
        elif checkpoint is None:
            race.settle(sent, Outcome.REJECTED, Reason.UNKNOWN_TEXT)
            sent.status_code, sent.among_guesses = admission.status_code(refusal, None), masked
        elif masked:
            race.settle(sent, Outcome.HELD, Reason.AMONG_GUESSES)
        elif closed:
            race.hold(sent, closed)
        elif scan.source and not race.contest.gps_punching:  # It may have been on when the phone last had signal.
            race.settle(sent, Outcome.HELD, Reason.GPS_OFF)
    return new
