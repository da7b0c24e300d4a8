"""The stored race screen while the server is down behind a proxy, and after an upgrade."""

import shutil
import socket

import pytest
from playwright.async_api import expect

from nutikas_live.core import i18n
from nutikas_live.core.errors import Unavailable
from nutikas_live.rogaine.pages.participant import offline
from nutikas_live.web import pages
from tests.support.browser import PHONE, assert_usable
from tests.support.caddy import caddy
from tests.support.guests import slip_of
from tests.support.phone import NETWORK_ERRORS, UNTIL_THE_NEXT_WORKER, expect_waiting, race_screen, type_text
from tests.support.process import ROOT, free_port

# Asking again waits for the attempts that are under way.
UNTIL_NO_WORKER = """navigator.serviceWorker.register("/service-worker.js").then(({ installing }) =>
    installing && new Promise((resolve) => installing.onstatechange = resolve))"""


async def test_behind_a_proxy_every_page_leads_to_the_race_screen_while_the_server_is_down(
    browser, site, contest, tmp_path
):
    slip, port = await slip_of(contest), free_port()
    async with caddy(tmp_path, port, site.settings.port):
        proxy = f"http://127.0.0.1:{port}"
        page = await browser.open(proxy + slip, PHONE)
        await page.fill("#name", "Mari")
        await page.press("#name", "Enter")
        await expect(page.locator("#readiness")).to_have_attribute("data-ready", "true")
        await site.stop()
        await type_text(page, "QR-S")
        await expect_waiting(page, 1)
        for path in "/", "/race", "/lobby/ABCDEF", "/language/et":
            await page.goto(proxy + path)
            await expect_waiting(page, 1)
        for path in slip, "/join", f"/contests/{contest.id}":
            await page.goto(proxy + path)
            await assert_usable(page)
            await page.get_by_role("link", name="Open the race screen").click()
            await expect_waiting(page, 1)
        await page.goto(f"{proxy}/contests/{contest.id}")
        await site.start()
        await page.get_by_role("link", name="Try again").click()
        await expect(page.locator("h1")).to_have_text("Spring Rogaine")
        assert (await page.goto(f"{proxy}/nothing-here")).status == 404
    browser.forgive(*NETWORK_ERRORS, "status of 502", "status of 404")


async def test_a_front_page_that_never_comes_gives_way_to_the_race_screen(browser, site, contest):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await site.stop()
    with socket.create_server(("127.0.0.1", site.settings.port)):  # It takes connections, and answers none.
        await page.goto("/")
        await expect(page.locator("#team-name")).to_have_text("Foxes")
        await page.close()
    browser.forgive(*NETWORK_ERRORS)


async def test_a_copy_that_failed_halfway_is_owned_up_to_and_made_again(browser, contest, monkeypatch):
    def refuse(*_, **__):
        raise Unavailable("Busy", seconds=1)

    team = await contest.team("Foxes")
    page = await browser.open("/", PHONE, team.person)
    await page.clock.install()
    with monkeypatch.context() as patch:
        patch.setattr(offline, "render", refuse)
        await page.goto(f"/race/{team.user_team_id}")
        await expect(page.locator("#readiness")).to_contain_text("Getting ready")
        await page.clock.fast_forward(30_000)
        await expect(page.locator("#readiness")).to_contain_text("Keep it open")
        await page.evaluate(UNTIL_NO_WORKER)
    await page.clock.fast_forward(30_000)
    await expect(page.locator("#readiness")).to_contain_text("Ready to race")


def forget_what_the_process_has_read():
    for cached in (offline._worker, i18n.catalog, i18n.translations, i18n.script_messages):
        cached.cache_clear()


@pytest.mark.parametrize(
    ("edited", "old", "locale"),
    [("templates/participant/race.html", '{{ _("Scan") }}', "en"), ("locale/et/pages/participant.po", "Skanni", "et")],
)
async def test_an_upgrade_of_templates_or_translations_alone_reaches_the_phone(
    browser, site, contest, tmp_path, monkeypatch, request, edited, old, locale
):
    team = await contest.team("Foxes", "S")
    page = await browser.open(f"/race/{team.user_team_id}", PHONE, team.person, locale=locale)
    await expect(page.locator("#readiness")).to_have_attribute("data-ready", "true")
    await site.stop()
    shutil.copytree(ROOT / "templates", tmp_path / "templates")
    shutil.copytree(i18n.LOCALE, tmp_path / "locale")
    (tmp_path / edited).write_text((tmp_path / edited).read_text().replace(old, "Upgraded"))
    monkeypatch.setattr(i18n, "LOCALE", tmp_path / "locale")
    for module in (offline, pages):
        monkeypatch.setattr(module, "resource_folder", lambda name: tmp_path / name)
    request.addfinalizer(forget_what_the_process_has_read)
    forget_what_the_process_has_read()
    await site.start()
    await page.evaluate(UNTIL_THE_NEXT_WORKER)
    await site.stop()
    await page.reload()
    await expect(page.locator("#scan")).to_have_text("Upgraded")
    browser.forgive(*NETWORK_ERRORS)


HOLD_THE_TABLES = """new Promise((resolve) => indexedDB.open("nutikas").onsuccess = ({ target }) => {
    const rows = target.result.transaction(["scans", "teams"], "readwrite").objectStore("scans");
    const hold = () => rows.count().onsuccess = () => { hold(); resolve(); };
    hold();
})"""


async def test_a_scan_is_sent_although_another_tab_holds_the_phones_storage(browser, contest):
    team = await contest.team("Foxes", "S")
    page = await race_screen(browser, team)
    other = await page.context.new_page()
    await other.goto("/login")
    await other.evaluate(HOLD_THE_TABLES)
    await page.bring_to_front()
    await type_text(page, "QR-31")
    await expect(page.locator("#points")).to_have_text("10")
    await other.close()
    await type_text(page, "QR-42")
    await expect(page.locator("#points")).to_have_text("30")
