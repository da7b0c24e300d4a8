"""Organisers' decisions on held scans."""

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.lookups import held_scans
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import save_judged
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.visits import Fact, Flag, Outcome, Reason
from nutikas_live.rogaine.shapes.organiser import HeldScan
from nutikas_live.rogaine.store import facts
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.storage import Tx


def list_waiting(tx: Tx, actor: Actor, contest_id: str) -> list[HeldScan]:
    return held_scans(tx, facts.held_in_contest(tx, permissions.contest(tx, actor, contest_id).id))


def _waiting(tx: Tx, actor: Actor, held_scan_id: str) -> Fact:
    sent = permissions.held_scan(tx, actor, held_scan_id)
    if sent.outcome != Outcome.HELD:
        raise Conflict(N_("This scan has already been decided."))
    return sent


def decide(tx: Tx, actor: Actor, held_scan_id: str, *, accept: bool) -> HeldScan:
    """Accepting a start or a finish moves that time, which repairs a stray one."""
    ledger, state = load_team(tx, _waiting(tx, actor, held_scan_id).team_id)
    fact = state.fact(held_scan_id)
    [before] = held_scans(tx, [fact])
    if not accept:
        state.leave_out(fact)
    elif state.kind_of(fact) == Kind.FINISH and state.team.start_dt is None:
        raise Conflict(N_("The team has no start. Give it one before accepting its finish."))
    else:
        state.count(fact)
        state.check_times()
    outcome, reason = (Outcome.ACCEPTED, None) if accept else (Outcome.REJECTED, Reason.ORGANISER)
    after: HeldScan = {**before, "outcome": outcome, "reason": reason}
    audit.record(tx, actor, fact.contest_id, "held.accept" if accept else "held.reject", before, after, fact.team_id)
    save_judged(tx, actor, ledger)
    return after


# Each decision has the team judged, and scans must not wait long behind that.
DECIDED_AT_ONCE = 200


def decide_all(tx: Tx, actor: Actor, team_id: str, *, accept: bool) -> None:
    """A scan received once the QR texts were public proves no visit, so it is never accepted with the rest."""
    held = load_team(tx, permissions.team(tx, actor, team_id).id)[1].held
    waiting = [each for each in held if not (accept and Flag.AFTER_REVEAL in each.flags)]
    for sent in waiting[:DECIDED_AT_ONCE]:
        # Accepting a start releases the scans that waited for one.
        if FACTS.require(tx, sent.id).outcome == Outcome.HELD:
            decide(tx, actor, sent.id, accept=accept)
