"""A checkpoint's stations: further codes for one that was replaced, and offsets for clocks that were wrong."""

from nutikas_live.core.errors import Conflict, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import token_hash
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_visits
from nutikas_live.sportident.model import DAY, Station
from nutikas_live.sportident.rules.stations import station_key
from nutikas_live.sportident.shapes import StationItem, StationsRequest, StationsResponse
from nutikas_live.sportident.store import STATIONS
from nutikas_live.storage import Tx


def of_checkpoint(tx: Tx, checkpoint: Checkpoint) -> list[StationItem]:
    """Its own comes first."""
    stored = STATIONS.where(tx, "checkpoint_id = ? ORDER BY rowid", checkpoint.id)
    offsets = {checkpoint.code: 0} | {each.code or checkpoint.code: each.clock_offset for each in stored}
    return [{"code": code, "offset": offset} for code, offset in offsets.items()]


def get(tx: Tx, actor: Actor, checkpoint_id: str) -> StationsResponse:
    return {"stations": of_checkpoint(tx, permissions.checkpoint(tx, actor, checkpoint_id))}


def set_offset(tx: Tx, actor: Actor, checkpoint: Checkpoint, code: str, offset: int | None) -> None:
    """Of one of the checkpoint's stations. None removes the station."""
    others = [each for each in of_checkpoint(tx, checkpoint) if station_key(each["code"]) != station_key(code)]
    wanted = others if offset is None else [*others, {"code": code, "offset": offset}]
    replace(tx, actor, checkpoint.id, validate(StationsRequest, {"stations": wanted}))


def offsets_mark(tx: Tx, contest_id: str) -> str:
    """Changes with every offset. A form carries it, so that sending it twice does not move the punches twice."""
    offsets = [(each.checkpoint_id, each.code, each.clock_offset) for each in store.stations_of_contest(tx, contest_id)]
    return token_hash(str(sorted((each for each in offsets if each[2]), key=str)))[:16]


def move_punches(tx: Tx, actor: Actor, contest_id: str, code: str, seconds: int, mark: str) -> None:
    """From where they are now, so it adds to any offset that the station has."""
    places = store.stations(tx, permissions.contest(tx, actor, contest_id).id).with_code(code)
    if len(places) != 1:
        raise bad_field("station", N_("Must be the code of one checkpoint, or a further code."))
    if mark != offsets_mark(tx, contest_id):
        raise Conflict(N_("A station's clock has just been corrected, so nothing was moved. Check it, and try again."))
    if abs(places[0].offset + seconds) > DAY:
        raise bad_field("minutes", N_("Must be at most a day."))
    set_offset(tx, actor, places[0].checkpoint, code, places[0].offset + seconds)


def replace(tx: Tx, actor: Actor, checkpoint_id: str, request: StationsRequest) -> StationsResponse:
    """Rescores the teams that have punched there."""
    checkpoint = permissions.checkpoint(tx, actor, checkpoint_id)
    contest_id, before = checkpoint.contest_id, of_checkpoint(tx, checkpoint)
    known, wanted = store.stations(tx, contest_id), dict[str, Station]()
    for each in request.stations:
        if (key := station_key(each.code)) in wanted:
            raise bad_field("stations", N_("%(code)s is there twice."), code=each.code)
        is_own = key == station_key(checkpoint.code)
        others = [place.checkpoint for place in known.with_code(each.code) if place.checkpoint.id != checkpoint.id]
        if others and not is_own:
            raise Conflict(
                N_("The code %(station)s belongs to checkpoint %(other)s."), station=each.code, other=others[0].code
            )
        wanted[key] = Station(checkpoint.id, contest_id, None if is_own else each.code, each.offset)
    STATIONS.delete(tx, checkpoint.id)
    STATIONS.insert(tx, *(each for each in wanted.values() if each.code or each.clock_offset))
    if (after := of_checkpoint(tx, checkpoint)) != before:
        sides = ({"cpCode": checkpoint.code, "stations": side} for side in (before, after))
        audit.record(tx, actor, contest_id, "checkpoint.stations", next(sides), next(sides))
        card_visits.follow_checkpoints(tx, contest_id, [checkpoint], (each["code"] for each in before))
    return {"stations": after}
