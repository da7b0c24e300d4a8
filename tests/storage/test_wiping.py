import asyncio
import sqlite3
from contextlib import closing

import pytest

from nutikas_live.rogaine.limits import QUIET_SECONDS
from nutikas_live.rogaine.tasks import WIPER
from nutikas_live.storage import disk, wiping
from tests.support.erasing import entered, erase, left_in_files


async def after(site, seconds):
    await site.app[WIPER].task.idle.wait()
    site.clock.advance(seconds)
    await site.app[WIPER].task.idle.wait()


@pytest.fixture
async def old_rows(site, contest):
    """A person whose name is also in free pages, as an SQLite without `secure_delete` leaves it."""
    await entered(contest, "Foxes", "Liis Zvirbule")
    await site.stop()
    with closing(sqlite3.connect(site.settings.db, isolation_level=None)) as older:
        older.execute("PRAGMA secure_delete = OFF")
        older.execute("INSERT INTO secrets VALUES ('old', ?)", ("Zvirbule " * 20_000,))
        older.execute("DELETE FROM secrets WHERE name = 'old'")
    await site.start()


async def test_what_was_deleted_earlier_is_overwritten_too(site, contest, old_rows):
    team = await contest.team("Owls", "S")
    assert await erase(contest.organiser, "Liis") == {"overwritten": True}
    assert left_in_files(site, "Zvirbule") == []
    assert (await team.scan("31"))["statusOk"]
    await site.db.watch.read_through(even_if_unchanged=True)
    await site.nobody.get("/healthz", expect=200)


async def test_a_large_file_is_rebuilt_after_the_race_and_a_restart(site, contest, console, old_rows, monkeypatch):
    monkeypatch.setattr(wiping, "AT_ONCE_BYTES", 0)
    await contest.team("Owls", "S")
    assert await erase(contest.organiser, "Liis") == {"overwritten": False}
    assert left_in_files(site, "Liis", "Zvirbule") == ["Zvirbule"]
    assert "may still hold traces" in await console.text("/purge")
    await site.restart()
    await after(site, QUIET_SECONDS)
    assert left_in_files(site, "Zvirbule") == []
    assert "may still hold traces" not in await console.text("/purge")


async def test_a_large_rebuild_gives_way_to_a_write(site, contest, old_rows, monkeypatch):
    monkeypatch.setattr(wiping, "AT_ONCE_BYTES", 0)
    monkeypatch.setattr(wiping, "_STEPS", 10)
    await site.db.write(wiping.ask)
    wiped, _ = await asyncio.gather(site.app[WIPER].wipe(), site.db.write(lambda tx: None))
    assert not wiped
    await after(site, wiping.RETRY_SECONDS)
    assert not site.db.peek(wiping.asked)


async def test_a_long_reader_only_puts_it_off(site, contest, monkeypatch):
    monkeypatch.setattr(wiping, "TRIES", 1)
    await entered(contest, "Foxes", "Liis Zvirbule")
    with closing(sqlite3.connect(site.settings.db, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM people").fetchall()
        assert await erase(contest.organiser, "Liis") == {"overwritten": False}
    await after(site, wiping.RETRY_SECONDS)
    assert left_in_files(site, "Zvirbule") == []


async def test_a_disk_that_is_short_of_room_only_puts_it_off(site, contest, old_rows, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(disk, "spare_bytes", lambda path: 0)
        assert await erase(contest.organiser, "Liis") == {"overwritten": False}
        assert left_in_files(site, "Liis") == []
    await after(site, wiping.RETRY_SECONDS)
    assert left_in_files(site, "Zvirbule") == []
