"""A phone that changes hands, and a text typed carelessly."""

import pytest
from playwright.async_api import expect

from tests.support.phone import NETWORK_ERRORS, expect_verdict, expect_waiting, race_screen, type_text
from tests.support.site import PASSWORD


async def sign_in(page, person):
    await page.goto("/login")
    await page.fill("[name=email]", person.email)
    await page.fill("[name=password]", PASSWORD)
    async with page.expect_navigation():
        await page.press("[name=password]", "Enter")


@pytest.mark.parametrize("signs_out", [True, False], ids=["signed out", "login lost"])
async def test_each_scan_on_a_shared_phone_goes_to_its_own_team(browser, contest, signs_out):
    foxes, owls = await contest.team("Foxes", "S"), await contest.team("Owls", "S")
    page = await race_screen(browser, foxes)
    await page.context.set_offline(True)
    await type_text(page, "QR-31")
    await expect_waiting(page, 1)
    context = page.context
    await page.close()
    await context.set_offline(False)
    page = await context.new_page()
    await page.goto("/challenges")
    if signs_out:
        async with page.expect_navigation():
            await page.get_by_role("button", name="Sign out").click()
    else:
        await context.clear_cookies()

    await sign_in(page, owls.person)
    await page.goto(f"/c/QR-53?contest={contest.id}")
    await expect(page.locator("#team-name")).to_have_text("Owls")
    if not signs_out:
        await expect(page.locator("#strays")).to_contain_text("1 saved scan with no team")
        await page.click("#adopt")
        await expect(page.locator("#strays")).to_contain_text("scans of Foxes")
    await expect(page.locator("#points")).to_have_text("30")

    await page.goto("/challenges")
    await context.clear_cookies()
    await sign_in(page, foxes.person)
    await page.goto(f"/race/{foxes.user_team_id}")
    await expect(page.locator("#points")).to_have_text("10")
    assert [(await team.totals())[0] for team in (foxes, owls)] == [10, 30]
    browser.forgive(*NETWORK_ERRORS)


async def test_a_generated_text_counts_without_its_hyphen_and_a_finish_still_asks(browser, contest):
    await contest.add_checkpoint("64", cpid="DRPKD-43Y6B", score=6)
    await contest.add_checkpoint("F2", cpid="4BPVA-TNXKW", checkPointType=2)
    team = await contest.team("Foxes", "S")
    page = await race_screen(browser, team)
    await type_text(page, "drpkd43y6b")
    await expect_verdict(page, "new", "+6")
    await type_text(page, "4bpva tnxkw")
    await page.click("#finish")
    await expect_verdict(page, "finish")
