"""The leaderboard in Chromium, on good and bad connections."""

import asyncio
import json

import pytest
from playwright.async_api import expect

from nutikas_live.rogaine.pages.spectator import overview
from tests.support.clock import at
from tests.support.contest import ORGANISER
from tests.support.spectating import MARKUP_NAME, expect_names, expect_state, row, watch


async def test_scans_move_the_board_without_a_reload_even_across_a_restart(browser, contest):
    await contest.team("Foxes", "S", "31")
    owls = await contest.team("Owls", "S")
    page = await watch(browser, f"/contests/{contest.id}")
    await page.evaluate("window.sameDocument = true")
    await expect(page.locator("#ticker li")).to_have_count(3)

    await owls.scan("42")
    await expect_names(page, "Owls", "Foxes")
    await expect(row(page, owls).locator(".move")).to_have_text("▲1")
    await expect(page.locator("#ticker li").first).to_have_text("09:00:00OwlsTakes the lead+20")
    await contest.team("Hares", "S")
    await expect(page.locator("#still-out")).to_have_text("3")
    assert not browser.errors

    await contest.site.stop()
    await expect_state(page, "offline")
    await contest.site.start()
    await owls.scan("53")
    await expect_state(page, "live")
    await expect(row(page, owls).locator(".points b")).to_have_text("50")
    await expect(page.locator("#ticker li")).to_have_count(6)
    assert await page.evaluate("window.sameDocument")
    browser.forgive("WebSocket connection", "ERR_CONNECTION")


async def opened_with_traffic(browser, path):
    """The page, the addresses that it asks for, and the frames that it gets."""
    page, asked, frames = await browser.open("/healthz"), [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("websocket", lambda socket: socket.on("framereceived", lambda text: frames.append(json.loads(text))))
    await page.goto(path, wait_until="networkidle")
    await expect_state(page, "live")
    browser.forgive_so_far("favicon", "status of 404")
    return page, asked, frames


async def test_the_page_needs_no_snapshot_on_arrival_or_for_a_correction(browser, contest):
    foxes, owls = await contest.team(MARKUP_NAME + "</script>", "S", "31"), await contest.team("Owls", "S", "42")
    await owls.edit(memberNames="#1  Mari & Jüri")
    page, asked, frames = await opened_with_traffic(browser, f"/contests/{contest.id}")
    assert len(asked) <= 11
    await expect_names(page, "Owls", MARKUP_NAME + "</script>")
    await page.fill("#search", "#1")
    assert await page.locator(".board .members").all_text_contents() == ["#2 #1  Mari & Jüri"]
    await page.fill("#search", "")

    latest, _, earlier, _ = await contest.markings()
    await contest.organiser.delete(f"{ORGANISER}/markings/{latest['id']}?rescore=true")
    await expect(row(page, foxes)).to_have_attribute("data-rank", "1")
    await expect(page.locator("#ticker li")).to_have_count(3)
    await contest.organiser.put(f"{ORGANISER}/markings/{earlier['id']}", earlier | {"score": 3})
    await expect(page.locator("#ticker .scored")).to_have_text("+3")
    await contest.edit(name="Autumn Rogaine")
    await expect(page.locator("h1")).to_have_text("Autumn Rogaine")
    await foxes.edit(startDT=None)
    await expect_names(page, "Owls")
    assert [frame["type"] for frame in frames] == ["update", *["patch"] * 4]


async def test_a_page_that_is_a_second_old_catches_up(browser, contest, monkeypatch):
    monkeypatch.setattr(overview, "LONG_TABLE", 1)
    await contest.team("Foxes", "S", "31")
    owls = await contest.team("Owls", "S")
    stale = await contest.site.nobody.get(f"/contests/{contest.id}")
    await owls.scan("53")
    assert await contest.site.nobody.get(f"/contests/{contest.id}") == stale
    page, _, frames = await opened_with_traffic(browser, f"/contests/{contest.id}")
    await expect_names(page, "Owls", "Foxes")
    assert [frame["type"] for frame in frames] == ["update"]


async def test_the_page_polls_with_its_tag_while_no_socket_can_be_had(browser, contest):
    team = await contest.team("Foxes", "S")
    page = await browser.open("/")
    await page.route_web_socket("**/ws/**", lambda socket: asyncio.ensure_future(socket.close(code=1013)))
    await page.clock.install()
    await page.goto(f"/contests/{contest.id}")
    await expect_state(page, "polling")

    async def next_poll():
        async with page.expect_response("**/results") as reply:
            await page.clock.fast_forward(5000)
        return await reply.value

    unchanged = await next_poll()
    assert unchanged.status == 304
    assert unchanged.request.headers["if-none-match"] == unchanged.headers["etag"]
    await team.scan("53")
    assert (await next_poll()).status == 200
    await expect(row(page, team).locator(".points b")).to_have_text("30")


@pytest.mark.parametrize("path", ["", "/screen"])
async def test_a_contest_that_is_hidden_and_shown_again_comes_back_by_itself(browser, contest, path):
    team = await contest.team("Foxes", "S")
    page = await browser.open("/")
    await page.clock.install()
    await page.goto(f"/contests/{contest.id}{path}")
    await expect_state(page, "live")
    await contest.edit(visibleFrom=at(60))
    await expect_state(page, "gone")
    async with page.expect_response("**/results"):
        await page.clock.run_for(70_000)
    await expect_state(page, "gone")
    await team.scan("53")
    await contest.edit(visibleFrom=at(0))
    await expect_state(page, "live")
    await expect(row(page, team).locator(".points b")).to_have_text("30")
    browser.forgive("WebSocket connection", "status of 404")


async def test_the_api_reference_renders_with_no_other_host(browser):
    page = await browser.open("/")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    await page.goto("/swagger")
    await expect(page.locator(".opblock-summary-path[data-path='/api/v1/markings']")).to_be_visible()
    origin = page.url.removesuffix("swagger")
    assert [url for url in asked if not url.startswith((origin, "data:"))] == []
