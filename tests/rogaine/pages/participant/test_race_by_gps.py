"""The race screen with simulated positions: punching by itself, sharing its position, and the member's track."""

import asyncio
import json
from io import BytesIO

import pytest
import zxingcpp
from PIL import Image
from playwright.async_api import expect

from tests.support.browser import assert_usable
from tests.support.clock import START, at
from tests.support.contest import ORGANISER
from tests.support.gps import gpx, own, park, place, reviewed, run
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_verdict, expect_waiting, race_screen

# Notes the last fix that the page has been given, and stands in for a screen, which a headless browser lacks.
WATCHING = """
    window.locks = 0;
    const watch = navigator.geolocation.watchPosition.bind(navigator.geolocation);
    navigator.geolocation.watchPosition = (heard, ...rest) =>
        watch((fix) => { heard(fix); window.latest = fix.coords; }, ...rest);
    navigator.wakeLock.request = async () => (locks++, Object.assign(new EventTarget(), { release: () => locks-- }));
"""
ALL_THAT_IS_KEPT = """async () => {
    const {scans, teams} = await import(document.querySelector('[src$="app.js"]').src.replace("app.js", "store.js"));
    return [await scans.all(), await teams.all()];
}"""


class Runner:
    """A phone whose clock is the server's, and moves with its fixes."""

    @classmethod
    async def of(cls, browser, team):
        self = cls()
        self.site = team.contest.site
        self.page = await race_screen(browser, team, permissions=["geolocation"], geolocation=located(-9999j))
        await self.page.add_init_script(WATCHING)
        await self.page.clock.set_fixed_time(self.site.clock.now())
        await self.page.evaluate("localStorage.setItem('nutikas.clockOffset', '0')")
        await self.page.reload()
        await expect(self.page.locator("#connection")).to_have_text("Connected")
        return self

    async def go(self, *way, accuracy=8):
        now = int(self.site.clock.now() - START)
        for time, point in run(*way, start=now + 1, every=10):
            self.site.clock.set(at(time))
            await self.page.clock.set_fixed_time(START + time)
            await self.page.context.set_geolocation(where := located(point, accuracy))
            heard = (
                "(where) => ['latitude', 'longitude', 'accuracy'].every((key) => window.latest?.[key] === where[key])"
            )
            await self.page.wait_for_function(heard, arg=where)


def located(point, accuracy=8):
    return dict(zip(("latitude", "longitude"), place(point), strict=True), accuracy=accuracy)


async def visits(team):
    return [(each["checkPointCPCode"], each["dt"], each["source"]) for each in await team.markings()]


async def test_a_race_is_run_offline_from_start_to_finish(browser, organiser):
    team = await (await park(organiser, gpsPunching=True)).team()
    runner = await Runner.of(browser, team)
    page, question = runner.page, runner.page.locator("#finishing")
    await page.context.set_offline(True)
    await page.reload()
    await runner.go("64", "S")
    await expect(page.locator("#gps-state")).to_contain_text("You are at the start")
    assert await page.evaluate("locks") == 1
    await expect_waiting(page, 0)
    await assert_usable(page)

    await runner.go("S", "31")
    await expect_verdict(page, "waiting", "Checkpoint 31")
    await runner.go("31", "42", "31", accuracy=90)
    await expect(page.locator("#gps-state")).to_contain_text("too rough")
    await runner.go("31", "F")
    await expect(question).to_contain_text("If you are only passing, carry on")
    await runner.go("F", "53")
    await expect(question).to_be_hidden()
    await expect_waiting(page, 3)

    await page.reload()
    await runner.go("53", "F")
    await page.click("#finish")
    await expect(page.locator("#gps")).to_be_hidden()
    await page.wait_for_function("locks === 0")
    assert await visits(team) == []

    await page.context.set_offline(False)
    await expect_waiting(page, 0)
    await expect_verdict(page, "finish", "You have 8 points")
    wanted = ("S", 134), ("31", 235), ("53", 638), ("F", 739)
    assert await visits(team) == [(code, at(time), "gps") for code, time in wanted]
    kept = await page.evaluate(ALL_THAT_IS_KEPT)
    assert "QR-" not in json.dumps(kept)
    browser.forgive(*NETWORK_ERRORS)


async def test_no_to_the_finish_keeps_racing_and_a_mass_start_needs_no_start(browser, organiser):
    contest = await park(organiser, gpsPunching=True)
    team = await contest.team()
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start")
    runner = await Runner.of(browser, team)
    await runner.go("F", 280j, 30)
    await runner.go(280j, "F")
    await expect(runner.page.locator("#points")).to_have_text("3")
    await runner.page.click("#keep-racing")
    await runner.go("F", 15j, 20j, -150 + 0j)
    await expect(runner.page.locator("#finishing")).to_be_hidden()

    await runner.page.uncheck("#gps-on")
    await runner.page.wait_for_function("locks === 0")
    assert [code for code, *_ in await visits(team)] == ["31"]


async def test_nothing_starts_before_the_opening_but_a_team_that_waits_for_it_does(browser, organiser):
    contest = await park(organiser, gpsPunching=True)
    await contest.edit(openFrom=at(225))
    team = await contest.team()
    runner = await Runner.of(browser, team)
    await runner.go("S", "31", "S", 10, 9j, 10, "31")
    await expect_verdict(runner.page, "new", "+3 points")
    assert await visits(team) == [("S", at(225), "gps"), ("31", at(321), "gps")]


async def test_positions_are_sent_only_when_asked_for_and_wait_for_signal(browser, site, organiser):
    team = await (await park(organiser)).team("Foxes", "S")
    runner = await Runner.of(browser, team)
    page = runner.page
    await expect(page.locator("#gps")).to_be_hidden()
    assert await page.evaluate("locks") == 0

    await page.click("#own-track > summary")
    await page.check("#sharing")
    await page.context.set_offline(True)
    await runner.go("S", "31")
    await page.reload()
    async with page.expect_response("**/positions"):
        await page.context.set_offline(False)
        await catch_up(page)
    await reviewed(site)
    [last] = await organiser.get(f"{team.contest.path}/positions")
    assert (last["dt"], last["lat"]) == (at(101), pytest.approx(place(300j)[0], abs=1e-6))
    assert ((await team.person.get(own(team, "track")))["liveFixes"], await team.totals()) == (11, (0, 0, 0, 0))
    browser.forgive(*NETWORK_ERRORS)


async def test_a_large_track_may_take_long_on_a_slow_connection(browser, organiser):
    page, held = await race_screen(browser, await (await park(organiser)).team("Foxes", "S")), asyncio.Queue()
    await page.click("#own-track > summary")
    await page.clock.install()
    await page.route("**/track", lambda route: held.put(route) if route.request.method == "POST" else route.fallback())
    file = {"name": "a.gpx", "mimeType": "text/xml", "buffer": gpx(run("S", "31")) + b"\n" * 3_000_000}
    await page.set_input_files("#track-file", file)
    upload = await held.get()
    await page.clock.fast_forward("09:00")
    await upload.continue_()
    await expect(page.locator("#track-news")).to_have_text("The track is uploaded.")


async def test_a_member_uploads_a_track_gets_a_trackers_code_and_deletes_it_all(browser, site, organiser):
    team = await (await park(organiser, trackingDelay=600)).team("Foxes", "S")
    page = await race_screen(browser, team)
    await page.click("#own-track > summary")
    await expect(page.locator("#track-shown-live")).to_be_visible()
    await page.set_input_files("#track-file", {"name": "a.gpx", "mimeType": "text/xml", "buffer": b"Hello"})
    await expect(page.locator("#track-news")).to_contain_text("This is not a track")
    await page.set_input_files(
        "#track-file", {"name": "a.gpx", "mimeType": "text/xml", "buffer": gpx(run("S", "31", "42"))}
    )
    await expect(page.locator("#track-stored")).to_contain_text("0.6 km")

    await page.click("#tracker > summary")
    await expect(page.locator("#tracker-qr")).to_be_visible()
    [code] = zxingcpp.read_barcodes(
        Image.open(BytesIO(await page.locator("#tracker-qr").screenshot())), zxingcpp.BarcodeFormat.QRCode
    )
    assert code.text == (await team.person.post(own(team, "tracker")))["traccarUrl"]
    await assert_usable(page)

    page.on("dialog", lambda dialog: dialog.accept())
    await page.click("#delete-track")
    await expect(page.locator("#track-kept")).to_be_hidden()
    assert (await team.person.get(own(team, "track")))["fixes"] == 0
    browser.forgive("400")
