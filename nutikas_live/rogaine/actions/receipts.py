"""Receipts, which make the phones a second copy of the race.

The reply to a scan holds a signed note of when it came and what became of it. A server that has lost the scan believes
the note, so the scan comes back as it was, although the team has finished or the contest has closed since.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from nutikas_live.rogaine.actions import intake
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.visits import Fact, Flag, Outcome, Reason, Report
from nutikas_live.rogaine.rules import admission, plausibility
from nutikas_live.rogaine.shapes.requests import BatchScan
from nutikas_live.rogaine.store import facts, teams
from nutikas_live.web.secret import same_secret

Sign = Callable[[str], str]

_SIGNATURE_LENGTH = 32
_ON_ARRIVAL = (Reason.BEFORE_OPENING, Reason.AFTER_CLOSE, Reason.GPS_OFF, Reason.AFTER_FINISH)


@dataclass(frozen=True, slots=True)
class Receipt:
    """`marks` has `c` if an organiser counted the scan, `m` if one moved it, and `l` if it was flagged as late."""

    team_id: str
    outcome: str
    reason: str
    marks: str
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None


def _signature(sign: Sign, scan_id: str | None, checkpoint: Checkpoint, body: str) -> str:
    return sign(f"{checkpoint.contest_id} {scan_id} {body} {checkpoint.cpid}")[:_SIGNATURE_LENGTH]


def issue(state: TeamState, fact: Fact, sign: Sign) -> str | None:
    """None for a scan that a restore should judge afresh, or not take at all."""
    checkpoint = state.course.by_id.get(fact.checkpoint_id)
    if checkpoint is None or fact.is_masked or fact.reason in admission.FINAL:
        return None
    marks = "c" * bool(fact.counted) + "l" * (Flag.LATE in fact.flags) + "m" * bool(fact.moved)
    times = fact.dt, fact.claimed_dt, fact.received_at, fact.clock_error
    body = "~".join(map(str, (fact.team_id, fact.outcome, fact.reason or "", marks, *times)))
    return f"{body}~{_signature(sign, fact.scan_id, checkpoint, body)}"


def _read(item: BatchScan, checkpoint: Checkpoint, sign: Sign) -> Receipt | None:
    body, _, signature = (item.receipt or "").rpartition("~")
    if not same_secret(signature, _signature(sign, item.key, checkpoint, body)):
        return None
    team_id, outcome, reason, marks, dt, claimed_dt, received_at, error = body.split("~")
    times = int(dt), int(claimed_dt), int(received_at), None if error == "None" else int(error)
    return Receipt(team_id, outcome, reason, marks, *times)


def take_back(state: TeamState, items: Iterable[BatchScan], user_team_id: str | None, sign: Sign) -> list[Fact]:
    """Hands in the unseen scans that have a true receipt, in the order in which they first came."""
    offered = [item for item in items if item.receipt]
    found = [
        (item, checkpoint, receipt)
        for item in offered and intake.unseen(state, offered)
        if (checkpoint := item.checkpoint_in(state.course))
        if (receipt := _read(item, checkpoint, sign))
    ]
    refusals = _refusals(state, {item.key: receipt for item, _, receipt in found if receipt.team_id != state.team.id})
    taken = []
    for item, checkpoint, receipt in sorted(found, key=lambda entry: (entry[2].received_at, entry[2].dt)):
        times = receipt.dt, receipt.claimed_dt, receipt.received_at, receipt.clock_error
        report = Report(user_team_id, *times, item.lat, item.lon, item.source, item.key)
        fact = intake.take(state, checkpoint, report, vouched=True)
        if fact.obstacle == Reason.TOO_MANY_SCANS:
            continue
        fact.obstacle, fact.moved = refusals.get(item.key) or _obstacle(state, receipt), "m" in receipt.marks
        fact.flags = plausibility.with_flag(fact.flags, Flag.LATE, "l" in receipt.marks)
        if "c" in receipt.marks and not fact.obstacle:
            state.count(fact)
        taken.append(fact)
    return taken


def _obstacle(state: TeamState, receipt: Receipt) -> Reason | None:
    """A scan that was rejected was a second start or finish. It may stand now, as the first may never come back."""
    if receipt.outcome == Outcome.REJECTED:
        return admission.outside_window(state.contest, receipt.received_at)
    return Reason(receipt.reason) if receipt.reason in _ON_ARRIVAL else None


def _refusals(state: TeamState, foreign: dict[str, Receipt]) -> dict[str, Reason]:
    """A scan may come back to another team than its own, which the restore may have lost too. But only to one."""
    if not foreign:
        return {}
    tx, contest_id = state.tx, state.contest.id
    deleted = teams.deleted_on_purpose(tx, contest_id)
    taken = facts.known_elsewhere(tx, contest_id, {each.team_id for each in foreign.values()}, foreign.keys())
    return dict.fromkeys(taken, Reason.NOT_YOUR_TEAM) | {
        scan_id: Reason.ORGANISER
        for scan_id, receipt in foreign.items()
        if receipt.team_id in deleted and receipt.outcome == Outcome.ACCEPTED
    }
