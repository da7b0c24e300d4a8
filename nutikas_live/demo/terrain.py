"""Draws an invented orienteering map around the demo's course, as a KMZ."""

import random
import zipfile
from cmath import rect
from collections.abc import Iterator
from io import BytesIO
from itertools import pairwise
from math import pi, sin, tau

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont, ImageMath

from nutikas_live.demo.invented import Spot, place_of, ponds

# A pixel is a metre.
WIDTH, HEIGHT = SIZE = 3500, 2500
_COARSE = WIDTH // 5, HEIGHT // 5
BROWN, BLUE, WATER, BLACK = "#c8742a", "#1a9fe0", "#8fd6f7", "#23201c"
OPEN, ROUGH_OPEN, SLOW, THICK = "#ffc24f", "#ffe3a8", "#d3efcb", "#93d88a"


def _pixel(point: complex) -> tuple[float, float]:
    return WIDTH / 2 + point.real, HEIGHT / 2 - point.imag


class _Sheet:
    def __init__(self, chance: random.Random) -> None:
        self._chance = chance
        self.picture = Image.new("RGB", SIZE, "white")
        self._pen = ImageDraw.Draw(self.picture)

    def _field(self, *waves: tuple[int, float]) -> Image.Image:
        """Smooth noise around 128. Each wave is its length in metres and its height."""
        total = Image.new("F", _COARSE, 128)
        for length, height in waves:
            knots = Image.new("F", (WIDTH // length, HEIGHT // length))
            knots.putdata([self._chance.gauss(0, height) for _ in range(knots.width * knots.height)])
            wave = knots.resize(_COARSE, Image.Resampling.LANCZOS)
            total = ImageMath.lambda_eval(lambda each: each["a"] + each["b"], a=total, b=wave)
        return total.resize(SIZE, Image.Resampling.BILINEAR)

    def _where(self, field: Image.Image, low: int, high: int = 255) -> Image.Image:
        return field.point(lambda value: 255 * (low <= value <= high))

    def vegetation(self) -> None:
        growth = self._field((380, 24), (110, 14), (35, 5)).convert("L")
        for colour, low, high in ((SLOW, 146, 255), (THICK, 168, 255), (ROUGH_OPEN, 0, 92), (OPEN, 0, 76)):
            self.picture.paste(colour, mask=self._where(growth, low, high))

    def relief(self) -> None:
        """Marshes in the hollows, and a contour wherever neighbouring pixels are on different levels."""
        ground = self._field((700, 30), (230, 14), (80, 4.5), (35, 1.1))
        stripes = Image.new("L", (1, HEIGHT))
        stripes.putdata([255 * (row % 9 < 2) for row in range(HEIGHT)])
        self.picture.paste(BLUE, mask=ImageChops.darker(self._where(ground.convert("L"), 0, 84), stripes.resize(SIZE)))
        for interval, width in ((9, 2), (45, 4)):
            levels = ground.point(lambda height, interval=interval: height / interval).convert("L")
            across, down = (
                ImageChops.difference(levels, ImageChops.offset(levels, *by)) for by in ((width, 0), (0, width))
            )
            edges = self._where(ImageChops.lighter(across, down), 1)
            self.picture.paste(BROWN, mask=edges.filter(ImageFilter.BoxBlur(0.5)))

    def _winding(self, start: complex, end: complex, sway: float) -> list[tuple[float, float]]:
        """A point about every 4 m."""
        length, steps = abs(end - start), int(abs(end - start) / 4)
        waves = [(self._chance.uniform(0, tau), metres, sway * metres / 900) for metres in (1300, 520, 170)]

        def aside(along: float) -> float:
            return sum(height * sin(phase + tau * along * length / metres) for phase, metres, height in waves)

        shares = (step / steps for step in range(steps + 1))
        return [_pixel(start + (end - start) * (at + 1j * aside(at) * sin(pi * at) ** 0.5 / length)) for at in shares]

    def _crossings(self, count: int) -> Iterator[tuple[complex, complex]]:
        for number in range(count):
            middle = complex(self._chance.uniform(-1400, 1400), self._chance.uniform(-1000, 1000))
            half = rect(3600, pi * number / count + self._chance.uniform(0, 0.3))
            yield middle - half, middle + half

    def ways(self) -> None:
        for start, end in self._crossings(3):
            self._pen.line(self._winding(start, end, 110), BLUE, 3, "curve")
        for start, end in self._crossings(11):
            for step, (one, other) in enumerate(pairwise(self._winding(start, end, 70))):
                if step % 6 < 4:
                    self._pen.line((one, other), BLACK, 3)
        roads = [self._winding(-40j, rect(2400, angle), 60) for angle in (0.35, 3.3, 4.9)]
        for colour, width in ((BLACK, 12), ("#e9b584", 7)):
            for road in roads:
                self._pen.line(road, colour, width, "curve")

    def pond(self, middle: complex, radius: float) -> None:
        waves = [(lobes, self._chance.uniform(0, tau), 0.3 / lobes) for lobes in (2, 3, 5, 7)]
        angles = (tau * step / 90 for step in range(91))
        shore = [
            _pixel(middle + rect(radius * (0.7 + sum(size * sin(n * at + phase) for n, phase, size in waves)), at))
            for at in angles
        ]
        self._pen.polygon(shore, WATER)
        self._pen.line(shore, BLACK, 2, "curve")

    def details(self, spots: list[Spot]) -> None:
        """A boulder or a knoll at each checkpoint and in many other places, and the event centre."""
        strewn = (complex(self._chance.uniform(-1750, 1750), self._chance.uniform(-1250, 1250)) for _ in range(450))
        for point in (*strewn, *(spot.point for spot in spots[2:])):
            self._pen.circle(_pixel(point), 4, self._chance.choice((BLACK, BROWN)))

    def centre(self) -> None:
        self._pen.ellipse((*_pixel(-90 + 60j), *_pixel(120 - 110j)), OPEN)
        for corner in (-60 - 62j, 70 + 22j, 52 - 70j):
            self._pen.rectangle((*_pixel(corner), *_pixel(corner + 22 - 13j)), BLACK)

    def frame(self, title: str) -> None:
        for x in range(250, WIDTH, 500):
            self._pen.line((x, 0, x, HEIGHT), BLUE, 2)
        self._pen.rectangle((0, 0, WIDTH - 1, HEIGHT - 1), outline="white", width=50)
        self._pen.rectangle((44, 44, WIDTH - 45, HEIGHT - 45), outline="#17692f", width=8)
        self._pen.text((WIDTH / 2, HEIGHT - 24), title, BLACK, ImageFont.load_default(34), "mm")


def map_as_kmz(spots: list[Spot], seed: int) -> bytes:
    sheet = _Sheet(random.Random(seed))
    sheet.vegetation()
    sheet.centre()
    sheet.relief()
    sheet.ways()
    sheet.details(spots)
    for pond in ponds(spots):
        sheet.pond(*pond)
    sheet.frame("An invented forest, drawn by the Nutikas Live demo")
    # Shrinking smooths the lines, and spares a zoom of tiles.
    smooth = sheet.picture.resize((WIDTH * 5 // 6, HEIGHT * 5 // 6), Image.Resampling.BILINEAR)
    smooth.save(picture := BytesIO(), "JPEG", quality=92, subsampling=0)
    (north, east), (south, west) = (place_of(side * complex(WIDTH, HEIGHT) / 2) for side in (1, -1))
    box = f"<north>{north}</north><south>{south}</south><east>{east}</east><west>{west}</west>"
    overlay = f"<GroundOverlay><Icon><href>map.jpg</href></Icon><LatLonBox>{box}</LatLonBox></GroundOverlay>"
    with zipfile.ZipFile(packed := BytesIO(), "w") as archive:
        archive.writestr("doc.kml", f'<kml xmlns="http://www.opengis.net/kml/2.2">{overlay}</kml>')
        archive.writestr("map.jpg", picture.getvalue())
    return packed.getvalue()
