"""The small files of read-outs that go wrong, each with its right values."""

import json

import pytest

from nutikas_live.core.validation import parse_time
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.files import upload
from tests.support.shared_data import shared_file
from tests.support.sportident import card_team, reads

pytestmark = pytest.mark.slow

COURSE = {"S": (3, 0, None), "F": (2, 0, None), **{str(30 + n): (1, 10 * n, None) for n in range(1, 5)}}


async def imported(organiser, name, zone="Europe/Tallinn", start=None, now="2026-06-08T00:00:00Z"):
    sample = json.loads(shared_file("field/expected.json").read_text())[name]
    organiser.site.clock.advance(parse_time(now) - organiser.site.clock.now())
    await organiser.sign_in()
    times = {"openFrom": "2026-06-06T05:00:00Z", "openTo": sample.get("closes", "2026-06-06T15:00:00Z")}
    contest = await Contest.create(organiser, COURSE, **times)
    await contest.settings(timeZone=zone)
    contest.class_id = await contest.add_class(name="3 hours", duration=3 * HOUR, maxDuration=None)
    team = await card_team(contest, sample["card"], startDT=start or (sample.get("massStart") and "2026-06-06T07:00Z"))
    await upload(contest, "readouts", shared_file(f"field/{name}").read_bytes())
    return team, sample["want"]


@pytest.mark.parametrize(
    "name",
    ["0-control-clean", "1-lent-card", "2-not-cleared", "3-station-two-hours-behind", "6-read-date-day-first"],
)
async def test_each_sample_gives_its_right_values(organiser, name):
    team, want = await imported(organiser, f"{name}.csv")
    got = await team.details() | {"http": 200, "lastReadWarns": bool((await reads(team.contest))[-1]["warnings"])}
    assert {key: got[key] for key in want} == want


async def test_each_read_of_the_lent_card_can_go_to_its_own_team(organiser):
    first, _ = await imported(organiser, "1-lent-card.csv")
    second, read = await card_team(first.contest, name="Owls"), (await reads(first.contest))[1]
    await organiser.put(f"{ORGANISER}/readouts/{read['id']}/team", {"teamId": second.id})
    assert [(await each.totals())[0] for each in (first, second)] == [30, 70]


async def test_a_card_that_was_not_cleared_can_be_read_the_other_way_with_one_press(organiser):
    team, _ = await imported(organiser, "2-not-cleared.csv")
    [read] = await reads(team.contest)
    assert (read["oldPunches"], read["warnings"][0][-7:]) == (2, "33, 34.")
    console, page = await Console.of(team.contest), f"/sportident/readouts/{read['id']}"
    assert "Not cleared: leave them out One race: count them" in await console.text(page)
    for count, points, warns in (0, 100, True), (2, 30, False), ("", 30, True):
        await console.submit(page, "old_punches", count=count)
        assert ((await team.totals())[0], bool((await reads(team.contest))[0]["warnings"])) == (points, warns)
    await organiser.put(f"{ORGANISER}/readouts/{read['id']}/old-punches", {"count": 5}, expect=400)


@pytest.mark.parametrize("now", ["2026-06-07T08:40:00Z", "2026-06-09T00:00:00Z"], ids=["on the day", "later"])
async def test_a_zone_that_was_left_at_utc_is_named(organiser, now):
    team, _ = await imported(organiser, "0-control-clean.csv", "UTC", "2026-06-07T07:00:00Z", now)
    assert "contest's time zone, UTC" in (await reads(team.contest))[0]["warnings"][0]
    console = await Console.of(team.contest)
    assert "time zone is UTC" in await console.text("/sportident")
    await team.contest.settings(timeZone="Europe/Tallinn")
    assert ((await team.totals())[3], (await reads(team.contest))[0]["warnings"]) == (30, [])
    assert "time zone is UTC" not in await console.text("/sportident")
