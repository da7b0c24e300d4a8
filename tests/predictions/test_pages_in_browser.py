from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.pools import HOUR, Pool, instance
from tests.support.recovery import backup_of, go_back_to


def card(page, match_id):
    return page.locator(f"form[data-match={match_id}]")


async def expect_board(page, *rows):
    await expect(page.locator("#standings tbody th")).to_have_text([name for name, _ in rows])
    await expect(page.locator("#standings .total")).to_have_text([str(points) for _, points in rows])


async def test_two_members_pick_the_host_publishes_and_corrects_and_both_boards_move(site, admin, browser):
    pool = await Pool.create(await site.user("Hele", "Host"), await instance(admin), timeZone="Europe/Tallinn")
    home = f"/pools/{pool.id}"
    mari = await browser.open(f"/pools/join?code={pool.code}", PHONE, await site.user("Mari", "Mets"))
    await mari.get_by_role("button", name="Join the pool").click()
    await expect_board(mari, ("Hele Host", 0), ("Mari Mets", 0))
    friend = await site.user("Jüri", "Järv")
    await pool.join(friend)
    await expect_board(mari, ("Hele Host", 0), ("Mari Mets", 0), ("Jüri Järv", 0))
    juri = await browser.open(home, person=friend)

    await expect(card(mari, "m1").locator(".kickoff")).to_have_text("7 May 2026 13:00")
    await expect(card(mari, "m1").locator(".countdown")).to_contain_text("Closes in 0:4")
    await card(mari, "m1").get_by_label("Score of Elks").fill("2")
    await card(mari, "m1").get_by_label("Score of Cranes").fill("1")
    await card(juri, "m1").get_by_role("radio", name="Draw").check()
    for page in (mari, juri):
        await expect(card(page, "m1").get_by_role("status")).to_have_text("Pick saved")
    await expect(card(mari, "m1").get_by_role("radio", name="Elks")).to_be_checked()
    await juri.get_by_role("link", name="Leaderboard").click()
    await expect(juri.locator("#connection")).to_have_text("Live")

    host = await browser.open(f"{home}/results", PHONE, pool.host)
    result = host.locator("#match-0")
    await expect(result.get_by_role("button", name="Publish the result")).to_be_hidden()
    await result.get_by_text("Give the result early").click()
    await result.get_by_role("spinbutton", name="Elks").fill("2")
    await result.get_by_role("spinbutton", name="Cranes").fill("1")
    await result.get_by_role("button", name="Publish the result").click()
    for page in (mari, juri):
        await expect_board(page, ("Mari Mets", 5), ("Hele Host", 0), ("Jüri Järv", 0))
    await expect(card(mari, "m1").locator(".earned")).to_have_text("5 points")
    await expect(card(mari, "m1").get_by_label("Score of Elks")).to_be_disabled()

    await result.get_by_label("Reason for the change").fill("<b>Offside</b>")
    await result.get_by_label("Elks").fill("1")
    await result.get_by_role("button", name="Publish the correction").click()
    for page in (mari, juri):
        await expect_board(page, ("Jüri Järv", 3), ("Hele Host", 0), ("Mari Mets", 0))
    await expect(card(mari, "m1").locator(".erratum")).to_have_text("Corrected: <b>Offside</b>")
    await expect(juri.locator("#breakdown tbody :is(th, td)")).to_have_text(["Elks – Cranes", "Draw", "1–1", "3"])
    await expect(result.get_by_role("link", name="Version 2")).to_be_visible()
    for page in (mari, juri, host):
        await assert_usable(page)


async def test_a_withdrawn_result_leaves_the_open_pages(site, admin, browser):
    pool = await Pool.create(await site.user("Hele", "Host"), await instance(admin))
    await pool.join(friend := await site.user("Jüri", "Järv"))
    await pool.pick(pool.host, "m1", (7, 6))
    host_id = (await pool.host.get(pool.path))["createdByUserId"]
    picks = await browser.open(f"/pools/{pool.id}", PHONE, friend)
    board = await browser.open(f"/pools/{pool.id}/leaderboard?member={host_id}", person=friend)
    for match_id in ("m1", "m2"):
        await pool.publish(match_id, 1, 0)
    await expect(board.locator("#breakdown tbody td:first-of-type")).to_have_text(["Secret", "Secret"])
    await expect_board(picks, ("Hele Host", 3), ("Jüri Järv", 0))
    await expect(card(picks, "m1").get_by_text("Everyone's picks")).to_be_hidden()

    host = await browser.open(f"/pools/{pool.id}/results", PHONE, pool.host)
    for place in ("#match-0", "#match-1"):
        await host.locator(place).get_by_label("Reason for the change").fill("Not played yet")
        await host.locator(place).get_by_role("button", name="Withdraw the result").press("Enter")
        await expect(host.locator(f"{place} .erratum")).to_have_text("Result withdrawn: Not played yet")
    await expect(board.locator("#breakdown tbody tr")).to_have_count(0)
    for _ in ("live", "drawn by the server"):
        await expect_board(picks, ("Hele Host", 0), ("Jüri Järv", 0))
        await expect(card(picks, "m2").get_by_role("radio", name="Draw")).to_be_enabled()
        await expect(card(picks, "m1").get_by_role("radio", name="Draw")).to_be_disabled()
        await expect(card(picks, "m1").locator(".erratum")).to_have_text("Result withdrawn: Not played yet")
        await expect(card(picks, "m1").locator(".outcome")).to_be_hidden()
        await picks.reload()
    await assert_usable(host)


async def test_a_pick_survives_a_lost_connection_and_a_late_one_is_taken_back(site, admin, browser, clock):
    pool = await Pool.create(await site.user(), await instance(admin))
    page = await browser.open(f"/pools/{pool.id}", PHONE, pool.host)
    first = card(page, "m1")
    await page.route("**/picks", lambda route: route.abort())
    await first.get_by_role("radio", name="Elks").check()
    await expect(first.get_by_role("status")).to_contain_text("Not saved yet")
    await first.get_by_role("radio", name="Cranes").check()
    await page.unroute("**/picks")
    await expect(first.get_by_role("status")).to_have_text("Pick saved")

    clock.advance(HOUR)
    await first.get_by_role("radio", name="Draw").click()
    await expect(first.get_by_role("status")).to_have_text("Cannot modify pick after deadline")
    await expect(first.get_by_role("radio", name="Cranes")).to_be_checked()
    assert [pick["pickJson"]["outcome"] for pick in await pool.host.get(f"{pool.path}/picks")] == ["AWAY"]
    browser.forgive("ERR_FAILED", "409")


async def test_the_countdown_locks_a_match_in_estonian(site, admin, browser):
    pool = await Pool.create(await site.user(), await instance(admin))
    page = await browser.open("/pools", PHONE, pool.host, locale="et")
    await page.clock.install()
    await page.get_by_role("link", name="Sofa").click()
    await expect(card(page, "m1").locator(".countdown")).to_contain_text("Sulgub 0:")
    await page.clock.fast_forward(HOUR * 1000)
    await expect(card(page, "m1").locator(".countdown")).to_have_text("Lukus")
    await expect(card(page, "m1").get_by_role("radio", name="Viik")).to_be_disabled()
    await expect(card(page, "m2").get_by_role("radio", name="Viik")).to_be_enabled()


async def test_a_result_that_a_restore_lost_leaves_the_open_pages(site, admin, browser):
    pool = await Pool.create(await site.user("Hele", "Host"), await instance(admin))
    await pool.pick(pool.host, "m1", "HOME")
    picks, board = [await browser.open(f"/pools/{pool.id}{path}", person=pool.host) for path in ("", "/leaderboard")]
    backup = await backup_of(site)
    await pool.publish("m1", 2, 1)
    await expect(card(picks, "m1").locator(".result")).to_have_text("2–1")
    await expect(board.locator("#breakdown tbody tr")).to_have_count(1)
    await go_back_to(site, backup)
    await expect_board(board, ("Hele Host", 0))
    await expect(board.locator("#breakdown tbody tr")).to_have_count(0)
    await expect(card(picks, "m1").locator(".outcome")).to_be_hidden()
    await expect(card(picks, "m1").get_by_label("Score of Elks")).to_be_enabled()
    browser.forgive("WebSocket connection", "ERR_CONNECTION")
