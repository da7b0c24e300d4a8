"""The board inside a page from another origin."""

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.spectating import club_site
from tests.support.tour import Tour, name

LIGHT, DARK = "rgb(250, 247, 242)", "rgb(21, 19, 15)"


async def test_the_consoles_snippet_shows_a_live_board_on_another_site(browser, contest, site):
    await contest.edit(name='The "Spring" <Rogaine>')
    await contest.team("Elsewhere", "S", class_id=await contest.add_class(name="Long"))
    teams = [await contest.team(title, "S", "31") for title in ("Foxes", "Owls", "Elks", "Hares")]
    options = {"permissions": ["clipboard-read", "clipboard-write"]}
    console = await browser.open(f"/organiser/contests/{contest.id}/embed", PHONE, contest.organiser, **options)
    for field, value in {"class": contest.class_id, "rows": "3", "theme": "dark"}.items():
        async with console.expect_navigation():
            await console.select_option(f"#{field}", value)
    await expect(console.frame_locator("iframe").locator(".name")).to_have_count(3)
    await assert_usable(console)
    await console.click("#copy")
    await expect(console.locator("#copy")).to_have_text("Copied")

    async with club_site(await console.evaluate("navigator.clipboard.readText()")) as address:
        page = await browser.open(address, PHONE)
        frame = page.frame_locator("iframe[title='The \"Spring\" <Rogaine>']")
        await expect(frame.locator("#connection")).to_have_text("Live")
        await teams[3].scan("53")
        await expect(frame.locator(".name")).to_have_text(["Hares", "Foxes", "Owls"])
        await expect(frame.locator("body")).to_have_css("background-color", DARK)
        assert await frame.locator("html").evaluate("(root) => root.scrollHeight <= innerHeight")
        assert (await frame.locator("form").count(), await page.context.cookies()) == (0, [])
        async with page.context.expect_page() as opened:
            await frame.get_by_role("link", name="Hares").click()
        await expect((await opened.value).locator("h1")).to_have_text("Hares")


async def test_it_is_live_inside_a_site_builders_sandbox(browser, contest, site):
    team = await contest.team("Foxes", "S")
    snippet = f"<iframe src='{site.url}/contests/{contest.id}/embed'></iframe>"
    async with club_site(f'<iframe sandbox="allow-scripts allow-same-origin" srcdoc="{snippet}"></iframe>') as address:
        frame = (await browser.open(address)).frame_locator("iframe").frame_locator("iframe")
        await expect(frame.locator("#connection")).to_have_text("Live")
        await team.scan("31")
        await expect(frame.locator(".points b")).to_have_text("10")


async def test_a_browser_refuses_to_frame_the_leaderboard_but_shows_the_embeds_refusal(browser, contest, site):
    board = f"{site.url}/contests/{contest.id}"
    async with club_site(f'<iframe src="{board}"></iframe><iframe src="{board}/embed?class=None"></iframe>') as address:
        page = await browser.open(address)
        await expect(page.frame_locator("iframe >> nth=1").get_by_text("no such class")).to_be_visible()
        await expect(page.frame_locator("iframe >> nth=0").locator("#leaderboard")).to_have_count(0)
    assert any("frame-ancestors" in error for error in browser.errors)
    browser.forgive("frame-ancestors", "status of 404")


@pytest.mark.parametrize(("theme", "colour"), [("", LIGHT), ("dark", DARK), ("auto", DARK)])
async def test_the_theme_wins_over_the_devices_unless_it_is_auto(browser, contest, theme, colour):
    await contest.team("Foxes", "S", "31")
    page = await browser.open(f"/contests/{contest.id}/embed?theme={theme}", PHONE, color_scheme="dark")
    await expect(page.locator("body")).to_have_css("background-color", colour)
    await assert_usable(page)


async def test_it_is_the_same_for_everyone_and_sets_no_cookie(contest, site, organiser):
    await contest.team("Foxes", "S")
    path, visitor = f"/contests/{contest.id}/embed?class=OPEN", await organiser.with_cookie()
    await visitor.request("GET", "/language/et")
    reply = await visitor.request("GET", path)
    assert "Set-Cookie" not in reply.headers
    assert "form-action 'none'" in reply.headers["Content-Security-Policy"]
    assert await reply.text() == await site.nobody.get(path)
    assert "Kogu edetabel" in await site.nobody.get(f"{path}&language=et")


async def test_bad_choices_and_a_hidden_contest_are_explained_in_the_frame(contest, site):
    path = f"/contests/{contest.id}/embed"
    assert "rows" in await site.nobody.get(f"{path}?rows=0", expect=400)
    await contest.edit(visibleFrom=at(60))
    reply = await site.nobody.request("GET", path)
    assert (reply.status, reply.headers["Refresh"]) == (404, "60")
    assert "once the contest is public" in await reply.text()
    assert "frame-ancestors" not in reply.headers["Content-Security-Policy"]


@pytest.mark.slow
async def test_no_other_page_may_be_framed(organiser):
    tour, visitor, framed = await Tour.create(organiser), await organiser.with_cookie(), []
    for route in (await tour.widen()).routes:
        if route.method == "GET":
            reply = await visitor.request("GET", tour.path(route))
            if (
                reply.content_type == "text/html"
                and "frame-ancestors 'none'" not in reply.headers["Content-Security-Policy"]
            ):
                framed.append(name(route))
    assert framed == ["GET /contests/{contest_id}/embed"]
