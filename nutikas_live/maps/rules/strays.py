"""Which fixes to believe. A stray is one that the team cannot have reached, as when a signal bounces off a cliff.

static/js/participant/strays.js does the same on the phone, and shared cases hold the two together.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import cos, hypot, radians

from nutikas_live.core.geography import METRES_IN_A_DEGREE
from nutikas_live.maps.model.tracks import MILLION, Track

# Of a millionth of a degree of latitude.
METRES = METRES_IN_A_DEGREE / MILLION
# Across a longer gap, the straight line between two fixes says nothing of where the team went.
LONGEST_GAP_SECONDS = 60
# Two good fixes of one spot can be this far apart.
SCATTER_METRES = 30
# In metres a second: what anyone may do at any moment, and a bicycle down a hill.
RUNNING, FASTEST = 5, 25
# Fixes that have agreed with each other for this long are believed, wherever they are.
LONGEST_DOUBT_SECONDS = 120
# A receiver's first fixes are its worst. They are on trial for so long, and until there are more than a few.
TRIAL_SECONDS = 30
FEW = 3
# How much of a team's pace is remembered from one step to the next.
_FADING = 0.9
# A step is timed as at least this long, so that scatter does not pass for speed.
_SHORTEST_TIMED_SECONDS = 5

# A time, a latitude and a longitude.
Point = Sequence[int]


def step_metres(one: Point, other: Point) -> float:
    """On flat ground, which is exact enough for a step, and quick."""
    east = (other[2] - one[2] + 180 * MILLION) % (360 * MILLION) - 180 * MILLION
    return METRES * hypot(other[1] - one[1], east * cos(radians(one[1] / MILLION)))


def _reaches(one: Point, other: Point, pace: float) -> bool:
    """A team can double its pace without warning."""
    speed = min(FASTEST, max(RUNNING, 2 * pace))
    return step_metres(one, other) <= SCATTER_METRES + speed * (other[0] - one[0])


def is_possible(one: Point, other: Point) -> bool:
    return _reaches(one, other, FASTEST)


def _pace_of(one: Point, other: Point) -> float:
    return step_metres(one, other) / max(_SHORTEST_TIMED_SECONDS, other[0] - one[0])


def _is_gap(one: Point, other: Point) -> bool:
    return other[0] - one[0] > LONGEST_GAP_SECONDS


class StrayFilter:
    """Takes fixes in order of time, and gives back those that it believes.

    A fix that is out of reach of the last believed one is doubted until later ones show what it was. If they come
    back, it was a stray. If they go on from it, the team has speeded up, and it is given back with them.
    """

    def __init__(self) -> None:
        self._last: Point = ()
        self._pace = 0.0
        # The first fixes of all, or after a gap. Later ones can outvote them.
        self.on_trial: list[Point] = []
        self.doubted: list[Point] = []

    def add(self, fix: Point) -> list[Point]:
        last, doubted = self._last, self.doubted
        if not last:
            return self._believe([fix])
        if doubted and (step_metres(last, fix) <= step_metres(doubted[-1], fix) or not is_possible(doubted[-1], fix)):
            doubted.clear()
        is_in_reach = _reaches(last, fix, self._pace)
        if not doubted:
            if is_in_reach:
                return self._believe([fix])
            doubted.append(fix)
            return []
        before, began_with_a_jump = doubted[-1], not is_possible(last, doubted[0])
        if is_in_reach and began_with_a_jump and (len(doubted) == 1 or _is_gap(before, fix)):
            return self._believe([fix])
        doubted.append(fix)
        pace = max(self._pace, _pace_of(before, fix))
        if not began_with_a_jump and _reaches(last, doubted[0], pace):
            return self._believe(doubted)
        is_in_reach = is_in_reach or (not began_with_a_jump and _reaches(last, fix, pace))
        # Time alone brings any spot within reach, so a few fixes there prove nothing.
        is_over = (is_in_reach and len(doubted) > FEW) or fix[0] - doubted[0][0] >= LONGEST_DOUBT_SECONDS
        if self.on_trial and len(doubted) - len(self.on_trial) >= (FEW - 1 if is_over else FEW):
            self._last, self._pace, self.on_trial = (), 0.0, []
            return self._believe(doubted)
        return self._believe(doubted) if is_over else []

    def is_settled_by(self, fix: Point) -> bool:
        """Adds it, and says whether that ended a doubt or a trial."""
        had_doubts, had_trial = bool(self.doubted), bool(self.on_trial)
        self.add(fix)
        return (had_doubts and not self.doubted) or (had_trial and not self.on_trial)

    def _believe(self, fixes: list[Point]) -> list[Point]:
        self.doubted, sure = [], list[Point]()
        for fix in fixes:
            last, self._last = self._last, fix
            if last and is_possible(last, fix):
                self._pace = max(_FADING * self._pace, _pace_of(last, fix))
            if not last or _is_gap(last, fix):
                sure += self.on_trial
                self.on_trial = [fix]
            elif not self.on_trial:
                sure.append(fix)
            else:
                self.on_trial.append(fix)
                if len(self.on_trial) > FEW and fix[0] - self.on_trial[0][0] >= TRIAL_SECONDS:
                    sure += self.on_trial
                    self.on_trial = []
        return sure

    def rest(self) -> list[Point]:
        """Those on trial that are believed if no more fixes come."""
        trial, doubted = self.on_trial, self.doubted
        if not trial or len(trial) > len(doubted):
            return trial
        if len(trial) < len(doubted):
            return doubted
        return [*trial, *doubted] if is_possible(trial[-1], doubted[0]) else []


def sifted(track: Track) -> tuple[Track, int | None]:
    """Without its strays, and the time from which later fixes could still overturn it."""
    strays = StrayFilter()
    sure, rest = [each for fix in track for each in strays.add(fix)], strays.rest()
    return Track.of(sure + rest), rest[0][0] if rest else None


def without_strays(track: Track) -> Track:
    is_calm = all(_reaches(one, other, 0) for one, other in pairwise(track))
    return track if is_calm else sifted(track)[0]
