import sqlite3
from contextlib import closing

import pytest

from nutikas_live.server.backups import BACKUPS
from tests.support.console import Console
from tests.support.recovery import destroy


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "usb" / "backups"


@pytest.fixture
async def site(start_site, folder):
    return await start_site(backup_dir=folder)


async def wait(site, seconds):
    idle = site.app[BACKUPS].task.idle
    for _ in range(0, seconds, 10):
        await idle.wait()
        site.clock.advance(10)
    await idle.wait()


def scores(backup):
    with closing(sqlite3.connect(backup)) as connection:
        return [score for (score,) in connection.execute("SELECT score FROM teams")]


async def test_a_scan_is_in_a_private_backup_within_half_a_minute_and_an_idle_server_takes_none(site, contest, folder):
    team = await contest.team("Foxes", "S")
    for code, score in ("31", 10), ("42", 30):
        await team.scan(code)
        await wait(site, 30)
        assert scores(max(folder.iterdir())) == [score]
    taken = set(folder.iterdir())
    await wait(site, 300)
    assert set(folder.iterdir()) == taken
    assert {file.stat().st_mode & 0o077 for file in (folder, *taken)} == {0}
    await team.scan("53")
    await site.stop()
    assert scores(max(folder.iterdir())) == [60]


async def test_old_ones_are_thinned_out(site, contest, folder):
    team = await contest.team("Foxes", "S")
    for _ in range(30):
        await team.scan("31")
        await wait(site, 30)
    assert len(list(folder.iterdir())) == 12


async def test_a_server_that_starts_empty_keeps_the_lost_databases_last_backup(site, contest, folder, caplog):
    await contest.team("Foxes", "S", "53")
    await wait(site, 30)
    await site.restart()
    await site.stop()
    assert "newer than this database" not in caplog.text
    destroy(site.settings.db)
    await site.start()
    for _ in range(15):
        await site.user()
        await wait(site, 30)
    [kept] = folder.glob("*-kept.db")
    assert scores(kept) == [30]
    assert f"{kept} is newer than this database" in caplog.text


async def test_the_console_shows_the_age_of_the_last_and_a_failure_stops_no_scan(site, contest, folder, caplog):
    console, team = await Console.of(contest), await contest.team("Foxes", "S")
    await wait(site, 30 + 180)
    assert "The last backup was taken 3 min ago. Nothing has changed since." in await console.text()
    unplugged = folder.rename(folder.with_name("unplugged"))
    folder.touch()
    await team.scan("31")
    await wait(site, 70)
    assert "Backups are failing The last backup was taken 4 min ago." in await console.text()
    assert caplog.text.count("A backup failed") == 1
    assert "nutikas_backups_failing 1" in await (await site.organiser(admin=True)).get("/metrics")
    assert (await team.scan("42"))["statusOk"]
    folder.unlink()
    unplugged.rename(folder)
    await wait(site, 30)
    assert "failing" not in await console.text()
    assert scores(max(folder.iterdir())) == [30]
