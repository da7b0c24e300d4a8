"""The read-out desk in Chromium, with a simulated serial port that plays recorded conversations."""

import asyncio
from pathlib import Path

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.contest import HOUR
from tests.support.paper import printed, sheets_and_width
from tests.support.recovery import backup_of, go_back_to
from tests.support.site import PASSWORD, PATIENCE
from tests.support.spectating import expect_names, watch
from tests.support.sportident import (
    JURI,
    MARI,
    card_team,
    memory,
    radio,
    read,
    reads,
    result,
    sample,
    set_stations,
    visits,
)

SERIAL = Path(__file__).parents[2] / "support" / "serial.js"
MANGLING = SERIAL.with_name("mangled-frames.js").read_text()
NINE = 9 * HOUR
ACK = {"from": "host", "hex": "06"}
CARD = memory(punches=[(31, NINE - 600), (42, NINE - 300)], start=NINE - 900, finish=NINE - 60)


def frame(command, data):
    covered = bytes([command, len(data)]) + data
    rest = int.from_bytes(covered + bytes(2 - len(covered) % 2))
    while rest >> 16:
        rest ^= 0x18005 << (rest.bit_length() - 17)
    return f"02{covered.hex()}{rest:04x}03"


def station(command, data, code=b"\0\n"):
    return {"from": "station", "hex": frame(command, code + bytes(data))}


def host(command, *data):
    return {"from": "host", "hex": "ff" + frame(command, bytes(data))}


def greeting(mode=5, protocol=5):
    settings = [{113: mode, 116: protocol}.get(place, 0) for place in range(128)]
    return [host(0xF0, 0x4D), station(0xF0, [0x4D]), host(0x83, 0, 0x80), station(0x83, [0, *settings])]


def reading(card=CARD):
    """Up to the beep, for a SIAC."""
    data = bytes.fromhex(card)
    blocks = [[host(0xEF, n), station(0xEF, [n, *data[128 * n : 128 * n + 128]])] for n in (0, 4)]
    return [station(0xE8, data[24:28]), *blocks[0], *blocks[1]]


OUT = station(0xE7, bytes(4))


def punch(card, code, time, mode=None):
    data = [0, *card.to_bytes(3), 8, *time.to_bytes(2), 0, mode or 0, 0, 0]
    return station(0xD3, data, (code | (0x8000 if mode else 0)).to_bytes(2))


class Desk:
    def __init__(self, page):
        self.page = page

    @classmethod
    async def open(cls, browser, contest, *, connect=True, before=None, **options):
        """The page's timers stand still until `wait` moves them."""
        self = cls(page := await browser.open("/organiser", person=contest.organiser, **options))
        await page.clock.install()
        await page.add_init_script(path=SERIAL)
        if before:
            await page.add_init_script(before)
        await page.goto(f"/organiser/contests/{contest.id}/sportident")
        await page.clock.pause_at(await page.evaluate("Date.now() / 1000 + 60"))
        if connect:
            await self.connect()
        return self

    async def connect(self, frames=None):
        await self.page.get_by_role("button", name="Connect a station").click()
        await self.play(*greeting() if frames is None else frames)

    async def play(self, *frames):
        await asyncio.wait_for(self.page.evaluate("frames => bench.port.play(frames)", frames), PATIENCE)

    async def says(self, text):
        await expect(self.page.locator("#prompt")).to_contain_text(text)

    async def wait(self, seconds):
        await self.page.clock.run_for(int(seconds * 1000))

    async def written(self):
        return await self.page.evaluate("bench.port.written")


async def test_the_recorded_conversations_are_read_one_after_another_and_the_board_moves(browser, contest):
    recordings, cards = sample("frames"), sample("cards")
    for code in (136, 110, 38, 90):
        await contest.add_checkpoint(str(code), score=1)
    for each in recordings:
        await card_team(contest, each["card"], name=each["model"])
    board = await watch(browser, f"/contests/{contest.id}")
    desk = await Desk.open(browser, contest, connect=False)
    await desk.connect(recordings[0]["frames"][:4])
    assert await desk.page.evaluate("bench.asked") == {"filters": [{"usbVendorId": 0x10C4, "usbProductId": 0x800A}]}
    for each in recordings:
        await desk.play(*(one for one in each["frames"] if one["what"] not in ("direct mode", "system values")))
        await expect(desk.page.locator("#result h2")).to_contain_text(each["model"])
    found = await reads(contest)
    for each, stored in zip(recordings, found, strict=True):
        [card] = [one for one in cards if one["card"] == each["card"]]
        assert (stored["card"], [one["code"] for one in stored["punches"]]) == (
            card["card"],
            [code for code, _ in card["punches"]],
        )
    await expect_names(board, "SI5", "SI9", "SI10", "SI6")
    await expect(board.locator("#ticker")).to_contain_text("SIAC")
    await expect(desk.page.locator("#latest li")).to_have_count(6)


async def test_the_runner_sees_the_result_and_gets_a_slip_on_either_paper(browser, contest, tmp_path):
    await contest.edit(openFrom=at(-2 * HOUR))
    await contest.rules(everyMember={"within": 60})
    await card_team(contest, MARI, JURI, name="<b>Foxes</b>")
    desk = await Desk.open(browser, contest)
    page = desk.page
    await page.get_by_label("Print once").check()
    await desk.play(
        *reading(memory(punches=[(31, NINE - 600), (42, NINE - 300)], start=NINE - HOUR - 90, finish=NINE)), ACK, OUT
    )
    await expect(page.locator("#unread")).to_have_text("Yet to read out: Jüri")
    await desk.wait(1)
    assert await page.evaluate("bench.prints") == 0
    await desk.play(*reading(memory(JURI, [(31, NINE - 590)], finish=NINE)), ACK)
    await expect(page.locator("#result dd")).to_have_text(["8", "−2", "1", "1:01:30"])
    await expect(page.locator("#result h2")).to_have_text("1 · <b>Foxes</b>")
    await desk.wait(1)
    assert await page.evaluate("bench.prints") == 1
    [(text, _)] = await printed(page, tmp_path)
    assert "310:51:4051:4010420:56:3004:50×Finish1:01:3005:00Lateby0:01:30−2Total8" in text
    assert "Insert" not in text
    await page.select_option("#paper", "roll")
    await page.pdf(path=tmp_path / "roll.pdf", prefer_css_page_size=True)
    assert sheets_and_width(tmp_path / "roll.pdf") == (1, 80)
    await page.clock.resume()
    await assert_usable(page)


async def test_an_unknown_card_is_given_to_a_team_without_leaving_the_desk(browser, contest):
    team, desk = await card_team(contest), await Desk.open(browser, contest)
    sent = []
    desk.page.on("request", lambda request: sent.append(request.post_data or ""))
    await desk.play(*reading(CARD[:64] + b"Secretson".hex() + CARD[82:]), ACK)
    await expect(desk.page.locator("#result")).to_contain_text("Unknown card")
    assert CARD in "".join(sent)
    await desk.page.select_option("#teamId", team.id)
    await desk.page.get_by_role("button", name="Give it the card").click()
    await expect(desk.page.locator("#result-points")).to_have_text("30")
    await desk.play(OUT, *reading(), ACK)


async def test_a_void_read_stores_nothing_and_gets_no_beep(browser, contest):
    desk, (inserted, ask, block, ask_more, last) = await Desk.open(browser, contest), reading()
    damaged = last | {"hex": last["hex"][:20] + "00" + last["hex"][22:]}
    for ending, seconds in [([OUT], 0), ([{"from": "station", "hex": "15"}], 0), ([], 2), ([damaged], 2), ([block], 2)]:
        await desk.play(inserted, ask)
        await desk.says(f"Reading card {MARI}")
        await desk.play(block, ask_more, *ending)
        await desk.wait(seconds)
        await desk.says(f"Card {MARI} was not read")
    assert (await desk.written(), await reads(contest)) == ([], [])
    await desk.play({"from": "station", "hex": "ff0002efc8"}, inserted)
    await desk.wait(1)
    await desk.play(ask, block, ask_more, last, ACK)
    assert len(await reads(contest)) == 1


async def test_it_comes_back_after_an_unplugged_cable_or_a_fault_on_the_line(browser, contest):
    desk = await Desk.open(browser, contest)
    await desk.play(*reading()[:4])
    await desk.page.evaluate("bench.unplug()")
    await desk.says("unplugged")
    await desk.page.evaluate("bench.plugIn()")
    await desk.play(*greeting())
    await desk.says("was not read")
    await desk.page.evaluate("bench.port.fail('BufferOverrunError')")
    await desk.play(*reading(), ACK)
    await expect(desk.page.locator("#station-list li")).to_have_text(["Station 1Reads cards"])


async def test_a_slow_station_is_found_and_one_that_cannot_be_used_says_why(browser, contest):
    desk = await Desk.open(browser, contest, connect=False)
    await desk.page.evaluate("bench.port.isBusy = true")
    await desk.connect([])
    await desk.says("Close Config+")
    await desk.page.evaluate("bench.port.isBusy = false")
    for settings in ({"mode": 2}, {"protocol": 1}, {"protocol": 4}):
        await desk.connect(greeting(**settings))
        await desk.says("not set up for reading out")
    await desk.connect(greeting()[:1])
    await desk.wait(2)
    await desk.play(*greeting(), *reading(), ACK)
    assert (await desk.page.evaluate("bench.port.speeds"))[-2:] == [38400, 4800]


async def test_with_the_server_away_the_beep_comes_from_the_queue_which_outlasts_the_page(browser, contest, site):
    team, desk = await card_team(contest, MARI), await Desk.open(browser, contest)
    await site.stop()
    await desk.play(*reading(), ACK, OUT, punch(MARI, 53, NINE - 200))
    await desk.says("saved in this browser")
    await expect(desk.page.locator("#waiting")).to_contain_text("1 read waits here. 1 radio punch waits here.")
    context, address = desk.page.context, desk.page.url
    await desk.page.close()
    await site.start()
    assert await reads(contest) == []
    board = await browser.open(f"/contests/{contest.id}")
    again = await context.new_page()
    await again.goto(address)
    await expect(again.locator("#latest")).to_contain_text("Foxes")
    await expect(board.locator("#ticker li")).to_have_count(5)
    assert await result(team) == (60, at(-900), at(-60))
    browser.forgive("ERR_CONNECTION_REFUSED")


@pytest.mark.parametrize("hours", [-3, 30])
async def test_setting_the_computers_clock_moves_no_punch_to_another_day(browser, contest, hours):
    team, desk = await card_team(contest, MARI), await Desk.open(browser, contest)
    board = await watch(browser, f"/contests/{contest.id}")
    await desk.page.clock.set_system_time(await desk.page.evaluate("Date.now() / 1000") + hours * HOUR)
    await desk.play(*reading(), ACK, OUT, punch(MARI, 53, NINE - 200))
    await expect(board.locator("#ticker li")).to_have_count(5)
    assert await result(team) == (60, at(-900), at(-60))


async def test_a_read_that_has_waited_for_a_day_keeps_its_date(browser, contest, site):
    team, desk = await card_team(contest, MARI), await Desk.open(browser, contest)
    await site.stop()
    await desk.play(*reading(), ACK)
    await desk.says("saved in this browser")
    site.clock.advance(24 * HOUR)
    await desk.page.clock.set_system_time(await desk.page.evaluate("Date.now() / 1000") + 24 * HOUR)
    await site.start()
    await desk.wait(3)
    await expect(desk.page.locator("#latest")).to_contain_text("Foxes")
    assert await result(team) == (30, at(-900), at(-60))
    browser.forgive("ERR_CONNECTION_REFUSED")


async def test_the_desk_brings_back_the_reads_that_a_restore_has_lost(browser, contest, site):
    team, desk = await card_team(contest, MARI), await Desk.open(browser, contest)
    backup = await backup_of(site)
    await desk.play(*reading(), ACK)
    await expect(desk.page.locator("#latest li")).to_have_count(1)
    await go_back_to(site, backup)
    assert await reads(contest) == []
    await desk.page.clock.fast_forward(60_000)
    await expect(desk.page.locator("#latest li")).to_have_count(2)
    assert await result(team) == (30, at(-900), at(-60))


async def test_the_beep_waits_for_the_server_and_is_never_given_to_the_next_card(browser, contest):
    desk, held = await Desk.open(browser, contest), asyncio.Queue()
    await desk.page.route("**/readouts.json", held.put_nowait)
    await desk.play(*reading())
    first = await held.get()
    assert await desk.written() == []
    await desk.play(OUT, *reading(memory(JURI, [(31, NINE)])))
    second = await held.get()
    await first.continue_()
    await expect(desk.page.locator("#latest li")).to_have_count(1)
    assert await desk.written() == []
    await expect(desk.page.locator("#result")).to_be_hidden()
    await desk.wait(2)
    await desk.play(ACK)
    await second.continue_()
    await expect(desk.page.locator("#result h2")).to_have_text(str(JURI))


async def test_a_read_that_is_safe_nowhere_gets_no_beep(browser, contest, site):
    desk = await Desk.open(browser, contest, before="indexedDB.open = () => { throw new Error('No storage') }")
    await site.stop()
    await desk.play(*reading())
    await desk.says("is not saved yet")
    assert await desk.written() == []
    await site.start()
    await desk.wait(3)
    await desk.says("Saved.")
    browser.forgive("ERR_CONNECTION_REFUSED")


async def test_a_card_that_the_server_refuses_gets_no_beep_and_holds_up_no_other(browser, contest):
    desk = await Desk.open(browser, contest)
    await desk.play(*reading(CARD[:48] + "06" + CARD[50:])[:3])
    await desk.says("Cards of series 6 cannot be read")
    await desk.play(OUT, *reading(), ACK)
    async with desk.page.expect_event("dialog"):
        desk.page.once("dialog", lambda question: question.accept())
        await desk.page.get_by_role("button", name="Discard").click()
    await expect(desk.page.locator("#refused")).to_be_hidden()
    browser.forgive("400")


async def test_reads_wait_while_the_organiser_signs_in_again(browser, contest):
    desk = await Desk.open(browser, contest)
    await desk.page.context.clear_cookies()
    await desk.play(*reading(), ACK)
    await expect(desk.page.locator("#waiting")).to_contain_text("Sign in again")
    other = await desk.page.context.new_page()
    await other.goto("/login")
    await other.fill("[name=email]", contest.organiser.email)
    await other.fill("[name=password]", PASSWORD)
    async with other.expect_navigation():
        await other.press("[name=password]", "Enter")
    await desk.wait(3)
    await expect(desk.page.locator("#waiting")).to_be_hidden()
    assert len(await reads(contest)) == 1
    browser.forgive("401")


async def test_a_silent_dongle_and_a_station_in_autosend_move_the_board(browser, contest):
    team = await card_team(contest, MARI)
    board, desk = await browser.open(f"/contests/{contest.id}"), await Desk.open(browser, contest, connect=False)
    await desk.connect(greeting()[:1])
    await desk.wait(2)
    await desk.play(greeting()[0])
    await desk.wait(2)
    await desk.says("does not answer")
    assert await desk.page.evaluate("bench.port.speeds") == [38400, 4800, 38400]
    check, start = punch(MARI, 42, NINE - 990, mode=10), punch(MARI, 1, NINE - 900, mode=3)
    await desk.play(check, station(0xD3, [1, 2]), start, start, punch(MARI, 31, NINE - 600, mode=2))
    await desk.page.evaluate("bench.another()")
    await desk.page.get_by_role("button", name="Add a station").click()
    await desk.play(*greeting(mode=2, protocol=3), punch(MARI, 42, NINE - 300))
    await expect(desk.page.locator("#station-list .badge")).to_have_text(["Radio", "Radio"])
    await expect(board.locator("#ticker li")).to_have_count(3)
    assert await visits(team) == [("S", -900), ("31", -600), ("42", -300)]


async def test_mangled_frames_give_only_true_frames_and_lose_no_other(browser, contest):
    frames = [each["hex"] for talk in sample("frames") for each in talk["frames"] if each["from"] == "station"]
    desk = await Desk.open(browser, contest, connect=False)
    source = await desk.page.get_attribute("script[src$='desk.js']", "src")
    found = await desk.page.evaluate(MANGLING, [source.replace("desk.js", "frames.js"), frames])
    assert (found["sums"], found["wrong"]) == ([0xB100, 0x6D0A, 0x0414, 0x2C12], 0)
    assert found["refused"] > 1500


async def test_a_browser_without_web_serial_is_told_which_have_it_and_every_page_fits_a_phone(browser, contest):
    await card_team(contest, MARI)
    stored = await read(contest, MARI, (31, 300), (64, 400))
    await radio(contest, (JURI, 75, 5))
    await set_stations(contest, "42", (142, -60))
    page = await browser.open("/organiser", PHONE, contest.organiser)
    await page.add_init_script("delete Navigator.prototype.serial")
    home = f"/organiser/contests/{contest.id}/sportident"
    await page.goto(home)
    await expect(page.locator("#unsupported")).to_contain_text("Chrome, Edge and Opera")
    await assert_usable(page)
    await page.get_by_role("link", name="Import read-outs").click()
    await expect(page.get_by_label("File", exact=True)).to_be_visible()
    for path in ("import", "readouts", f"readouts/{stored['id']}", "stations", "radios"):
        await page.goto(f"{home}/{path}")
        await assert_usable(page)
