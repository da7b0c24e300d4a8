import shutil
import sqlite3

import pytest

from nutikas_live.storage import UnusableDatabase, sqlite_version
from nutikas_live.storage.migrate import migrate
from tests.support.recovery import backup_of


async def test_a_database_that_others_can_read_is_warned_of(site, caplog):
    for mode, warned in (0o600, False), (0o644, True):
        await site.stop()
        site.settings.db.chmod(mode)
        caplog.clear()
        await site.start()
        assert (f"chmod 600 {site.settings.db} {site.settings.db}-wal" in caplog.text) == warned


async def test_a_backup_copied_beside_an_old_log_is_not_mixed_with_it(site, contest, tmp_path):
    team = await contest.team("Foxes", "S", "31")
    backup = await backup_of(site)
    await site.restart()
    await team.scan("53")
    left_by_a_kill = (wal := tmp_path / "test.db-wal").read_bytes()
    await site.stop()
    wal.write_bytes(left_by_a_kill)
    shutil.copy(backup, site.settings.db)
    await site.start()
    assert (await team.activation())["score"] == 10
    assert [file.read_bytes() for file in tmp_path.glob("set-aside-*/test.db-wal")] == [left_by_a_kill]


async def test_every_connection_waits_5_s_and_syncs_fully(site):
    def pragmas(tx):
        return [tx.value(f"PRAGMA {name}") for name in ("busy_timeout", "fullfsync", "synchronous")]

    assert await site.db.write(pragmas) == await site.db.read(pragmas) == [5000, 1, 2]


def test_an_sqlite_that_is_too_old_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 37, 2))
    with pytest.raises(UnusableDatabase, match=r"SQLite 3\.37\.2, and Nutikas Live needs 3\.38\.0"):
        migrate(tmp_path / "new.db")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("version", "warned"),
    {"3.40.1": 1, "3.44.5": 1, "3.44.6": 0, "3.46.1": 1, "3.50.7": 0, "3.51.2": 1, "3.51.3": 0, "3.53.0": 0}.items(),
)
def test_the_wal_reset_fault_is_mentioned_only_beside_litestream(tmp_path, monkeypatch, caplog, version, warned):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", tuple(map(int, version.split("."))))
    caplog.set_level("INFO")
    sqlite_version.warn_of_litestream(tmp_path / "live.db")
    assert not caplog.records
    (tmp_path / ".live.db-litestream").mkdir()
    sqlite_version.warn_of_litestream(tmp_path / "live.db")
    assert [each.levelname for each in caplog.records].count("WARNING") == warned
