import pytest
from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.rules.lateness import late_penalty
from tests.support.lateness import WORKED_CASES, class_with


@pytest.mark.parametrize(("rules", "late", "penalty"), WORKED_CASES)
def test_the_worked_cases(rules, late, penalty):
    assert late_penalty(3600 + late, class_with(rules)) == penalty


@given(st.integers(1, 300), st.integers(0, 9), st.integers(0, 6000))
def test_a_single_rate_is_charged_for_each_unit_begun(unit, rate, elapsed):
    assert late_penalty(elapsed, class_with({}, unit, rate)) == len(range(3600, elapsed, unit)) * rate


def test_a_penalty_always_fits_its_column():
    assert late_penalty(10_000 * 365 * 86400, class_with({}, 1, 2**31 - 1)) == 2**31 - 1
