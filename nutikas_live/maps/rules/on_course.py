"""Which of a team's positions may be public: those on the course, of someone who was with the team.

A member who drops out goes home with the tracker on, and home can even be on the map.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from math import cos, radians, sqrt

from nutikas_live.core.geography import METRES_IN_A_DEGREE, Place, metres_between
from nutikas_live.maps.model.tracks import MILLION, Track
from nutikas_live.maps.rules.lengths import pieces
from nutikas_live.maps.rules.passes import Circles, Pass
from nutikas_live.maps.rules.track_parts import for_drawing
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.rules.places import APART_METRES
from nutikas_live.rogaine.rules.plausibility import NEAR_METRES, TOLERANCE_SECONDS

# A route can go round a lake outside the outermost checkpoints: by this much, or by this share of the course's width.
MARGIN_METRES = 500
MARGIN_SHARE = 0.1


class Area:
    """The octagon around some places, with a margin. Around none, it holds nothing."""

    def __init__(self, places: Sequence[Place]) -> None:
        self._origin = places[0] if places else (0, 0)
        self._narrowing = cos(radians(self._origin[0]))
        spans = [(min(each), max(each)) for each in zip(*map(self._along_axes, places), strict=True)]
        margin = max([MARGIN_METRES, *(MARGIN_SHARE * (most - least) for least, most in spans)])
        self._spans = [(least - margin, most + margin) for least, most in spans]

    def _along_axes(self, place: Place) -> tuple[float, ...]:
        north = (place[0] - self._origin[0]) * METRES_IN_A_DEGREE
        east = ((place[1] - self._origin[1] + 180) % 360 - 180) * METRES_IN_A_DEGREE * self._narrowing
        return north, east, (north + east) / sqrt(2), (north - east) / sqrt(2)

    def holds(self, lat: int, lon: int) -> bool:
        """Of a fix."""
        along = self._along_axes((lat / MILLION, lon / MILLION))
        return bool(self._spans) and all(a <= each <= b for each, (a, b) in zip(along, self._spans, strict=True))

    def part_of(self, track: Track) -> Track:
        return Track.of(fix for fix in track if self.holds(*fix[1:]))


def race_line(
    tracks: Iterable[Track], visits: Sequence[Fact], places: Mapping[str, Checkpoint], area: Area
) -> list[Track]:
    """Of the track that was at most of the team's visits, the pieces that may be shown. It is thinned for drawing."""
    visited = {each.checkpoint_id for each in visits}
    stops = Circles((each for each in places.values() if each.id in visited or each.kind in TIMED), NEAR_METRES)
    fitted = ((each, *_with_the_team(each, visits, places, stops)) for each in map(for_drawing, tracks))
    shown = [(met, area.part_of(part), whole) for whole, met, part in fitted]
    if not shown:
        return []
    _, part, whole = max(shown, key=lambda each: (each[0], len(each[1].every(60)), len(each[1])))
    return pieces(whole, part)


def _with_the_team(
    track: Track, visits: Sequence[Fact], places: Mapping[str, Checkpoint], stops: Circles
) -> tuple[int, Track]:
    """How many visits the track was at, and its legs: from one of the team's checkpoints to another.

    A leg is left out if the team meanwhile visited a checkpoint that the track never came to. Coming at another time
    is enough, because a phone's clock or a paper record can be wrong.
    """
    passes = stops.passes(track)
    times: dict[str, list[tuple[int, int]]] = {each.checkpoint.id: [] for each in passes}
    for each in passes:
        times[each.checkpoint.id].append((each.entered - TOLERANCE_SECONDS, each.left + TOLERANCE_SECONDS))
    met = sum(any(a <= visit.dt <= b for a, b in times.get(visit.checkpoint_id, ())) for visit in visits)
    timed = [each for each in visits if not each.is_untimed]
    missed = sorted(each.dt for each in timed if each.checkpoint_id in places and each.checkpoint_id not in times)
    # Nothing can contradict a visit to a checkpoint whose place is unknown.
    unplaced = [(each.dt, each.dt) for each in timed if each.checkpoint_id not in places]
    parts, until = [], None
    for entered, left in sorted([*(_inside(track, each) for each in passes), *unplaced]):
        is_a_leg = until is not None and bisect_right(missed, until) >= bisect_left(missed, entered)
        parts.append(track.between(min(until or 0, entered) if is_a_leg else entered, left))
        until = max(until or left, left)
    return met, Track.joined(parts)


def _inside(track: Track, stay: Pass) -> tuple[int, int]:
    """Without the fix before the stay and the one after it, which may be at home already."""
    place = stay.checkpoint.place or (0, 0)
    fixes = track.between(stay.entered, stay.left)
    near = [dt for dt, lat, lon in fixes if metres_between(place, (lat / MILLION, lon / MILLION)) <= NEAR_METRES]
    return (near[0], near[-1]) if near else (stay.dt, stay.dt)


def has_left(was_at: Place | None, checkpoint: Checkpoint) -> bool:
    """Whether a tracker that `was_at` a place when its team visited this checkpoint is no longer with the team."""
    return bool(was_at and checkpoint.place and metres_between(was_at, checkpoint.place) > APART_METRES)
