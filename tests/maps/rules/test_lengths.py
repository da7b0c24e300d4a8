"""What counts as distance."""

import random

import pytest

from nutikas_live.maps.model.tracks import Track, fix_of
from nutikas_live.maps.rules.lengths import length_of, pieces
from nutikas_live.maps.rules.strays import without_strays
from tests.support.gps import place, run


def scattered(fixes, first, last, metres):
    chance = random.Random(1)
    errors = (complex(chance.gauss(0, metres), chance.gauss(0, metres)) for _ in fixes)
    return [(time, at + error * (first < time < last)) for (time, at), error in zip(fixes, errors, strict=True)]


CASES = {
    "moved in a pause": ([*run(0j, 900j), *run(3000j, 3900j, start=1200)], 1800, 2),
    "moved in a short pause": ([*run(0j, 900j), *run(1200j, 2100j, start=400)], 1800, 2),
    "a fix between two pauses": ([*run(0j, 900j), (900, 2000j), *run(3000j, 3900j, start=1500)], 1800, 3),
    "moved in no time, for good": ([*run(0j, 900j), *run(3000j, 3900j, start=305)], 1800, 2),
    "a clock that steps an hour on": ([*run(0j, 900j, every=20), *run(960j, 1800j, start=3920, every=20)], 1800, 1),
    "a tracker that sends seldom": (run(0j, 1800j, every=150), 1800, 1),
    "a slow climb": (run(0j, 900j, 900 + 900j, speed=0.3, every=1), 1800, 1),
    "out to a checkpoint and back": (run(0j, 900j, 0j, every=1), 1800, 1),
    **{
        f"standing, with {metres} m of scatter every {every} s": (
            scattered(run(0j, 900j, 1800, 1800j, every=every), 300, 2100, metres),
            1800,
            1,
        )
        for metres, every in ((1, 1), (3, 1), (6, 1), (5, 5), (5, 20))
    },
}


@pytest.mark.parametrize("case", CASES)
def test_only_the_way_that_the_team_made_is_drawn_and_measured(case):
    fixes, metres, count = CASES[case]
    line = pieces(without_strays(Track.of(fix_of(time, *place(point)) for time, point in fixes)))
    assert (length_of(line), len(line)) == (pytest.approx(metres, rel=0.03), count)
