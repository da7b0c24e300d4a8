"""Puts a file's fixes in order of time, although its segments may be out of order, or its watch's clock was set."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from statistics import median_low

from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.strays import (
    FASTEST,
    LONGEST_GAP_SECONDS,
    RUNNING,
    SCATTER_METRES,
    Point,
    is_possible,
    step_metres,
)

# A file whose time goes back more often than this is shuffled, or has the newest fix first.
_MOST_STEPS_BACK = 20
# A clock that steps forward looks just like a rest, so only a step longer than any rest is taken for a wrong date.
_LONGEST_REST_SECONDS = 24 * 3600
# Two recordings that begin at one spot within this time are of one start.
_SAME_START_SECONDS = 300

_time = itemgetter(0)


@dataclass(slots=True)
class _Stretch:
    """Fixes in a row with no step of the clock among them. Each has its segment's number as a fourth item."""

    fixes: Sequence[Point]
    shift: int = 0

    @property
    def shifted(self) -> list[Point]:
        return [(dt + self.shift, *rest) for dt, *rest in self.fixes] if self.shift else list(self.fixes)


def in_order(fixes: Sequence[Point]) -> Track:
    """Each fix is a time, a latitude, a longitude and its segment's number, and they come in the file's order.

    Where the clock was set, the reading that most of the fixes have is the one that stands.
    """
    steps = [other[0] - one[0] for one, other in pairwise(fixes)]
    if sum(each < 0 for each in steps) > min(_MOST_STEPS_BACK, len(steps) // 2):
        return Track.of(sorted(fixes, key=_time))
    usual = min(LONGEST_GAP_SECONDS, median_low([each for each in steps if each >= 0] or [1]))
    cuts = [place for place, step in enumerate(steps, 1) if not 0 <= step <= LONGEST_GAP_SECONDS + usual]
    stretches = [_Stretch(fixes[first:end]) for first, end in pairwise([0, *cuts, len(fixes)])]
    _undo_forward_steps(stretches, usual)
    whole, shift = list[Point](), 0
    for row in _rows(stretches):
        more = [fix for each in row for fix in _Stretch(each.fixes, each.shift + shift).shifted]
        if whole and _is_second_watch(whole, more):
            more = [fix for fix in more if not whole[0][0] <= fix[0] <= whole[-1][0]]
        elif whole and _was_set_back(whole, more, usual):
            walk = round(step_metres(whole[-1], more[0]) / RUNNING)
            step = whole[-1][0] + (usual if _goes_on(whole[-1], more[0], usual) else walk) - more[0][0]
            more, shift = _Stretch(more, step).shifted, shift + step
        for each in row:
            each.shift += shift
        whole = sorted(whole + more, key=_time)
    counts = dict.fromkeys((each.shift for each in stretches), 0)
    for each in stretches:
        counts[each.shift] += len(each.fixes)
    return Track.of(_Stretch(whole, -max(counts, key=counts.__getitem__)).shifted)


def _goes_on(one: Point, other: Point, usual: int) -> bool:
    """Whether only the clock says that this is no ordinary step."""
    return step_metres(one, other) <= SCATTER_METRES + FASTEST * usual


def _undo_forward_steps(stretches: Sequence[_Stretch], usual: int) -> None:
    """Those to another date, and those that only undo the step before or are undone by the next."""
    for place in range(1, len(stretches)):
        before, stretch = stretches[place - 1 : place + 1]
        one, other = before.fixes[-1], stretch.fixes[0]
        stretch.shift, step = before.shift, other[0] - one[0] - usual
        if one[3] != other[3] or not _goes_on(one, other, usual):
            continue
        earlier = stretches[place - 2] if place > 1 else None
        step_before = before.fixes[0][0] - earlier.fixes[-1][0] - usual if earlier else 0
        if earlier and abs(step) > LONGEST_GAP_SECONDS and abs(step + step_before) <= usual + 1:
            before.shift, stretch.shift = earlier.shift + step, earlier.shift
        elif step > _LONGEST_REST_SECONDS:
            stretch.shift -= step


def _rows(stretches: Sequence[_Stretch]) -> list[list[_Stretch]]:
    """A new row begins where time still goes back."""
    rows = [[stretches[0]]]
    for before, stretch in pairwise(stretches):
        if stretch.fixes[0][0] + stretch.shift < before.fixes[-1][0] + before.shift:
            rows.append([])
        rows[-1].append(stretch)
    return rows


def _is_second_watch(whole: Sequence[Point], more: Sequence[Point]) -> bool:
    """Some programs put the tracks of both members, or one track twice, into one file."""
    one, other = sorted((whole[0], more[0]), key=_time)
    is_long = min(whole[-1][0], more[-1][0]) - other[0] > other[0] - one[0]
    is_together = other[0] - one[0] <= _SAME_START_SECONDS and step_metres(one, other) <= 2 * SCATTER_METRES
    return whole[-1][3] != more[0][3] and is_together and is_long


def _was_set_back(whole: Sequence[Point], more: Sequence[Point], usual: int) -> bool:
    """Whether `more`, which is next in the file but not in time, came after all the rest."""
    first, end = bisect_right(whole, more[0][0], key=_time), bisect_left(whole, more[-1][0], key=_time)
    if first < end:
        # Sorting by time would zigzag between two parts of the route, if the file's order is the true one.
        around = whole[max(0, first - 1) : end + 1]
        in_file = _metres(around) + _metres(more) + step_metres(whole[-1], more[0])
        return _metres(sorted([*around, *more], key=_time)) > in_file + SCATTER_METRES
    fits = first < len(whole) and whole[first][0] - more[-1][0] <= LONGEST_GAP_SECONDS + usual
    is_one_segment = whole[-1][3] == more[0][3] and _goes_on(whole[-1], more[0], usual)
    return is_one_segment and not (fits and is_possible(more[-1], whole[first]))


def _metres(fixes: Sequence[Point]) -> float:
    return sum(step_metres(one, other) for one, other in pairwise(fixes))
