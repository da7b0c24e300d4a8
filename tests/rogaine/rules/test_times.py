"""Which start and which finish stand."""

import random

import pytest

from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, Contest, queued

RESCORE = "?rescore=true"


@pytest.fixture(autouse=True)
def _scans_are_in_the_past(contest, clock):
    clock.advance(2 * HOUR)


async def times(team):
    details = await team.details()
    return details["startDT"], details["finishDT"]


async def test_an_offline_members_visits_count_after_the_finish_in_every_order(contest):
    scans = [("S", 0), ("31", 300), ("F", 1800)], [("S", 20), ("42", 600), ("53", 900), ("31", 310), ("F", 1810)]
    for seed in range(20):
        team = await contest.team()
        uploads = [(phone, scan) for phone, own in zip((team, await team.mate()), scans, strict=True) for scan in own]
        random.Random(seed).shuffle(uploads)
        for phone, scan in uploads:
            await phone.batch(queued(*scan))
        assert (await times(team), await team.totals()) == ((at(0), at(1800)), (60, 0, 0, 60))
    assert await contest.held() == []


@pytest.mark.parametrize(("field", "code", "scanned"), [("startDT", "S", 600), ("finishDT", "F", 2400)])
async def test_a_time_that_is_typed_stands_even_if_a_scan_has_the_same(contest, field, code, scanned):
    team = await (await contest.team()).run("31", start=600, finish=2400)
    for seconds in scanned + 60, scanned:
        await team.edit(RESCORE, **{field: at(seconds)})
    await (await team.mate()).batch(queued(code, scanned - 600))
    assert await times(team) == (at(600), at(2400))


async def test_a_team_that_is_sent_back_whole_decides_no_time(contest):
    team = await (await contest.team()).run("31", start=600, finish=2400)
    await team.edit(name="Hares")
    await (await team.mate()).batch(queued("S", 0), queued("F", 1800))
    assert await times(team) == (at(0), at(1800))


@pytest.mark.parametrize("query", ["", RESCORE])
async def test_deleting_a_start_or_a_finish_that_does_not_stand_leaves_the_set_ones(organiser, contest, query):
    team = await contest.team()
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(0)})
    await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "S", "dt": at(400)}]})
    await team.batch(queued("31", 500), queued("F", 900))
    await team.edit(RESCORE, finishDT=at(1800))
    start, _, finish = await team.markings()
    for marking in start, finish:
        await organiser.delete(f"{ORGANISER}/markings/{marking['id']}{query}")
    [row] = (await contest.results())["teams"]
    assert (row["startDT"], row["finishDT"], row["finalScore"], row["rank"]) == (at(0), at(1800), 10, 1)


async def test_deleting_the_finish_that_stands_gives_the_next_one(organiser, contest):
    team = await (await contest.team()).run("31", finish=600)
    await team.batch(queued("53", 900), queued("F", 1800))
    await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[2]['id']}{RESCORE}")
    assert (await times(team), await team.totals(), await contest.held()) == ((at(0), at(1800)), (40, 0, 0, 40), [])


async def test_an_edit_without_a_rescore_pins_the_times_until_there_is_one(organiser, contest):
    team = await (await contest.team()).run("31", finish=HOUR + 120)
    await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}")
    await team.batch(queued("42", 900))
    assert (await times(team), await team.totals()) == ((at(0), at(HOUR + 120)), (30, 0, 2, 28))
    [change] = (await organiser.post(f"{contest.path}/rescore"))["teams"]
    assert (change["finishDT"], change["after"]["finalScore"]) == (None, 30)


@pytest.mark.parametrize(("early", "start"), [(4, at(3 * HOUR)), (120, at(3 * HOUR)), (121, None)])
async def test_a_start_just_before_the_opening_is_taken_as_the_opening(organiser, clock, early, start):
    contest = await Contest.create(organiser, openFrom=at(3 * HOUR))
    team = await contest.team()
    clock.advance(HOUR - early)
    await team.batch(queued("S", 3 * HOUR - early))
    clock.advance(600)
    await team.batch(queued("31", 3 * HOUR + 300))
    assert (await times(team), (await team.totals())[0]) == ((start, None), 10 if start else 0)
    assert len(await contest.held()) == (0 if start else 2)


async def test_moving_the_opening_or_the_close_lets_in_the_scans_that_waited_for_it(organiser, clock):
    contest = await Contest.create(organiser, openFrom=at(3 * HOUR))
    team = await (await contest.team()).run("31")
    await contest.edit(openFrom=at(0), openTo=at(2 * HOUR + 1))
    clock.advance(1)
    await team.batch(queued("42", 900))
    assert (await team.totals())[0] == 10
    await contest.edit(openTo=at(3 * HOUR))
    assert ((await team.totals())[0], await contest.held()) == (30, [])


async def test_a_set_time_is_taken_back_in_the_console_and_the_one_beneath_it_stands_again(organiser, contest):
    team, console = await contest.team(), await Console.of(contest)
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(60)})
    await team.batch(queued("S", 0), queued("F", 900))
    await team.edit(RESCORE, startDT=at(300))
    assert "The start was typed in." in await console.text(f"/teams/{team.id}")
    for start in 60, 0:
        await console.submit(f"/teams/{team.id}", "withdraw_time")
        assert await times(team) == (at(start), at(900))


async def test_emptying_a_finish_leaves_a_held_one_waiting(organiser, contest):
    team = await (await contest.team()).run("31", finish=1000)
    await team.batch(queued("F", 1500))
    assert (await team.edit(RESCORE, finishDT=None))["finishDT"] is None
    await team.batch(queued("42", 2000))
    assert (await times(team), (await team.totals())[0], len(await contest.held())) == ((at(0), None), 30, 1)
    await team.batch(queued("F", 2500))
    assert await times(team) == (at(0), at(2500))


async def test_an_accepted_finish_that_is_taken_back_waits_again(organiser, contest, clock):
    team, console = await (await contest.team()).run("31"), await Console.of(contest)
    await contest.edit(openTo=at(HOUR))
    await team.batch(queued("F", 1000))
    [held] = await contest.held()
    await organiser.post(f"{ORGANISER}/held-scans/{held['id']}/accept")
    assert (await team.details())["status"] == "finished"
    await console.submit(f"/teams/{team.id}", "count")
    assert ((await team.details())["status"], await contest.held()) == ("didNotFinish", [held])


async def test_a_marking_that_is_made_a_finish_by_mistake_and_changed_back_loses_nothing(organiser, contest):
    team = await (await contest.team()).run("31", "42")
    marking = (await team.markings())[-1]
    for code in "F", "42":
        path = f"{ORGANISER}/markings/{marking['id']}"
        await organiser.put(path, marking | {"checkPointId": contest.checkpoints[code]["id"]})
        assert (await times(team), (await team.totals())[3]) == ((at(0), None), 30)
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}


@pytest.mark.parametrize(("place", "field"), [(0, "startDT"), (-1, "finishDT")])
async def test_a_time_that_is_given_to_another_team_is_its_own_after_the_rescore(organiser, contest, place, field):
    wrong, right = await (await contest.team()).run("31", finish=1000), await contest.team("Owls")
    if field == "finishDT":
        await right.run("42")
    marking = (await wrong.markings())[place]
    await organiser.put(f"{ORGANISER}/markings/{marking['id']}", marking | {"userTeamId": right.user_team_id})
    assert [(await team.details())[field] for team in (wrong, right)] == [marking["dt"], None]
    await organiser.post(f"{contest.path}/rescore")
    assert [(await team.details())[field] for team in (wrong, right)] == [None, marking["dt"]]


async def test_turning_the_servers_clock_off_gives_a_finish_its_own_time_back(contest):
    await contest.settings(serverClock=True)
    team = await (await contest.team()).run("31", finish=3000)
    assert (await times(team), (await team.totals())[2]) == ((at(0), at(2 * HOUR)), 60)
    await contest.settings(serverClock=False)
    assert (await times(team), (await team.totals())[2]) == ((at(0), at(3000)), 0)
