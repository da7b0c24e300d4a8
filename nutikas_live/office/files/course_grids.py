"""Checkpoints whose positions are metres in a national grid."""

import re
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.formats import grids
from nutikas_live.formats.reading import Reading, listed, note
from nutikas_live.office.files.course_formats import RawCheckpoint

_METRES = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,20})?([eE]\+?0?[0-8])?")
# A comma or a point is between thousands if another one follows, or has gone before.
_THOUSANDS = re.compile(r"[.,](?=[0-9]{3}[.,])|(?<=,[0-9]{3}),|(?<=\.[0-9]{3})\.|\s")
# Anything smaller may be degrees, or millimetres on the paper.
_SMALLEST = 2_000


def _in_metres(raw: RawCheckpoint) -> tuple[float, float] | None:
    """East and north."""
    texts = [_THOUSANDS.sub("", text).replace(",", ".").replace("−", "-") for text in (raw.lon, raw.lat)]
    if not all(map(_METRES.fullmatch, texts)):
        return None
    east, north = map(float, texts)
    return (east, north) if max(abs(east), abs(north)) >= _SMALLEST else None


def to_degrees(found: list[RawCheckpoint], crs: str | None, reading: Reading[Any]) -> None:
    """Rewrites the positions that are in metres, or drops them if no grid is named."""
    grid = grids.grid_named(crs) if crs else None
    in_grid = [(raw, metres) for raw in found if (metres := _in_metres(raw))]
    for raw in found if reading.format == "iof2" else (raw for raw, _ in in_grid):
        raw.lat = raw.lon = ""
    reading.in_grid = bool(in_grid)
    if not in_grid:
        return
    if not (crs and grid):
        message = N_("The positions are metres in a grid, and were dropped. To keep them, name the grid (crs).")
        reading.warnings.append(note(message))
        return
    holds, outside = grids.area_of(crs), []
    for raw, (east, north) in in_grid:
        # In Estonia, Sweden and Poland the X is north, so files have the two in either order.
        if place := next(filter(holds, (grid(east, north), grid(north, east))), None):
            raw.lat, raw.lon = (f"{degrees:.7f}" for degrees in place)
        else:
            outside.append(raw.code)
    if outside:
        message = N_("These positions are far outside %(name)s, so it is probably the wrong grid: %(codes)s.")
        reading.errors.append(note(message, name=crs, codes=listed(outside)))
