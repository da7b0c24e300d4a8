"""The demo's "Try it" page, on a simulated race that stands still."""

import random
from io import BytesIO

import aiohttp
import pytest
import zxingcpp
from PIL import Image
from playwright.async_api import expect

from nutikas_live.app import create_app
from nutikas_live.demo import try_it
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import SimulatedRace
from tests.support import site as site_module
from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.phone import expect_verdict
from tests.support.site import PASSWORD, Visitor


@pytest.fixture
async def trial(site, organiser, clock, monkeypatch):
    def demo_app(*arguments):
        try_it.setup(app := create_app(*arguments))
        return app

    monkeypatch.setattr(site_module, "create_app", demo_app)
    await site.restart()
    async with aiohttp.ClientSession(site.url) as session:
        trial = site.app[try_it.TRIAL]
        trial.organiser, phones = (Client(session, each.email, PASSWORD) for each in (organiser, await site.user()))
        trial.race = SimulatedRace("Forest Rogaine", trial.organiser, phones, clock, random.Random(2026))
        await trial.race.get_under_way()
        yield trial


async def test_only_the_demo_has_it_or_lets_a_page_be_framed(site):
    await site.nobody.get("/try", expect=404)
    assert "Try it" not in await site.nobody.get("/")
    assert (
        "frame-ancestors 'none'" in (await site.nobody.request("GET", "/race/app")).headers["Content-Security-Policy"]
    )


@pytest.mark.parametrize("device", [DESKTOP, PHONE], ids=["desktop", "phone"])
async def test_the_visitor_climbs_goes_offline_and_catches_up(trial, browser, device):
    page = await browser.open("/", device)
    await page.get_by_role("link", name="Try it: race a team").click()
    phone, row = page.frame_locator("#phone"), page.frame_locator("#board").locator(".linked")
    await expect(row.locator(".name")).to_have_text("Your team")
    # Playwright scrolls the page when it has to try a click again, which would take the board out of view.
    await expect(page.locator(".checkpoint:enabled")).to_have_count(6)
    points, rank = int(await row.locator(".points b").inner_text()), int(await row.get_attribute("data-rank"))

    await page.get_by_role("button", name="+11").click()
    await expect(row.locator(".points b")).to_have_text(str(points + 11))
    assert int(await row.get_attribute("data-rank")) < rank
    await page.get_by_role("switch", name="No signal").check()
    for gain in "+10", "+9":
        await page.get_by_role("button", name=gain).click()
    await expect(phone.locator("#unsent")).to_contain_text("2 scans")
    await expect_verdict(phone, "waiting")
    await expect(row.locator(".points b")).to_have_text(str(points + 11))
    await page.get_by_role("switch", name="No signal").uncheck()
    await expect(row.locator(".points b")).to_have_text(str(points + 30))
    assert int(await row.get_attribute("data-rank")) <= 3
    await expect(row).to_be_in_viewport()
    await expect(page.locator("#next-step")).to_contain_text("caught up")
    await assert_usable(page)

    await page.reload()
    await expect(phone.locator("#points")).to_have_text(str(points + 30))
    await page.get_by_role("button", name="Start again").click()
    await expect(phone.locator("#team-name")).to_have_text("Your team 2")


async def test_a_real_phone_joins_and_scans_by_the_codes_on_the_page(trial, browser, site):
    trial.address_for_phones = site.url
    page = await browser.open("/try", device_scale_factor=2)
    await expect(page.locator(".checkpoint:enabled")).to_have_count(6)
    await expect(page.locator("#join-qr")).to_be_in_viewport(ratio=1)
    links = sorted(
        code.text
        for code in zxingcpp.read_barcodes(Image.open(BytesIO(await page.screenshot())), zxingcpp.BarcodeFormat.QRCode)
    )
    assert len(links) == 7
    phone = await browser.open(links[-1], PHONE)
    await phone.fill("#name", "Mari")
    await phone.press("#name", "Enter")
    await expect(phone.locator("#connection")).to_have_text("Connected")
    await phone.goto(links[0])
    await expect_verdict(phone, "new")
    row = page.frame_locator("#board").locator(".linked")
    await expect(row.locator(".points b")).to_have_text(await phone.locator("#points").inner_text())


async def test_a_round_takes_only_so_many_visitors(trial, site, monkeypatch):
    monkeypatch.setattr(try_it, "MAX_TEAMS_OF_A_ROUND", 1)
    await site.nobody.post("/try/team", expect=403)
    assert [(await Visitor(site).submit("/try/team")).status for _ in range(2)] == [200, 409]
