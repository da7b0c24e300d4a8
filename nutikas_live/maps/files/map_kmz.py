"""The pictures in a KMZ, each with its place. A large map is cut into many."""

import posixpath
import re
from cmath import rect
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from math import cos, radians
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from nutikas_live.core.geography import Place
from nutikas_live.core.i18n import N_
from nutikas_live.formats import foreign_formats
from nutikas_live.formats.format_detection import parse_xml, text_at, unpack
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.files.map_pictures import DAMAGED, check_pixels, open_picture
from nutikas_live.maps.files.map_sheets import IMPOSSIBLE, NO_TINT, Sheet, Tint
from nutikas_live.maps.limits import MAX_MAP_BYTES
from nutikas_live.maps.model.maps import Corners

# A picture with less detail than another by this factor is of another level of detail.
_COARSER = 1.5


@dataclass(frozen=True, slots=True)
class _Overlay:
    """`kml` names its document. One that is `in_region` is meant for some zooms only."""

    element: Element
    kml: str
    is_visible: bool
    in_region: bool

    @property
    def draw_order(self) -> int:
        text = text_at(self.element, "drawOrder")
        return int(text) if re.fullmatch(r"[-+]?[0-9]{1,9}", text) else 0

    @property
    def tint(self) -> Tint:
        """KML writes a colour as alpha, blue, green and red."""
        text = text_at(self.element, "color").removeprefix("#")
        alpha, blue, green, red = bytes.fromhex(text) if re.fullmatch(r"(?i)[0-9a-f]{8}", text) else NO_TINT
        return red, green, blue, alpha


def kmz_sheets(data: bytes) -> list[Sheet]:
    """Those that a viewer shows, the lowest first. If all are switched off, the map is all of them."""
    members = {name.replace("\\", "/").lower(): part for name, part in unpack(data, 2 * MAX_MAP_BYTES).items()}
    if not (names := [name for name in members if name.endswith(".kml") and not name.startswith("__macosx")]):
        raise foreign_formats.archive_refusal(members)
    overlays = [each for each in _overlays({name: parse_xml(members[name]) for name in names}) if each.tint[3]]
    overlays = [each for each in overlays if each.is_visible] or overlays
    sheets, pixels = [], 0
    for overlay in overlays:
        if (path := _linked(members, overlay.kml, link := text_at(overlay.element, "Icon/href"))) is None:
            raise BadFile(note(N_("The KMZ names a picture that is not in it: %(name)s."), name=link))
        picture = open_picture(members[path])
        check_pixels(pixels := pixels + picture.width * picture.height)
        sheets.append(Sheet(picture, _between(_corners(overlay.element), *picture.size), overlay.tint))
    if not sheets:
        raise BadFile(note(N_("This KMZ holds no picture of a map. Export the map itself as KMZ, not the course.")))
    if not all(sheet.is_possible() for sheet in sheets):
        raise BadFile(note(IMPOSSIBLE))
    return _stacked(list(zip(overlays, sheets, strict=True)))


def _overlays(documents: dict[str, Element]) -> Iterator[_Overlay]:
    """Those with a picture. A folder or a link that is switched off hides all that is in it."""
    links = {
        link: _linked(documents, name, text_at(link, "Link/href") or text_at(link, "Url/href"))
        for name, root in documents.items()
        for link in root.iter("NetworkLink")
    }
    unread, linked = dict(documents), set(links.values())
    for first in sorted(documents, key=linked.__contains__):
        waiting = [_Overlay(unread.pop(first), first, True, False)] if first in unread else []
        while waiting:
            here = waiting.pop()
            is_visible = here.is_visible and text_at(here.element, "visibility").lower() not in ("0", "false")
            here = replace(
                here, is_visible=is_visible, in_region=here.in_region or bool(here.element.findall("Region"))
            )
            if here.element.tag == "GroundOverlay" and text_at(here.element, "Icon/href"):
                yield here
            elif (target := links.get(here.element)) and target in unread:
                waiting.append(replace(here, element=unread.pop(target), kml=target))
            else:
                waiting += (replace(here, element=child) for child in reversed(here.element) if len(child))


def _stacked(layers: list[tuple[_Overlay, Sheet]]) -> list[Sheet]:
    """By their draw order. Within one, finer pictures go over coarser ones, and see-through layers over them all."""
    coarsest = max((sheet.pixel_metres for overlay, sheet in layers if overlay.in_region), default=0)

    def height(layer: tuple[_Overlay, Sheet]) -> tuple[int, float]:
        overlay, sheet = layer
        return overlay.draw_order, 0 if sheet.is_see_through and not overlay.in_region else -sheet.pixel_metres

    # Where one map comes in several levels of detail, a blurred level must not show through a sharp one.
    return [
        replace(sheet, covers=overlay.in_region and sheet.pixel_metres * _COARSER < coarsest)
        for overlay, sheet in sorted(layers, key=height)
    ]


def _linked(names: Container[str], kml: str, link: str) -> str | None:
    spellings = (each.replace("\\", "/").lower() for each in (link, unquote(link)))
    paths = (posixpath.normpath(posixpath.join(posixpath.dirname(kml), each)) for each in spellings)
    return next((path for path in paths if path in names), None)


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
