"""What holds on all of the spectator's pages, in Chromium."""

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.contest import HOUR
from tests.support.spectating import MARKUP_NAME, expect_state


@pytest.mark.parametrize(("scheme", "locale"), [("light", "en-GB"), ("dark", "et-EE")])
async def test_pages_are_usable_on_a_phone_and_names_stay_text(browser, contest, clock, scheme, locale):
    await contest.edit(name=MARKUP_NAME)
    await contest.add_class(name=MARKUP_NAME, orderNr=2)
    await contest.add_checkpoint("<img src=x>", checkPointType=1, score=40, lat="59.41", lon="24.71")
    team = await contest.team(MARKUP_NAME, "S", "<img src=x>")
    await contest.team("W" * 60, "S", "31", "F")
    await contest.organiser.put(f"{team.path}/categories", {"categories": ["XO"]})
    clock.advance(HOUR + 90)
    page = await browser.open("/", PHONE, color_scheme=scheme, locale=locale, reduced_motion="reduce")
    board = f"/contests/{contest.id}"

    async def check(path, *places):
        await page.goto(path)
        if path != "/":
            await expect_state(page, "live")
        for place in places:
            await expect(page.locator(place).filter(has_text="<img src=x").first).to_be_attached()
        await expect(page.locator("main img")).to_have_count(0)
        await assert_usable(page)

    await check("/", ".leaders")
    await page.goto(board)
    await page.locator(".follow").first.click()
    await check(board, "[data-class=followed] .name", "#ticker", "#classes")
    await check(f"{board}/screen", ".name", "#ticker")
    await check(f"{board}/teams/{team.id}", "h1", "#legend")
    clock.advance(5 * HOUR)
    await check(f"{board}?q=img", ".name")
    await check(f"{board}/teams/{team.id}", "#legend", "#splits", ".map-label")
