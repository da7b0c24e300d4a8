"""Properties of points and penalties."""

from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.model import Checkpoint, Contest, ContestClass, Kind, Marking, Team
from nutikas_live.rogaine.rules import scoring

seconds = st.integers(0, 2000)
classes = st.builds(
    lambda *rules: ContestClass("class", "contest", "Open", 1, *rules),
    seconds,
    st.none() | st.integers(1, 2000),
    st.integers(1, 300),
    st.integers(0, 9),
)
courses = st.lists(st.tuples(st.sampled_from(Kind), st.integers(0, 90)), min_size=6, max_size=6).map(
    lambda rows: {str(n): Checkpoint(str(n), "contest", f"QR-{n}", str(n), *row) for n, row in enumerate(rows)}
)
visits = st.lists(st.tuples(st.sampled_from("012345"), seconds), max_size=15)
adjustments = st.lists(st.integers(-50, 50), max_size=4)
CONTEST = Contest("contest", "club", "Race", 0, 0, 9999, bonus_start=500, bonus_end=1000, bonus_per_marking=3)


def scored(rules, course, route, elapsed=None, jury=()):
    team = Team("team", "contest", "class", 1, "Foxes", "", "", 0, 0, elapsed, 11, 12, 13, 14)
    markings = [Marking("", "contest", "team", None, code, dt, dt, dt, score=99) for code, dt in route]
    scoring.rescore(CONTEST, rules, team, markings, course, jury)
    return team, markings


@given(classes, seconds)
def test_the_penalty_is_the_rate_for_each_unit_begun(rules, elapsed):
    units_begun = len(range(rules.duration, elapsed, rules.over_duration_unit))
    assert scoring.late_penalty(elapsed, rules) == units_begun * rules.over_duration_penalty


def test_a_penalty_always_fits_its_column():
    harsh = ContestClass("class", "contest", "Open", 1, 0, None, 1, 2**31 - 1)
    assert scoring.late_penalty(10_000 * 365 * 86400, harsh) == 2**31 - 1


@given(classes, courses, visits)
def test_each_regular_checkpoint_earns_once_on_its_first_visit(rules, course, route):
    team, markings = scored(rules, course, route)
    first = {code: dt for code, dt in reversed(route) if course[code].kind == Kind.REGULAR}
    assert team.score == sum(course[code].score for code in first) == sum(each.score for each in markings)
    assert team.bonus == 3 * sum(500 <= dt <= 1000 for dt in first.values())
    assert (team.penalty, team.final_score) == (0, team.score + team.bonus)


@given(classes, courses, visits, seconds, adjustments)
def test_the_final_score_is_the_sum_but_never_negative_and_nothing_over_time(rules, course, route, elapsed, jury):
    plain, _ = scored(rules, course, route, elapsed)
    team, _ = scored(rules, course, route, elapsed, jury)
    expected = max(0, plain.score + plain.bonus - plain.penalty + sum(jury))
    assert team.final_score == (0 if elapsed > (rules.max_duration or elapsed) else expected)


@given(classes, courses, visits, visits, seconds, seconds)
def test_more_visits_never_cost_and_a_later_finish_never_pays(rules, course, route, more, elapsed, later):
    base = scored(rules, course, route, elapsed)[0].final_score
    assert scored(rules, course, route + more, elapsed)[0].final_score >= base
    assert scored(rules, course, route, elapsed + later)[0].final_score <= base


@given(classes, courses, visits, seconds, st.integers(-50, 50))
def test_withdrawing_an_adjustment_restores_the_totals(rules, course, route, elapsed, points):
    team, _ = scored(rules, course, route, elapsed, [points])
    scoring.adjust(team, rules, points, undo=True)
    assert team == scored(rules, course, route, elapsed)[0]
