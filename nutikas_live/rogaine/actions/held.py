"""Organisers' decisions on held scans."""

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, permissions, refusals
from nutikas_live.rogaine.actions.ledger import load_race
from nutikas_live.rogaine.actions.lookups import held_scans
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import save_rescored
from nutikas_live.rogaine.model import Kind, Outcome, Reason, SentScan
from nutikas_live.rogaine.shapes.organiser import HeldScan
from nutikas_live.rogaine.store import sent_scans
from nutikas_live.rogaine.store.sent_scans import SENT_SCANS
from nutikas_live.storage import Tx


def list_waiting(tx: Tx, actor: Actor, contest_id: str) -> list[HeldScan]:
    return held_scans(tx, sent_scans.held_in_contest(tx, permissions.contest(tx, actor, contest_id).id))


def _waiting(tx: Tx, actor: Actor, held_scan_id: str) -> SentScan:
    sent = permissions.held_scan(tx, actor, held_scan_id)
    if sent.outcome != Outcome.HELD:
        raise Conflict(N_("This scan has already been decided."))
    return sent


def decide(tx: Tx, actor: Actor, held_scan_id: str, *, accept: bool) -> HeldScan:
    """Accepting a start or a finish moves that time, which repairs a stray one."""
    ledger, race = load_race(tx, _waiting(tx, actor, held_scan_id).team_id)
    sent = next(each for each in race.sent if each.id == held_scan_id)
    [before] = held_scans(tx, [sent])
    if accept:
        checkpoint = race.course.by_id[before["checkPointId"]]
        if checkpoint.kind == Kind.FINISH and race.team.start_dt is None:
            raise Conflict(N_("The team has no start. Give it one before accepting its finish."))
        race.count(race.accept(sent))
        refusals.check_times(race.team)
    else:
        race.settle(sent, Outcome.REJECTED, Reason.ORGANISER)
    [after] = held_scans(tx, [sent])
    audit.record(tx, actor, sent.contest_id, "held.accept" if accept else "held.reject", before, after, sent.team_id)
    if accept:
        save_rescored(tx, actor, ledger)
    else:
        ledger.save()
    return after


# Each acceptance rescores the team, and scans must not wait long behind that.
DECIDED_AT_ONCE = 200


def decide_all(tx: Tx, actor: Actor, team_id: str, *, accept: bool) -> None:
    """A scan received once the QR texts were public proves no visit, so it is never accepted with the rest."""
    waiting = [
        sent
        for sent in sent_scans.of_team(tx, permissions.team(tx, actor, team_id).id)
        if sent.outcome == Outcome.HELD and not (accept and sent.after_reveal)
    ]
    for sent in waiting[:DECIDED_AT_ONCE]:
        # Accepting a start releases the scans that waited for one.
        if SENT_SCANS.require(tx, sent.id).outcome == Outcome.HELD:
            decide(tx, actor, sent.id, accept=accept)
