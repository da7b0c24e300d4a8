"""When a track came near a checkpoint. static/js/participant/passes.js does the same on the phone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import cos, hypot, radians

from nutikas_live.maps.model.tracks import MILLION, Track
from nutikas_live.maps.rules.strays import LONGEST_GAP_SECONDS, METRES, Point, is_possible, step_metres
from nutikas_live.rogaine.model.contests import Checkpoint, Kind

# Of a longer step, the straight line says nothing of where the team went.
LONGEST_STEP_METRES = 1000
# A team waits at the start and rests at the finish. So only this much of its stay counts: the end, or the beginning.
TIMED_SECONDS = 30
# About 220 m from north to south.
_CELL = 2000
_BLOCK = 32


@dataclass(slots=True)
class Pass:
    """A stay within the radius, from `entered` to `left`. `dt`, `lat` and `lon` are of the closest approach."""

    checkpoint: Checkpoint
    dt: int
    lat: int
    lon: int
    metres: float
    entered: int
    left: int

    @property
    def position(self) -> tuple[str, str]:
        """As a marking keeps it."""
        return f"{self.lat / MILLION:.6f}", f"{self.lon / MILLION:.6f}"


class Circles:
    """The circle around each checkpoint that has a position. A step is compared only with those in cells near it."""

    def __init__(self, checkpoints: Iterable[Checkpoint], radius: int) -> None:
        self._radius = radius
        self._cells: dict[tuple[int, int], list[tuple[Checkpoint, int, int]]] = defaultdict(list)
        for each in checkpoints:
            if place := each.place:
                lat, lon = (round(degrees * MILLION) for degrees in place)
                self._cells[lat // _CELL, lon // _CELL].append((each, lat, lon))

    def _near(self, lats: Sequence[int], lons: Sequence[int]) -> list[tuple[Checkpoint, int, int]]:
        """Those within the radius of the box around these positions."""
        north_south = round(self._radius / METRES) + 1
        east_west = round(north_south / max(0.05, cos(radians(lats[0] / MILLION))))
        south, north = min(lats) - north_south, max(lats) + north_south
        west, east = min(lons) - east_west, max(lons) + east_west
        rows, columns = range(south // _CELL, north // _CELL + 1), range(west // _CELL, east // _CELL + 1)
        is_small = len(rows) * len(columns) < len(self._cells)
        cells = [(row, column) for row in rows for column in columns] if is_small else self._cells
        found = (spot for cell in cells for spot in self._cells.get(cell, ()))
        return [spot for spot in found if south <= spot[1] <= north and west <= spot[2] <= east]

    def touched(self, before: Point, fix: Point) -> Iterator[Pass]:
        """The checkpoints within the radius of the step from one fix to the next."""
        is_long = fix[0] - before[0] > LONGEST_GAP_SECONDS or step_metres(before, fix) > LONGEST_STEP_METRES
        if is_long or not is_possible(before, fix):
            before = fix
        (began, from_lat, from_lon), (ended, to_lat, to_lon) = before[:3], fix[:3]
        for checkpoint, lat, lon in self._near((from_lat, to_lat), (from_lon, to_lon)):
            narrowing = cos(radians(lat / MILLION))
            x, y = (from_lon - lon) * narrowing, from_lat - lat
            across, up = (to_lon - from_lon) * narrowing, to_lat - from_lat
            share = min(1.0, max(0.0, -(x * across + y * up) / (across**2 + up**2))) if across or up else 1.0
            if (metres := METRES * hypot(x + share * across, y + share * up)) <= self._radius:
                closest = (round(start + share * (end - start)) for start, end in zip(before[:3], fix[:3], strict=True))
                dt, at_lat, at_lon = closest
                yield Pass(checkpoint, dt, at_lat, at_lon, metres, began, ended)

    def passes(self, track: Track) -> list[Pass]:
        """Every pass of a track that is rid of its strays, in order of time."""
        stays: list[list[Pass]] = []
        latest: dict[str, tuple[int, list[Pass]]] = {}
        times, lats, lons = track.columns
        for first in range(0, len(track), _BLOCK):
            block = slice(max(0, first - 1), first + _BLOCK)
            if not self._near(lats[block], lons[block]):
                continue
            for place in range(first, min(first + _BLOCK, len(track))):
                before = max(0, place - 1)
                step = (times[before], lats[before], lons[before]), (times[place], lats[place], lons[place])
                for touch in self.touched(*step):
                    last_place, stay = latest.get(touch.checkpoint.id, (-2, []))
                    if last_place != place - 1:
                        stays.append(stay := [])
                    stay.append(touch)
                    latest[touch.checkpoint.id] = place, stay
        return sorted(map(_closest, stays), key=lambda each: each.dt)


def _closest(stay: list[Pass]) -> Pass:
    entered, left = stay[0].entered, stay[-1].left
    if stay[0].checkpoint.kind == Kind.START:
        stay = [each for each in stay if each.left >= left - TIMED_SECONDS]
    elif stay[0].checkpoint.kind == Kind.FINISH:
        stay = [each for each in stay if each.entered <= stay[0].left + TIMED_SECONDS]
    closest = min(stay, key=lambda each: each.metres)
    closest.entered, closest.left = entered, left
    return closest


def first_passes(passes: Iterable[Pass]) -> list[Pass]:
    """One for each checkpoint."""
    first: dict[str, Pass] = {}
    for each in sorted(passes, key=lambda each: each.dt):
        first.setdefault(each.checkpoint.id, each)
    return list(first.values())
