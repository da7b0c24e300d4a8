from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.rules.sequences import Stop, match


def missed(codes, route, times=None):
    stops = [Stop(times[place] if times else place, code, place) for place, code in enumerate(route)]
    return "".join(match(codes, stops, in_order=True).missed)


def test_skipping_one_checkpoint_of_a_line_misses_only_that_one():
    assert missed("abcd", "acd") == "b"


def test_extra_visits_do_no_harm_and_going_back_repairs_the_order():
    assert missed("abc", "xacbxc") == ""


def test_a_line_that_returns_to_a_checkpoint_needs_both_visits():
    assert (missed("aba", "ab"), missed("aba", "aba")) == ("a", "")


def test_visits_with_the_same_time_follow_the_line():
    assert missed("abc", "bac", [60, 60, 120]) == ""


@given(st.text("abcd", min_size=1, max_size=6), st.text("abcdx", max_size=8))
def test_as_few_are_missed_as_any_reading_of_the_route_allows(codes, route):
    def follows(part):
        rest = iter(route)
        return all(code in rest for code in part)

    most = max(size for size in range(len(codes) + 1) if any(map(follows, combinations(codes, size))))
    assert len(missed(codes, route)) == len(codes) - most
