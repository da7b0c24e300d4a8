"""The course has 60 points, the time limit is an hour, and each minute late costs 1."""

import re

import pytest
from lxml import etree

from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.files import fetch


@pytest.fixture
async def three(contest):
    """Home with 50, 40 and 30 points."""
    routes = {"Gold": ("53", "42"), "Silver": ("53", "31"), "Bronze": ("53",)}
    return [await (await contest.team(name)).run(*codes, start=-1800, finish=0) for name, codes in routes.items()]


async def decided(contest):
    return (await contest.results())["classes"][0]["podiumDecided"]


async def retire(team):
    await team.contest.organiser.put(f"{team.path}/status", {"status": "retired", "reason": "Went home"})


async def test_a_class_with_no_finisher_has_no_podium(contest, clock):
    await contest.team("Foxes", "S")
    clock.advance(6 * HOUR)
    assert not await decided(contest)


async def test_a_team_that_may_yet_start_keeps_it_open_until_it_retires_or_the_close(contest, three, clock):
    assert await decided(contest)
    absent = await contest.team("Absent")
    assert not await decided(contest)
    await retire(absent)
    assert await decided(contest)
    await contest.team("Latecomer")
    clock.advance(5 * HOUR - 1)
    assert not await decided(contest)
    clock.advance(1)
    assert await decided(contest)


async def test_it_is_decided_the_second_that_the_last_team_out_cannot_reach_it_and_spectators_hear(
    site, contest, three, clock
):
    await contest.team("Out", "S")
    clock.advance(HOUR + 29 * 60)  # With every checkpoint it would have 31. A second later 30, in a longer time.
    await site.restart()
    spectator = await contest.spectator()
    assert not (await spectator.news())["data"]["classes"][0]["podiumDecided"]
    clock.advance(1)
    assert (await spectator.news())["data"]["podiums"] == [{"id": contest.class_id, "podiumDecided": True}]
    assert await decided(contest)


async def test_what_a_set_could_add_is_reckoned_with(contest, three, clock):
    await contest.team("Out", "S")
    clock.advance(HOUR + 30 * 60)
    assert await decided(contest)
    await contest.rules(sets=[{"codes": ["W"], "points": 5}])
    assert not await decided(contest)


async def test_a_held_scan_opens_it_again_until_it_is_settled(organiser, contest, three):
    spectator = await contest.spectator()
    await spectator.news()
    await three[2].batch(queued("S", -900))
    assert (await spectator.news())["data"]["podiums"] == [{"id": contest.class_id, "podiumDecided": False}]
    await organiser.post(f"{ORGANISER}/held-scans/{(await contest.held())[0]['id']}/reject")
    assert await decided(contest)


async def back_dated(contest, clock, *codes):
    """It is 93 minutes late, and its phone says that it was in time."""
    team = await (await contest.team("Sly")).run(*codes)
    clock.advance(HOUR + 93 * 60)
    await team.batch(queued("F", HOUR - 60))
    return team


@pytest.mark.parametrize("answer", ["count", "type"])
async def test_a_back_dated_finish_stands_but_a_podium_with_it_waits_for_an_organiser(contest, three, clock, answer):
    team, console = await back_dated(contest, clock, "53", "42", "31"), await Console.of(contest)
    assert ((await team.details())["rank"], await team.totals()) == (1, (60, 0, 0, 60))
    clock.advance(6 * HOUR)
    assert not await decided(contest)
    assert "1 finish waits to be checked." in await console.text("/results/prizes")
    assert "Sly A finish to check" in await console.text("/results")
    assert "finished at 09:59:00, but the scan arrived at 11:33:00" in await console.text(f"/teams/{team.id}")
    typed = {"count": {}, "type": {"finishDT": "2026-05-07T11:33"}}[answer]
    await console.submit(f"/teams/{team.id}", "save" if typed else "count", **typed)
    assert await decided(contest)
    assert (await team.details())["status"] == ("overTime" if typed else "finished")


async def test_a_late_upload_holds_no_podium_that_it_is_not_on_until_it_is(contest, three, clock):
    await back_dated(contest, clock, "31")
    assert await decided(contest)
    await retire(three[0])
    assert not await decided(contest)


async def test_a_late_upload_that_would_have_cost_nothing_holds_no_podium(contest, three, clock):
    team = await (await contest.team()).run("53", "42", "31")
    clock.advance(HOUR)
    await team.batch(queued("F", 1800))
    assert await decided(contest)


async def test_it_follows_the_freeze(contest, three, clock):
    out = await contest.team("Out", "S")
    await contest.settings(freezeAt=at(0))
    await out.scan("F")
    clock.advance(6 * HOUR)
    assert not await decided(contest)
    await contest.settings(freezeAt=None)
    assert await decided(contest)


@pytest.mark.slow
async def test_only_finishers_are_called_or_given_an_iof_position(site, contest, clock):
    lost = await contest.team("Lost", "S", "53")
    await contest.team("Home", "S", "31", "F")
    clock.advance(2 * HOUR + 77 * 60)
    console = await Console.of(contest)
    prizes = await console.text("/results/prizes")
    assert re.findall(r"(\d) (\w+) Mari", prizes) == [("1", "Home")]
    assert "Podium not decided 1 team is on course." in prizes
    assert "Podium not decided" in await console.text("/results")
    document = etree.fromstring(await fetch(site.nobody, f"{contest.public}/results.xml"))
    teams = document.iterfind(".//{*}TeamResult")
    positions = [(team.findtext("{*}Name"), {each.text for each in team.iterfind(".//{*}Position")}) for team in teams]
    assert positions == [("Home", {"1"}), ("Lost", set())]
    await retire(lost)
    assert "not decided" not in await console.text("/results/prizes")


async def test_a_finish_in_one_class_leaves_what_time_decides_in_another(contest, three, clock):
    await contest.team("Out", "S")
    other = await contest.team("Other", "S", class_id=await contest.add_class(name="Short", orderNr=2))
    await other.scan("F")
    spectator = await contest.spectator()
    assert [each["podiumDecided"] for each in (await spectator.news())["data"]["classes"]] == [False, True]
    clock.advance(HOUR + 30 * 60)
    assert (await spectator.news())["data"]["podiums"] == [{"id": contest.class_id, "podiumDecided": True}]
