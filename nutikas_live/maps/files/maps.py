"""Reads the file of a map, and gives its tiles."""

from collections.abc import Sequence
from dataclasses import dataclass

from nutikas_live.core.errors import Invalid
from nutikas_live.core.geography import Place
from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.files import map_sheets
from nutikas_live.maps.files.map_kmz import kmz_sheets, outer_corners
from nutikas_live.maps.files.map_pictures import as_seen, decoding, is_pdf, open_picture
from nutikas_live.maps.files.map_sheets import Sheet
from nutikas_live.maps.files.map_tiles import Cutter
from nutikas_live.maps.model.maps import Corners, Pin, Tile

_NO_GEOREFERENCE = N_(
    "The file has no georeference: it does not say where the map is. Add its world file, or pin it in the console."
)


class NoGeoreference(Invalid):
    """A plain picture or a PDF, which can still be pinned."""


@dataclass(frozen=True, slots=True)
class MapFile:
    data: bytes
    world_file: bytes | None = None
    crs: str | None = None


@dataclass(frozen=True, slots=True)
class MapReading:
    corners: Corners
    min_zoom: int
    max_zoom: int
    tiles: list[Tile]


def read_map(file: MapFile, pins: Sequence[Pin], course: Sequence[Place]) -> MapReading:
    """`course` are the checkpoints' places, by which a grid that nobody names is told."""
    sheets = _sheets(file, pins, course)
    corners = outer_corners(sheets)
    map_sheets.check_span(corners)
    with decoding():
        for sheet in sheets:
            sheet.picture.load()
    cutter = Cutter(sheets)
    return MapReading(corners, cutter.min_zoom, cutter.max_zoom, cutter.tiles())


def _sheets(file: MapFile, pins: Sequence[Pin], course: Sequence[Place]) -> list[Sheet]:
    if not file.data:
        raise BadFile(note(N_("The file is empty.")))
    if file.data.startswith(b"PK\x03\x04"):
        return kmz_sheets(file.data)
    if pins:
        return [map_sheets.pinned(as_seen(file.data), pins)]
    if is_pdf(file.data):
        raise NoGeoreference(_NO_GEOREFERENCE)
    picture = open_picture(file.data)
    with decoding():
        affine, own_crs = map_sheets.geotiff(picture) or (None, None)
    if file.world_file:
        affine = map_sheets.world_file(file.world_file)
    if affine is None:
        raise NoGeoreference(_NO_GEOREFERENCE)
    return [map_sheets.placed(picture, affine, file.crs or own_crs, course)]
