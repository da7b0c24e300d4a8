"""The race screen of someone with no account."""

from playwright.async_api import expect

from nutikas_live.lobbies.limits import TOKEN_SECONDS_AFTER_END
from tests.support.browser import PHONE, assert_usable
from tests.support.contest import ORGANISER
from tests.support.guests import slip_of
from tests.support.lobby import Lobby
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_verdict, expect_waiting, type_text
from tests.support.recovery import backup_of, go_back_to
from tests.support.site import PASSWORD

COUNT_REQUESTS_TO_PERSIST = (
    "navigator.storage.persist = async () => !(localStorage.asked = +(localStorage.asked ?? 0) + 1)"
)


async def join(page, name="Mari"):
    await expect(page.locator("main :is(input:visible, button, .button):not(.pick *)")).to_have_count(2)
    await page.get_by_label("Your first name").fill(name)
    await page.get_by_role("button", name="Join the team").click()
    await expect(page.locator("#readiness")).to_have_attribute("data-ready", "true")
    return page


async def scan_without_sending(page, text):
    await page.context.route("**/markings/batch", lambda route: route.abort())
    await type_text(page, text)
    await expect_waiting(page, 1)


async def create_account(page):
    await page.get_by_role("link", name="Keep this team in an account").click()
    await expect(page.get_by_text("racing as Mari")).to_be_visible()
    await assert_usable(page)
    await page.context.unroute("**/markings/batch")
    for name, value in {"firstname": "Mari", "lastname": "Mets", "email": "mari@example.org"}.items():
        await page.fill(f"[name={name}]", value)
    await page.fill("[name=password]", PASSWORD)
    await page.get_by_role("button", name="Create my account").click()
    await expect(page.locator("#connection")).to_have_text("Connected")


async def test_a_guest_becomes_an_account_with_a_scan_still_waiting(browser, contest):
    page = await browser.open(await slip_of(contest, "<b>Foxes</b>"), PHONE)
    await expect(page.locator("h1")).to_have_text("Join <b>Foxes</b>")
    await assert_usable(page)
    await join(page)
    await assert_usable(page)
    await type_text(page, "QR-S")
    await expect_verdict(page, "start")
    await scan_without_sending(page, "QR-31")
    await create_account(page)
    await expect(page.locator("#points")).to_have_text("10")
    await expect(page.locator("#members li")).to_have_text(["Mari Mets (you)"])
    await expect(page.locator("#guest")).to_be_hidden()
    browser.forgive(*NETWORK_ERRORS)


async def test_a_guest_whose_cookie_is_gone_joins_again_and_its_waiting_scan_is_sent(browser, contest):
    page = await join(await browser.open(await slip_of(contest), PHONE))
    await type_text(page, "QR-S")
    await expect_verdict(page, "start")
    await scan_without_sending(page, "QR-31")
    await page.context.clear_cookies()
    await page.reload()
    await expect(page.locator("#trouble")).to_contain_text("Join the team again under the same name")
    await assert_usable(page)
    await page.context.unroute("**/markings/batch")
    await page.click("#join-again")
    await join(page)
    await expect(page.locator("#points")).to_have_text("10")
    browser.forgive(*NETWORK_ERRORS)


async def test_a_guest_that_a_restore_has_lost_joins_again_and_its_scans_come_back(browser, site, contest):
    entry = {"name": "Foxes", "memberNames": "Mari Kask; Jüri", "contestClassId": contest.class_id}
    slip = "/race/join/" + (await contest.organiser.post(f"{contest.path}/teams", entry))["joinCode"]
    backup = await backup_of(site)
    page = await join(await browser.open(slip, PHONE))
    for text, kind in ("QR-S", "start"), ("QR-42", "new"):
        await type_text(page, text)
        await expect_verdict(page, kind)
    site.clock.advance(120)
    await go_back_to(site, backup)
    await catch_up(page)
    await page.click("#join-again")
    await page.get_by_role("button", name="Mari Kask").click()
    await expect(page.locator("#points")).to_have_text("20")
    browser.forgive(*NETWORK_ERRORS, "status of 401", "status of 404")


async def test_a_guest_who_signs_in_to_a_team_mates_account_is_not_asked_which_team(browser, contest):
    own = await contest.team("Foxes", "S")
    page = await browser.open(f"/race/join/{(await own.activation())['joinCode']}", PHONE)
    await join(page)
    await page.goto("/login?next=/race")
    await page.fill("[name=email]", own.person.email)
    await page.fill("[name=password]", PASSWORD)
    await page.press("[name=password]", "Enter")
    await page.get_by_role("link", name="Foxes").click()
    await expect(page.locator("#connection")).to_have_text("Connected")
    await page.goto(f"/c/QR-31?contest={contest.id}")
    await expect_verdict(page, "new", "+10")


async def test_a_lobbys_guest_keeps_the_team_in_an_account_after_its_token_has_run_out(browser, contest, clock):
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id)
    page = await browser.open(f"/join?code={lobby.code}", PHONE)
    await page.get_by_label("Your name or nickname").fill("Mari")
    await page.get_by_role("button", name="Join the lobby").click()
    await page.get_by_role("button", name="I am ready").click()
    await expect(page.get_by_role("heading", name="You are ready")).to_be_visible()
    await lobby.instructor.post(f"{lobby.path}/start")
    await expect(page.get_by_role("link", name="Lobby and messages")).to_be_visible()
    await expect(page.locator("#team:visible, #my-teams:visible, #sign-in:visible")).to_have_count(0)
    await page.goto(f"/c/QR-31?contest={contest.id}")
    await expect_verdict(page, "new", "+10")
    await create_account(page)
    clock.advance(60)  # The page's clock has run on, and the scan must be from before the end.
    await lobby.end()
    clock.advance(TOKEN_SECONDS_AFTER_END)
    await page.reload()
    await expect(page.locator("#connection")).to_have_text("Connected")
    await expect(page.locator("#my-teams")).to_be_visible()
    await expect(page.locator("#points")).to_have_text("10")
    browser.forgive("status of 401")


async def test_the_organiser_shuts_a_guest_out_and_lets_them_back_in(browser, contest):
    page = await join(await browser.open(await slip_of(contest), PHONE))
    [team] = await contest.organiser.get(f"{contest.path}/teams")
    desk = await browser.open(f"/organiser/contests/{contest.id}/teams/{team['id']}", person=contest.organiser)
    await desk.locator("li", has_text="Mari").get_by_role("button", name="Shut out").click()
    await expect(desk.get_by_text("To prevent that, make a new code")).to_be_visible()
    await type_text(page, "QR-S")
    await expect(page.locator("#trouble")).to_contain_text("an organiser has removed you")
    await desk.get_by_role("button", name="Let back in").click()
    await expect(desk.get_by_role("button", name="Shut out")).to_be_visible()
    await catch_up(page)
    await expect_verdict(page, "start")
    browser.forgive("status of 403")


async def test_storage_is_asked_for_once_and_never_during_the_race(browser, contest):
    async def requests_after(page, slip):
        await page.context.add_init_script(COUNT_REQUESTS_TO_PERSIST)
        await page.goto(slip)
        await join(page)
        for _ in range(2):
            tab = await page.context.new_page()
            await tab.goto(page.url)
            await expect(tab.locator("#connection")).to_have_text("Connected")
        return await page.evaluate("+(localStorage.asked ?? 0)")

    assert await requests_after(await browser.open("/", PHONE), await slip_of(contest)) == 1
    racing = await contest.team("Owls", "S")
    slip = f"/race/join/{(await racing.activation())['joinCode']}"
    assert await requests_after(await browser.open("/", PHONE), slip) == 0
    slip = await slip_of(contest, "Started with the rest")
    await contest.organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start")
    assert await requests_after(await browser.open("/", PHONE), slip) == 0
