"""What the member and the organiser are told of a tracker."""

import asyncio
import sqlite3
from contextlib import closing

import pytest
from playwright.async_api import expect

from nutikas_live.storage import connection
from tests.support.browser import assert_usable
from tests.support.clock import START
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER
from tests.support.gps import Tracker, own, park, run
from tests.support.phone import NETWORK_ERRORS, race_screen

GOOD = {"lat": "58.1", "lon": "26.2"}
UNKNOWN = {"y": "58.1", "x": "26.2", "password": "hunter2"}


@pytest.fixture
async def team(organiser):
    return await (await park(organiser, gpsPunching=True)).team("Foxes", "S")


@pytest.fixture
async def tracker(team):
    return await Tracker.of(team)


async def notes(team, **options):
    return (await team.person.get(own(team, "track"), **options))["arrivals"]


async def told(team):
    return [(each["code"], each["level"]) for each in await notes(team)]


async def on_the_console(team):
    return await (await Console.of(team.contest)).text(f"/teams/{team.id}/track")


def stored(site):
    return site.db.peek(lambda tx: list(tx.rows("SELECT * FROM dropped_fixes")))


@pytest.mark.parametrize(
    ("sent", "code", "words"),
    [
        ({"params": UNKNOWN}, "unknownFields", "Its fields: y, x, password."),
        ({"json": {"lat": 58.1, "east": 26.2}}, "unknownFields", "Its fields: lat, east."),
        ({"data": b"$GPRMC,090000,A,5806.0,N"}, "unknownFields", "no position in fields that we know"),
        ({"json": {"_type": "encrypted", "data": "hunter2"}}, "encrypted", "encryption key"),
        ({"params": GOOD | {"time": "7 May, noon"}}, "unreadableTime", "time cannot be read"),
        ({"params": GOOD | {"time": "-1e300"}}, "unreadableTime", "time cannot be read"),
        ({"params": {"lat": "0.0", "lon": "0.0"}}, "noPlace", "0, 0"),
        ({"params": {"lat": "{0}", "lon": "{1}"}}, "noPlace", "no place at all"),
        ({"params": GOOD | {"time": START - 48 * HOUR}}, "tooEarly", "It is dated 2026-05-05"),
    ],
)
async def test_both_are_told_why_a_fix_is_dropped(site, team, tracker, caplog, sent, code, words):
    assert await site.nobody.post(tracker.path, expect=200, **sent) == []
    [note] = await notes(team)
    assert (note["code"], note["level"], words in note["text"]) == (code, "bad", True)
    page = await on_the_console(team)
    assert note["text"] in page
    kept = f"{note} {stored(site)} {page} {[each.getMessage() for each in caplog.records]}"
    assert [secret for secret in ("hunter2", "58.1", tracker.path.rpartition("/")[2]) if secret in kept] == []


async def test_an_app_that_is_left_on_is_told_that_it_can_stop(team, tracker):
    await team.scan("F")
    await tracker.send([(0, 0j), (7 * HOUR, 0j)])
    assert await told(team) == [("tooLate", "bad"), ("arriving", "past")]


@pytest.mark.parametrize(
    "sent",
    [
        {},
        {"data": {"id": "k7", "timestamp": START, "batt": 80, "charge": "false"}},
        {"data": {"id": "k7", "notificationToken": "abc"}},
        {"json": {"_type": "lwt", "tst": START}},
        {"json": {"_type": "transition", "lat": 58.1, "lon": 26.2}},
        {"json": {"_type": "status", "android": {"hib": 1}}},
    ],
)
async def test_a_heartbeat_or_another_kind_of_message_is_no_fault(site, team, tracker, sent):
    commits = site.db.writer.commits
    await site.nobody.post(tracker.address["traccarUrl"].removeprefix(site.url), **sent)
    await site.nobody.post(tracker.path, **sent)
    assert (site.db.writer.commits, await notes(team)) == (commits, [])
    assert "What is arriving" not in await on_the_console(team)


async def test_the_latest_fixes_say_whether_they_will_punch(team, tracker):
    await tracker.send([(0, 900j)])
    assert await told(team) == [("arriving", "good")]
    await tracker.send(run(900j, 2000j, start=40, every=40))
    assert await told(team) == [("sparse", "bad")]
    assert "are 40 seconds apart. That is too sparse to punch" in await on_the_console(team)
    await team.contest.settings(gpsPunching=False)
    assert "punch" not in (await notes(team))[0]["text"]
    await tracker.send(run(2000j, 30, start=410), accuracy=90)
    assert await told(team) == [("rough", "bad")]
    await tracker.send(run(2000j, 30, start=445))
    assert await notes(team) == [
        {"code": "arriving", "level": "good", "text": "The latest positions are 5 seconds apart."}
    ]
    assert (await notes(team, headers={"Accept-Language": "et"}))[0][
        "text"
    ] == "Viimaste asukohtade vahe on 5 sekundit."
    await tracker.fall_silent(91)
    assert await told(team) == [("silent", "bad")]
    await team.scan("F")
    assert await told(team) == [("arriving", "past")]


async def test_a_fault_outlasts_a_restart_is_past_once_mended_and_goes_with_the_track(site, team, tracker):
    await site.nobody.get(tracker.path, params=UNKNOWN)
    await site.restart()
    assert (await told(team), await told(await team.mate())) == ([("unknownFields", "bad")], [])
    await tracker.send([(5, 900j)])
    assert await told(team) == [("arriving", "good"), ("unknownFields", "past")]
    await team.person.delete(own(team, "track"))
    assert (await told(team), stored(site)) == ([], [])


async def test_nothing_is_noted_of_a_phone_that_is_shut_out(site, team, tracker):
    await team.contest.organiser.post(f"{ORGANISER}/user-teams/{team.user_team_id}/revoke")
    await site.nobody.get(tracker.path, params=UNKNOWN)
    assert stored(site) == []


async def test_a_stream_of_bad_fixes_costs_a_commit_a_minute(site, team, tracker, clock):
    commits = site.db.writer.commits
    for _ in range(13):
        await asyncio.gather(*(site.nobody.get(tracker.path, params=UNKNOWN) for _ in range(3)))
        clock.advance(5)
    assert (site.db.writer.commits - commits, len(stored(site))) == (2, 1)
    await site.nobody.get(tracker.path, params={"north": "58.1"})
    assert (await notes(team))[0]["text"].endswith("Its fields: north.")


async def test_a_note_that_cannot_be_stored_does_not_make_the_app_send_again(start_site, monkeypatch):
    monkeypatch.setattr(connection, "BUSY_SECONDS", 0.01)
    site = await start_site()
    tracker = await Tracker.of(await (await park(await site.organiser())).team())
    with closing(sqlite3.connect(site.settings.db)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert await site.nobody.get(tracker.path, params=UNKNOWN, expect=200) == []
    await site.nobody.get(tracker.path, params=UNKNOWN)
    assert len(stored(site)) == 1


async def test_the_race_screen_sets_an_app_up_and_warns_of_it_with_the_fold_shut(browser, site, team, tracker):
    page = await race_screen(browser, team)
    arrivals, warning = page.locator("#track-arrivals"), page.locator("#tracker-warning")

    async def come_back():
        await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    await page.click("#own-track > summary")
    await page.click("#tracker > summary")
    await expect(arrivals).to_contain_text("Nothing has arrived")
    for app in "traccar", "ownTracks", "gpsLogger":
        await expect(page.locator(f"#{app.lower()}-link")).to_have_attribute("href", tracker.address[f"{app}Link"])
    await page.click("#tracker summary:text-is('OsmAnd')")
    await expect(page.locator("#osmand-url")).to_have_value(tracker.address["osmAndUrl"])

    await tracker.send(run(900j, 1200j, every=50))
    await page.reload()
    await expect(warning).to_contain_text("50 seconds apart. That is too sparse to punch")
    await page.click("#to-tracker")
    await expect(page.locator("#traccar-link")).to_be_visible()
    await assert_usable(page)
    await tracker.send(run(1200j, 40, start=105))
    await come_back()
    await expect(arrivals).to_have_text("The latest positions are 5 seconds apart.")
    await expect(warning).to_be_hidden()

    await page.context.set_offline(True)
    await come_back()
    await expect(arrivals).to_contain_text("cannot tell what is arriving")
    await page.context.set_offline(False)
    await site.nobody.get(tracker.path, params=UNKNOWN)
    await come_back()
    await expect(warning).to_contain_text("Its fields: y, x, password.")
    await page.click("#no-tracker")
    await page.reload()
    await page.click("#own-track > summary")
    await expect(arrivals).to_contain_text("Its fields")
    await expect(warning).to_be_hidden()
    browser.forgive(*NETWORK_ERRORS)
