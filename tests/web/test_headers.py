"""What a browser may keep of our replies."""

import pytest
from playwright.async_api import expect

from nutikas_live.web.assets import asset_url
from tests.support.browser import PHONE
from tests.support.guests import code_of, guest_in_browser
from tests.support.phone import NETWORK_ERRORS, race_screen
from tests.support.site import Visitor
from tests.support.tour import Tour, name

# Notes each page that comes back from the back/forward cache.
REVIVALS = "addEventListener('pageshow', ({ persisted }) => persisted && (sessionStorage.revived = location.pathname))"
KEPT_BY_THE_WORKER = """async () => {
    const cache = await caches.open((await caches.keys())[0]);
    const pages = (await cache.keys()).filter(({ url }) => !url.includes("/static/"));
    return Promise.all(pages.map(async (request) => (await cache.match(request)).text()));
}"""


async def caching(person, path):
    return (await person.request("GET", path)).headers["Cache-Control"]


@pytest.mark.slow
async def test_nothing_that_is_for_one_person_may_be_stored(site, admin):
    tour = await Tour.create(admin)
    await tour.widen()
    guest = await guest_in_browser(site, await code_of(tour.contest, "Guests"))
    stored, pages = set(), 0
    for person in (await admin.with_cookie(), await tour.team.person.with_cookie(), guest):
        for route in (each for each in tour.routes if each.method == "GET" and not each.path.startswith("/ws/")):
            reply = await person.request("GET", tour.path(route))
            pages += reply.content_type == "text/html" and reply.status == 200
            if reply.headers["Cache-Control"] != "no-store":
                public = await site.nobody.request("GET", tour.path(route))
                is_same = reply.content_type != "text/html" and await public.read() == await reply.read()
                stored |= set() if is_same else {name(route)}
    assert pages > 50
    assert stored == set()


@pytest.mark.parametrize("cookie", ["nutikas_lobby_ABC123", "nutikas_challenge_1"])
async def test_a_page_is_not_stored_for_a_lobbys_or_a_challenges_guest(site, cookie):
    visitor = Visitor(site)
    visitor.cookies[cookie] = "token"
    assert await caching(visitor, "/challenges") == "no-store"


async def test_public_pages_and_files_keep_their_caching(contest):
    visitor, board = await contest.organiser.with_cookie(), f"/contests/{contest.id}"
    assert "immutable" in await caching(visitor, asset_url("css/base.css"))
    assert await caching(visitor, f"/api/v1{board}/results") == "no-cache"
    await visitor.submit("/logout")
    await visitor.request("GET", "/language/et")
    assert [await caching(visitor, path) for path in ("/", board)] == ["private, no-cache"] * 2
    tag = (await visitor.request("GET", board)).headers["ETag"]
    await visitor.get(board, headers={"If-None-Match": tag}, expect=304)


async def sign_out(page):
    async with page.expect_navigation():
        await page.get_by_role("button", name="Sign out").click()


async def test_back_after_signing_out_shows_nothing_of_the_account(browser, admin, contest):
    browser.keep_pages_for_going_back()
    page = await browser.open("/", person=admin)
    await page.add_init_script(REVIVALS)
    await page.goto("/admin/accounts")
    await expect(page.locator("main")).to_contain_text(contest.organiser.email)
    await sign_out(page)
    await page.get_by_role("link", name="Sign in").click()
    await page.wait_for_url("/login")
    await page.go_back(wait_until="commit")
    await page.wait_for_function("sessionStorage.revived === '/'")
    await page.go_back(wait_until="commit")
    await expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert contest.organiser.email not in await page.content()


async def test_back_after_signing_out_shows_no_team_on_the_race_screen(browser, contest):
    browser.keep_pages_for_going_back()
    team = await contest.team("Foxes", "S")
    page = await race_screen(browser, team)
    kept = await page.evaluate(KEPT_BY_THE_WORKER)
    assert len(kept) == 2
    assert not [text for text in kept if "csrf" in text or "/account" in text or team.person.email in text]
    await page.goto("/account")
    await sign_out(page)
    await page.context.set_offline(True)
    await page.evaluate("setTimeout(() => history.go(-2))")  # At once, the page could go before it has answered.
    await expect(page.locator("#connection")).to_have_text("No signal")
    await expect(page.locator("#race")).to_be_visible()
    assert "Foxes" not in await page.content()
    browser.forgive(*NETWORK_ERRORS)


async def test_a_page_that_the_browser_has_kept_all_the_same_is_emptied_once_its_reader_has_signed_out(browser, admin):
    """Safari keeps a page for going back whatever its headers say. Chromium does not, so the event is made here."""
    revive = "dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true })) && document.body.innerText"
    page = await browser.open("/admin/accounts", PHONE, admin)
    assert admin.email in await page.evaluate(revive)
    other = await page.context.new_page()
    await other.goto("/")
    await sign_out(other)
    assert await page.evaluate(revive) == ""
    await expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
