"""The replay on the map, the live map, and a team's track and best route."""

import asyncio
import random
from io import BytesIO

import pytest
from PIL import Image
from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.contest import HOUR, queued
from tests.support.gps import Tracker, gpx, kmz, park, place, run, upload_map, upload_track

NAME = "<b>Owls</b>"


@pytest.fixture
async def contest(organiser):
    return await park(organiser)


async def raced(contest):
    """The Foxes have a track with a detour. The Owls start later, lead at first, and have only their punches."""
    foxes, owls = await contest.team("Foxes"), await contest.team(NAME)
    await foxes.batch(queued("S", 0), queued("31", 200), queued("42", 300), queued("F", 441))
    await upload_track(foxes, gpx(run("S", -260 + 150j, "31", "42", "F")))
    await owls.batch(queued("S", 1000), queued("53", 1100), queued("F", 1400))
    contest.site.clock.advance(5 * HOUR)
    return foxes, owls


async def middle(locator):
    box = await locator.bounding_box()
    return complex(box["x"] + box["width"] / 2, -box["y"] - box["height"] / 2)


async def metres(page, locator):
    """Where something is on the map, going by the finish and by checkpoint 31, which is 300 m north of it."""
    origin, north = [
        await middle(page.locator(".map-checkpoint", has=page.locator(f"b:text-is('{code}')"))) for code in ("F", "31")
    ]
    return (await middle(locator) - origin) / (north - origin) * 300j


@pytest.mark.parametrize("device", [PHONE, DESKTOP], ids=["phone", "desktop"])
async def test_the_replay_moves_teams_from_a_common_start_with_the_standings_beside_them(browser, contest, device):
    await upload_map(contest)
    await raced(contest)
    page = await browser.open(f"/contests/{contest.id}", device)
    async with page.expect_response("**/track"):
        await page.click("#to-map")
    names, points = page.locator("#roster .name"), page.locator("#roster b")
    await expect(page.locator("#clock")).to_have_text("0:07:21")
    await expect(names).to_have_text(["Foxes", NAME])
    await expect(page.locator(".own-map .leaflet-tile-loaded").first).to_be_attached()

    await page.fill("#time", "100")
    await expect(names).to_have_text([NAME, "Foxes"])
    await expect(points).to_have_text(["5", "0"])
    await page.wait_for_function("document.querySelector('.way.colour-0').getAttribute('d').length")
    foxes, owls = (page.locator(f".runner.colour-{number}") for number in (0, 1))
    assert (await metres(page, foxes), await metres(page, owls)) == pytest.approx((-260 + 150j, -300), abs=10)
    await expect(page.locator(".map-checkpoint:has(.map-shape:not(:empty))")).to_have_text(["153"])
    await assert_usable(page)

    await page.uncheck("#roster li:first-child input")
    await expect(page.locator(".runner")).to_have_count(1)
    await page.select_option("#speed", "1000")
    await page.click("#play")
    await expect(page.locator("#clock")).to_have_text("0:07:21")
    await expect(points).to_have_text(["7", "5"])
    await expect(page.locator("#play")).to_have_text("Replay")


async def test_the_live_map_shows_the_chosen_past_and_is_linked_only_while_it_is_shown(browser, site, contest):
    team = await contest.team(NAME, "S")
    await (await Tracker.of(team)).send(run("S", "31", "42"))
    assert "/map" not in await site.nobody.get(f"/contests/{contest.id}")
    await contest.settings(trackingDelay=100)
    page = await browser.open(f"/contests/{contest.id}", PHONE)
    await page.click("#to-map")
    await expect(page.locator("#advice")).to_contain_text("Positions at 09:01:40, 1 min behind")
    assert await metres(page, page.locator(".runner")) == pytest.approx(300j, abs=10)
    await team.scan("31")
    await expect(page.locator("#roster b")).to_have_text("3")
    await assert_usable(page)


async def test_an_open_live_map_drops_a_name_that_gets_hidden(browser, contest):
    team = await contest.team("Mari's Foxes", "S")
    await (await Tracker.of(team)).send(run("S", "31", "42"))
    await contest.settings(trackingDelay=100)
    page = await browser.open(f"/contests/{contest.id}/map", PHONE)
    await expect(page.locator(".runner em")).to_have_text("Mari's Foxes")
    await contest.settings(showNames=False)
    await expect(page.locator(".runner em")).to_have_text("#1")
    assert "Mari" not in await page.content()


async def test_a_pause_is_a_break_in_the_line_for_the_public_and_in_the_console(browser, organiser, contest):
    team = await contest.team("Foxes")
    await team.batch(queued("S", 0), queued("31", 100), queued("42", 700), queued("F", 841))
    await upload_track(team, gpx([*run("S", "31", 50 + 300j), *run(250 + 300j, "42", "F", start=683)]))
    contest.site.clock.advance(5 * HOUR)
    public = await browser.open(f"/contests/{contest.id}/teams/{team.id}", PHONE)
    await expect(public.locator("#track-length")).to_have_text("GPS track, 0.8 km")
    console = await browser.open(f"/organiser/contests/{contest.id}/teams/{team.id}/track", person=organiser)
    for page in public, console:
        assert (await page.locator("#map .map-track").get_attribute("d")).count("M") == 2


async def test_a_teams_page_has_its_track_and_the_best_route_found(browser, contest):
    foxes, _ = await raced(contest)
    await contest.add_checkpoint("99", score=9, **dict(zip(("lat", "lon"), place(100 - 100j), strict=True)))
    page = await browser.open(f"/contests/{contest.id}/teams/{foxes.id}", PHONE)
    await expect(page.locator("#track-length")).to_have_text("GPS track, 1.3 km")
    await expect(page.locator("#best-verdict")).to_have_text("It would have brought 8 points more.")
    await page.locator("#best-frame").scroll_into_view_if_needed()
    await expect(page.locator("#best-map .map-checkpoint.best b")).to_have_count(4)
    assert "optim" not in await page.content()
    await assert_usable(page)


async def test_a_phones_first_view_of_a_hundred_megapixels_costs_under_500_kb(browser, contest):
    """Blotches of every size, so that the tiles of each zoom are as heavy as tiles get."""

    def busy_map():
        chance, patch = random.Random(1), Image.new("RGB", (2500, 2500))
        for count, side in enumerate((40, 160, 640), 1):
            blotches = Image.frombytes("RGB", (side, side), chance.randbytes(side * side * 3))
            patch = Image.blend(patch, blotches.resize(patch.size, Image.Resampling.NEAREST), 1 / count)
        whole = Image.new("RGB", (10_000, 10_000))
        for number in range(16):
            whole.paste(patch, (number % 4 * 2500, number // 4 * 2500))
        whole.save(written := BytesIO(), "JPEG", quality=60)
        return kmz(written.getvalue(), reach=2500)

    await upload_map(contest, await asyncio.to_thread(busy_map))
    foxes, _ = await raced(contest)
    for path in "/map", f"/teams/{foxes.id}":
        page = await browser.open(f"/contests/{contest.id}{path}", PHONE | {"viewport": {"width": 430, "height": 930}})
        await expect(page.locator(".own-map .leaflet-tile-loaded").first).to_be_attached()
        await expect(page.locator(".leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
        sizes = await page.evaluate("performance.getEntries().map((each) => each.transferSize ?? 0)")
        assert 150_000 < sum(sizes) < 500_000
