import gc
import logging
import os
import sys
from contextlib import AsyncExitStack

import hypothesis
import pytest
from playwright.async_api import async_playwright, expect

from tests.support.browser import Browser, SharedChromium
from tests.support.clock import ManualClock
from tests.support.console import Console
from tests.support.contest import Contest
from tests.support.process import Running
from tests.support.site import PATIENCE, Site

hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100)
hypothesis.settings.load_profile("seeded")
expect.set_options(timeout=PATIENCE * 1000)

children = []
sys.addaudithook(lambda event, details: event == "subprocess.Popen" and children.append(details[1]))


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers():
    """Tests also wait, for the disk and for browsers' timers, so one more process than cores keeps them all busy."""
    return (yield) + 1


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("slow")
    # Each test builds a whole application, and would pay again and again for walking all that has been imported.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def quick_unless_marked(request):
    children.clear()
    yield
    assert not children or request.node.get_closest_marker("slow"), "It starts a process: add @pytest.mark.slow"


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
async def server(tmp_path):
    """In a process of its own."""
    async with Running(tmp_path) as server:
        yield server
    assert "Traceback" not in server.log_path.read_text()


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
async def console(contest):
    """The contest is in Tallinn, where a test begins at 12:00."""
    await contest.settings(timeZone="Europe/Tallinn")
    return await Console.of(contest)


@pytest.fixture(scope="session")
async def chromium():
    async with async_playwright() as playwright:
        yield SharedChromium(playwright)


@pytest.fixture
async def browser(site, chromium):
    browser = Browser(chromium, site)
    yield browser
    errors = browser.errors
    await browser.close()
    assert not errors
