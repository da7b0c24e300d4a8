"""A contest's own map."""

from dataclasses import dataclass
from typing import NamedTuple

import orjson

from nutikas_live.core.geography import Place


class Corners(NamedTuple):
    """The outer corners of a picture."""

    top_left: Place
    top_right: Place
    bottom_right: Place
    bottom_left: Place

    def hold(self, place: Place) -> bool:
        """A place that is inside is on the same side of all four edges."""
        edges = zip(self, (*self[1:], self[0]), strict=True)
        sides = {(b[0] - a[0]) * (place[1] - a[1]) > (b[1] - a[1]) * (place[0] - a[0]) for a, b in edges}
        return len(sides) == 1


@dataclass(frozen=True, slots=True)
class Map:
    """It has Web Mercator tiles of each zoom from `min_zoom` to `max_zoom`."""

    id: str
    corners_json: str
    min_zoom: int
    max_zoom: int

    @property
    def corners(self) -> Corners:
        return Corners(*map(tuple, orjson.loads(self.corners_json)))


class Tile(NamedTuple):
    zoom: int
    x: int
    y: int
    image: bytes


class Pin(NamedTuple):
    """A spot on a picture, in shares of its width and height from the top left, and where on Earth that is."""

    x: float
    y: float
    place: Place
