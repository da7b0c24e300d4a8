"""A double click, and the question before a step that cannot be undone."""

import re

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.console import text_of
from tests.support.contest import queued
from tests.support.pools import API, Pool, instance

# A button that gives its place to another at each press, or with `renamed` becomes another.
SWAPPING = """(renamed) => {
    window.presses = [];
    const place = document.querySelector("main");
    place.replaceChildren(Object.assign(document.createElement("button"), { textContent: "0", className: "button" }));
    place.onclick = ({ target }) => {
        presses.push(target.textContent);
        if (renamed === null) return;
        const next = renamed ? target : target.cloneNode();
        next.textContent = presses.length;
        place.replaceChildren(next);
    };
}"""


async def middle_of(button):
    box = await button.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


async def second_click(page, count):
    """Where the pointer is. A mouse's driver counts it as the second, and an iPhone does not."""
    await page.mouse.down(click_count=count)
    await page.mouse.up(click_count=count)


async def test_a_double_click_does_not_press_the_button_that_the_next_page_has_in_its_place(browser, admin):
    person = await admin.site.user()
    await admin.site.db.write(lambda tx: tx.run("UPDATE users SET disabled = 1 WHERE email = ?", person.email))
    page = await browser.open(f"/admin/accounts?q={person.email}&done=saved", person=admin)
    async with page.expect_navigation():
        await page.get_by_role("button", name="Enable").click()
    # The next page's button is put under the pointer, whatever the fonts.
    await page.get_by_role("button", name="Disable").evaluate("each => each.style = 'position: fixed; inset: 0'")
    await page.evaluate("addEventListener('submit', () => (window.sent = true))")
    await second_click(page, 2)
    assert await page.evaluate("window.sent") is None
    await second_click(page, 1)
    await expect(page.get_by_role("button", name="Enable")).to_be_visible()


@pytest.mark.parametrize(("renamed", "presses"), [(False, ["0"]), (True, ["0"]), (None, ["0", "0"])])
async def test_a_second_click_or_tap_presses_a_button_only_if_it_is_still_the_same(browser, site, renamed, presses):
    page = await browser.open("/login", PHONE)
    for seconds, finger in enumerate((False, True)):
        await page.clock.set_fixed_time(site.clock.now() + seconds)
        await page.evaluate(SWAPPING, renamed)
        place = await middle_of(page.locator("main button"))
        for _ in range(1 + finger):
            await (page.touchscreen.tap if finger else page.mouse.dblclick)(*place)
        assert await page.evaluate("presses") == presses
    await page.press("main button", "Enter")
    assert len(await page.evaluate("presses")) == len(presses) + 1


async def test_closing_a_tournament_asks_first_without_scripts_and_a_double_click_does_not_answer(browser, admin):
    await instance(admin)
    page = await browser.open("/admin/predictions", PHONE, admin, java_script_enabled=False)

    async def status():
        return (await admin.get(f"{API}/admin/instances"))[0]["status"]

    await page.get_by_text("Close to new pools").dblclick()
    assert await status() == "ACTIVE"
    await page.reload()
    await page.get_by_text("Close to new pools").click()
    async with page.expect_navigation():
        await page.get_by_role("button", name="Yes, close it").click()
    await second_click(page, 2)
    await expect(page.get_by_text("Archive for good")).to_be_visible()
    assert await status() == "COMPLETED"


async def test_a_question_on_the_dashboard_stays_open_while_its_panel_is_redrawn(browser, contest, clock):
    team = await contest.team("Foxes", "S")
    await contest.edit(openTo=at(100))
    clock.advance(200)
    await team.batch(queued("31", 50))
    page = await browser.open(f"/organiser/contests/{contest.id}/live", PHONE, contest.organiser)
    await page.locator("#held summary").click()
    await team.batch(queued("42", 60))
    await expect(page.locator("#held li")).to_have_count(2)
    await assert_usable(page)
    await page.get_by_role("button", name="Yes, reject it").click()
    await expect(page.locator("#held li")).to_have_count(1)


def questions(page):
    """The words that open each question, up to its "Cancel"."""
    return {text_of(each) for each in re.findall(r'<details class="ask.*?<summary[^>]*>(.*?)<span', page, re.DOTALL)}


async def test_what_cannot_be_undone_asks_first_and_nothing_else_does(site, admin, console, contest):
    await instance(admin, steps=())
    await instance(admin, steps=("activate", "complete"))
    pool = await Pool.create(admin, await instance(admin))
    await pool.join(member := await site.user())
    for team_name in ("Foxes", "Owls"):
        await contest.team(team_name)
    await console.submit("/start-list", "draw", first="2026-05-07T12:30")
    await console.submit("/results", "freeze")
    await console.visitor.submit(f"{console.home}/duels", {"do": "pair-the-rest"})
    visitor, home = await admin.with_cookie(), console.home
    wanted = {
        "/admin": {"Delete"},
        "/admin/accounts": {"Make admin"},
        "/admin/predictions": {"Open to pools", "Close to new pools", "Archive for good"},
        f"/pools/{pool.id}/members": {"Withdraw the link", "Ban"},
        f"/pools/{pool.id}/results": {"Give the result early"},
        f"{home}/duels": {"Publish 1 duel"},
        f"{home}/results": {"Thaw the board"},
        f"{home}/results/prizes": {"Thaw the board"},
        f"{home}/start-list": {"Clear this class's times"},
        f"{home}/settings": {"Delete the contest"},
        f"{home}/classes/{contest.class_id}": {"Delete the class"},
    }
    assert {path: questions(await visitor.get(path)) for path in wanted} == wanted
    assert questions(await (await member.with_cookie()).get(f"/pools/{pool.id}/members")) == {"Leave the pool"}
    site.clock.advance(4 * 3600)
    assert questions(await visitor.get(f"/pools/{pool.id}/results")) == set()


async def test_calling_off_a_freeze_that_has_begun_meanwhile_thaws_nothing(console, clock):
    await console.submit("/results", "freeze", freezeAt="2026-05-07T12:10")
    await console.submit("/results", "call_off")
    await console.submit("/results", "freeze", freezeAt="2026-05-07T12:10")
    early = await console.form("/results", "call_off")
    clock.advance(600)
    assert "The freeze has begun meanwhile" in await console.send("/results", early, 409)
    assert "Public board frozen" in await console.text("/results")
