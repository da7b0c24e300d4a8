"""When a track came near a checkpoint, and how a track is kept."""

from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.maps.model.tracks import Track, fix_of
from nutikas_live.maps.rules.passes import Circles
from nutikas_live.rogaine.model.contests import Checkpoint, Kind
from tests.support.gps import place, run


def passes(fixes, spots, kind=Kind.REGULAR):
    course = [Checkpoint(str(n), "", "", str(n), kind, 1, *map(str, place(spot))) for n, spot in enumerate(spots)]
    return Circles(course, 25).passes(Track.of(fix_of(time, *place(point)) for time, point in fixes))


def test_the_line_between_two_fixes_counts_and_dates_the_pass():
    [found] = passes([(0, -60 + 24j), (40, 60 + 24j)], [0j])
    assert (found.dt, round(found.metres)) == (20, 24)
    assert passes([(0, -60 + 26j), (40, 60 + 26j)], [0j]) == []


def test_nothing_is_known_of_a_long_gap_or_a_jump():
    assert passes([(0, -60 + 0j), (61, 60 + 0j)], [0j]) == passes([(0, -600 + 0j), (5, 600 + 0j)], [0j]) == []


def test_coming_back_is_another_pass_but_standing_there_is_not():
    assert [each.dt for each in passes(run(-90j, 0j, 900, 90j, -90j), [0j])] == [30, 990]


def test_a_start_is_dated_by_the_end_of_the_wait_there():
    [found] = passes(run(-90j, 0j, 12j, 600, 200j), [0j], Kind.START)
    assert 600 < found.dt <= 640


def test_a_finish_is_dated_by_the_arrival_however_close_the_team_comes_while_it_rests():
    [found] = passes(run(-90j, -15j, 600, 0j, 200j), [0j], Kind.FINISH)
    assert found.dt == 25


points = st.builds(complex, st.integers(-450, 450), st.integers(-300, 300))


@given(st.lists(points, min_size=2, max_size=70), st.lists(points, max_size=25))
def test_the_cells_hide_no_checkpoint(way, spots):
    def distance(spot, one, other):
        share = ((spot - one) / (other - one)).real if other != one else 0
        return abs(one + min(1, max(0, share)) * (other - one) - spot)

    steps = [(one, other) if abs(other - one) < 990 else (other, other) for one, other in pairwise([way[0], *way])]
    found = {int(each.checkpoint.id) for each in passes([(50 * n, at) for n, at in enumerate(way)], spots)}
    assert found >= {n for n, spot in enumerate(spots) if any(distance(spot, *step) < 24.5 for step in steps)}
    assert all(any(distance(spots[n], *step) < 25.5 for step in pairwise(way)) for n in found)


@given(st.lists(st.tuples(st.integers(0, 2**37), *[st.integers(-180_000_000, 180_000_000)] * 2), min_size=1))
def test_a_track_comes_back_from_storage_whole_and_keeps_its_ends_when_thinned(fixes):
    track = Track.of(sorted(fixes))
    assert list(Track.unpacked(track.packed())) == list(track)
    thinned = list(track.every(1000))
    assert (thinned[0], thinned[-1]) == (min(fixes), max(fixes))
    assert all(later[0] - earlier[0] >= 1000 for earlier, later in pairwise(thinned[:-1]))
