"""The rule that every member must visit, for cards and for phones."""

import random

import orjson
import pytest

from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import ORGANISER, queued
from tests.support.sportident import JURI, MARI, card_team, give, radio, read, result


@pytest.fixture
async def phones(contest):
    await contest.rules(everyMember={"within": 60})
    team = await contest.team()
    return team, await team.mate()


async def assert_a_rescore_changes_nothing(contest):
    before = await contest.markings()
    assert await contest.organiser.post(f"{contest.path}/rescore") == {"teams": []}
    assert await contest.markings() == before


@pytest.mark.parametrize(
    ("mari", "juri", "points"), [([600], [660], 10), ([600], [661], 0), ([600, 690], [661], 10), ([600], [], 0)]
)
async def test_cards_must_be_within_the_time_of_each_other(contest, mari, juri, points):
    assert await contest.rules(everyMember={"within": 60}) == {"everyMember": {"within": 60}}
    team = await card_team(contest, MARI, JURI)
    await read(contest, JURI, *((31, time) for time in juri), start=10, finish=930)
    assert await result(team) == (0, at(10), None)
    await read(contest, MARI, *((31, time) for time in mari), finish=900)
    assert await result(team) == (points, at(0), at(930))
    assert sum(line["points"] for line in (await team.explanation())["lines"]) == points
    await assert_a_rescore_changes_nothing(contest)


async def test_with_no_time_set_any_gap_will_do_but_not_a_visit_outside_the_race(contest):
    assert await contest.rules(everyMember={}) == {"everyMember": {}}
    team = await card_team(contest, MARI, JURI)
    await read(contest, MARI, (31, 10), (42, 20), finish=900)
    await read(contest, JURI, (42, -500), (31, 800), finish=900)
    assert (await result(team))[0] == 10


async def test_the_rule_can_be_turned_on_and_off_after_the_race(contest):
    team = await card_team(contest, MARI, JURI)
    await read(contest, MARI, (31, 300), (42, 600), finish=900)
    await radio(contest, (JURI, 31, 310))
    for rules, expected in (({"everyMember": {}}, (10, at(0), None)), ({}, (30, at(0), at(900)))):
        await contest.rules(**rules)
        assert await result(team) == expected


async def test_it_can_for_phones_too(contest):
    team = await contest.team()
    mate = await team.mate()
    await team.batch(queued("S", 0), queued("31", 300), queued("42", 600))
    await mate.batch(queued("S", 5), queued("31", 310))
    await team.batch(queued("F", 900))
    await mate.batch(queued("F", 930))
    await contest.rules(everyMember={})
    assert await result(team) == (10, at(0), at(930))


async def test_a_card_that_is_given_later_or_taken_away_changes_who_must_come(contest):
    await contest.rules(everyMember={})
    team = await card_team(contest, MARI)
    await read(contest, MARI, (31, 300), finish=900)
    assert "fewer cards than names: 1" in await (await Console.of(contest)).text()
    await give(team, MARI, JURI)
    assert await result(team) == (0, at(0), None)
    await give(team, MARI)
    assert await result(team) == (10, at(0), at(900))


async def test_taking_all_cards_away_leaves_no_points(contest):
    await contest.rules(everyMember={})
    team = await card_team(contest, MARI, JURI)
    for card in (MARI, JURI):
        await read(contest, card, (31, 300), (42, 600), (31, 700), start=None)
    await give(team, MARI, 3)
    assert (await result(team))[0] == 0
    await give(team, MARI)
    assert (await result(team))[0] == 30
    await give(team)
    assert (await result(team))[0] == 0


async def test_single_scans_from_two_phones(contest, phones):
    mari, juri = phones
    for phone, code, time in [(mari, "S", 10), (juri, "S", 0), (mari, "31", 300), (mari, "42", 500)]:
        assert (await phone.scan(code, time))["statusOk"]
    assert (await mari.scan("S", 20))["statusCode"] == 4
    assert await result(mari) == (0, at(0), None)
    assert (await juri.scan("31", 360))["message"] == "Checkpoint 31: +10 points, total 10"
    assert (await mari.scan("F", 900))["message"] == "Finish recorded, waiting for the other members"
    assert "Not in yet: Jüri Last at 42" in await (await Console.of(contest)).text("/live/safety")
    assert (await juri.scan("F", 1500))["message"] == "Event finished, final score 10"
    assert await result(mari) == (10, at(0), at(1500))
    assert [line["text"] for line in (await mari.explanation())["lines"]] == [
        "Start",
        "One member's start",
        "Checkpoint 31: one member's visit",
        "Checkpoint 31",
        "Checkpoint 42: counts only once every member has been there within 0:01:00. Missing: Jüri",
        "One member's finish",
        "Finish",
    ]
    await assert_a_rescore_changes_nothing(contest)


async def test_one_phones_whole_race_then_the_others_needs_no_organiser(contest, phones):
    mari, juri = phones
    await mari.run("31", "42", finish=900)
    await juri.run("31", "53", start=20, finish=1200)
    assert (await result(mari), await contest.held()) == ((10, at(0), at(1200)), [])


async def test_the_order_does_not_matter(site, contest):
    await contest.rules(everyMember={"within": 60})
    own = [("S", 0), ("31", 300), ("42", 600), ("42", 700), ("53", 800), ("F", 900), ("F", 1400)]
    other = [("S", 200), ("31", 360), ("42", 661), ("F", 1000), ("53", 1010)]
    chance, people = random.Random(7), [await site.user(), await site.user()]
    for _ in range(25):
        team = await contest.team(person=people[0])
        mate = await team.mate(people[1])
        scans = [(team, each) for each in own] + [(mate, each) for each in other]
        chance.shuffle(scans)
        for phone, scan in scans:
            await phone.batch(queued(*scan))
        assert await result(team) == (30, at(0), at(1000))
    assert await contest.organiser.post(f"{contest.path}/rescore") == {"teams": []}


async def test_shutting_a_phone_out_frees_the_team_and_joining_after_the_finish_does_no_harm(contest, phones):
    mari, juri = phones
    await mari.run("31", finish=900)
    await contest.organiser.post(f"{ORGANISER}/user-teams/{juri.user_team_id}/revoke")
    assert await result(mari) == (10, at(0), at(900))
    await mari.mate()
    await assert_a_rescore_changes_nothing(contest)
    assert await result(mari) == (10, at(0), at(900))


async def test_a_phone_in_a_card_runners_pocket_is_no_member_and_cannot_stand_for_both(contest):
    await contest.rules(everyMember={})
    team = await contest.team()
    await give(team, MARI, JURI)
    await team.run("53")
    for card in (MARI, JURI):
        await read(contest, card, (31, 400), finish=900)
    assert await result(team) == (10, at(0), at(900))


async def test_a_team_of_two_may_have_one_card_and_one_phone(contest):
    await contest.rules(everyMember={})
    team = await contest.team()
    await give(team, MARI)
    await team.run("31", "42", finish=900)
    await read(contest, MARI, (31, 310), (53, 700), finish=950)
    assert await result(team) == (10, at(0), at(950))


async def test_an_organisers_word_stands_for_the_whole_team(contest, phones, clock):
    mari, _ = phones
    clock.advance(1200)
    await mari.run("31", "42", "53")
    count = f"{ORGANISER}/markings/{(await mari.markings())[1]['id']}/count"
    await contest.organiser.post(count)
    card = [{"cpCode": "42", "dt": at(600)}, {"cpCode": "F", "dt": at(1200)}]
    await contest.organiser.post(f"{mari.path}/card", {"scans": card})
    assert await result(mari) == (30, at(0), at(1200))
    await contest.organiser.delete(count)
    assert (await result(mari))[0] == 20


@pytest.mark.slow
async def test_a_phones_file_is_only_that_members(contest, phones):
    mari, juri = phones
    await mari.run("31")
    file = {"format": "nutikas-scans", "userTeamId": juri.user_team_id, "scans": [queued("31", 310), queued("42", 600)]}
    await contest.organiser.post(f"{mari.path}/scans/import", data=orjson.dumps(file))
    assert (await result(mari))[0] == 10


async def test_the_class_form_sets_the_rule_and_words_it(contest):
    console, page = await Console.of(contest), f"/classes/{contest.class_id}"
    rules = f"{ORGANISER}/contest-classes/{contest.class_id}/rules"
    await console.submit(page, "save", everyMember="on")
    assert await contest.organiser.get(rules) == {"everyMember": {}}
    assert "Every member must visit: – → Yes" in await console.text("/audit")
    await console.submit(page, "save", everyMemberWithin="60")
    assert "only if every member visits it, within 1 min of each other" in await console.text(page)
    await console.submit(page, "save", everyMember=[])
    assert await contest.organiser.get(rules) == {}
