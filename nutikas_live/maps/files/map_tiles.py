"""Warps a map to Web Mercator and cuts it into tiles, of which a page loads only those in view."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from math import asinh, atan, ceil, cos, degrees, floor, hypot, log2, pi, radians, sinh, tan

from PIL import Image, ImageChops

from nutikas_live.core.geography import Place
from nutikas_live.maps.files.map_pictures import in_colour, on_white
from nutikas_live.maps.files.map_sheets import NO_TINT, Sheet
from nutikas_live.maps.model.maps import Tile

SIDE = 256
# A phone's first view has at most 30 tiles.
MAX_TILE_BYTES = 13_000
MAX_FINEST_TILES = 3_000
MAX_ZOOM = 21
_EQUATOR_METRES = 40_075_017
_QUALITIES = (85, 75, 60, 45, 30, 15)
_ANTICLOCKWISE = ((0, 0), (0, 1), (1, 1), (1, 0))


def _in_tiles(place: Place, zoom: int) -> tuple[float, float]:
    return (place[1] / 360 + 0.5) * 2**zoom, (0.5 - asinh(tan(radians(place[0]))) / (2 * pi)) * 2**zoom


def _place(x: int, y: int, zoom: int) -> Place:
    return degrees(atan(sinh(pi * (1 - 2 * y / 2**zoom)))), (x / 2**zoom - 0.5) * 360


def _covering(places: Sequence[Place], zoom: int) -> tuple[range, range]:
    """The columns and the rows."""
    xs, ys = zip(*(_in_tiles(place, zoom) for place in places), strict=True)
    return range(floor(min(xs)), floor(max(xs)) + 1), range(floor(min(ys)), floor(max(ys)) + 1)


class _Painter:
    def __init__(self, sheet: Sheet, zoom: int, *, overlaps: bool) -> None:
        self._sheet, self._locate, self._zoom = sheet, sheet.locator(), zoom
        self.columns, self.rows = _covering(sheet.corners, zoom)
        # Sheets that only meet would leave a hairline between them.
        self._growth = 0.75 if overlaps else 0.0

    def paint(self, x: int, y: int) -> tuple[Image.Image, Image.Image | None] | None:
        """This sheet's part of a tile of the finest zoom, and if that is see-through, white paper of its shape."""
        sheet = self._sheet
        (width, height), growth = sheet.picture.size, self._growth
        spots = [self._locate(_place(x + right, y + down, self._zoom)) for right, down in _ANTICLOCKWISE]
        xs = [across + growth * (1 - 2 * across / width) for across, _ in spots]
        ys = [down + growth * (1 - 2 * down / height) for _, down in spots]
        shrink = max(1, round(hypot(xs[1] - xs[0], ys[1] - ys[0]) / SIDE))
        left, top = max(0, floor(min(xs)) - 2 * shrink), max(0, floor(min(ys)) - 2 * shrink)
        right, bottom = min(width, ceil(max(xs)) + 2 * shrink), min(height, ceil(max(ys)) + 2 * shrink)
        if left >= right or top >= bottom:
            return None
        part = in_colour(sheet.picture.crop((left, top, right, bottom)))
        if sheet.tint != NO_TINT:
            part = ImageChops.multiply(part, Image.new("RGBA", part.size, sheet.tint))
        part = (on_white(part).convert("RGBA") if sheet.covers else part).reduce(shrink)
        quad = [
            each for spot in zip(xs, ys, strict=True) for each in ((spot[0] - left) / shrink, (spot[1] - top) / shrink)
        ]
        warp = (SIDE, SIDE), Image.Transform.QUAD, quad
        paper = Image.new("RGBA", part.size, "white").transform(*warp) if sheet.is_see_through else None
        return part.transform(*warp, Image.Resampling.BICUBIC), paper


class Cutter:
    """The finest zoom is the first that loses little of the picture. At the coarsest, the map fits in a tile."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._places = places = [corner for sheet in sheets for corner in sheet.corners]
        finest = min(sheet.pixel_metres for sheet in sheets)
        zoom = min(MAX_ZOOM, ceil(log2(_EQUATOR_METRES * cos(radians(places[0][0])) / SIDE / finest) - 0.25))
        while len(_covering(places, zoom)[0]) * len(_covering(places, zoom)[1]) > MAX_FINEST_TILES:
            zoom -= 1
        self.max_zoom = zoom = max(zoom, 2)
        self.min_zoom = max(1, zoom - ceil(log2(max(map(len, _covering(places, zoom))))) - 1)
        self._painters = [_Painter(sheet, zoom, overlaps=len(sheets) > 1) for sheet in sheets]
        self._quality = dict.fromkeys(range(zoom + 1), 0)
        self._made: list[Tile] = []

    def tiles(self) -> list[Tile]:
        columns, rows = _covering(self._places, self.min_zoom)
        for x in columns:
            for y in rows:
                self._make(self.min_zoom, x, y, self._painters)
        return self._made

    def _make(self, zoom: int, x: int, y: int, painters: list[_Painter]) -> Image.Image | None:
        """A tile is made of the four under it, so only a few are in memory at a time."""
        up = self.max_zoom - zoom
        painters = [
            each
            for each in painters
            if each.columns[0] >> up <= x <= each.columns[-1] >> up and each.rows[0] >> up <= y <= each.rows[-1] >> up
        ]
        if not painters:
            return None
        tile = Image.new("RGBA", (2 * SIDE, 2 * SIDE) if up else (SIDE, SIDE))
        if up:
            for right, down in _ANTICLOCKWISE:
                if part := self._make(zoom + 1, 2 * x + right, 2 * y + down, painters):
                    tile.paste(part, (right * SIDE, down * SIDE))
            tile = tile.reduce(2)
        else:
            for part, paper in filter(None, (each.paint(x, y) for each in painters)):
                # The paper goes under every sheet, so that only what none of them paints is white.
                tile = Image.alpha_composite(paper, tile) if paper else tile
                tile.alpha_composite(part)
        if tile.getbbox() is None:
            return None
        self._made.append(Tile(zoom, x, y, self._encoded(tile, zoom)))
        return tile

    def _encoded(self, tile: Image.Image, zoom: int) -> bytes:
        """At the best quality that fits. Neighbours are alike, so the search begins just above the last one's."""
        first = max(0, self._quality[zoom] - 1)
        for step, (picture, quality) in enumerate(_ever_smaller(tile, first), first):
            picture.save(written := BytesIO(), "WEBP", quality=quality, method=2)
            self._quality[zoom] = min(step, len(_QUALITIES))
            if written.tell() <= MAX_TILE_BYTES:
                break
        return written.getvalue()


def _ever_smaller(tile: Image.Image, first: int) -> Iterator[tuple[Image.Image, int]]:
    yield from ((tile, quality) for quality in _QUALITIES[first:])
    yield from ((tile.reduce(factor), _QUALITIES[2]) for factor in (2, 4))
