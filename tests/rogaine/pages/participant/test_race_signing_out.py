"""A phone's spare copy outlasts signing out, and stays its owner's."""

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE
from tests.support.erasing import erase
from tests.support.guests import slip_of
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_waiting, race_screen, type_text
from tests.support.recovery import backup_of, go_back_to
from tests.support.site import PASSWORD

REFUSALS = (*NETWORK_ERRORS, "status of 401", "status of 403", "status of 404")


async def race(page):
    for code, visits in (("S", 1), ("42", 2)):
        await type_text(page, f"QR-{code}")
        await expect(page.locator("#visits li")).to_have_count(visits)
    await expect(page.locator("#points")).to_have_text("20")


async def sign_out(page):
    await page.goto("/race")
    async with page.expect_navigation():
        await page.locator("form[action='/logout']").first.evaluate("form => form.submit()")


async def sign_in(page, person):
    await page.goto("/login")
    await page.fill("[name=email]", person.email)
    await page.fill("[name=password]", PASSWORD)
    async with page.expect_navigation():
        await page.press("[name=password]", "Enter")


async def join(page, slip, name):
    await page.goto(slip)
    await page.fill("[name=name]", name)
    await page.press("[name=name]", "Enter")
    await expect(page.locator("#connection")).to_have_text("Connected")


async def shows_nothing_at(page, screen):
    await page.goto(screen)
    await expect(page.locator("#trouble")).to_be_visible()
    await expect(page.locator("#visits li")).to_have_count(0)
    await expect(page.locator("[data-save-scans]:visible")).to_have_count(0)
    assert "Foxes" not in await page.content()


async def takes_nothing(page, contest, old_team_id):
    """Waits for the race screen to have looked into the phone's other team, and to have gone round once more."""
    async with page.expect_response(f"**/userteams/{old_team_id}"):
        await page.reload()
    for _ in range(2):
        async with page.expect_response(f"**/userteams/{page.url.rpartition('/')[2]}"):
            await catch_up(page)
    await expect(page.locator("#strays")).to_be_hidden()
    await expect(page.locator("#visits li")).to_have_count(0)
    assert await contest.markings() == []


@pytest.mark.parametrize("loses_team", [False, True], ids=["scans lost", "team lost"])
async def test_an_accounts_scans_go_back_to_a_restored_server_and_never_to_the_next_person(
    browser, site, contest, loses_team
):
    mari, other = await site.user(), await site.user()
    backup = await backup_of(site)
    foxes = await contest.team("Foxes", person=mari)
    backup = backup if loses_team else await backup_of(site)
    page = await race_screen(browser, foxes)
    screen = page.url
    await race(page)
    await sign_out(page)
    await shows_nothing_at(page, screen)
    await go_back_to(site, backup)

    owls = await contest.team("Owls", person=other)
    await sign_in(page, other)
    await shows_nothing_at(page, screen)
    await page.goto("/race/app")
    await expect(page.locator("#team-name")).to_have_text("Owls")
    await takes_nothing(page, contest, foxes.user_team_id)
    await sign_out(page)

    foxes = await contest.team("Foxes", person=mari) if loses_team else foxes
    await sign_in(page, mari)
    await page.goto(f"/race/{foxes.user_team_id}")
    await expect(page.locator("#points")).to_have_text("20")
    assert [(await team.totals())[0] for team in (foxes, owls)] == [20, 0]
    browser.forgive(*REFUSALS)


@pytest.mark.parametrize("loses_member", [False, True], ids=["scans lost", "member lost"])
async def test_a_guests_scans_go_back_under_their_name_and_not_a_team_mates(browser, site, contest, loses_member):
    slip, page = await slip_of(contest), await browser.open("/", PHONE)
    backup = await backup_of(site)
    await join(page, slip, "Mari")
    backup, screen = backup if loses_member else await backup_of(site), page.url
    await race(page)
    await sign_out(page)
    await go_back_to(site, backup)
    await shows_nothing_at(page, screen)

    await join(page, slip, "Jüri")
    await takes_nothing(page, contest, screen.rpartition("/")[2])
    await sign_out(page)
    await join(page, slip, "mari")
    await expect(page.locator("#points")).to_have_text("20")
    browser.forgive(*REFUSALS)


async def test_a_race_screen_in_another_tab_drops_its_team_after_signing_out(browser, contest):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await sign_out(await page.context.new_page())
    await catch_up(page)
    await expect(page.locator("#connection")).to_have_text("Signed out")
    await expect(page.locator("body")).not_to_contain_text("Foxes")


async def test_an_erased_account_sends_the_scans_that_waited_and_keeps_later_ones(browser, contest):
    team = await contest.team("Foxes")
    page = await race_screen(browser, team)
    await race(page)
    await page.context.set_offline(True)
    await type_text(page, "QR-31")
    await expect_waiting(page, 1)
    await erase(contest.organiser, "Mari")
    await page.context.set_offline(False)
    await expect(page.locator("#trouble")).to_contain_text("Scans stay on this phone")
    assert (await team.details())["score"] == 30
    await type_text(page, "QR-53")
    await expect_waiting(page, 1)
    browser.forgive(*REFUSALS)
