"""Finding, following and replaying, in Chromium."""

import re

from playwright.async_api import expect

from nutikas_live.core.validation import parse_time
from tests.support.browser import PHONE
from tests.support.clock import START, at
from tests.support.contest import HOUR
from tests.support.spectating import expect_names, expect_state, row, watch


async def test_search_category_and_followed_teams_are_kept(browser, contest):
    short = await contest.add_class(name="Short", orderNr=2)
    await contest.team("Foxes", "S", "53")
    owls = await contest.team("Öökullid", "S", "31")
    hares = await contest.team("Hares", "S", class_id=short)
    page = await watch(browser, f"/contests/{contest.id}", PHONE)
    assert (await page.locator(".board tbody tr").first.bounding_box())["y"] < 400

    await page.fill("#search", "ookull")
    await expect_names(page, "Öökullid")
    await expect(page).to_have_url(re.compile(r"\?q=ookull$"))
    await page.fill("#search", "wolves")
    await expect(page.locator("#no-match")).to_be_visible()
    await page.fill("#search", "")

    await contest.organiser.put(f"{owls.path}/categories", {"categories": ["XO"]})
    await page.select_option("#category", "XO")
    await page.reload()
    await expect_state(page, "live")
    await expect_names(page, "Öökullid")
    await expect(row(page, owls)).to_have_attribute("data-rank", "1")
    await page.select_option("#category", "")
    await expect(row(page, owls)).to_have_attribute("data-rank", "2")

    await page.get_by_role("button", name="Follow Öökullid").click()
    await page.get_by_role("link", name="Short").click()
    await page.reload()
    await expect_names(page, "Öökullid", "Hares")
    await owls.scan("53")
    await expect(page.locator("[data-class=followed] tbody tr")).to_have_attribute("data-rank", "1")

    await page.get_by_role("link", name="Hares").click()
    await page.get_by_role("button", name="Follow").click()
    await page.click("#back")
    await expect(page).to_have_url(re.compile(f"class={short}&team={hares.id}"))
    await expect_names(page, "Öökullid", "Hares", "Hares")
    await expect(row(page, hares)).to_have_class(re.compile("linked"))


async def test_a_link_scrolls_to_its_team_and_a_climb_crosses_a_long_list(browser, contest):
    person = await contest.site.user()
    teams = [await contest.team(f"Team {number}", "S", person=person) for number in range(25)]
    page = await watch(browser, f"/contests/{contest.id}?team={teams[-1].id}", PHONE)
    await expect(row(page, teams[-1])).to_be_in_viewport()
    await teams[-1].scan("31")
    await expect_names(page, *(f"Team {number}" for number in (24, *range(24))))


async def test_a_late_team_shows_a_provisional_penalty_that_a_freeze_stops(browser, contest, clock):
    team = await contest.team("Foxes", "S", "53")
    clock.advance(HOUR + 121)
    page = await watch(browser, f"/contests/{contest.id}")
    await expect(row(page, team).locator(".points")).to_have_text("30 −3 provisional")
    await contest.settings(freezeAt=at(HOUR + 121))
    clock.advance(600)
    for path, clock_text, penalty in (("", ".clock", ".provisional"), (f"/teams/{team.id}", "#clock", "#provisional")):
        await page.goto(f"/contests/{contest.id}{path}")
        await expect_state(page, "live")
        await expect(page.locator("#frozen")).to_be_visible()
        await expect(page.locator(clock_text)).to_have_text("1:02:01")
        await expect(page.locator(penalty)).to_contain_text("−3")
    await contest.settings(freezeAt=None)
    await team.scan("F", HOUR + 121)
    await expect(page.locator("#points")).to_have_text("27")
    await expect(page.locator("#provisional")).to_be_hidden()


async def test_the_slider_replays_the_race_and_ends_on_the_results(browser, contest, clock):
    foxes, owls = await contest.team("Foxes", "S"), await contest.team("Owls", "S")
    for team, code, seconds in ((foxes, "31", 100), (owls, "42", 200), (foxes, "F", 900), (owls, "F", 1000)):
        await team.scan(code, seconds)
    await contest.organiser.post(f"{foxes.path}/adjustments", {"points": 15, "reason": "A missing flag"})
    page = await watch(browser, f"/contests/{contest.id}")
    await expect(page.locator("#replay")).to_be_hidden()
    clock.advance(5 * HOUR)
    for seconds, names, points in (
        ("150", ["Foxes", "Owls"], ["10", "0"]),
        ("250", ["Owls", "Foxes"], ["20", "10"]),
        ("1000", ["Foxes", "Owls"], ["25", "20"]),
    ):
        await page.fill("#replay-time", seconds)
        await expect(page.locator(".board .points b")).to_have_text(points)
        await expect_names(page, *names)
    await expect(page.locator("#replay-clock")).to_have_text("Results")
    await page.click("#replay-play")
    await expect(page.locator("#still-out")).to_have_text("2")
    await expect(row(page, foxes).locator(".clock")).to_have_text(re.compile("0:00:[1-5]0"))


async def test_durations_and_times_are_the_same_in_every_zone(browser, contest, clock):
    start = parse_time("2026-10-24T23:00:00+03:00") - START
    await contest.edit(openFrom=at(start), openTo=at(start + 25 * HOUR))
    await contest.settings(timeZone="Europe/Tallinn")
    long = await contest.add_class(name="Long", orderNr=2, duration=24 * HOUR, maxDuration=None)
    clock.advance(start)
    night, day = await contest.team("Night", "S", class_id=long), await contest.team("Day", "S", class_id=long)
    await night.scan("F", dt="2026-10-25T05:00:00+02:00")
    await day.scan("F", start + 24 * HOUR + 600)
    for zone in ("Europe/Tallinn", "America/Los_Angeles", "Australia/Lord_Howe"):
        page = await watch(browser, f"/contests/{contest.id}", timezone_id=zone)
        await expect(page.locator("#ticker time")).to_have_text(["22:10:00", "05:00:00", "23:00:00", "23:00:00"])
        await expect(page.locator(".clock")).to_have_text(["7:00:00", "24:10:00"])
        await expect(page.locator("#contest-times")).to_contain_text("24 Oct 2026 23:00 – 25 Oct 2026 23:00")


async def test_estonian_comes_by_the_browser_or_by_the_switch(browser, contest):
    team = await contest.team("Foxes")
    page = await watch(browser, f"/contests/{contest.id}", locale="et-EE")
    await team.scan("S")
    await expect(page.locator(".state")).to_have_text("Rajal")
    await expect(page.locator("#ticker-title")).to_have_text("Viimased märked")
    for language, state in (("English", "On course"), ("Eesti", "Rajal")):
        await page.get_by_role("link", name=language).click()
        await expect_state(page, "live")
        await expect(page.locator(".state")).to_have_text(state)


async def test_the_board_and_the_projector_mark_a_podium_once_it_is_decided(browser, contest):
    await contest.team("Foxes", "S", "53", "F")
    last = await contest.team("Owls", "S")
    pages = [await watch(browser, f"/contests/{contest.id}{rest}") for rest in ("", "/screen")]
    for page in pages:
        await expect(page.get_by_text("Podium decided")).to_be_hidden()
    await last.scan("F")
    pages.append(await browser.open(f"/contests/{contest.id}", java_script_enabled=False))
    for page in pages:
        await expect(page.get_by_text("Podium decided")).to_be_visible()
