from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.model import Contest, Kind, PublicMarking, Team
from nutikas_live.rogaine.rules.progress import curve

WITH_BONUS = Contest("c", "o", "Spring", 0, 0, 9000, bonus_start=100, bonus_end=200, bonus_per_marking=3)


def team(**fields):
    return Team("t", "c", "k", 1, "Foxes", "Mari", "code", 0, **fields)


def marking(dt, score, checkpoint):
    return PublicMarking("m", "t", "Foxes", dt, score, Kind.REGULAR, checkpoint)


def test_a_bonus_comes_with_its_first_visit_and_a_penalty_with_the_finish():
    foxes = team(start_dt=10, finish_dt=500, score=30, bonus=3, penalty=5, final_score=28)
    markings = [marking(50, 10, "a"), marking(120, 0, "a"), marking(150, 20, "b")]
    assert curve(foxes, markings, WITH_BONUS) == [(10, 0), (50, 10), (150, 33), (500, 28)]


def test_a_team_that_has_not_started_has_no_curve():
    assert curve(team(), [], WITH_BONUS) == []


@given(
    st.lists(st.builds(marking, st.integers(-50, 900), st.integers(0, 50), st.sampled_from("abcd"))),
    st.none() | st.integers(0, 600),
    st.integers(0, 20),
    st.integers(0, 300),
)
def test_a_curve_runs_forward_from_the_start_and_ends_on_the_final_score(markings, finish, bonus, final_score):
    steps = curve(team(start_dt=10, finish_dt=finish, bonus=bonus, final_score=final_score), markings, WITH_BONUS)
    times = [time for time, _ in steps]
    assert times == sorted(set(times))
    assert times[0] == 10
    assert finish is None or times[-1] == max(10, finish)
    assert steps[-1][1] == final_score
