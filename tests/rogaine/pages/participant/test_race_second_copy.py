"""A phone whose login or team a restore has lost, and one that never finds signal."""

from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.contest import queued
from tests.support.lobby import Lobby
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_verdict, expect_waiting, race_screen, type_text
from tests.support.recovery import backup_of, go_back_to
from tests.support.site import PASSWORD

REFUSALS = (*NETWORK_ERRORS, "status of 401", "status of 404")


async def scan(page, *codes):
    for code in codes:
        visits = await page.locator("#visits li").count()
        await type_text(page, f"QR-{code}")
        await expect(page.locator("#visits li")).to_have_count(visits + 1)


async def times(contest):
    return [(each["checkPointCPCode"], each["dt"]) for each in await contest.markings()]


async def enter(page, contest, name):
    await page.goto(f"/contests/{contest.id}/enter")
    await page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    await page.fill("[name=teamName]", name)
    await page.fill("[name=teamMembers]", "Mari")
    await page.press("[name=teamName]", "Enter")
    await expect(page.locator("#team-name")).to_have_text(name)


async def test_a_phone_newer_than_the_backup_keeps_its_scans_and_sends_them_after_joining(browser, site, contest):
    backup = await backup_of(site)
    team = await contest.team()
    page = await race_screen(browser, team)
    await scan(page, "S", "31")
    await expect(page.locator("#points")).to_have_text("10")
    before = await times(contest)
    # The phone sets its clock by the server's again. Had that stood still, the next scan could precede the start.
    site.clock.advance(120)
    await go_back_to(site, backup)
    await catch_up(page)
    await expect(page.locator("#trouble")).to_contain_text("If the server has lost your account")
    await scan(page, "53")
    await expect_waiting(page, 1)

    await page.goto("/register")
    account = {"firstname": "Mari", "lastname": "Mets", "email": team.person.email, "password": PASSWORD}
    for name, value in account.items():
        await page.fill(f"[name={name}]", value)
    async with page.expect_navigation():
        await page.press("[name=password]", "Enter")
    await enter(page, contest, "Red Foxes")
    await expect(page.locator("#points")).to_have_text("40")
    await expect(page.locator("#strays")).to_be_hidden()
    assert set(await times(contest)) > set(before)
    browser.forgive(*REFUSALS)


async def test_a_lost_teams_scans_outlast_signing_out_and_go_to_an_older_team_only_if_asked(browser, site, contest):
    older = await contest.team("Owls")
    page = await race_screen(browser, older)
    backup = await backup_of(site)
    lost = await contest.team("Foxes", person=older.person)
    await page.goto(f"/race/{lost.user_team_id}")
    await expect(page.locator("#team-name")).to_have_text("Foxes")
    await scan(page, "S", "42")
    await expect(page.locator("#points")).to_have_text("20")
    await go_back_to(site, backup)
    await catch_up(page)
    await expect(page.locator("#trouble")).to_contain_text("Your scans are safe on this phone")
    await expect(page.locator("#join-again")).to_be_visible()
    await assert_usable(page)

    await page.goto("/account")
    await page.locator("form[action='/logout']").first.evaluate("form => form.submit()")
    await page.wait_for_url("/")
    await page.goto(f"/race/{lost.user_team_id}")
    await page.click("#sign-in")
    await page.fill("[name=email]", older.person.email)
    await page.fill("[name=password]", PASSWORD)
    async with page.expect_navigation():
        await page.press("[name=password]", "Enter")
    await page.goto(f"/race/{older.user_team_id}")
    await expect(page.locator("#strays")).to_contain_text("scans of Foxes, a team that the server no longer has")
    assert await contest.markings() == []
    await page.click("#adopt")
    await expect(page.locator("#points")).to_have_text("20")
    browser.forgive(*REFUSALS)


async def test_a_lobbys_guest_gets_their_scans_back_under_the_same_name(browser, site, contest, organiser):
    lobby = await Lobby.create(organiser, contest_class_id=contest.class_id)
    backup, page = await backup_of(site), await browser.open("/", PHONE)

    async def join_and_start():
        await page.goto("/join")
        await page.fill("[name=team_id]", lobby.code)
        await page.fill("[name=display_name]", "Kati")
        async with page.expect_navigation():
            await page.press("[name=display_name]", "Enter")
        await page.get_by_role("button", name="I am ready").click()
        await expect(page.locator("main")).to_contain_text("You are ready")
        await lobby.start()
        await expect(page.locator("#team-name")).to_have_text("Kati")

    await join_and_start()
    await scan(page, "53")
    await expect_verdict(page, "new")
    await go_back_to(site, backup)
    await catch_up(page)
    await expect(page.locator("#trouble")).to_contain_text("Join a lobby again under the same name")
    await join_and_start()
    await expect(page.locator("#points")).to_have_text("30")
    browser.forgive(*REFUSALS, "WebSocket connection")


async def test_a_phone_with_no_signal_saves_a_file_that_the_console_imports(browser, contest, organiser, tmp_path):
    team = await contest.team()
    page = await race_screen(browser, team)
    await expect(page.locator("#save-scans")).to_be_hidden()
    await page.context.set_offline(True)
    await scan(page, "S", "42", "nowhere", "F")
    await page.click("#finish")
    await expect(page.locator("#finishing")).to_be_hidden()
    async with page.expect_download() as download:
        await page.click("#save-scans")
    assert (await download.value).suggested_filename == "scans-team-1.json"
    await (await download.value).save_as(file := tmp_path / "scans.json")

    console = await browser.open(f"/organiser/contests/{contest.id}/teams/{team.id}", DESKTOP, organiser)
    await console.click("text=Import a phone's file")
    await console.set_input_files("#file", __file__)
    await console.click("[name=preview]")
    await expect(console.locator("[role=alert]")).to_contain_text("not a whole file of scans")
    await console.set_input_files("#file", file)
    await console.click("[name=preview]")
    await expect(console.locator("#total")).to_have_text("0 → 20")
    await expect(console.locator("tbody")).to_contain_text("Not a checkpoint of this contest")
    await assert_usable(console)
    assert await contest.markings() == []
    await console.click("#confirm")
    await expect(console.locator("#team-total")).to_have_text("20")
    await expect(console.locator("main")).to_contain_text("From a file")

    await page.context.set_offline(False)
    await expect_waiting(page, 0)
    assert ((await team.activation())["status"], len(await contest.markings())) == ("finished", 3)
    browser.forgive(*NETWORK_ERRORS, "status of 400")


async def test_the_file_of_a_phone_that_could_not_ask_about_its_finish_does_not_end_the_race(
    browser, contest, organiser, clock, tmp_path
):
    team = await contest.team("Foxes", "S")
    page = await browser.open("/challenges", PHONE, team.person, service_workers="block")
    await page.route("**/userteams/**", lambda route: route.abort())
    await page.goto(f"/race/{team.user_team_id}")
    await scan(page, "31", "F")
    async with page.expect_download() as download:
        await page.click("#save-scans")
    await (await download.value).save_as(file := tmp_path / "scans.json")
    clock.advance(1800)
    await team.batch(queued("42", 600), queued("53", 1200))

    console = await browser.open(f"/organiser/contests/{contest.id}/teams/{team.id}/scan-file", DESKTOP, organiser)
    await console.set_input_files("#file", file)
    await console.click("[name=preview]")
    await expect(console.locator("#total")).to_have_text("50 → 60")
    await expect(console.locator(".notice")).to_contain_text("Nobody confirmed the finish that was scanned at 09:00:")
    await console.click("#confirm")
    await expect(console.locator("#team-total")).to_have_text("60")
    assert (await team.details())["finishDT"] is None
    browser.forgive(*NETWORK_ERRORS)
