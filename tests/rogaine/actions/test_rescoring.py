"""Corrections that rescore, and the trail that they leave."""

import sqlite3

import pytest

from tests.support.clock import at
from tests.support.contest import CLASS, HOUR, ORGANISER, queued

RESCORE = "?rescore=true"


async def finisher(contest, name, seconds, *codes):
    return await (await contest.team(name)).run(*codes, finish=seconds)


async def marking_of(team, code):
    """The first to be dated, and its path."""
    markings = [each for each in await team.contest.markings() if each["teamId"] == team.id]
    marking = [each for each in markings if each["checkPointCPCode"] == code][-1]
    return marking, f"{ORGANISER}/markings/{marking['id']}"


async def ranks(contest):
    return [(team["name"], team["rank"]) for team in (await contest.results())["teams"]]


async def test_moving_a_late_finisher_to_a_longer_class_removes_the_penalty(contest):
    team = await finisher(contest, "Foxes", 90 * 60, "53", "42")
    longer = await contest.add_class(name="2 h", duration=2 * HOUR)
    await team.edit(contestClassId=longer)
    assert await team.totals() == (50, 0, 30, 20)
    assert (await team.edit(RESCORE))["finalScore"] == 50
    assert await team.totals() == (50, 0, 0, 50)


@pytest.mark.parametrize("through", ["marking", "team"])
async def test_moving_a_start_by_five_minutes_changes_the_penalty_and_the_ranks(organiser, contest, through):
    foxes = await finisher(contest, "Foxes", HOUR + 360, "53")
    await finisher(contest, "Owls", HOUR + 120, "53")
    assert await ranks(contest) == [("Owls", 1), ("Foxes", 2)]
    if through == "marking":
        start, path = await marking_of(foxes, "S")
        await organiser.put(path + RESCORE, start | {"dt": at(300)})
    else:
        await foxes.edit(RESCORE, startDT=at(300))
    assert await foxes.totals() == (30, 0, 1, 29)
    assert await ranks(contest) == [("Foxes", 1), ("Owls", 2)]


async def test_deleting_a_first_visit_makes_the_repeat_count(organiser, contest):
    await contest.edit(bonusTimeStart=at(100), bonusTimeEnd=at(300), bonusPerMarking=4)
    team = await contest.team("Foxes", "S", "53")
    await team.scan("53", 200)
    await organiser.delete((await marking_of(team, "53"))[1] + RESCORE)
    assert (await marking_of(team, "53"))[0]["score"] == 30
    assert await team.totals() == (30, 4, 0, 34)


async def test_deleting_a_finish_or_a_start_clears_that_time(organiser, contest):
    team = await finisher(contest, "Foxes", 3 * HOUR, "31")
    await organiser.delete((await marking_of(team, "F"))[1] + RESCORE)
    assert ((await team.details())["status"], await team.totals()) == ("running", (10, 0, 0, 10))
    assert (await team.scan("42"))["statusOk"]
    await organiser.delete((await marking_of(team, "S"))[1] + RESCORE)
    assert ((await team.details())["startDT"], await ranks(contest)) == (None, [])


async def test_a_visit_changed_into_the_finish_and_back_moves_the_finish(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.scan("31", 500)
    visit, path = await marking_of(team, "31")
    await organiser.put(path + RESCORE, visit | {"checkPointId": contest.checkpoints["F"]["id"]})
    assert ((await team.details())["finishDT"], await team.totals()) == (at(500), (0, 0, 0, 0))
    await organiser.put(path + RESCORE, visit)
    assert ((await team.details())["finishDT"], await team.totals()) == (None, (10, 0, 0, 10))


async def test_a_rescoring_edit_moves_the_time_after_a_plain_edit_left_it(organiser, contest):
    team = await finisher(contest, "Foxes", HOUR + 300, "53")
    finish, path = await marking_of(team, "F")
    for query in "", RESCORE:
        await organiser.put(path + query, finish | {"dt": at(HOUR)})
    assert ((await team.details())["finishDT"], await team.totals()) == (at(HOUR), (30, 0, 0, 30))


async def test_a_marking_moved_to_another_team_rescores_both(organiser, contest):
    foxes, owls = await contest.team("Foxes", "S", "53"), await contest.team("Owls", "S", "31")
    visit, path = await marking_of(foxes, "53")
    await organiser.put(path + RESCORE, visit | {"userTeamId": owls.user_team_id})
    assert (await foxes.totals(), await owls.totals()) == ((0, 0, 0, 0), (40, 0, 0, 40))


async def test_an_edit_that_puts_the_finish_first_is_refused_whole(site, organiser, contest):
    start, path = await marking_of(await finisher(contest, "Foxes", 600), "S")
    before = site.dump()
    await organiser.put(path + RESCORE, start | {"dt": at(601)}, expect=400)
    assert site.dump() == before


async def test_changed_rules_reach_the_totals_at_once_and_keep_what_was_typed(organiser, contest):
    team = await finisher(contest, "Foxes", HOUR + 120, "53")
    await team.edit(score=130, finalScore=128)
    checkpoint = contest.checkpoints["53"]
    bonus = {"bonusTimeStart": at(300), "bonusTimeEnd": at(300), "bonusPerMarking": 7}
    for path, body, totals in [
        (f"{ORGANISER}/check-points/{checkpoint['id']}", checkpoint | {"score": 50}, (150, 0, 2, 148)),
        (f"{ORGANISER}/contest-classes/{contest.class_id}", CLASS | {"overDurationPenalty": 5}, (150, 0, 10, 140)),
        (contest.path, contest.fields | bonus, (150, 7, 10, 147)),
    ]:
        for query in "", RESCORE:
            await organiser.put(path + query, body)
            assert await team.totals() == totals


async def test_a_contests_rescore_can_be_previewed_and_lists_only_changed_teams(site, organiser, contest):
    team, _ = await contest.team("Foxes", "S", "31"), await contest.team("Owls", "S", "42")
    await team.edit(score=99, finalScore=98)
    change = {
        "id": team.id,
        "before": {"score": 99, "bonus": 0, "penalty": 0, "finalScore": 98},
        "after": {"score": 10, "bonus": 0, "penalty": 0, "finalScore": 10},
    }
    before = site.dump()
    assert await organiser.post(f"{contest.path}/rescore?dryRun=true", expect=200) == {"teams": [change]}
    assert site.dump() == before
    assert await organiser.post(f"{contest.path}/rescore", expect=200) == {"teams": [change]}
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}


async def test_a_rescore_counts_markings_dated_outside_the_race(organiser, contest):
    team = await contest.team("Foxes", "S")
    for code, seconds in ("31", -500), ("42", 9000), ("F", 60):
        await team.scan(code, seconds)
    assert (await team.edit(RESCORE, score=0))["score"] == 30


async def test_the_public_board_follows_a_correction_live(organiser, contest):
    team = await finisher(contest, "Foxes", HOUR + 300, "53")
    spectator = await contest.spectator()
    await spectator.news()
    await team.edit(RESCORE, startDT=at(300))
    [row] = (await spectator.news())["data"]["teams"]
    assert (row["startDT"], row["finalScore"]) == (at(300), 30)


async def test_the_trail_says_who_changed_what_and_why(organiser, contest, clock):
    team = await contest.team("Foxes", "S", "31")
    visit, path = await marking_of(team, "31")
    old = await organiser.get(path)
    clock.advance(60)
    change = visit | {"checkPointId": contest.checkpoints["42"]["id"]}
    new = await organiser.put(f"{path}?rescore=true&reason=Wrong flag", change)
    page = await organiser.get(f"{contest.path}/audit?teamId={team.id}")
    assert (page["page"], page["pageSize"], page["totalCount"], page["totalPages"]) == (1, 25, 2, 1)
    edit, rescore = page["items"]
    assert edit == {
        "id": edit["id"],
        "who": organiser.email,
        "when": at(60),
        "what": "marking.update",
        "teamId": team.id,
        "before": old,
        "after": new,
        "reason": "Wrong flag",
    }
    assert (rescore["what"], rescore["before"]["score"], rescore["after"]["score"]) == ("team.rescore", 10, 20)


async def test_a_participants_writes_leave_no_entry(organiser, contest):
    before = await organiser.get(f"{contest.path}/audit")
    await (await contest.team("Foxes", "S", "F")).batch(queued("31", 5))
    assert await organiser.get(f"{contest.path}/audit") == before


@pytest.mark.parametrize("statement", ["UPDATE audit SET reason = 'other'", "DELETE FROM audit"])
async def test_the_database_refuses_to_edit_the_trail(site, contest, statement):
    connection = sqlite3.connect(site.settings.db)
    with pytest.raises(sqlite3.IntegrityError, match="cannot be edited"):
        connection.execute(statement)
    connection.close()
