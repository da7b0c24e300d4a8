from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import PublicMarking
from nutikas_live.rogaine.rules.progress import curve


def team(**fields):
    return Team("t", "c", "k", 1, "Foxes", "Mari", "code", 0, **fields)


def marking(dt, score, checkpoint, bonus=0):
    return PublicMarking("m", "t", "Foxes", dt, score, Kind.REGULAR, checkpoint, bonus)


def test_a_bonus_comes_with_its_first_visit_and_a_penalty_with_the_finish():
    foxes = team(start_dt=10, finish_dt=500, score=30, bonus=3, penalty=5, final_score=28)
    markings = [marking(50, 10, "a"), marking(120, 0, "a"), marking(150, 20, "b", 3)]
    assert curve(foxes, markings) == [(10, 0), (50, 10), (150, 33), (500, 28)]


def test_a_team_that_has_not_started_has_no_curve():
    assert curve(team(), []) == []


@given(
    st.lists(st.builds(marking, st.integers(-50, 900), st.integers(0, 50), st.sampled_from("abcd"))),
    st.none() | st.integers(0, 600),
    st.integers(0, 20),
    st.integers(0, 300),
)
def test_a_curve_runs_forward_from_the_start_and_ends_on_the_final_score(markings, finish, bonus, final_score):
    steps = curve(team(start_dt=10, finish_dt=finish, bonus=bonus, final_score=final_score), markings)
    times = [time for time, _ in steps]
    assert times == sorted(set(times))
    assert times[0] == 10
    assert finish is None or times[-1] == max(10, finish)
    assert steps[-1][1] == final_score
