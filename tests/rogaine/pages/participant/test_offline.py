"""No scan is lost, whatever happens to the signal, the page or the login."""

import json
import time

from playwright.async_api import expect

from nutikas_live.core.validation import parse_time
from nutikas_live.rogaine.pages.participant import offline
from nutikas_live.web import assets
from tests.support.browser import PHONE, assert_usable
from tests.support.clock import START
from tests.support.contest import HOUR, Contest
from tests.support.phone import (
    NETWORK_ERRORS,
    UNTIL_THE_NEXT_WORKER,
    Camera,
    catch_up,
    expect_verdict,
    expect_waiting,
    race_screen,
    type_text,
)
from tests.support.site import PASSWORD

BATCH = "**/markings/batch"
DAY = 24 * HOUR


async def sign_in(page, person):
    await page.fill("[name=email]", person.email)
    await page.fill("[name=password]", PASSWORD)
    await page.press("[name=password]", "Enter")


async def test_five_offline_scans_survive_a_reload_an_expired_login_and_a_lost_reply(
    browser, site, organiser, clock, tmp_path
):
    contest = await Contest.create(organiser, openTo="2030-01-01T00:00:00Z")
    team = await contest.team("Foxes")
    camera = Camera(browser, tmp_path)
    page = await race_screen(browser, team, permissions=["camera"])
    # The phone's own clock is months away from the server's. It stands still between scans, to make their times exact.
    phone_time = int(time.time())
    await page.clock.set_fixed_time(phone_time)
    await page.reload()
    await expect(page.locator("#connection")).to_have_text("Connected")
    await page.context.set_offline(True)
    await site.stop()

    for count, code in enumerate(["S", "31", "42", "53", "W"], 1):
        await page.clock.set_fixed_time(phone_time + 100 * count)
        if code == "42":
            await page.goto(f"/c/QR-42?contest={contest.id}")
        elif code == "53":
            camera.show("QR-53")
            await page.click("#scan")
        else:
            await type_text(page, f"QR-{code}")
        await expect_waiting(page, count)
        await expect_verdict(page, "waiting", "Saved, waiting for signal")
    await page.reload()
    await expect_waiting(page, 5)
    await expect(page.locator("#clock")).to_have_text("0:53:20")

    clock.advance(site.settings.login_days * DAY + 1)
    await page.clock.set_fixed_time(phone_time + clock.now() - START)
    await site.start()
    await page.context.set_offline(False)
    await expect(page.locator("#trouble")).to_contain_text("You are signed out")
    await expect_waiting(page, 5)
    await assert_usable(page)

    lost = []

    async def lose_the_reply(route):
        lost.append(await (await route.fetch()).json())
        await route.abort()

    await page.context.route(BATCH, lose_the_reply, times=1)
    await page.click("#sign-in")
    await sign_in(page, team.person)
    await expect(page.locator("#points")).to_have_text("60")
    await expect_waiting(page, 0)
    assert [scan["outcome"] for scan in lost[0]["scans"]] == ["accepted"] * 5
    await organiser.sign_in()
    markings = [(each["checkPointCPCode"], parse_time(each["dt"]) - START) for each in await contest.markings()]
    assert markings == [("W", 500), ("53", 400), ("42", 300), ("31", 200), ("S", 100)]
    browser.forgive(*NETWORK_ERRORS)


async def test_a_finish_made_offline_is_asked_about_until_it_is_answered(browser, contest):
    team = await contest.team("Foxes", "S")
    here = {"latitude": 59.4, "longitude": 24.7}
    page = await race_screen(browser, team, permissions=["geolocation"], geolocation=here)
    await page.context.set_offline(True)
    await page.goto("/c/QR-F")
    await expect(page.locator("#finishing")).to_be_visible()
    await page.context.set_offline(False)
    await page.reload()
    await expect(page.locator("#connection")).to_have_text("Connected")
    assert (await team.activation())["finishDT"] is None
    await page.context.set_offline(True)
    await page.click("#finish")
    await expect_verdict(page, "waiting")
    await expect(page.locator("#clock-label")).to_have_text("Race time")
    await page.context.set_offline(False)
    await expect_verdict(page, "finish")
    assert float((await team.activation())["markings"][0]["lat"]) == 59.4
    browser.forgive(*NETWORK_ERRORS)


async def test_no_refusal_drops_a_scan(browser, contest):
    team = await contest.team("Foxes", "S")
    page = await race_screen(browser, team)
    not_ours = {"scans": [], "result": None}
    replies = [(429, "{}", "busy"), (401, "{}", "signedOut"), (503, "{}", "busy"), (200, "<p>Wi-Fi login", "offline")]
    for count, (status, body, state) in enumerate([*replies, (200, json.dumps(not_ours), "notYours")], 1):
        await page.context.route(BATCH, lambda route, _, s=status, b=body: route.fulfill(status=s, body=b))
        await type_text(page, "QR-31")
        await expect(page.locator("#connection")).to_have_attribute("data-state", state)
        await expect_waiting(page, count)
    await page.context.unroute(BATCH)
    await catch_up(page)
    await expect_waiting(page, 0)
    assert len(await contest.markings()) == 6
    browser.forgive("status of 429", "status of 401", "status of 503")


async def test_a_request_that_hangs_holds_up_neither_the_verdict_nor_the_next_scan(browser, contest):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await page.context.route(BATCH, lambda route: None, times=1)
    await type_text(page, "QR-31")
    await expect_verdict(page, "waiting", "Saved, waiting for signal")
    await expect(page.locator("#connection")).to_have_text("Connected")
    await type_text(page, "QR-42")
    await expect_waiting(page, 2)
    await page.reload()
    await expect(page.locator("#points")).to_have_text("30")
    browser.forgive(*NETWORK_ERRORS)


async def test_signing_out_keeps_waiting_scans_for_their_owner_alone(browser, contest, site):
    team = await contest.team("Foxes", "S")
    page = await race_screen(browser, team)
    screen = page.url

    async def sign_out():
        await page.goto("/account")
        await assert_usable(page)
        async with page.expect_navigation():
            await page.get_by_role("button", name="Sign out").click()
        await page.goto(screen)
        await expect(page.locator("#connection")).to_have_text("Signed out")

    await page.context.route(BATCH, lambda route: route.abort())
    await type_text(page, "QR-31")
    await expect_verdict(page, "waiting")
    await sign_out()
    await page.context.unroute(BATCH)
    await page.click("#sign-in")
    await sign_in(page, await site.user("Other", "Person"))
    await expect(page.locator("#trouble")).to_contain_text("another account")
    await expect_waiting(page, 0)
    await page.click("#sign-in")
    await sign_in(page, team.person)
    await expect(page.locator("#points")).to_have_text("10")
    await expect_waiting(page, 0)
    await sign_out()
    assert "Foxes" not in await page.content()
    browser.forgive(*NETWORK_ERRORS, "status of 403")


async def test_a_link_opened_before_signing_in_is_kept_for_the_team(browser, contest):
    team = await contest.team("Foxes", "S")
    page = await browser.open(f"/c/QR-42?contest={contest.id}", PHONE)
    await expect(page.locator("#picker-next")).to_have_text("Find my team")
    await assert_usable(page)
    await page.reload()
    await page.click("#picker-next")
    await page.get_by_role("link", name="Sign in, if you have an account").click()
    await sign_in(page, team.person)
    await page.get_by_role("link", name="Foxes").click()
    await expect(page.locator("#strays")).to_contain_text("1 saved scan with no team")
    await page.click("#adopt")
    await expect_verdict(page, "new", "+20")
    assert len(await contest.markings()) == 2


async def test_a_link_asks_which_team_when_there_are_two(browser, contest):
    foxes = await contest.team("Foxes", "S")
    owls = await contest.team("Owls", "S", person=foxes.person)
    page = await browser.open(f"/c/QR-42?contest={contest.id}", PHONE, foxes.person)
    await page.get_by_role("link", name="Owls").click()
    await expect_verdict(page, "new", "+20")
    assert [(await team.totals())[0] for team in (foxes, owls)] == [0, 20]


async def test_a_browser_that_stores_nothing_says_so_and_still_sends(browser, contest):
    team = await contest.team("Foxes", "S")
    page = await browser.open("/account", PHONE, team.person)
    await page.add_init_script("IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError'); }")
    await page.goto(f"/race/{team.user_team_id}")
    await expect(page.locator("#connection")).to_have_text("Connected")
    await page.evaluate("navigator.serviceWorker.ready")
    await expect(page.locator("#readiness")).to_contain_text("Keep it open")
    await page.context.set_offline(True)
    await type_text(page, "QR-31")
    await expect(page.locator("#no-storage")).to_be_visible()
    await page.context.set_offline(False)
    await expect_verdict(page, "new", "+10")
    browser.forgive(*NETWORK_ERRORS)


async def test_a_new_release_replaces_the_kept_files_and_keeps_the_queue(browser, contest, site, monkeypatch):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await site.stop()
    await type_text(page, "QR-31")
    await expect_waiting(page, 1)
    await page.context.route(BATCH, lambda route: route.abort())
    for module in (assets, offline):
        monkeypatch.setattr(module, "assets_version", lambda: "next")
    await site.start()
    await page.evaluate(UNTIL_THE_NEXT_WORKER)
    await site.stop()
    await page.reload()
    await expect_waiting(page, 1)
    await expect(page.locator("body script[src]")).to_have_attribute("src", "/static/next/js/participant/app.js")
    assert await page.evaluate("caches.keys()") == ["nutikas-next"]
    browser.forgive(*NETWORK_ERRORS)


async def test_the_app_installs_and_opens_offline_in_the_chosen_language(browser, contest, site):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    devtools = await page.context.new_cdp_session(page)
    problems = (await devtools.send("Page.getInstallabilityErrors"))["installabilityErrors"]
    assert {problem["errorId"] for problem in problems} <= {"in-incognito"}
    await page.get_by_role("link", name="Eesti").click()
    await expect(page.locator("#scan")).to_have_text("Skanni")
    start_url = (await site.nobody.request("GET", "/manifest.webmanifest")).json(content_type=None)
    paths = [(await start_url)["start_url"], "/", "/race"]
    await site.stop()
    for path in paths:
        await page.goto(path)
        await expect(page.locator("#team-name")).to_have_text("Foxes")
        await expect(page.locator("#connection")).to_have_text("Levi puudub")
    await assert_usable(page)
    browser.forgive(*NETWORK_ERRORS)
