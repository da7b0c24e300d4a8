"""A checkpoint that is voided with 0 points is out of the race."""

import pytest

from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER


async def set_points(contest, code, score):
    checkpoint = contest.checkpoints[code]
    await contest.organiser.put(f"{ORGANISER}/check-points/{checkpoint['id']}", checkpoint | {"score": score})


@pytest.fixture(autouse=True)
def _scans_are_in_the_past(contest, clock):
    clock.advance(HOUR)


async def test_it_pays_no_bonus(contest):
    await contest.edit(bonusTimeStart=at(0), bonusTimeEnd=at(HOUR), bonusPerMarking=3)
    team = await (await contest.team()).run("31", "42")
    await set_points(contest, "42", 0)
    assert await team.totals() == (10, 3, 0, 13)


@pytest.mark.parametrize("in_order", [False, True])
@pytest.mark.parametrize("penalty", [{}, {"penalty": 15}])
async def test_it_is_not_required_until_it_has_points_again(contest, in_order, penalty):
    await contest.rules(required={"codes": ["31", "42", "53"], "inOrder": in_order, **penalty})
    team = await (await contest.team()).run("31", "53", finish=HOUR)
    missed = await team.details()
    await set_points(contest, "42", 0)
    details = await team.details()
    assert (details["status"], details["rank"], details["finalScore"]) == ("finished", 1, 40)
    assert "42" not in " ".join((await team.activation())["rules"]["sentences"])
    await set_points(contest, "42", 20)
    assert await team.details() == missed != details


async def test_no_set_needs_it_and_a_set_of_nothing_else_pays_nobody(contest):
    await contest.rules(sets=[{"codes": ["31", "42"], "points": 7}, {"codes": ["42"], "points": 100}])
    team = await (await contest.team()).run("31")
    await set_points(contest, "42", 0)
    assert await team.totals() == (10, 7, 0, 17)


async def test_the_course_is_cleared_without_it(contest):
    await contest.rules(clearBonus={"unit": 600, "points": 2})
    team = await (await contest.team()).run("31", "53", finish=1800)
    await set_points(contest, "42", 0)
    assert await team.totals() == (40, 6, 0, 46)
