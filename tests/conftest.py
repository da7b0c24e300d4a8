import logging
import os
from contextlib import AsyncExitStack

import hypothesis
import pytest
from playwright.async_api import async_playwright, expect

from tests.support.browser import Browser
from tests.support.clock import ManualClock
from tests.support.contest import Contest
from tests.support.site import PATIENCE, Site

hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100)
hypothesis.settings.load_profile("seeded")
expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(autouse=True)
def own_settings(monkeypatch):
    """The developer's environment must not configure the servers under test."""
    for name in list(os.environ):
        if name.startswith("NUTIKAS_") or name == "PORT":
            monkeypatch.delenv(name)


@pytest.fixture
def clock():
    return ManualClock()


@pytest.fixture
async def start_site(tmp_path, clock, caplog):
    """Starts a server with other settings. A crash that it logs fails the test, unless `caplog` is cleared."""
    async with AsyncExitStack() as stack:
        yield lambda **settings: stack.enter_async_context(Site(tmp_path, clock, **settings))
    records = caplog.get_records("call") + caplog.records
    assert not [record.getMessage() for record in records if record.levelno >= logging.ERROR and record.exc_info]


@pytest.fixture
async def site(start_site):
    return await start_site()


@pytest.fixture
async def organiser(site):
    return await site.organiser()


@pytest.fixture
async def admin(site):
    return await site.organiser(admin=True)


@pytest.fixture
async def contest(organiser):
    return await Contest.create(organiser)


@pytest.fixture
async def browser(site):
    async with async_playwright() as playwright:
        browser = Browser(playwright, site)
        yield browser
        errors = list(browser.errors)
        await browser.close()
    assert not errors
