"""Receipts, which make the phones a second copy of the race.

The reply to a scan holds a signed note of when it came and what became of it. A server that has lost the scan believes
the note, so the scan comes back as it was, although the team has finished or the contest has closed since.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.model import TIMED, Checkpoint, Flag, Outcome, Reason, Scan, SentScan
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.shapes.requests import BatchScan
from nutikas_live.rogaine.store import sent_scans, teams
from nutikas_live.web.secret import same_secret

Sign = Callable[[str], str]

_SIGNATURE_LENGTH = 32
_FINAL = (Reason.ORGANISER, Reason.TOO_MANY_SCANS, Reason.NOT_YOUR_TEAM)


@dataclass(frozen=True, slots=True)
class Receipt:
    """`marks` has `c` for a marking that an organiser counted, and `l` for one that was flagged as late."""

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


def issue(race: Race, sent: SentScan, sign: Sign) -> str | None:
    """None for a scan that a restore should judge afresh, or not take at all."""
    checkpoint = race.course.by_id.get(sent.checkpoint_id or "")
    if checkpoint is None or sent.is_masked or sent.reason in _FINAL:
        return None
    marking = next((each for each in reversed(race.markings) if each.id == sent.marking_id), None)
    marks = "c" * bool(marking.counted) + "l" * (Flag.LATE in marking.flags) if marking else ""
    times = (marking or sent).dt, sent.claimed_dt, sent.received_at, sent.clock_error
    body = "~".join(map(str, (sent.team_id, sent.outcome, sent.reason or "", marks, *times)))
    return f"{body}~{_signature(sign, sent.scan_id, checkpoint, body)}"


def _read(item: BatchScan, checkpoint: Checkpoint, sign: Sign) -> Receipt | None:
    body, _, signature = (item.receipt or "").rpartition("~")
    if not same_secret(signature, _signature(sign, item.key, checkpoint, body)):
        return None
    team_id, outcome, reason, marks, dt, claimed_dt, received_at, error = body.split("~")
    times = int(dt), int(claimed_dt), int(received_at), None if error == "None" else int(error)
    return Receipt(team_id, outcome, reason, marks, *times)


def take_back(race: Race, items: Iterable[BatchScan], user_team_id: str | None, sign: Sign) -> None:
    """Stores the unseen scans that have a true receipt, as far as there is room. Call it within `race.scoring`."""
    offered = [item for item in items if item.receipt]
    found = [
        (item, checkpoint, receipt)
        for item in offered and race.unseen(offered)
        if (checkpoint := item.checkpoint_in(race.course))
        if (receipt := _read(item, checkpoint, sign))
    ]
    if not found:
        return
    found = sorted(found, key=lambda entry: entry[2].received_at)[: max(0, race.room())]
    refusals = _refusals(race, {item.key: receipt for item, _, receipt in found if receipt.team_id != race.team.id})
    accepted, again = [], []
    for item, checkpoint, receipt in found:
        times = receipt.dt, receipt.claimed_dt, receipt.received_at, receipt.clock_error
        sent = race.keep(item.key, checkpoint, "", Scan(user_team_id, *times, item.lat, item.lon, item.source))
        if refusal := refusals.get(item.key):
            race.settle(sent, Outcome.REJECTED, refusal)
        elif receipt.outcome == Outcome.ACCEPTED:
            accepted.append((sent, receipt))
        elif receipt.outcome == Outcome.HELD:
            race.hold(sent, Reason(receipt.reason))
        elif closed := admission.outside_window(race.contest, sent.received_at):
            race.hold(sent, closed)
        else:  # It was a second start or finish. The first may never come back.
            again.append(sent)
    timed = [sent for sent, _ in accepted if race.kind_of(sent) in TIMED]
    race.admit([*timed, *again])
    for sent, receipt in accepted:
        _accept_again(race, sent, receipt)


def _accept_again(race: Race, sent: SentScan, receipt: Receipt) -> None:
    kind, counted = race.kind_of(sent), "c" in receipt.marks
    if kind not in TIMED:
        race.accept_visit(sent, late="l" in receipt.marks)
    elif admission.stood_first(sent, kind, race.contest, race.team, race.standing_for(kind), counted=counted):
        race.accept(sent)
    if counted and sent.outcome == Outcome.ACCEPTED:
        race.count(race.marking(sent.marking_id or ""))


def _refusals(race: Race, foreign: dict[str, Receipt]) -> dict[str, Reason]:
    """A scan may come back to another team than its own, which the restore may have lost too. But only to one."""
    if not foreign:
        return {}
    tx, contest_id = race.tx, race.contest.id
    deleted = teams.deleted_on_purpose(tx, contest_id)
    taken = sent_scans.known_elsewhere(tx, contest_id, {each.team_id for each in foreign.values()}, foreign.keys())
    return dict.fromkeys(taken, Reason.NOT_YOUR_TEAM) | {
        scan_id: Reason.ORGANISER
        for scan_id, receipt in foreign.items()
        if receipt.team_id in deleted and receipt.outcome == Outcome.ACCEPTED
    }
