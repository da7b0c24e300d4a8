"""Starts and finishes that fall in a gap of a track, because an app or a watch pauses while its owner stands still.

Traccar Client sends a last fix after a minute of standing, and the next one only some 100 m away.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from nutikas_live.maps.model.tracks import MILLION, Track
from nutikas_live.maps.rules.passes import LONGEST_STEP_METRES, Circles, Pass
from nutikas_live.maps.rules.strays import LONGEST_GAP_SECONDS, Point, step_metres
from nutikas_live.rogaine.model.contests import Checkpoint, Kind

# A paused app may sleep through a walk of this length.
ASLEEP_METRES = 100
# The minute of standing, and the way there from the fix before. After a longer gap the team may have rested anywhere.
STOPPING_SECONDS = 2 * LONGEST_GAP_SECONDS
# Metres a second. A team's own speed is taken from the minute beside the gap.
_SLOWEST, _USUAL, _FASTEST = 1.0, 2.0, 10.0


def departures(track: Track, course: Iterable[Checkpoint], radius: int) -> Iterator[Pass]:
    """When the team left a start near which its track paused: the time of the next fix, less the way to that.

    `metres` is over the radius if the straight line across the gap misses the start.
    """
    starts = Circles((each for each in course if each.kind == Kind.START), max(radius, ASLEEP_METRES))
    for before, after in _gaps(track):
        if step_metres(before, after) > LONGEST_STEP_METRES:
            continue
        near = {each.checkpoint.id for each in starts.touched(before, before)}
        for start in (each for each in _on_the_line(starts, before, after) if each.checkpoint.id in near):
            onward = track.between(after[0], after[0] + LONGEST_GAP_SECONDS)
            way = step_metres(_spot(start.checkpoint), after)
            yield replace(start, dt=max(before[0], after[0] - round(way / _speed(onward))))


def homecomings(track: Track, course: Iterable[Checkpoint], radius: int) -> Iterator[Pass]:
    """When the team came to a finish at which it then stood: the time of the fix before, and the way from that."""
    finishes = Circles((each for each in course if each.kind == Kind.FINISH), radius)
    for before, after in _gaps(track):
        if after[0] - before[0] <= STOPPING_SECONDS and not any(finishes.touched(before, before)):
            for finish in _on_the_line(finishes, before, after):
                way_in = track.between(before[0] - LONGEST_GAP_SECONDS, before[0])
                way = step_metres(before, _spot(finish.checkpoint))
                yield replace(finish, dt=min(after[0], before[0] + round(way / _speed(way_in))))


def step_from(before: Point, fix: Point) -> Point:
    """What to give `Circles.touched` for `before`, so that it looks across the gap of a team that is stopping."""
    return _just_before(before, fix) if LONGEST_GAP_SECONDS < fix[0] - before[0] <= STOPPING_SECONDS else before


def _just_before(before: Point, fix: Point) -> Point:
    return fix[0] - LONGEST_GAP_SECONDS, before[1], before[2]


def _gaps(track: Track) -> Iterator[tuple[Point, Point]]:
    times, lats, lons = track.columns
    for place, (earlier, later) in enumerate(pairwise(times)):
        if later - earlier > LONGEST_GAP_SECONDS:
            yield (earlier, lats[place], lons[place]), (later, lats[place + 1], lons[place + 1])


def _on_the_line(circles: Circles, before: Point, after: Point) -> Iterator[Pass]:
    return (replace(each, entered=before[0]) for each in circles.touched(_just_before(before, after), after))


def _spot(checkpoint: Checkpoint) -> Point:
    lat, lon = checkpoint.place or (0, 0)
    return 0, round(lat * MILLION), round(lon * MILLION)


def _speed(part: Track) -> float:
    if len(part) < 2 or part.times[0] == part.times[-1]:
        return _USUAL
    first, *_, last = part
    return min(max(step_metres(first, last) / (last[0] - first[0]), _SLOWEST), _FASTEST)
