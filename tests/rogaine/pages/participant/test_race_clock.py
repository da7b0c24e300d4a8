"""A phone's clock is changed while it has no signal."""

import re
import time

import pytest
from playwright.async_api import expect

from nutikas_live.core.validation import parse_time
from tests.support.clock import START
from tests.support.contest import HOUR
from tests.support.phone import NETWORK_ERRORS, expect_waiting, race_screen, type_text


class Phone:
    """Its clock stands still between steps, which makes the times exact."""

    @classmethod
    async def offline(cls, browser, team):
        self = cls()
        self.team, self.reading, self.scans = team, int(time.time()), 0
        self.page = await race_screen(browser, team)
        await self.page.clock.set_fixed_time(self.reading)
        await self.page.reload()
        await expect(self.page.locator("#connection")).to_have_text("Connected")
        await self.page.context.set_offline(True)
        browser.forgive_so_far(*NETWORK_ERRORS)
        return self

    async def change_clock(self, seconds):
        self.reading += seconds
        await self.page.clock.set_fixed_time(self.reading)

    async def sleep(self, seconds, change=0):
        self.team.contest.site.clock.advance(seconds)
        await self.change_clock(seconds + change)

    async def scan(self, code, by_link=False):
        await (self.page.goto(f"/c/QR-{code}") if by_link else type_text(self.page, f"QR-{code}"))
        self.scans += 1
        await expect_waiting(self.page, self.scans)

    async def upload(self):
        await self.page.context.set_offline(False)
        await expect_waiting(self.page, 0)
        return [(parse_time(each["dt"]) - START, "clock" in each["flags"]) for each in await self.team.markings()][1:]


async def test_a_clock_that_is_set_back_moves_neither_the_countdown_nor_the_next_scan(browser, contest):
    phone = await Phone.offline(browser, await contest.team("Foxes", "S"))
    await phone.sleep(600)
    await phone.scan("31")
    await phone.change_clock(-HOUR)
    await phone.scan("42")
    await expect(phone.page.locator("#clock")).to_have_text(re.compile(r"0:(50:00|49:5\d)"))
    times = [dt for dt, _ in await phone.upload()]
    assert times == [600, pytest.approx(600, abs=3)]


@pytest.mark.parametrize("change", [-HOUR, HOUR])
@pytest.mark.parametrize("by_link", [False, True], ids=["one page", "camera app"])
async def test_scans_keep_their_true_times_after_a_change_made_with_the_page_asleep(browser, contest, change, by_link):
    phone = await Phone.offline(browser, await contest.team("Foxes", "S"))
    for code, changed in ("31", 0), ("42", change), ("53", 0):
        await phone.sleep(300, changed)
        await phone.scan(code, by_link)
    await phone.sleep(300)
    assert await phone.upload() == [(300, False), (600, False), (900, False)]
    await expect(phone.page.locator("#clock")).to_have_text("0:40:00")


async def test_a_change_that_could_have_come_in_any_sleep_is_shown_to_the_organiser(browser, contest):
    phone = await Phone.offline(browser, await contest.team("Foxes", "S"))
    await phone.sleep(900, -600)
    await phone.scan("31")
    await phone.sleep(900)
    assert await phone.upload() == [(300, True)]
