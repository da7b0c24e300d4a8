"""The console's map page: uploading, pinning, and the settings of GPS."""

from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.console import Console
from tests.support.gps import kmz, metres_between, park, picture, place, upload_map
from tests.support.shared_data import shared_file


def chosen(data):
    return {"name": "map", "mimeType": "application/octet-stream", "buffer": data}


async def test_a_picture_is_pinned_by_two_clicks_and_can_be_pinned_again(browser, site, organiser):
    contest = await park(organiser)
    page = await browser.open(f"/organiser/contests/{contest.id}/check-points", DESKTOP, organiser)
    await page.click("text=Add your map")
    await page.set_input_files("#file", chosen(picture(kind="PDF")))
    await page.click("text=Upload the map")
    await expect(page.locator("#place")).to_be_disabled()
    await organiser.get(f"{contest.path}/map", expect=404)

    box = await page.locator(".leaflet-image-layer").bounding_box()
    for number, (code, x, y) in enumerate((("53", 0.2, 0.5), ("42", 0.8, 0.2)), 1):
        await page.select_option(f"[name=cpCode{number}]", code)
        await expect(page.locator("#pin-advice")).to_have_text(f"Click checkpoint {code} on the picture.")
        await page.mouse.click(box["x"] + x * box["width"], box["y"] + y * box["height"])
    await assert_usable(page)
    await page.click("#place")
    await expect(page.locator(".map-checkpoint")).to_have_count(6)
    await expect(page.locator(".own-map .leaflet-tile-loaded").first).to_be_attached()
    assert metres_between((await organiser.get(f"{contest.path}/map"))["corners"]["topLeft"], place(-500 + 500j)) < 12

    await page.click("text=Pin the picture again")
    await expect(page.locator("#pin-advice")).to_contain_text("Click")
    await site.restart()
    await page.reload()
    await expect(page.locator("main")).to_contain_text("Upload it again")


async def test_the_shared_course_and_map_are_set_up_in_the_console(browser, organiser):
    contest = await park(organiser)
    home = f"/organiser/contests/{contest.id}"
    page = await browser.open(f"{home}/import/check-points", PHONE, organiser)
    await page.set_input_files("#file", shared_file("maps/course.xml"))
    await page.click("text=Preview")
    await page.fill("#crs", "EPSG:27700")
    await page.click("#refresh")
    await expect(page.locator(".preview")).to_contain_text("51.74410, -0.29982")
    await page.click("#confirm")
    await page.wait_for_url("**/files?*")

    await page.goto(f"{home}/map")
    await page.set_input_files("#file", chosen(kmz()[:300]))
    await page.click("text=Upload the map")
    await expect(page.locator("[role=alert]")).to_contain_text("damaged")
    await page.set_input_files("#file", shared_file("maps/map.jpg"))
    await page.set_input_files("#worldFile", shared_file("maps/map.jgw"))
    await page.click("text=Upload the map")
    await expect(page.locator("#off-the-map")).to_contain_text("S, F, 31, 42, 53, 64.")
    await assert_usable(page)
    browser.forgive("400")


async def test_the_map_lies_under_every_map_of_the_console(browser, organiser):
    contest = await park(organiser)
    await upload_map(contest)
    page = await browser.open("/", DESKTOP, organiser)
    for path in "live", "check-points", f"check-points/{contest.checkpoints['31']['id']}":
        await page.goto(f"/organiser/contests/{contest.id}/{path}")
        await page.wait_for_function(
            "[...document.querySelectorAll('.own-map img')].some((tile) => tile.naturalWidth > 1)"
        )


async def test_showing_positions_takes_a_ticked_warning_and_the_tab_appears_only_once_it_is_used(contest):
    console = await Console.of(contest)

    async def settings():
        stored = await contest.organiser.get(f"{contest.path}/settings")
        return stored["trackingDelay"], stored["gpsPunching"], stored["gpsRadius"]

    assert (await settings(), "Results Map" in await console.text("/teams")) == ((None, False, 25), False)
    assert "shows the map and its checkpoints to everyone" in await console.text("/map")
    await console.submit("/map", "show_positions", expect=400)
    await console.submit("/map", "show_positions", expect=400, understood="on", minutes="1441")
    await console.submit("/map", "show_positions", understood="on")
    await console.submit("/map", "punching", expect=400, gpsPunching="on", gpsRadius="4")
    await console.submit("/map", "punching", gpsPunching="on", gpsRadius="15")
    await console.submit("/settings", "save")
    assert (await settings(), "Results Map" in await console.text("/teams")) == ((600, True, 15), True)
    await console.submit("/map", "hide_positions")
    await console.submit("/map", "punching", gpsPunching="")
    assert await settings() == (None, False, 15)
