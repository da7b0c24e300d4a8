import html
import json
import re
from operator import itemgetter

import pytest
from playwright.async_api import expect

from nutikas_live.core.ids import new_id
from tests.support import gps, safety
from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.console import Console, forms_of
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.files import upload
from tests.support.safety import panel, set_people
from tests.support.sportident import JURI, MARI, card_team, radio, read

pytestmark = pytest.mark.usefixtures("console")


@pytest.fixture
async def contest(organiser):
    """Teams have four hours, and 90 is at the base."""
    contest = await Contest.create(organiser)
    contest.class_id = await contest.add_class(name="Long", duration=4 * HOUR, maxDuration=None)
    await contest.add_checkpoint("90", checkPointType=4, lat="59.4001", lon="24.7000", atBase=True)
    return contest


@pytest.fixture
async def foxes(contest, clock):
    """An hour into its race."""
    team = await contest.team("Foxes", "S")
    clock.advance(HOUR)
    return team


async def state(team):
    return await team.contest.organiser.get(f"{team.path}/base")


async def since(team):
    """None while it is counted as in the forest."""
    now = await state(team)
    return now["since"] if now["atBase"] else None


async def mark(team, at_base, expect=200):
    return await team.contest.organiser.put(f"{team.path}/base", {"atBase": at_base}, expect=expect)


async def dots(console):
    page = await console.visitor.get(f"{console.home}/live/panels")
    return [each["name"] for each in json.loads(html.unescape(re.search(r"data-places='(.*?)'", page)[1]))["teams"]]


async def test_a_team_at_the_base_is_listed_apart_until_it_scans_elsewhere(console, contest, foxes, clock):
    await contest.team("Owls", "S")
    await set_people(foxes, safety.MARI)
    await foxes.scan("90")
    clock.advance(1800)
    assert "Still out 1 At the base 1" in await console.text("/live")
    assert "Foxes" not in await panel(console, "safety")
    for path in ("/live/panels", "/live/safety"):
        assert re.search(r"Foxes .* since 13:00 · 30 min .* \+372 5123 4567", await panel(console, "base", path))
    assert await dots(console) == ["Owls"]
    await foxes.scan("31")
    assert "Still out 2 Overdue" in await console.text("/live")
    assert await dots(console) == ["Foxes", "Owls"]


@pytest.mark.parametrize(
    ("story", "came"),
    [
        ("31@900 90@1000", 1000),
        ("90@1000 31@900", 1000),
        ("31@2000 90@1000", None),
        ("90@1000 misprint@2000", None),
        ("90@1000 90@1030", 1000),
        ("90@1000 90@1200", None),
        ("90@1000 90@2000 90@3000", None),
        ("90@1000 90@2000 31@2500 90@3500", 3500),
        ("90@1000 W@2000 90@2030", None),
        ("90@1000 W@2000 90@3000", 3000),
        ("31@700 90@1000 W@2000 31@2100 42@2200 90@2300", None),
        ("31@700 90@1000 W@2000 31@2700 42@2800 90@2900", 2900),
        ("90@30", None),
        ("90@-700", None),
    ],
)
async def test_the_times_of_its_visits_decide_whatever_order_they_arrive_in(foxes, story, came):
    for code, time in (each.split("@") for each in story.split()):
        await foxes.batch(queued(code, int(time)))
    assert await since(foxes) == (came and at(came))


async def test_a_mate_may_scan_the_arrival_a_little_later_and_either_phone_the_leaving(console, foxes):
    mate = await foxes.mate()
    await foxes.scan("90", 1000)
    await mate.scan("90", 1200)
    assert await since(foxes) == at(1000)
    await mate.scan("90", 3000)
    assert "Left the base at 12:50" in await panel(console, "safety")


async def test_a_wrong_clock_keeps_no_team_at_the_base(contest, foxes, clock):
    slow, reset = await foxes.mate(), await contest.team("Owls", "S")
    await foxes.batch(queued("90", 3 * HOUR), sentAt=at(3 * HOUR))
    assert await since(foxes) == at(HOUR)
    clock.advance(1200)
    await slow.batch(queued("31", 900), sentAt=at(1200))
    assert await since(foxes) is None
    await reset.scan("90")
    clock.advance(1200)
    assert await since(reset)
    await reset.batch(queued("31", -400 * 24 * HOUR))
    assert await since(reset) is None


async def test_a_scan_from_afar_or_a_deleted_one_is_no_arrival(contest, foxes, clock):
    await foxes.scan("90", lat="59.45", lon="24.7")
    assert await since(foxes) is None
    clock.advance(900)
    await foxes.scan("90")
    assert await since(foxes)
    await contest.organiser.delete(f"{ORGANISER}/markings/{(await foxes.markings())[-1]['id']}")
    assert await since(foxes) is None


async def test_every_card_must_come(console, contest, clock):
    team = await card_team(contest, MARI, JURI, startDT=at(0))
    await set_people(team, safety.MARI, safety.JURI)
    clock.advance(HOUR)
    await radio(contest, (MARI, 90, 3000))
    assert re.search(r"Came to the base at 12:50. Not seen there: Jüri .* Jüri 5234", await panel(console, "safety"))
    await read(contest, JURI, (31, 900), (90, 3100), start=None)
    assert await since(team) == at(3000)
    await radio(contest, (JURI, 42, 3500))
    assert await since(team) is None


async def test_every_phone_must_come_where_every_member_must_visit(contest, clock):
    await contest.rules(everyMember={})
    mari = await contest.team("Foxes")
    juri = await mari.mate()
    for each in (mari, juri):
        await each.scan("S")
    clock.advance(HOUR)
    await mari.scan("90")
    assert (await state(mari))["doubt"] == "notAll"
    await juri.scan("90")
    assert await since(mari) == at(HOUR)


async def test_a_team_is_out_again_when_its_time_runs_out_and_at_the_close(console, foxes, clock):
    await foxes.scan("90")
    clock.advance(3 * HOUR + 60)
    assert re.search(r"Its time has run out since.* 1 min overdue", await panel(console, "safety"))
    assert (await mark(foxes, True))["since"] == at(HOUR)
    assert "1 min overdue" in await panel(console, "base")
    clock.advance(HOUR)
    assert (await state(foxes))["doubt"] == "timeUp"
    assert (await mark(foxes, True))["atBase"]
    await foxes.batch(queued("31", 5 * HOUR + 30))
    assert await since(foxes)
    clock.advance(60)
    await foxes.batch(queued("42", 5 * HOUR + 100))
    assert len(await foxes.contest.held()) == 2
    assert await since(foxes) is None


async def test_gps_brings_a_team_in_and_a_far_position_takes_it_out(console, contest, foxes, clock):
    await contest.settings(gpsPunching=True)
    for time in (1000, 2000):
        await foxes.batch({"id": new_id(), "gpsCheckPointId": contest.checkpoints["90"]["id"], "dt": at(time)})
    assert await since(foxes) == at(1000)
    await contest.settings(gpsPunching=False)
    tracker = await gps.Tracker.of(foxes)
    for lat, doubt in [(59.4003, None), (59.41, "farAway")]:
        clock.advance(900)
        fix = {"lat": lat, "lon": 24.7, "accuracy": 8, "timestamp": int(clock.now())}
        assert await contest.site.nobody.post(tracker.path, params=fix) == []
        await gps.reviewed(contest.site)
        assert itemgetter("since", "doubt")(await state(foxes)) == (at(1000), doubt)
    assert await dots(console) == ["Foxes"]


async def test_marks_are_audited_once_and_can_be_undone(console, contest, foxes, clock):
    first = await mark(foxes, True)
    clock.advance(600)
    assert await mark(foxes, True) == first
    await foxes.batch(queued("31", HOUR - 60))
    assert await since(foxes) == at(HOUR)
    left = await mark(foxes, False)
    assert (left["atBase"], left["leftAt"], await mark(foxes, False)) == (False, at(HOUR + 600), left)
    other = await contest.team("Owls", "S")
    await contest.organiser.delete(f"{other.path}/base?markId={left['markId']}", expect=200)
    assert await state(foxes) == left
    for _ in range(2):
        assert await contest.organiser.delete(f"{foxes.path}/base?markId={left['markId']}", expect=200) == first
    trail = (await contest.organiser.get(f"{contest.path}/audit"))["items"]
    assert [each["what"] for each in trail[:3]] == ["team.baseUndone", "team.leftBase", "team.atBase"]
    assert "Marked as gone out again" in await console.text("/audit")
    await foxes.scan("42")
    assert await since(foxes) is None


async def test_a_team_that_was_marked_out_may_scan_the_base_on_its_way(foxes, clock):
    await foxes.scan("90")
    clock.advance(900)
    await mark(foxes, False)
    clock.advance(120)
    await foxes.scan("90")
    assert await since(foxes) is None
    clock.advance(HOUR)
    await foxes.scan("90")
    assert await since(foxes)


async def test_only_a_team_that_is_racing_is_at_the_base(console, contest, foxes):
    await mark(await contest.team("Absent"), True, 409)
    await mark(foxes, True)
    await foxes.scan("F")
    await mark(foxes, False, 409)
    assert "Foxes" not in await console.text("/live/safety")


async def test_it_changes_no_result_and_the_public_sees_nothing(site, contest, foxes, clock):
    await foxes.scan("31")
    await foxes.scan("90")
    before = (await contest.results())["teams"], await foxes.activation()
    await mark(foxes, False)
    await mark(foxes, True)
    assert ((await contest.results())["teams"], await foxes.activation()) == before
    clock.advance(6 * HOUR)
    for path in (contest.public, f"{contest.public}/teams/{foxes.id}", f"/contests/{contest.id}/teams/{foxes.id}"):
        assert not re.search(r"at.?(the )?base", str(await site.nobody.get(path)), re.IGNORECASE)


async def test_marks_outlast_a_restart_and_a_freeze_hides_none_from_organisers(site, contest, foxes, clock):
    owls = await contest.team("Owls", "S")
    await contest.settings(freezeAt=at(HOUR + 1))
    clock.advance(900)
    await mark(foxes, True)
    await owls.scan("90")
    await site.restart()
    assert [await since(each) for each in (foxes, owls)] == [at(HOUR + 900)] * 2
    clock.advance(60)
    await foxes.scan("31")
    assert await since(foxes) is None


async def test_only_a_long_class_offers_the_base_unasked(organiser):
    contest = await Contest.create(organiser)
    console = await Console.of(contest)
    await contest.team("Short", "S")
    assert "base" not in await console.text("/live")
    await contest.team("Long", "S", class_id=await contest.add_class(name="24", duration=24 * HOUR, maxDuration=None))
    assert (await panel(console, "safety")).count("At the base") == 1


@pytest.mark.slow
async def test_the_flag_outlasts_old_clients_imports_and_copying(console, contest, organiser):
    point = contest.checkpoints["90"]
    path, old_shape = f"{ORGANISER}/check-points/{point['id']}", {k: v for k, v in point.items() if k != "atBase"}
    assert (await organiser.put(path, old_shape))["atBase"] is True
    await upload(contest, "check-points", "Code,Points,Lat,Lon\n90,0,59.4002,24.7\n")
    await console.submit(f"/check-points/{point['id']}", "save", cpCode="91")
    now = await organiser.get(path)
    assert (now["cpCode"], float(now["lat"]), now["atBase"]) == ("91", 59.4002, True)

    home = Console(console.visitor, "/organiser")
    [form] = [each for each in forms_of(await home.visitor.get("/organiser/new")) if "template" in each]
    times = {"openFrom": "2026-06-01T10:00", "openTo": "2026-06-02T10:00"}
    await home.send("/new", form, name="Next", template=contest.id, **times)
    [copy] = [each for each in await organiser.get(f"{ORGANISER}/contests") if each["name"] == "Next"]
    copied = await organiser.get(f"{ORGANISER}/contests/{copy['id']}/check-points")
    assert [each["cpCode"] for each in copied if each["atBase"]] == ["91"]

    await console.submit(f"/check-points/{point['id']}", "save", atBase=[])
    assert (await organiser.get(path))["atBase"] is False
    await console.submit("/check-points", "add", cpCode="HH", atBase="on")
    assert "HH Checkpoint At the base" in await console.text("/check-points")
    refused = await console.submit("/check-points", "add", 400, cpCode="S2", checkPointType=3, atBase="on")
    assert "A start or a finish cannot be" in refused


async def test_an_organiser_marks_teams_on_a_phone(browser, contest, foxes, clock):
    await set_people(foxes, safety.MARI, safety.JURI)
    home = f"/organiser/contests/{contest.id}/live"
    page = await browser.open(home, PHONE, contest.organiser)
    await expect(page.locator("#safety")).to_contain_text("Foxes")
    await foxes.scan("90")
    await expect(page.locator("#base")).to_contain_text("At the base since 13:00")
    assert (await page.locator('#base a[href="tel:52345678"]').bounding_box())["height"] >= 44
    await assert_usable(page)
    await page.get_by_role("link", name="The whole list").click()
    await page.get_by_role("button", name="Gone out again: Foxes").click()
    await expect(page.locator("#safety")).to_contain_text("Left the base at 13:00")
    await page.get_by_role("button", name="Undo the mark").click()
    await expect(page.locator("#base")).to_contain_text("Foxes")
    assert page.url.endswith("/live/safety#team-1")
