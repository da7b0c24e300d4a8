import random

import aiohttp
import pytest
from playwright.async_api import expect

from nutikas_live.app import create_app
from nutikas_live.demo import desk
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import SimulatedRace
from nutikas_live.demo.stage import Stage
from tests.support.site import PASSWORD


@pytest.fixture
def cards():
    return []


@pytest.fixture
async def site(start_site, monkeypatch, cards):
    def with_desk(*args):
        cards.append(desk.setup(app := create_app(*args)))
        return app

    monkeypatch.setattr("tests.support.site.create_app", with_desk)
    return await start_site()


async def test_a_visitor_reads_a_team_out_at_the_simulated_station(site, organiser, clock, browser, cards):
    async with aiohttp.ClientSession(site.url) as session:
        client, phones = (Client(session, person.email, PASSWORD) for person in (organiser, await site.user()))
        race = SimulatedRace("Forest Rogaine", client, phones, clock, random.Random(2026))
        await race.get_under_way()
        [path] = (await desk.prepare(Stage(client, phones, phones, race, race, clock), cards[0])).values()
    page = await browser.open(path, person=organiser)
    await expect(page.locator("#prompt")).to_contain_text("Insert a card")
    await page.get_by_role("button", name="Pull it out too early").click()
    await expect(page.locator("#prompt")).to_contain_text("was not read")
    for verdict in ("Yet to read out: Tom Mägi", "The whole team has read out."):
        await page.get_by_role("button", name="Insert the card").click()
        await expect(page.locator("#result .verdict")).to_have_text(verdict)
        await expect(page.locator("#simulated-beep")).to_be_visible()
    await expect(page.locator("#result")).to_contain_text("Finished")
    await expect(page.locator("#result .warnings")).to_have_count(0)
    assert int(await page.inner_text("#result-points")) > 0
