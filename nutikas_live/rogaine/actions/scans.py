"""Participants' scans. All that wait for the writer are judged together, in the order in which they came."""

from dataclasses import dataclass

from nutikas_live.core.errors import TooMany
from nutikas_live.rogaine.actions import intake, receipts, senders
from nutikas_live.rogaine.actions.corrections import ledger_for_scans
from nutikas_live.rogaine.actions.guesses import Guesses, GuessLimits
from nutikas_live.rogaine.actions.senders import Admitted, Sender
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.teams import UserTeam
from nutikas_live.rogaine.model.visits import Fact, Reason, Report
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
from nutikas_live.storage import Tx


@dataclass(slots=True)
class Submission:
    """`received_at` is when the request came, so time spent in the queue cannot make a scan miss the close."""

    sender: Sender
    request: MarkingRequest | MarkingBatchRequest
    received_at: int
    guesses: GuessLimits
    sign: receipts.Sign


Reply = MarkingResponse | MarkingBatchResponse


def submit(tx: Tx, submissions: list[Submission]) -> list[Reply | Exception]:
    answers = senders.admit(tx, [(each.sender, each.request.user_team_id) for each in submissions])
    ledger = ledger_for_scans(tx, [each.phone.team_id for each in answers if isinstance(each, Admitted)])
    replies: list[Reply | Exception] = []
    for submission, answer in zip(submissions, answers, strict=True):
        request = submission.request
        if not isinstance(answer, Admitted):
            replies.append(answer or _not_yours(request))
            continue
        holder_id, user_team = answer
        state = ledger.states[user_team.team_id]
        if state.contest.deleted_at is not None:
            replies.append(_not_yours(request))
            continue
        guesses = Guesses(submission.guesses, user_team.team_id, holder_id)
        try:
            guesses.check()
        except TooMany as refusal:
            if isinstance(request, MarkingRequest) or intake.unseen(state, request.scans):
                replies.append(refusal)
                continue
        if user_team.is_erased:
            request = _without_positions(request)
        if isinstance(request, MarkingRequest):
            replies.append(_single(state, request, submission, user_team, guesses))
        else:
            replies.append(_batch(state, request, submission, user_team, guesses))
        ledger.take_turn(state)
    ledger.save()
    return replies


def _without_positions(request: MarkingRequest | MarkingBatchRequest) -> MarkingRequest | MarkingBatchRequest:
    if isinstance(request, MarkingRequest):
        return intake.without_position(request)
    return request.model_copy(update={"scans": list(map(intake.without_position, request.scans))})


def refused(reason: Reason) -> MarkingResponse:
    code = admission.status_code(reason)
    return {"statusOk": False, "statusCode": code, "message": reason_text(reason), "result": None}


def judged_alone(state: TeamState, fact: Fact, user_team_id: str) -> MarkingResponse:
    """The reply to a scan that came by itself, and that `TeamState.refusal` has let through."""
    score = state.team.score
    state.judge()
    if fact.reason:
        return refused(Reason(fact.reason))
    checkpoint = state.course.by_id[fact.checkpoint_id]
    code = admission.status_code(None, checkpoint.kind)
    message = accepted_text(checkpoint, state.team.score - score, state.team)
    return {"statusOk": True, "statusCode": code, "message": message, "result": state.activation(user_team_id)}


def _not_yours(request: MarkingRequest | MarkingBatchRequest) -> Reply:
    if isinstance(request, MarkingRequest):
        return refused(Reason.NOT_YOUR_TEAM)
    return {"scans": [scan_outcome(scan.id, None) for scan in request.scans], "result": None}


def _read(
    state: TeamState, sent: MarkingRequest | BatchScan, received: int, phone: UserTeam, sent_at: int | None = None
) -> tuple[Checkpoint | None, Report]:
    """An organiser's correction of the phone's clock holds for as long as its scans show that error."""
    claimed = received if sent.dt is None else sent.dt
    if isinstance(sent, BatchScan):
        checkpoint, source, scan_id = sent.checkpoint_in(state.course), sent.source, sent.key
    else:
        checkpoint, source, scan_id = state.course.find(sent.check_point_id), None, None
    error = 0 if sent.dt is None else admission.clock_error(claimed, sent_at, received)
    ahead = phone.clock_error if abs(error - phone.clock_error) < min(abs(error), TOLERANCE_SECONDS) else 0
    dt = admission.effective_time(state.contest, checkpoint, claimed, received, ahead)
    return checkpoint, Report(phone.id, dt, claimed, received, error, sent.lat, sent.lon, source, scan_id)


def _single(
    state: TeamState, request: MarkingRequest, submission: Submission, phone: UserTeam, guesses: Guesses
) -> MarkingResponse:
    checkpoint, report = _read(state, request, submission.received_at, phone)
    reason = admission.outside_window(state.contest, report.received_at) or state.refusal(
        checkpoint, report.dt, phone.id
    )
    if reason is Reason.UNKNOWN_TEXT:
        guesses.count(request.check_point_id)
    elif reason:
        return refused(reason)
    return judged_alone(state, intake.take(state, checkpoint, report, text=request.check_point_id), phone.id)


def _batch(
    state: TeamState, request: MarkingBatchRequest, submission: Submission, phone: UserTeam, guesses: Guesses
) -> MarkingBatchResponse:
    new = receipts.take_back(state, request.scans, phone.id, submission.sign)
    new += _take(state, request, submission, phone, guesses)
    if new:
        state.judge()
    known, outcomes = {fact.scan_id: fact for fact in (*new, *state.facts)}, []
    for item in request.scans:
        fact = known[item.key]
        outcomes.append(scan_outcome(item.id, fact, state.kind_of(fact), receipts.issue(state, fact, submission.sign)))
    return {"scans": outcomes, "result": state.activation(request.user_team_id)}


def _take(
    state: TeamState, request: MarkingBatchRequest, submission: Submission, phone: UserTeam, guesses: Guesses
) -> list[Fact]:
    """The scans that come after too many unknown texts are masked.

    Refusing the batch could lose honest scans, and judging those would reward guessing.
    """
    unseen, masked = intake.unseen(state, request.scans), set()
    read = [(item, *_read(state, item, submission.received_at, phone, request.sent_at)) for item in unseen]
    # By time alone. Putting a start first would find it among any number of guesses.
    for item, checkpoint, _ in sorted(read, key=lambda entry: entry[2].claimed_dt):
        if guesses.are_used_up():
            masked.add(item.key)
        if checkpoint is None or item.key in masked:
            guesses.count(item.check_point_id)
    read.sort(key=lambda entry: (entry[2].claimed_dt, 0 if entry[0].key in masked else admission.turn(entry[1])))
    return [
        intake.take(state, checkpoint, report, text=item.check_point_id, among_guesses=item.key in masked)
        for item, checkpoint, report in read
    ]
