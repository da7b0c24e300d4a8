"""Punches from radios: sent to the API, heard at the read-out desk, or fetched from ROC.

Like teams' scans, and unlike an organiser's other writes, they leave no entry in the audit trail.
"""

from collections.abc import Sequence
from contextlib import suppress

from nutikas_live.core.errors import Conflict, Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_visits
from nutikas_live.sportident.limits import MAX_RADIO_PUNCHES
from nutikas_live.sportident.model import DAY, RadioPunch, RocUnit
from nutikas_live.sportident.rules import roc, si_memory
from nutikas_live.sportident.rules.card_times import SLACK_SECONDS, instant_of, latest_showing
from nutikas_live.sportident.shapes import (
    RadioFramesRequest,
    RadioRequest,
    RadioResponse,
    RocUnitsResponse,
    radio_response,
)
from nutikas_live.sportident.store import ROC_UNITS
from nutikas_live.storage import Tx

ROC_TOPIC = "roc"


def _store(tx: Tx, contest: Contest, punches: Sequence[RadioPunch]) -> RadioResponse:
    if new := store.add_radio(tx, punches):
        if store.radio_count(tx, contest.id) > MAX_RADIO_PUNCHES:
            raise Conflict(N_("A contest has a limit of %(limit)s radio punches."), limit=MAX_RADIO_PUNCHES)
        store.mark_in_use(tx, contest.id)
    numbers = {each.card for each in punches}
    owners = store.owners(tx, contest.id, numbers)
    card_visits.follow_reads(tx, contest.id, [], {each.card for each in new})
    stations = store.stations(tx, contest.id)
    unknown = {each.code for each in punches if not stations.place(each.code, each.kind)}
    return radio_response(len(new), len(punches), numbers - owners.keys(), unknown)


def take(tx: Tx, actor: Actor, contest_id: str, request: RadioRequest) -> RadioResponse:
    punches = [RadioPunch(contest_id, each.card, each.code, each.dt, tx.now) for each in request.punches]
    return _store(tx, permissions.contest(tx, actor, contest_id), punches)


def take_frames(tx: Tx, actor: Actor, contest_id: str, request: RadioFramesRequest) -> RadioResponse:
    """A frame that holds no punch is passed over, so that it holds up none of the others."""
    contest, punches = permissions.contest(tx, actor, contest_id), []
    for frame in request.frames:
        with suppress(Invalid):
            card, punch, kind = si_memory.decode_radio(bytes.fromhex(frame.data))
            if kind and punch.code and punch.time is not None:
                dt = latest_showing(punch.time, DAY, frame.heard_at or tx.now, contest.time_zone)
                punches.append(RadioPunch(contest_id, card, punch.code, dt, tx.now, kind, contest.time_zone))
    return _store(tx, contest, punches)


def units(tx: Tx, actor: Actor, contest_id: str) -> list[RocUnit]:
    return ROC_UNITS.where(tx, "contest_id = ? ORDER BY rowid", permissions.contest(tx, actor, contest_id).id)


def unit_ids(tx: Tx, actor: Actor, contest_id: str) -> RocUnitsResponse:
    return {"units": [each.unit for each in units(tx, actor, contest_id)]}


def set_units(tx: Tx, actor: Actor, contest_id: str, wanted: Sequence[str]) -> RocUnitsResponse:
    """The punches of a unit that is taken away stay."""
    present, wanted = {each.unit: each for each in units(tx, actor, contest_id)}, list(dict.fromkeys(wanted))
    if present.keys() != set(wanted):
        for unit in present.keys() - set(wanted):
            ROC_UNITS.delete(tx, present[unit].id)
        ROC_UNITS.insert(tx, *(RocUnit(new_id(), contest_id, unit) for unit in wanted if unit not in present))
        store.mark_in_use(tx, contest_id)
        audit.record(tx, actor, contest_id, "contest.rocUnits", {"units": list(present)}, {"units": wanted})
        tx.announce(ROC_TOPIC)
    return unit_ids(tx, actor, contest_id)


def ask_again(tx: Tx, contest_id: str) -> None:
    """Punches that were left out may belong to the contest now. With a new id, a unit ignores an answer on its way."""
    present = ROC_UNITS.where(tx, "contest_id = ? ORDER BY rowid", contest_id)
    if any(each.left_out for each in present):
        tx.run("DELETE FROM roc_units WHERE contest_id = ?", contest_id)
        ROC_UNITS.insert(tx, *(RocUnit(new_id(), contest_id, each.unit) for each in present))
        tx.announce(ROC_TOPIC)


def take_from_roc(tx: Tx, unit_id: str, lines: Sequence[roc.Line]) -> None:
    """The unit's place in its list is stored with the punches, so a restored database asks for them again."""
    if (unit := ROC_UNITS.get(tx, unit_id)) is None:
        return
    contest, punches = CONTESTS.require(tx, unit.contest_id), []
    zone, fresh = contest.time_zone, {line.id: line for line in lines if line.id > unit.last_id}
    for line in fresh.values():
        dt = instant_of(line.wall, zone, tx.now + SLACK_SECONDS // 2)
        if roc.belongs_to(contest, dt):
            punches.append(RadioPunch(contest.id, line.card, line.code, dt, tx.now, zone=zone))
    _store(tx, contest, punches)
    unit.last_id = max(fresh, default=unit.last_id)
    unit.taken, unit.left_out = unit.taken + len(punches), unit.left_out + len(fresh) - len(punches)
    ROC_UNITS.update(tx, unit)
