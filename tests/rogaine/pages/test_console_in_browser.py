"""The console in Chromium."""

from playwright.async_api import expect

from nutikas_live.accounts.pages import setup_path
from tests.support.browser import PHONE, assert_usable
from tests.support.contest import queued
from tests.support.phone import expect_verdict, expect_waiting, type_text
from tests.support.site import PASSWORD

MARKUP = "<img src=x onerror=alert(1)>"


async def follow(page, *names):
    for name in names:
        async with page.expect_navigation():
            await page.get_by_role("link", name=name, exact=True).first.click()


async def send(page, button, **fields):
    """Fills in the form that has this button, and presses it."""
    pressed = page.get_by_role("button", name=button, exact=True)
    form = page.locator("form", has=pressed)
    for name, value in fields.items():
        field = form.locator(f"[name={name}]")
        await (field.select_option(label=value[0]) if isinstance(value, list) else field.fill(value))
    async with page.expect_navigation():
        await pressed.click()


async def open_dashboard(browser, contest):
    page = await browser.open(f"/organiser/contests/{contest.id}/live", person=contest.organiser)
    await expect(page.locator("#connection")).to_have_text("Live")
    return page


async def set_up(page):
    """Returns each checkpoint's QR text, and the first team's join code."""
    await send(page, "Create the admin", organisation="Forest Club", email="admin@example.org", password=PASSWORD)
    await follow(page, "New contest")
    await expect(page.locator("#timeZone")).to_have_value("Europe/Tallinn")
    await send(
        page, "Create the contest", name="Spring Rogaine", openFrom="2026-05-07T11:00", openTo="2026-05-07T16:00"
    )
    await follow(page, "There is no class.")
    await send(page, "Add the class", name="1 h", duration="1")
    await follow(page, "Checkpoints")
    await send(page, "Add the checkpoint", cpCode="F", checkPointType=["Finish"], lat="59.4", lon="24.7")
    await page.locator("#map").click(position={"x": 200, "y": 150})
    await send(page, "Add the checkpoint", cpCode="31", score="30")
    await expect(page.locator("tbody tr").last).to_contain_text("59.40")
    await send(page, "Add the checkpoint", cpCode="42", score="40")
    texts = dict(zip(["F", "31", "42"], await page.locator("td.code").all_text_contents(), strict=True))
    await follow(page, "Teams")
    for name in ("Foxes", "Owls", "Absent"):
        await send(page, "Add the team", name=name, memberNames="Mari; Jüri")
    join_code = await page.locator("td.code").first.text_content()
    await follow(page, "Overview")
    await expect(page.locator(".readiness h2")).to_have_text("Ready to race")
    return texts, join_code


async def test_an_event_is_created_raced_corrected_and_settled_through_pages(site, browser, clock):
    page = await browser.open(setup_path(site.app), timezone_id="Europe/Tallinn")
    texts, join_code = await set_up(page)
    public_path = await page.get_by_role("link", name="Public leaderboard").get_attribute("href")

    await follow(page, "Dashboard", "Mass start: 1 h")
    await page.get_by_label("Absent").uncheck()
    await send(page, "Start the ticked teams")
    await expect(page.locator("#safety li")).to_have_count(2)
    await follow(page, "Results")
    await send(page, "Set the freeze", freezeAt="2026-05-07T12:45")

    clock.advance(20 * 60)
    phone = await browser.open(f"/race/join/{join_code}", PHONE)
    await send(phone, "Join the team", name="Mari")
    await type_text(phone, texts["31"])
    await expect_verdict(phone, "new", "+30 points")
    await expect_waiting(phone, 0)
    await phone.close()

    clock.advance(60 * 60)
    await follow(page, "Teams", "Foxes", "Enter a paper record")
    await send(page, "Save", scans="F 12:58")
    await follow(page, "Dashboard", "Paper record")
    await send(page, "Save", scans="42 12:30\nF 13:14")
    await expect(page.locator("#team-total")).to_have_text("26")
    await expect(page.locator("#team-rank")).to_have_text("2")

    await page.get_by_text("Name, class, start and finish").click()
    await send(page, "Save", startDT="2026-05-07T12:05", reason="Their map was missing")
    await expect(page.locator("#team-total")).to_have_text("31")
    await expect(page.locator(".trail li").first).to_contain_text("Start: 12:00:00 → 12:05:00")

    board = await browser.open(public_path)
    await expect(board.locator(".board tbody tr").first).to_contain_text("Foxes")
    await follow(page, "Results")
    async with page.expect_popup() as opened:
        await page.get_by_role("button", name="Begin the prize-giving").click()
    stage = await opened.value
    await expect(stage.get_by_role("heading", name="1 h")).to_be_visible()
    for called in ([], ["Foxes"], ["Owls", "Foxes"]):
        await expect(stage.locator(".who b:visible")).to_have_text(called)
        await stage.keyboard.press("Space")
    await stage.get_by_text("Thaw the board").press("Space")
    await send(stage, "Yes, show the standings")
    await expect(board.locator(".board tbody tr").first).to_contain_text("Owls")


async def test_the_dashboard_follows_the_race_without_a_reload(browser, contest, clock):
    await contest.settings(timeZone="Europe/Tallinn")
    owls = await contest.team("Owls", "S")
    page = await open_dashboard(browser, contest)
    rows, pause = page.locator(".feed tbody tr"), page.locator("#pause")

    team = await contest.team(MARKUP, "S")
    await team.scan("31", 60, lat="59.5", lon="24.7")
    await expect(rows.first.locator("th, td")).to_have_text(
        ["12:01:00", f"{MARKUP}Far away", "31", "+10", "59.5, 24.7"]
    )
    await expect(page.locator("#safety li").last).to_contain_text(MARKUP)
    await expect(page.locator(".map-checkpoint", has_text="31").locator("small")).to_have_text("1")
    assert await page.locator("img[src=x]").count() == 0

    await pause.click()
    clock.advance(600)
    await owls.scan("F", 600)
    await expect(pause).to_have_text("Resume (1 new)")
    await expect(rows).to_have_count(3)
    await pause.click()
    await expect(rows).to_have_count(4)
    await page.select_option("#team", owls.id)
    await expect(rows.locator(".control")).to_have_text(["F", "S"])

    await contest.settings(serverClock=True)
    await owls.batch(queued("42", 300))
    await send(page, "Accept")
    await expect(page.locator("#held li")).to_have_count(0)
    assert await owls.totals() == (20, 0, 0, 20)


async def test_the_pages_are_accessible_and_fit_a_phone(site, browser, contest):
    team = await contest.team("Väga" + "pikk" * 20, "S", "31", "F")
    await team.batch(queued("42", 0), queued("53", 0))
    await team.edit("?reason=Late start", memberNames="Mari")
    await contest.team("Owls", "S")
    await contest.team("Absent")
    home = f"/organiser/contests/{contest.id}"
    inside = ["", "/live", "/teams", f"/teams/{team.id}", f"/teams/{team.id}/card", "/check-points", "/classes"]
    inside += [f"/classes/{contest.class_id}/start", "/results", "/results/prizes", "/settings"]
    page = await browser.open("/organiser", PHONE, await site.organiser(admin=True))
    for path in [*(home + each for each in inside), "/admin", "/admin/accounts"]:
        assert (await page.goto(path)).ok
        await page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        await assert_usable(page)
