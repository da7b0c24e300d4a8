"""A phone that changes hands, and a text typed carelessly."""

import time

import pytest
from playwright.async_api import expect

from tests.support.browser import assert_usable
from tests.support.contest import HOUR, Contest, queued
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_verdict, expect_waiting, race_screen, type_text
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


@pytest.mark.parametrize(("answer", "points"), [("#drop-finish", 60), ("#send-finish", 10)])
async def test_a_finish_that_nobody_confirmed_is_not_sent_once_a_team_mate_has_finished(
    browser, contest, clock, answer, points
):
    team = await contest.team("Foxes", "S", "31")
    mate, page = await team.mate(), await race_screen(browser, team)
    await page.goto(f"/c/QR-F?contest={contest.id}")
    await expect(page.locator("#finishing")).to_be_visible()
    clock.advance(1800)
    await mate.batch(queued("42", 600), queued("53", 1200), queued("F", 1800))
    await page.reload()
    await expect(page.locator("#second-finish:visible")).to_contain_text("Your team finished at 09:30:00")
    await expect(page.locator("#connection")).to_have_text("Connected")
    await expect(page.locator("#finishing")).to_be_hidden()
    await assert_usable(page)
    assert (await team.totals())[3] == 60
    await page.click(answer)
    await expect(page.locator("#second-finish")).to_be_hidden()
    await expect_waiting(page, 0)
    assert (await team.totals())[3] == points


async def test_the_link_of_another_contest_is_not_filed_under_an_unfinished_team(browser, contest, organiser):
    left = await contest.team("Left unfinished", "S")
    page, other = await race_screen(browser, left), await Contest.create(organiser)
    await page.goto(f"/c/QR-S?contest={other.id}")
    await expect(page.locator("#picker-note")).to_contain_text("a contest in which you have no team racing")
    await expect(page.locator("#picker-next")).to_have_attribute("href", f"/contests/{other.id}/enter")
    await assert_usable(page)
    today = await other.team("Today", person=left.person)
    await page.goto(f"/c/QR-S?contest={other.id}")
    await expect(page.locator("#team-name")).to_have_text("Today")
    await expect_verdict(page, "start")
    assert [len(await team.markings()) for team in (left, today)] == [1, 1]


async def test_codes_that_were_printed_for_an_earlier_contest_are_asked_about_once(browser, contest, organiser):
    team, earlier = await contest.team("Foxes", "S"), await Contest.create(organiser)
    page = await race_screen(browser, team)
    await page.context.set_offline(True)
    await page.goto(f"/c/QR-31?contest={earlier.id}")
    await page.get_by_role("link", name="Foxes").click()
    await expect_waiting(page, 1)
    await page.goto(f"/c/QR-42?contest={earlier.id}")
    await expect_waiting(page, 2)
    await page.context.set_offline(False)
    await expect(page.locator("#points")).to_have_text("30")
    browser.forgive(*NETWORK_ERRORS)


async def test_a_phone_with_waiting_scans_is_told_that_they_must_arrive_by_the_close(browser, contest, clock):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await page.context.set_offline(True)
    await type_text(page, "QR-31")
    await expect(page.locator("#unsent")).to_contain_text("Scans must arrive by 14:00, when the contest closes.")
    await page.clock.set_system_time(time.time() + 6 * HOUR)
    await catch_up(page)
    await expect(page.locator("#unsent")).to_contain_text("The contest has closed. Send your scans anyway")
    browser.forgive(*NETWORK_ERRORS)
