"""Properties of the judge. Every race here starts at 0."""

import json

from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.decisions import Adjustment, Decisions, SetBy, SetTime
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.rules.judge import judge
from nutikas_live.rogaine.rules.rulebook import Rulebook
from tests.support.contest import COURSE
from tests.support.strategies import class_rules

CONTEST = Contest("contest", "club", "Race", 0, 0, 9999, bonus_start=500, bonus_end=1000, bonus_per_marking=3)
CHECKPOINTS = {code: Checkpoint(code, "contest", code, code, kind, score) for code, (kind, score, _) in COURSE.items()}

seconds = st.integers(0, 2000)
visits = st.lists(st.tuples(st.sampled_from(["31", "42", "53", "W"]), st.integers(-200, 2000)), max_size=15)


def classes(rules):
    limits = seconds, st.none() | st.integers(1, 2000), st.integers(1, 300), st.integers(0, 9), rules.map(json.dumps)
    return st.builds(lambda *values: ContestClass("class", "contest", "Open", 1, *values), *limits)


plain, varied = classes(st.just({})), classes(class_rules)


def judged(contest_class, route, finish=None, jury=(), counted=False):
    facts = [Fact("", "contest", "team", code, None, dt, dt, 9000, counted=counted) for code, dt in route]
    adjustments = tuple(Adjustment("", "team", points, "Jury", 0) for points in jury)
    times = SetTime("", "team", Kind.START, SetBy.TYPED, 0), SetTime("", "team", Kind.FINISH, SetBy.TYPED, finish)
    return judge(facts, Decisions(times, adjustments), Rulebook(CONTEST, contest_class, CHECKPOINTS))


def totals(result):
    return *result.totals, result.lacks_required


@given(plain, visits, seconds, st.booleans())
def test_each_regular_checkpoint_earns_once_on_its_earliest_visit_that_counts(contest_class, route, finish, counted):
    result = judged(contest_class, route, finish, counted=counted)
    counting = [(code, dt) for code, dt in route if counted or -120 <= dt <= finish]
    first = {code: dt for code, dt in sorted(counting, reverse=True) if CHECKPOINTS[code].kind == Kind.REGULAR}
    assert (
        result.totals.score
        == sum(CHECKPOINTS[code].score for code in first)
        == sum(each.points for each in result.earned)
    )
    assert result.totals.bonus == 3 * sum(500 <= dt <= 1000 for dt in first.values())


@given(varied, visits, st.none() | seconds, st.randoms())
def test_neither_the_order_of_the_visits_nor_their_repetition_matters(contest_class, route, finish, chance):
    again = chance.sample(route, len(route)) + route[::2]
    assert totals(judged(contest_class, again, finish)) == totals(judged(contest_class, route, finish))


@given(varied, visits, seconds, st.lists(st.integers(-50, 50), max_size=4))
def test_the_final_score_is_the_sum_with_its_floor_and_nothing_over_time(contest_class, route, finish, jury):
    before = judged(contest_class, route, finish)
    expected = before.totals.score + before.totals.bonus - before.totals.penalty + sum(jury)
    expected = expected if contest_class.rules.negative else max(0, expected)
    over_time = finish > (contest_class.max_duration or finish)
    assert judged(contest_class, route, finish, jury).totals.final_score == (0 if over_time else expected)


@given(varied, visits, visits, seconds)
def test_more_visits_never_cost_points_or_a_place(contest_class, route, more, finish):
    few, many = judged(contest_class, route, finish), judged(contest_class, route + more, finish)
    assert many.totals.score >= few.totals.score
    assert many.totals.penalty <= few.totals.penalty
    assert many.lacks_required <= few.lacks_required


@given(plain, visits, seconds, seconds)
def test_a_later_finish_never_pays_for_the_same_visits(contest_class, route, finish, later):
    sooner = judged(contest_class, route, finish, counted=True)
    assert judged(contest_class, route, finish + later, counted=True).totals.final_score <= sooner.totals.final_score
