"""Stations that were replaced or had a wrong clock, and the radios."""

import re
from collections import Counter

from nutikas_live.core.errors import bad_field, errors_at
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import radios, stations
from nutikas_live.sportident.model import DAY
from nutikas_live.sportident.pages.desk import one_read
from nutikas_live.sportident.rules.card_order import understand
from nutikas_live.sportident.rules.clock_errors import clock_errors
from nutikas_live.sportident.rules.stations import station_key
from nutikas_live.sportident.shapes import RocUnitsRequest, StationRequest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form

_UNKNOWN_SHOWN = 50
_SAVED = "/sportident/stations?done=saved"


def _stations(tx: Tx, ctx: PageContext) -> Variables:
    contest_id = ctx.contest.id
    known, course = store.stations(tx, contest_id), checkpoints.of_contest(tx, contest_id)
    counting = (each for each in store.readouts_of_contest(tx, contest_id) if not each.set_aside)
    runs = [understand(each, known, ctx.contest, with_other_cards=False) for each in counting]
    punched = (punch.code for run in runs for punch in run.content.punches[run.old :])
    unknown = Counter(code for code in punched if not known.with_code(code))
    # From the reads themselves, since those from before an upgrade have left no signs in the database.
    errors = clock_errors(sign for run in runs for sign in run.signs)
    unknown.update(
        {code: count for code, kind, count, _ in store.radio_codes(tx, contest_id) if not known.place(code, kind)}
    )
    by_id = {each.id: each for each in course}
    return {
        "course": course,
        "listed": [(by_id[each.checkpoint_id], each) for each in store.stations_of_contest(tx, contest_id)],
        "unknown": unknown.most_common(_UNKNOWN_SHOWN),
        "errors": {code: error for code, error in errors.items() if len(known.with_code(code)) == 1},
        "mark": stations.offsets_mark(tx, contest_id),
        "add_code": Form.of(code=ctx.query.get("code")),
    }


def _radios(tx: Tx, ctx: PageContext) -> Variables:
    contest_id, units = ctx.contest.id, radios.units(tx, ctx.actor, ctx.contest.id)
    known, numbers = store.stations(tx, contest_id), {card for card, _ in store.radio_cards(tx, contest_id)}
    return {
        "units": units,
        "heard": [(code, known.place(code, kind), *rest) for code, kind, *rest in store.radio_codes(tx, contest_id)],
        "strangers": sorted(numbers - store.owners(tx, contest_id, numbers).keys())[:_UNKNOWN_SHOWN],
    }


routes = Console()
station_list = routes.page("/sportident/stations", "sportident/stations.html", _stations)
radio_list = routes.page("/sportident/radios", "sportident/radios.html", _radios)


def _chosen(tx: Tx, ctx: PageContext, reader: FormReader) -> Checkpoint:
    if not checkpoints.CHECKPOINTS.count(tx, "id = ? AND contest_id = ?", reader.get("id"), ctx.contest.id):
        raise bad_field("id", N_("Choose a checkpoint."))
    return permissions.checkpoint(tx, ctx.actor, reader.get("id"))


@station_list.action
def add_code(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    code, checkpoint = reader.request(StationRequest).code, _chosen(tx, ctx, reader)
    present = {station_key(each["code"]): each["offset"] for each in stations.of_checkpoint(tx, checkpoint)}
    stations.set_offset(tx, ctx.actor, checkpoint, code, present.get(station_key(code), 0))
    return _SAVED


@station_list.action
def correct_clock(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    error = sum(reader.seconds(name, unit) or 0 for name, unit in (("hours", 3600), ("minutes", 60), ("seconds", 1)))
    if not 0 < error <= DAY:
        reader.refuse("minutes", N_("Must be at most a day.") if error else N_("Must not be 0."))
    code = reader.request(StationRequest, code=reader.get("station") or "-").code
    seconds = error if reader.get("direction") == "behind" else -error
    stations.move_punches(tx, ctx.actor, ctx.contest.id, code, seconds, reader.get("mark"))
    return _SAVED


@one_read.action
@station_list.action
def accept_error(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    error = reader.request(StationRequest)
    stations.move_punches(tx, ctx.actor, ctx.contest.id, error.code, error.offset, reader.get("mark"))
    return "?done=saved"


@station_list.action
def remove(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    offset = 0 if reader.get("offsetOnly") else None
    stations.set_offset(tx, ctx.actor, _chosen(tx, ctx, reader), reader.get("code"), offset)
    return _SAVED


def _units(tx: Tx, ctx: PageContext) -> Form:
    return Form.of(units=", ".join(each.unit for each in radios.units(tx, ctx.actor, ctx.contest.id)))


@radio_list.edit(_units)
def set_units(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    with errors_at("units"):
        request = validate(RocUnitsRequest, {"units": re.findall(r"[^\s,;]+", reader.get("units"))})
    radios.set_units(tx, ctx.actor, ctx.contest.id, request.units)
    return "/sportident/radios?done=saved"
