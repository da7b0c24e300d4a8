"""The one way in for facts: from batches, phones' files, receipts, GPS, cards, radios and organisers.

It notes how each arrived, and judges none. The caller asks the judge once, when it has handed in all that it has.
"""

from collections.abc import Iterable
from typing import TypeVar, cast

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Kind
from nutikas_live.rogaine.model.visits import Fact, Flag, Outcome, Reason, Report
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.shapes.requests import BatchScan, MarkingRequest
from nutikas_live.rogaine.store import generated_texts

UNKNOWN_TEXT_LENGTH = 256

Item = TypeVar("Item", bound=BatchScan)
Sent = TypeVar("Sent", bound=BatchScan | MarkingRequest)


def without_position(sent: Sent) -> Sent:
    """For a scan from the phone of someone who has been erased."""
    return cast(Sent, sent.model_copy(update={"lat": None, "lon": None}))


def unseen(state: TeamState, items: Iterable[Item]) -> list[Item]:
    """The first scan under each id that the team has not sent before."""
    known, fresh = {fact.scan_id for fact in state.facts}, dict[str, Item]()
    for item in items:
        if item.key not in known:
            fresh.setdefault(item.key, item)
    return list(fresh.values())


def take(
    state: TeamState,
    checkpoint: Checkpoint | None,
    report: Report,
    *,
    text: str = "",
    vouched: bool = False,
    among_guesses: bool = False,
    untimed: bool = False,
) -> Fact:
    """`text` is kept if it is no checkpoint's. A phone's report is `vouched` for by an organiser, or by a receipt.

    Past the team's limit the fact is rejected, and not stored.
    """
    contest, team = state.contest, state.team
    fact = Fact(new_id(), contest.id, team.id, checkpoint.id if checkpoint else "", *report)
    fact.flags = Flag.UNTIMED if untimed else ""
    if checkpoint is None:
        fact.unknown_text = text[:UNKNOWN_TEXT_LENGTH].replace("\0", "\ufffd")
    if fact.clock_error is not None:
        fact.obstacle = admission.obstacle_on_arrival(fact, contest, team, vouched=vouched)
        if team.finish_dt is not None and state.kind_of(fact) not in TIMED:
            fact.flags = Flag.LATE
        if contest.has_revealed(fact.received_at) and not _took_a_secret(state, fact, checkpoint):
            fact.flags += f" {Flag.AFTER_REVEAL}"
    if among_guesses:
        fact.obstacle = Reason.AMONG_GUESSES
    if len(state.facts) >= MAX_SCANS_OF_A_TEAM and not _has_room(state, fact):
        fact.outcome, fact.reason, fact.obstacle = Outcome.REJECTED, Reason.TOO_MANY_SCANS, Reason.TOO_MANY_SCANS
        return fact
    fact.flags = state.flags_of(fact, state.facts)
    state.add(fact)
    return fact


def take_or_refuse(
    state: TeamState, checkpoint: Checkpoint | None, report: Report, *, text: str = "", untimed: bool = False
) -> Fact:
    """For what an organiser hands in, which is stored whole or not at all."""
    fact = take(state, checkpoint, report, text=text, vouched=True, untimed=untimed)
    if fact.obstacle == Reason.TOO_MANY_SCANS:
        raise Conflict(N_("The team has reached its limit of %(limit)s scans."), limit=MAX_SCANS_OF_A_TEAM)
    return fact


def _has_room(state: TeamState, fact: Fact) -> bool:
    """Masked scans have as much room again, old unknown texts make way, and a team at its limit can still finish."""
    if fact.is_masked:
        return sum(each.is_masked for each in state.facts) < MAX_SCANS_OF_A_TEAM
    real = [each for each in state.facts if each.checkpoint_id and not each.is_masked]
    if not fact.checkpoint_id or len(real) < MAX_SCANS_OF_A_TEAM:
        return True
    start = state.team.start_dt
    if state.kind_of(fact) != Kind.FINISH or start is None or fact.dt < start or state.team.finish_dt is not None:
        return False
    own = (each for each in real if each.member == fact.member and each.obstacle not in admission.FINAL)
    return not any(state.kind_of(each) == Kind.FINISH and each.dt >= start for each in own)


def recognise_texts(state: TeamState) -> None:
    """Gives their checkpoints to the scans whose unknown texts have since become some."""
    for fact in state.facts:
        if fact.unknown_text is not None and (checkpoint := state.course.find(fact.unknown_text)):
            fact.checkpoint_id, fact.unknown_text = checkpoint.id, None
            fact.dt = admission.effective_time(state.contest, checkpoint, fact.dt, fact.received_at)
            state.edited(fact)


def _took_a_secret(state: TeamState, fact: Fact, checkpoint: Checkpoint | None) -> bool:
    """Whether it is a scan of a text that revealing the routes has not made public."""
    return checkpoint is not None and fact.source is None and generated_texts.holds(state.tx, checkpoint.cpid)
