import json
import sqlite3
from contextlib import closing

import pytest
from playwright.async_api import expect

from nutikas_live.storage.restore import restore
from tests.releases.record import FOLDER
from tests.support.browser import PHONE, assert_usable
from tests.support.clock import START, at
from tests.support.console import text_of
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.files import fetch
from tests.support.gps import Tracker, park, reviewed, run
from tests.support.recovery import backup_of, go_back_to, wait_for_backups
from tests.support.site import Person


async def route_of(team):
    return (await team.contest.site.nobody.get(f"{team.contest.public}/teams/{team.id}"))["markings"]


async def check_of(contest):
    return await contest.organiser.get(f"{contest.path}/restore-check")


async def confirm(contest):
    await contest.organiser.post(f"{contest.path}/restore-check", expect=204)


def plain_copy(site):
    """With no mark on it, as Litestream makes one."""
    with closing(sqlite3.connect(site.settings.db)) as source:
        source.execute("VACUUM INTO ?", (str(target := site.settings.db.with_name("plain.db")),))
    return target


async def by_command(site, backup):
    await site.stop()
    restore(backup, site.settings.db, site.clock.now())
    await site.start()


@pytest.mark.slow
@pytest.mark.parametrize("way", ["command", "by hand", "litestream"])
async def test_routes_stay_secret_past_the_close_until_an_organiser_confirms(site, contest, clock, way):
    team = await contest.team("Foxes", "S", "31", "F")
    backup = plain_copy(site) if way == "litestream" else await backup_of(site)
    await contest.settings(freezeAt=at(0))
    clock.advance(6 * HOUR)
    await (go_back_to if way == "by hand" else by_command)(site, backup)
    await site.restart()
    page = f"/contests/{contest.id}/teams/{team.id}"

    async def shown():
        return [
            bool(await route_of(team)),
            bool((await site.nobody.get(f"{page}/progress.json"))["route"]),
            b"SplitTime" in await fetch(site.nobody, f"{contest.public}/results.xml"),
            (await site.nobody.request("GET", f"{contest.public}/teams/{team.id}/explanation")).ok,
            (await site.nobody.request("GET", f"/contests/{contest.id}/map.json")).ok,
        ]

    assert not any(await shown())
    assert "The organiser has not made splits and routes public yet." in text_of(await site.nobody.get(page))
    check = await check_of(contest)
    assert (check["pending"], check["restoredFrom"], "Freeze" in check["checklist"][0]) == (True, at(0), True)

    spectator = await contest.spectator()
    first = await spectator.news()
    await confirm(contest)
    await confirm(contest)
    assert all(await shown())
    assert ((frame := await spectator.news())["type"], frame["seq"] > first["seq"]) == ("snapshot", True)
    trail = (await contest.organiser.get(f"{contest.path}/audit"))["items"]
    assert [each["after"] for each in trail if each["what"] == "contest.restoreCheck"] == [{"restoredFrom": at(0)}]
    await site.restart()
    assert await check_of(contest) == {"pending": False, "restoredFrom": None, "checklist": []}


async def test_only_the_contests_that_were_secret_in_the_backup_wait(site, organiser, clock):
    fields = {"open": {}, "over": {}, "frozen": {}, "reveals later": {}, "hidden": {"visibleFrom": at(3 * HOUR)}}
    contests = {
        name: await Contest.create(organiser, {}, openTo=at(4 * HOUR if name == "open" else HOUR), **own)
        for name, own in fields.items()
    }
    await contests["frozen"].settings(freezeAt=at(0))
    await contests["reveals later"].settings(revealAt=at(3 * HOUR))
    clock.advance(2 * HOUR)
    backup = await backup_of(site)
    clock.advance(4 * HOUR)
    await go_back_to(site, backup)
    assert [name for name, each in contests.items() if not (await check_of(each))["pending"]] == ["over"]


async def test_confirming_keeps_a_freeze_that_was_made_again(site, contest, clock):
    team = await contest.team("Foxes", "S", "31")
    await go_back_to(site, await backup_of(site))
    await contest.settings(freezeAt=at(0))
    await contest.edit(name="Renamed")
    clock.advance(6 * HOUR)
    assert (await check_of(contest))["pending"]
    await confirm(contest)
    assert await route_of(team) == []


async def test_live_positions_tracks_and_the_map_wait_too(site, organiser, clock):
    contest = await park(organiser, trackingDelay=0)
    team = await contest.team("Foxes", "S")
    clock.advance(200)
    await (await Tracker.of(team)).send(run("S", "31"))
    await reviewed(site)
    await team.scan("31")
    paths = f"{contest.public}/positions", f"/contests/{contest.id}/map", f"{contest.public}/teams/{team.id}/track"

    async def shown():
        return [(await site.nobody.request("GET", path)).ok for path in paths]

    assert await shown() == [True, True, False]
    await go_back_to(site, await backup_of(site))
    assert await shown() == [False] * 3
    assert len(await organiser.get(f"{contest.path}/positions")) == 1
    clock.advance(6 * HOUR)
    assert await shown() == [False] * 3
    await confirm(contest)
    assert await shown() == [True] * 3


async def test_an_unmarked_copy_is_noticed_by_the_newer_backups_beside_it(start_site, clock):
    site = await start_site(backups=True)
    contest = await Contest.create(await site.organiser())
    await wait_for_backups(site, 30)
    await site.restart()
    assert not (await check_of(contest))["pending"]
    copy = plain_copy(site)
    await wait_for_backups(site, 30)
    await contest.settings(freezeAt=at(0))
    await go_back_to(site, copy)
    assert (await check_of(contest))["pending"]
    await confirm(contest)
    await site.restart()
    assert not (await check_of(contest))["pending"]


@pytest.mark.parametrize("release", [6, 12])
@pytest.mark.parametrize("way", ["upgrade", "command", "by hand"])
async def test_an_older_versions_backup_waits_and_its_upgraded_database_does_not(tmp_path, start_site, release, way):
    script = (FOLDER / f"format-{release}.sql").read_text(encoding="utf-8")
    if way == "by hand":
        script += "INSERT INTO secrets VALUES ('backup', 'file:///usb/old.db');"
        script += "DELETE FROM server_runs;" * (release > 6)
    with closing(sqlite3.connect(path := tmp_path / ("old.db" if way == "command" else "test.db"))) as connection:
        connection.executescript(script)
    if way == "command":
        restore(path, tmp_path / "test.db", START)
    facts = json.loads((FOLDER / f"format-{release}.json").read_text(encoding="utf-8"))
    organiser = await Person(await start_site(), facts["organiser"]).sign_in()
    [running] = [each for each in await organiser.get(f"{ORGANISER}/contests") if each["name"] == "Running"]
    assert (await organiser.get(f"{ORGANISER}/contests/{running['id']}/restore-check"))["pending"] == (way != "upgrade")


async def test_a_page_from_before_a_second_restore_confirms_nothing(site, contest, console, clock):
    earlier = await backup_of(site)
    clock.advance(60)
    await go_back_to(site, await backup_of(site))
    form = await console.form("/restore-check", "confirm")
    await go_back_to(site, earlier)
    assert "restored again" in await console.send("/restore-check", form, expect=409)
    assert (await check_of(contest))["restoredFrom"] == at(0)


async def test_the_console_leads_to_the_list_and_an_open_public_page_follows(site, contest, clock, browser):
    team = await contest.team("Foxes", "S", "31")
    backup = await backup_of(site)
    clock.advance(6 * HOUR)
    await go_back_to(site, backup)
    public = await browser.open(f"/contests/{contest.id}/teams/{team.id}")
    await expect(public.locator("#secret")).to_be_visible()
    page = await browser.open(f"/organiser/contests/{contest.id}/results", PHONE, contest.organiser)
    await assert_usable(page)
    await page.get_by_role("link", name="Check after a restore").click()
    await expect(page.get_by_text("become public as soon as you confirm")).to_be_visible()
    await assert_usable(page)
    await page.get_by_role("button", name="I have checked these").click()
    await expect(page.get_by_text("The check is confirmed.")).to_be_visible()
    await expect(page.locator("#restored")).to_have_count(0)
    await expect(public.locator("#splits tr")).to_have_count(2)
