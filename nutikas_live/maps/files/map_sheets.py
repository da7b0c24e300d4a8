"""A picture with its place on Earth, from a GeoTIFF's tags, a world file or pins."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PIL import Image, TiffImagePlugin

from nutikas_live.core.geography import Place, metres_between
from nutikas_live.core.i18n import N_
from nutikas_live.formats import grids
from nutikas_live.formats.grids import Grid
from nutikas_live.formats.reading import BadFile, listed, note
from nutikas_live.maps.model.maps import Corners, Pin

# East is a·x + b·y + c, and north is d·x + e·y + f, where x and y are pixels from the picture's top left corner.
Affine = tuple[float, float, float, float, float, float]
# Red, green, blue and alpha, by which those of each pixel are multiplied.
Tint = tuple[int, int, int, int]
NO_TINT = 255, 255, 255, 255

_SHORTEST_SIDE, _LONGEST_SIDE = 10, 500_000
_NORTHERNMOST = 84
_SCALE, _TIE_POINT, _MATRIX, _KEYS = 33550, 33922, 34264, 34735
_MODEL, _RASTER, _GEOGRAPHIC, _PROJECTED, _CUSTOM = 1024, 1025, 2048, 3072, 32767

IMPOSSIBLE = N_("That gives the map an impossible place or size. Check its grid, or pin it by hand.")


@dataclass(frozen=True, slots=True)
class Sheet:
    """`place` says where a spot is, which is given in pixels from the picture's top left corner.

    One that `covers` hides the sheets under it even where it is transparent.
    """

    picture: Image.Image
    place: Callable[[float, float], Place]
    tint: Tint = NO_TINT
    covers: bool = False

    @property
    def is_see_through(self) -> bool:
        return self.picture.has_transparency_data or self.tint[3] < 255

    @property
    def pixel_metres(self) -> float:
        return self.sides[0] / self.picture.width

    @property
    def corners(self) -> Corners:
        width, height = self.picture.size
        return Corners(self.place(0, 0), self.place(width, 0), self.place(width, height), self.place(0, height))

    @property
    def sides(self) -> tuple[float, float]:
        """In metres."""
        origin, right, _, below = self.corners
        return metres_between(origin, right), metres_between(origin, below)

    def locator(self) -> Callable[[Place], tuple[float, float]]:
        """The other way round. `place` is nearly linear, so a few corrections find a spot to well within a pixel."""
        width, height = self.picture.size
        origin, right, _, below = self.corners
        a, c = ((right[axis] - origin[axis]) / width for axis in (0, 1))
        b, d = ((below[axis] - origin[axis]) / height for axis in (0, 1))
        area = a * d - b * c

        def locate(wanted: Place) -> tuple[float, float]:
            x, y = width / 2, height / 2
            for _ in range(4):
                lat, lon = self.place(x, y)
                north, east = wanted[0] - lat, wanted[1] - lon
                x, y = x + (d * north - b * east) / area, y + (a * east - c * north) / area
            return x, y

        return locate

    def is_possible(self) -> bool:
        corners = self.corners
        if not all(abs(lat) <= _NORTHERNMOST and abs(lon) <= 180 for lat, lon in corners):
            return False
        width, height = self.sides
        diagonal = metres_between(corners.top_right, corners.bottom_left)
        is_flat = abs(width**2 + height**2 - diagonal**2) >= 1.9 * width * height
        return 0 < max(width, height) <= _LONGEST_SIDE and not is_flat

    def holds(self, places: Sequence[Place]) -> int:
        locate, (width, height) = self.locator(), self.picture.size
        return sum(0 <= x <= width and 0 <= y <= height for x, y in map(locate, places))


def check_span(corners: Corners) -> None:
    if not _SHORTEST_SIDE <= metres_between(corners.top_left, corners.bottom_right) <= 2 * _LONGEST_SIDE:
        raise BadFile(note(IMPOSSIBLE))


def _in_grid(picture: Image.Image, affine: Affine, grid: Grid) -> Sheet:
    a, b, c, d, e, f = affine
    return Sheet(picture, lambda x, y: grid(a * x + b * y + c, d * x + e * y + f))


def _from_centres(affine: Affine) -> Affine:
    """For one that counts from the middle of the top left pixel."""
    a, b, c, d, e, f = affine
    return a, b, c - (a + b) / 2, d, e, f - (d + e) / 2


def placed(picture: Image.Image, affine: Affine, crs: str | None, course: Sequence[Place]) -> Sheet:
    """With no `crs`, the grid is the one that puts most of the `course` on the map."""
    if crs is None and max(map(abs, (affine[0], affine[1]))) < 0.001 and abs(affine[2]) <= 180:
        crs = grids.DEGREES
    crs = crs or _only_fitting(picture, affine, course)
    sheet = _in_grid(picture, affine, grids.grid_named(crs))
    if not sheet.is_possible() or not grids.area_of(crs)(sheet.corners.top_left):
        raise BadFile(note(IMPOSSIBLE))
    return sheet


def _only_fitting(picture: Image.Image, affine: Affine, course: Sequence[Place]) -> str:
    fitting: dict[str, Place] = {}
    for name in grids.likely_grids(sorted(course)[len(course) // 2 :]) if course else ():
        sheet = _in_grid(picture, affine, grids.grid_named(name))
        if sheet.is_possible() and 2 * sheet.holds(course) > len(course):
            corner = sheet.corners.top_left
            if all(metres_between(corner, other) > 3 for other in fitting.values()):
                fitting[name] = corner
    if len(fitting) > 1:
        message = N_("Several grids put the checkpoints on this map: %(names)s. Say which it is in, as its crs.")
        raise BadFile(note(message, names=listed(fitting)))
    if not fitting:
        message = N_("The file does not say which grid the map is in. Name the grid (crs), such as EPSG:3301.")
        raise BadFile(note(message))
    return next(iter(fitting))


def world_file(data: bytes) -> Affine:
    text = data[:4096].replace(b"\0", b"").decode("ascii", "ignore").replace(",", ".")
    try:
        a, d, b, e, c, f = map(float, re.findall(r"[^\s\x1a]+", text))
    except ValueError:
        raise BadFile(note(N_("This is not a world file, which has six numbers on six lines."))) from None
    return _from_centres((a, b, c, d, e, f))


def geotiff(picture: Image.Image) -> tuple[Affine, str | None] | None:
    """Where its tags put it, and its grid if they name one. Call it while `decoding`."""
    if not isinstance(picture, TiffImagePlugin.TiffImageFile):
        return None
    tags = picture.tag_v2
    if _MATRIX in tags:
        a, b, _, c, d, e, _, f = map(float, tags[_MATRIX][:8])
    elif _SCALE in tags and _TIE_POINT in tags:
        (across, down), (x, y, _, east, north) = map(float, tags[_SCALE][:2]), map(float, tags[_TIE_POINT][:5])
        a, b, c, d, e, f = across, 0, east - x * across, 0, -down, north + y * down
    else:
        return None
    fours = tags.get(_KEYS, ())
    keys = {fours[at]: fours[at + 3] for at in range(4, len(fours) - 3, 4) if fours[at + 1] == 0}
    code = keys.get(_PROJECTED, None if keys.get(_MODEL) == 1 else keys.get(_GEOGRAPHIC))
    affine = _from_centres((a, b, c, d, e, f)) if keys.get(_RASTER) == 2 else (a, b, c, d, e, f)
    return affine, None if code in (None, 0, _CUSTOM) else f"EPSG:{code}"


def pinned(picture: Image.Image, pins: Sequence[Pin]) -> Sheet:
    """Two pins fix the scale and the turn. A third also takes out the stretch of a scan or a photo."""
    grid, into_grid = grids.ground_near(pins[0].place)
    spots = [complex(pin.x * picture.width, -pin.y * picture.height) for pin in pins]
    ground = [complex(*into_grid(pin.place)) for pin in pins]
    side, reach = spots[1] - spots[0], ground[1] - ground[0]
    if abs(side) < max(picture.size) / 50 or abs(reach) < 1:
        raise BadFile(note(N_("The pins are too close together. Choose checkpoints that are far apart.")))
    # Each spot is so far along the line from the first pin to the second, and so far to the left of it.
    leftward = reach * 1j
    if len(pins) == 3:
        third = (spots[2] - spots[0]) / side
        if abs(third.imag) < 0.1 * max(1, abs(third)):
            raise BadFile(note(N_("The three pins are almost in a line. Choose a third one that is off to the side.")))
        leftward = (ground[2] - ground[0] - third.real * reach) / third.imag
        if not abs(leftward / (reach * 1j) - 1) <= 0.35:
            raise BadFile(note(N_("The three pins do not agree. One of them is probably on the wrong checkpoint.")))

    def place(x: float, y: float) -> Place:
        spot = (complex(x, -y) - spots[0]) / side
        found = ground[0] + spot.real * reach + spot.imag * leftward
        return grid(found.real, found.imag)

    if not (sheet := Sheet(picture, place)).is_possible():
        raise BadFile(note(IMPOSSIBLE))
    return sheet
