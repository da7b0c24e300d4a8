"""Points that a jury awards or deducts."""

from dataclasses import replace

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.decisions import Adjustment
from nutikas_live.rogaine.shapes.organiser import AdjustmentDetails, adjustment_details
from nutikas_live.rogaine.shapes.public import totals
from nutikas_live.rogaine.shapes.requests import AdjustmentRequest
from nutikas_live.storage import Tx


def _apply(tx: Tx, actor: Actor, adjustment: Adjustment, *, undo: bool) -> AdjustmentDetails:
    ledger, state = load_team(tx, adjustment.team_id)
    before, others = totals(state.team), tuple(each for each in state.decisions.adjustments if each != adjustment)
    state.decisions = replace(state.decisions, adjustments=others if undo else (*others, adjustment))
    state.judge()
    ledger.save()
    after, details = totals(state.team), adjustment_details(adjustment)
    if undo:
        audit.record(tx, actor, state.contest.id, "adjustment.delete", {**details, **before}, after, state.team.id)
    else:
        audit.record(tx, actor, state.contest.id, "adjustment.create", before, {**details, **after}, state.team.id)
    return details


def add(tx: Tx, actor: Actor, team_id: str, request: AdjustmentRequest) -> AdjustmentDetails:
    adjustment = Adjustment(new_id(), permissions.team(tx, actor, team_id).id, request.points, request.reason, tx.now)
    return _apply(tx, Actor(actor.user_id, actor.reason or request.reason), adjustment, undo=False)


def withdraw(tx: Tx, actor: Actor, adjustment_id: str) -> AdjustmentDetails:
    return _apply(tx, actor, permissions.adjustment(tx, actor, adjustment_id), undo=True)
