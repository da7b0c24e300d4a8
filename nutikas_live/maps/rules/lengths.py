"""Where a track's line is broken, and how long it is."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.strays import LONGEST_GAP_SECONDS, SCATTER_METRES, Point, is_possible, step_metres

# A tracker may send only every few minutes. So a pause is a gap this many times as long as a step beside it.
_PAUSE_FACTOR = 3
_ALWAYS_A_PAUSE_SECONDS = 600
# A team is standing if it stays by one spot for so long, while its fixes go this many times as far as it gets.
_STANDING_SECONDS = 60
_WINDING = 3


def _is_break(fixes: Sequence[Point], place: int) -> bool:
    """Whether the step to this fix is a jump, or a pause during which the watch was moved."""
    one, other = fixes[place - 1], fixes[place]
    if (seconds := other[0] - one[0]) <= LONGEST_GAP_SECONDS:
        return not is_possible(one, other)
    beside = [(fixes[each - 1], fixes[each]) for each in (place - 1, place + 1) if 0 < each < len(fixes)]
    if seconds <= _ALWAYS_A_PAUSE_SECONDS and all(seconds <= _PAUSE_FACTOR * (b[0] - a[0]) for a, b in beside):
        return not is_possible(one, other)
    usual = max((step_metres(a, b) for a, b in beside if b[0] - a[0] <= LONGEST_GAP_SECONDS), default=0)
    return step_metres(one, other) > SCATTER_METRES + usual


def pieces(track: Track, shown: Track | None = None) -> list[Track]:
    """The unbroken stretches of a track, or of the part of it that is `shown`."""
    fixes, wanted = list(track), None if shown is None else set(shown)
    found: list[list[Point]] = [[]]
    for place, fix in enumerate(fixes):
        is_shown = wanted is None or fix in wanted
        if found[-1] and (not is_shown or _is_break(fixes, place)):
            found.append([])
        if is_shown:
            found[-1].append(fix)
    return [Track.of(each) for each in found if each]


def _end_of_stay(piece: Track, fixes: Sequence[Point], first: int) -> int:
    """The last fix of the row from `first` that keeps close to its own middle, if that lasts long enough."""
    soonest = bisect_left(piece.times, fixes[first][0] + _STANDING_SECONDS, first)
    if soonest == len(fixes) or step_metres(fixes[first], fixes[soonest]) > SCATTER_METRES:
        return first
    (_, lats, lons), count = fixes[first], 1
    while first + count < len(fixes):
        fix = fixes[first + count]
        if step_metres((0, lats // count, lons // count), fix) > SCATTER_METRES:
            break
        lats, lons, count = lats + fix[1], lons + fix[2], count + 1
    return first + count - 1 if first + count > soonest else first


def _metres_along(piece: Track) -> float:
    fixes = list(piece)
    steps = [step_metres(one, other) for one, other in pairwise(fixes)]
    metres, place = 0.0, 0
    while place < len(steps):
        end = max(place + 1, _end_of_stay(piece, fixes, place))
        wound, straight = sum(steps[place:end]), step_metres(fixes[place], fixes[end])
        metres += straight if wound > _WINDING * max(straight, SCATTER_METRES) else wound
        place = end
    return metres


def length_of(line: Sequence[Track]) -> int:
    """Of a track's `pieces`. The scatter of fixes while a team stands still is no distance."""
    return round(sum(map(_metres_along, line)))
