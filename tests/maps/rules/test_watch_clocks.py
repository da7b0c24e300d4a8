"""A file's fixes get their true order and times, whatever its watch's clock did."""

import random

import pytest

from nutikas_live.maps.model.tracks import Track, fix_of
from nutikas_live.maps.rules.watch_clocks import in_order
from tests.support.gps import place, run

# It ends where it began, so its end leads on to its beginning as well as any fix leads to the next.
LOOP = run("S", "31", "42", "53", "F")[:-1]
DAY = 24 * 3600


def fixes_of(*segments):
    return [(*fix_of(time, *place(at))[:3], number) for number, each in enumerate(segments) for time, at in each]


def off(seconds, first, end=None):
    return [(time + seconds * (first <= n < (end or len(LOOP))), at) for n, (time, at) in enumerate(LOOP)]


def swapped(place):
    return [*LOOP[:place], LOOP[place + 1], LOOP[place], *LOOP[place + 2 :]]


FILES = {
    **{f"set back {seconds} s late on": [off(-seconds, 80)] for seconds in (20, 190, 3600, 7 * DAY)},
    **{f"{seconds} s ahead at first": [off(seconds, 0, 20)] for seconds in (20, 190, 3600, 7 * DAY)},
    "set back between two laps": [off(-190, 80)[:80], off(-190, 80)[80:]],
    "the wrong year at first": [off(-900 * DAY, 0, 20)],
    "an hour ahead for a while": [off(3600, 30, 40)],
    "an hour behind for a while": [off(-3600, 30, 40)],
    "one fix from the future": [off(9 * DAY, 30, 31)],
    "one fix from the past": [off(-9 * DAY, 30, 31)],
    "two segments out of order": [LOOP[50:], LOOP[:50]],
    "two halves out of order in one segment": [LOOP[50:] + LOOP[:50]],
    "four segments out of order": [LOOP[75:], LOOP[25:50], LOOP[:25], LOOP[50:75]],
    "two fixes swapped": [swapped(30)],
    "one fix written late": [[*LOOP[:30], *LOOP[31:60], LOOP[30], *LOOP[60:]]],
    "newest first": [LOOP[::-1]],
    "shuffled": [random.Random(1).sample(LOOP, len(LOOP))],
    "the same track twice": [LOOP, LOOP],
    "both members' watches": [LOOP, [(time, at + 9) for time, at in LOOP[2:]]],
}


@pytest.mark.parametrize("file", FILES)
def test_the_true_track_is_found(file):
    assert list(in_order(fixes_of(*FILES[file]))) == list(Track.of(fixes_of(LOOP)))


@pytest.mark.parametrize("seconds", [600, 3600])
def test_a_rest_with_the_watch_stopped_keeps_its_time_in_any_order(seconds):
    fixes = off(seconds, 50)
    for segments in [fixes], [fixes[:50], fixes[50:]], [fixes[50:], fixes[:50]]:
        assert list(in_order(fixes_of(*segments))) == list(Track.of(fixes_of(fixes)))
