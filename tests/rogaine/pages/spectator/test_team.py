"""A team's page, in Chromium."""

from aiohttp import web
from playwright.async_api import expect

from tests.support.clock import at
from tests.support.contest import HOUR, queued
from tests.support.spectating import watch

TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'


async def test_totals_and_chart_follow_scans_and_the_route_comes_with_the_close(browser, contest, clock):
    foxes, owls = await contest.team("Foxes", "S"), await contest.team("Owls", "S")
    await owls.scan("42", 60)
    await foxes.scan("31", 90)
    clock.advance(600)
    page = await watch(browser, f"/contests/{contest.id}/teams/{foxes.id}")
    await expect(page.locator("#gap")).to_have_text("10 points behind the leader")
    await expect(page.locator("#legend li")).to_have_text(["Foxes10", "Owls20"])

    await foxes.scan("53", 400)
    await foxes.scan("F", 600)
    await expect(page.locator("#points")).to_have_text("40")
    await expect(page.locator("#rank")).to_have_text("1")
    await expect(page.locator("#legend li")).to_have_text(["Foxes40", "Owls20"])
    await expect(page.locator("#chart .line")).to_have_count(2)
    await page.hover("#chart")
    await expect(page.locator("#legend li")).to_have_text(["Foxes10", "Owls20"])
    await expect(page.locator("#route")).to_be_hidden()

    clock.advance(5 * HOUR)
    splits = ["S 0:00:00 0:00:00 0", "31 0:01:30 0:01:30 111 m 10 +10", "53 0:06:40 0:05:10 5449 m 40 +30"]
    await expect(page.locator("#splits tr")).to_contain_text(splits)
    await expect(page.locator(".map-checkpoint:not(.faint) b")).to_have_text(["S", "31", "53", "F"])
    await expect(page.locator(".map-checkpoint.faint")).to_have_count(2)
    await expect(page.locator(".map-route")).to_have_count(1)
    await expect(page.locator(".map-legend")).to_contain_text("Grid")
    await expect(page.locator("#distance")).to_contain_text("11.1 km")


async def test_the_map_draws_tiles_from_the_address_in_the_settings(browser, contest, clock, aiohttp_server):
    async def tile(request):
        return web.Response(text=TILE, content_type="image/svg+xml")

    tiles = web.Application()
    tiles.router.add_get("/{z}/{x}/{y}", tile)
    address = f"http://127.0.0.1:{(await aiohttp_server(tiles)).port}/{{z}}/{{x}}/{{y}}"
    site = contest.site
    site.settings = site.settings.model_copy(update={"tile_url": address, "tile_attribution": "<b>Survey</b>"})
    await site.restart()
    team = await contest.team("Foxes", "S", "31")
    clock.advance(5 * HOUR)
    page = await watch(browser, f"/contests/{contest.id}/teams/{team.id}")
    await expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    await expect(page.get_by_text("<b>Survey</b>")).to_be_visible()


async def test_no_page_says_live_before_or_after_the_race(browser, contest, clock):
    team = await contest.team("Foxes", "S")
    await contest.edit(openFrom=at(60))
    board = f"/contests/{contest.id}"
    pages = [await watch(browser, path) for path in (board, f"{board}/screen", f"{board}/teams/{team.id}")]
    for seconds, said in (0, "Not open yet"), (60, "Live"), (5 * HOUR, "Race over"):
        clock.advance(seconds)
        for page in pages:
            await expect(page.locator("#connection")).to_have_text(said)
    clock.advance(7 * 24 * HOUR)
    for page in pages:
        await page.reload()
        await expect(page.locator("#connection")).to_have_text("Race over")


async def test_the_map_stays_in_view_beside_the_last_of_many_splits(browser, contest, clock):
    team = await contest.team("Foxes", "S")
    for number in range(100, 160):
        await contest.add_checkpoint(str(number), checkPointType=1, score=1, lat=f"59.{number}", lon="24.7")
    await team.batch(*(queued(number, number) for number in range(100, 160)))
    clock.advance(6 * HOUR)
    page = await watch(browser, f"/contests/{contest.id}/teams/{team.id}")
    await expect(page.locator(".map-route")).to_have_count(1)
    splits, picture = [await page.locator(place).bounding_box() for place in ("#route .scroll", "#map")]
    assert splits["height"] == picture["height"]
    await page.locator("#splits tr").last.evaluate("row => row.scrollIntoView({block: 'end'})")
    await expect(page.locator("#map")).to_be_in_viewport(ratio=0.9)
