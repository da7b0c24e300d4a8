"""Scans that wait for a start, however that start comes."""

from tests.support.clock import at
from tests.support.contest import ORGANISER, queued


async def test_a_stray_finish_before_the_start_ends_no_race_by_the_servers_clock(contest):
    await contest.settings(serverClock=True)
    team = await contest.team()
    reply = await team.batch(queued("F", -930), queued("S", -900), queued("31", -600), queued("F", -5))
    assert [scan["outcome"] for scan in reply["scans"]] == ["held", "accepted", "accepted", "accepted"]
    assert await team.totals() == (10, 0, 0, 10)


async def test_a_start_moved_after_the_finish_counts_the_visits_that_it_covers(contest):
    team = await contest.team()
    await team.batch(queued("31", -500), queued("42", -721))
    await team.batch(queued("S", -100), queued("F", -10))
    assert (await team.totals(), await contest.held()) == ((0, 0, 0, 0), [])
    await team.edit("?rescore=true", startDT=at(-600))
    assert await team.totals() == (10, 0, 0, 10)


async def test_a_team_that_is_sent_back_whole_with_its_first_start_gets_the_points_that_waited(contest):
    team = await contest.team()
    await team.batch(queued("31", -500))
    assert (await team.edit(startDT=at(-600)))["finalScore"] == 10
    assert await contest.organiser.post(f"{contest.path}/rescore") == {"teams": []}


async def test_saving_a_start_marking_does_not_undo_a_moved_start(contest):
    team = await contest.team("Foxes", "S")
    await team.edit("?rescore=true", startDT=at(300))
    path = f"{ORGANISER}/markings/{(await contest.markings())[0]['id']}"
    await contest.organiser.put(f"{path}?rescore=true", await contest.organiser.get(path) | {"lat": "59.1"})
    assert (await team.details())["startDT"] == at(300)


async def test_correcting_only_the_totals_keeps_the_times(contest):
    team = await contest.team("Foxes", "S", "F")
    body = {"name": "Foxes", "memberNames": "Mari", "contestClassId": contest.class_id, "score": 30, "finalScore": 30}
    await contest.organiser.put(team.path, body)
    [row] = (await contest.results())["teams"]
    assert (row["status"], row["finalScore"]) == ("finished", 30)
    assert (await contest.organiser.put(team.path, body | {"finishDT": None}))["finishDT"] is None
