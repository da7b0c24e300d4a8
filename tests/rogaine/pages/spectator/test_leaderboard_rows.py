"""Categories in the rows, and the offer to enter a team."""

import pytest
from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.clock import at
from tests.support.contest import Contest
from tests.support.relay import relayed
from tests.support.spectating import row, watch


def tags(page, team):
    return row(page, team).locator(".categories > span:visible")


async def test_rows_show_the_places_in_categories_with_and_without_scripts(browser, contest):
    foxes, owls = await contest.team("Foxes", "S", "42"), await contest.team("Owls", "S", "31")
    hares, path = await contest.team("Hares", "S"), f"/contests/{contest.id}"
    for team, categories in (foxes, ["XO"]), (owls, ["XV", "XO"]):
        await contest.organiser.put(f"{team.path}/categories", {"categories": categories})
    still, live = await browser.open(path, java_script_enabled=False), await watch(browser, path, DESKTOP)
    for page in still, live:
        await expect(tags(page, owls)).to_have_text(["XV 1.", "XO 2."])
        await expect(row(page, hares).locator(".categories")).to_have_count(0)
    await still.goto(f"{path}?category=XV")
    await expect(tags(still, owls)).to_have_text(["XO 2."])

    await owls.scan("53")
    await expect(tags(live, owls)).to_have_text(["XV 1.", "XO 1."])
    await expect(tags(live, foxes)).to_have_text(["XO 2."])
    await live.set_viewport_size(PHONE["viewport"])
    await expect(tags(live, owls)).to_have_text(["XV 1."])
    await assert_usable(live)
    await live.select_option("#category", "XV")
    await expect(tags(live, owls)).to_have_text(["XO 1."])
    await contest.organiser.put(f"{owls.path}/status", {"status": "retired", "reason": "Ankle"})
    await expect(tags(live, owls)).to_have_text(["XO"])


@pytest.mark.slow
async def test_entering_is_offered_until_the_deadline(start_site, tmp_path, clock):
    async with relayed(start_site, tmp_path) as relay:
        contest = await Contest.create(await relay.site.organiser())
        await contest.settings(entriesClose=at(60))
        board = f"/contests/{contest.id}"
        for is_offered in True, False:
            for site, path in (relay.site, "/"), (relay.site, board), (relay, board):
                page = await site.nobody.get(path)
                assert [f"{board}/enter" in page, "Enter by 7 May 2026 09:01" in page] == [is_offered] * 2
            clock.advance(60)


async def test_an_open_page_takes_the_offer_back_at_the_deadline(browser, contest):
    await contest.settings(entriesClose=at(600))
    page = await browser.open("/")
    await page.clock.install()
    await page.goto(f"/contests/{contest.id}")
    await expect(page.locator("#deadline")).to_be_visible()
    await page.clock.fast_forward(601_000)
    await expect(page.locator("#enter")).to_be_hidden()
    await expect(page.locator("#deadline")).to_be_hidden()
