"""A jury's points."""

from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER


async def test_adjustments_count_by_their_sign_and_outlast_the_finish_and_a_rescore(organiser, contest):
    team = await contest.team("Foxes", "S", "53")
    path = f"{team.path}/adjustments"
    award = await organiser.post(path, {"points": 15, "reason": "Stolen flag"}, expect=201)
    assert award == {"id": award["id"], "teamId": team.id, "points": 15, "reason": "Stolen flag", "createdDT": at(0)}
    fine = await organiser.post(path, {"points": -4, "reason": "Out of bounds"})
    assert await team.totals() == (30, 15, 4, 41)
    await team.scan("F", HOUR + 120)
    assert await team.totals() == (30, 15, 6, 39)
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    for adjustment, totals in (fine, (30, 15, 2, 43)), (award, (30, 0, 2, 28)):
        assert await organiser.delete(f"{ORGANISER}/adjustments/{adjustment['id']}", expect=200) == adjustment
        assert await team.totals() == totals
    await organiser.delete(f"{ORGANISER}/adjustments/{award['id']}", expect=404)


async def test_an_adjustment_needs_points_and_a_reason(organiser, contest):
    path = f"{(await contest.team()).path}/adjustments"
    for body in {"points": 5}, {"points": 5, "reason": " "}, {"points": 0, "reason": "Jury"}:
        await organiser.post(path, body, expect=400)


async def test_an_award_does_not_rescue_a_team_over_the_longest_time(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.scan("F", 3 * HOUR)
    await organiser.post(f"{team.path}/adjustments", {"points": 500, "reason": "Jury"})
    assert await team.totals() == (0, 500, 120, 0)
