"""The search for the most points within a length."""

from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from nutikas_live.maps.rules.best_route import Question, best_found
from tests.support.gps import place

spots = st.tuples(st.builds(complex, st.integers(-900, 900), st.integers(-900, 900)), st.integers(0, 9))


@settings(max_examples=40)
@given(st.lists(spots, min_size=7, max_size=7), st.lists(st.integers(0, 6), min_size=3, max_size=6))
def test_on_a_small_course_it_finds_as_much_as_trying_every_route(course, own):
    question = Question([place(point) for point, _ in course], [points for _, points in course], own)
    first, last, limit = own[0], own[-1], question.length(own) + 0.001
    others = set(range(7)) - {first, last}
    every = ([first, *middle, last] for count in range(len(others) + 1) for middle in permutations(others, count))
    most = max(question.worth(route) for route in every if question.length(route) <= limit)

    found = best_found(question, effort=400_000)
    assert (found[0], found[-1], question.worth(found)) == (first, last, most)
    assert question.length(found) <= limit
