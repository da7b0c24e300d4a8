import sqlite3
from contextlib import closing

import pytest

from nutikas_live.settings import Settings
from tests.support.console import Console
from tests.support.process import ROOT, Running
from tests.support.recovery import destroy
from tests.support.recovery import wait_for_backups as wait


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "usb" / "backups"


@pytest.fixture
async def site(start_site, folder):
    return await start_site(backups=True, backup_dir=folder)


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


async def test_another_programs_write_is_backed_up_too(site, folder):
    await wait(site, 30)
    with closing(sqlite3.connect(site.settings.db)) as other, other:
        other.execute("INSERT INTO organisations VALUES ('1', 'Bog Club')")
    await wait(site, 30)
    assert b"Bog Club" in max(folder.iterdir()).read_bytes()


@pytest.mark.parametrize("value", [None, "", "none", "None", "off"])
def test_the_folder_is_beside_the_database_unless_backups_are_turned_off(tmp_path, monkeypatch, value):
    if value is not None:
        monkeypatch.setenv("NUTIKAS_BACKUP_DIR", value)
    assert Settings(db=tmp_path / "club.db").backup_dir == (None if value else tmp_path / "club-backups")
    assert Settings(backup_dir=None).backup_dir is None


@pytest.mark.slow
async def test_a_server_with_no_settings_takes_backups_and_says_that_another_disk_is_better(server, tmp_path):
    contest = await server.contest()
    await contest.team("Foxes", "S", "31")
    assert "Another disk is better" in await (await Console.of(contest)).text()
    server.process.terminate()
    await server.process.wait()
    assert scores(max((tmp_path / "live-backups").iterdir())) == [10]
    assert "on the same disk as the database" in server.log_path.read_text()


@pytest.mark.slow
async def test_none_turns_them_off(tmp_path):
    async with Running(tmp_path, env={"NUTIKAS_BACKUP_DIR": "none"}) as server:
        assert "Automatic backups are off" in await (await Console.of(await server.contest())).text()
    assert [each for each in (*tmp_path.iterdir(), ROOT / "none") if each.is_dir()] == []
