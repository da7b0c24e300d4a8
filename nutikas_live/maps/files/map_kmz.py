"""The pictures in a KMZ, each with its place. A large map is cut into many."""

import posixpath
from cmath import rect
from collections.abc import Callable, Sequence
from math import cos, radians
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from nutikas_live.core.geography import Place
from nutikas_live.core.i18n import N_
from nutikas_live.formats import foreign_formats
from nutikas_live.formats.format_detection import parse_xml, text_at, unpack
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.files.map_pictures import DAMAGED, check_pixels, open_picture
from nutikas_live.maps.files.map_sheets import IMPOSSIBLE, Sheet
from nutikas_live.maps.limits import MAX_MAP_BYTES
from nutikas_live.maps.model.maps import Corners


def kmz_sheets(data: bytes) -> list[Sheet]:
    """The coarsest first, so that finer ones are drawn over them."""
    members = {name.replace("\\", "/").lower(): part for name, part in unpack(data, 2 * MAX_MAP_BYTES).items()}
    sheets, pixels = [], 0
    if not (documents := [name for name in members if name.endswith(".kml") and not name.startswith("__macosx")]):
        raise foreign_formats.archive_refusal(members)
    for name in documents:
        for overlay in parse_xml(members[name]).iter("GroundOverlay"):
            picture = open_picture(_linked(members, name, text_at(overlay, "Icon/href")))
            check_pixels(pixels := pixels + picture.width * picture.height)
            sheets.append(Sheet(picture, _between(_corners(overlay), *picture.size)))
    if not sheets:
        raise BadFile(note(N_("This KMZ holds no picture of a map. Export the map itself as KMZ, not the course.")))
    if not all(sheet.is_possible() for sheet in sheets):
        raise BadFile(note(IMPOSSIBLE))
    return sorted(sheets, key=lambda sheet: -sheet.sides[0] / sheet.picture.width)


def _linked(members: dict[str, bytes], kml: str, link: str) -> bytes:
    for spelling in (link, unquote(link)):
        path = posixpath.normpath(posixpath.join(posixpath.dirname(kml), spelling.replace("\\", "/").lower()))
        if path in members:
            return members[path]
    raise BadFile(note(N_("The KMZ names a picture that is not in it: %(name)s."), name=link))


def _corners(overlay: Element) -> Corners:
    try:
        if quad := text_at(overlay, "LatLonQuad/coordinates"):
            pairs = (each.split(",") for each in quad.replace(", ", ",").split())
            lower_left, lower_right, upper_right, upper_left = ((float(lat), float(lon)) for lon, lat, *_ in pairs)
            return Corners(upper_left, upper_right, lower_right, lower_left)
        north, south, east, west = (
            float(text_at(overlay, f"LatLonBox/{edge}")) for edge in ("north", "south", "east", "west")
        )
        turn = rect(1, radians(float(text_at(overlay, "LatLonBox/rotation") or 0)))
        lat, lon = (north + south) / 2, (east + west) / 2
        narrowing = cos(radians(lat))
    except ValueError:
        raise BadFile(note(DAMAGED)) from None
    box = (north, west), (north, east), (south, east), (south, west)
    turned = (complex((each[1] - lon) * narrowing, each[0] - lat) * turn for each in box)
    return Corners(*((lat + each.imag, lon + each.real / narrowing) for each in turned))


def _between(corners: Corners, width: int, height: int) -> Callable[[float, float], Place]:
    top_left, top_right, bottom_right, bottom_left = (complex(*corner) for corner in corners)

    def place(x: float, y: float) -> Place:
        top = top_left + (top_right - top_left) * x / width
        bottom = bottom_left + (bottom_right - bottom_left) * x / width
        found = top + (bottom - top) * y / height
        return found.real, found.imag

    return place


def outer_corners(sheets: Sequence[Sheet]) -> Corners:
    """Of all sheets together, along the edges of the largest. A sheet's own corner is more exact, if one is there."""
    largest = max(sheets, key=lambda sheet: sheet.sides[0] * sheet.sides[1])
    locate = largest.locator()
    spots = {corner: complex(*locate(corner)) for sheet in sheets for corner in sheet.corners}
    xs, ys = [spot.real for spot in spots.values()], [spot.imag for spot in spots.values()]
    left, top, right, bottom = min(xs), min(ys), max(xs), max(ys)

    def corner(x: float, y: float) -> Place:
        nearest = min(spots, key=lambda each: abs(spots[each] - complex(x, y)))
        return nearest if abs(spots[nearest] - complex(x, y)) < (right - left) / 50 else largest.place(x, y)

    return Corners(corner(left, top), corner(right, top), corner(right, bottom), corner(left, bottom))
