"""Totals that an organiser types."""

import pytest

from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, queued


@pytest.fixture
async def team(contest, clock):
    clock.advance(3 * HOUR)
    return await (await contest.team()).run("31", "42", finish=1800)


async def typed_line(team):
    return [line["points"] for line in (await team.explanation())["lines"] if line["kind"] == "typed"]


async def test_totals_that_are_left_out_stay(organiser, contest, team):
    body = {"name": "Hares", "memberNames": "Mari", "contestClassId": contest.class_id}
    await organiser.put(team.path, body)
    assert (await team.totals(), await typed_line(team)) == ((30, 0, 0, 30), [])
    await team.edit(score=50, finalScore=50)
    await organiser.put(team.path, body)
    assert (await team.totals(), await typed_line(team)) == ((50, 0, 0, 50), [20])


@pytest.mark.parametrize("typed", [{"score": 130, "finalScore": 130}, {"finalScore": 130}], ids=str)
async def test_a_typed_total_outlasts_everything_but_a_rescore(organiser, contest, team, typed):
    await team.edit(**typed)
    console, page = await Console.of(contest), f"/teams/{team.id}"
    marking = (await team.markings())[1]
    for step, more in [
        (lambda: organiser.post(f"{team.path}/adjustments", {"points": 5, "reason": "Jury"}), 5),
        (lambda: organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "53", "dt": at(900)}]}), 35),
        (lambda: console.submit(f"/markings/{marking['id']}", "delete"), 25),
        (lambda: team.batch(queued("31", 1000)), 35),
        (lambda: console.submit(page, "save", name="Hares"), 35),
        (lambda: contest.rules(sets=[{"codes": ["31"], "points": 2}]), 37),
        (lambda: organiser.put(f"{ORGANISER}/user-teams/{team.user_team_id}/clock", {"clockError": 5}), 37),
    ]:
        await step()
        assert ((await team.totals())[3], await typed_line(team)) == (130 + more, [100])
    await console.submit(page, "rescore")
    assert ((await team.totals())[3], await typed_line(team)) == (67, [])


async def test_an_edit_of_a_marking_is_offset_and_the_marking_shows_the_points_that_were_sent(organiser, team):
    _, first, second, _ = await team.markings()
    edited = await organiser.put(f"{ORGANISER}/markings/{first['id']}", first | {"score": 4})
    await organiser.delete(f"{ORGANISER}/markings/{second['id']}")
    assert (edited["score"], await team.totals(), await typed_line(team)) == (4, (30, 0, 0, 30), [20])
    await team.edit("?rescore=true")
    assert ((await team.markings())[1]["score"], await team.totals()) == (10, (10, 0, 0, 10))


async def test_a_total_typed_past_the_cut_off_is_not_added_once_the_team_is_within_it(contest, team):
    console = await Console.of(contest)
    await team.edit(finishDT=at(2 * HOUR + 60), penalty=61, finalScore=25)
    await console.submit(f"/teams/{team.id}", "withdraw_time")
    assert await team.totals() == (30, 0, 0, 30)
