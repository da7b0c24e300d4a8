import shutil
import sqlite3
from contextlib import closing

import pytest

from nutikas_live.storage import UnusableDatabase
from nutikas_live.storage.backup import back_up
from nutikas_live.storage.migrate import migrate
from nutikas_live.storage.restore import restore
from tests.releases.record import FOLDER
from tests.support.clock import START


def run(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def clubs(path):
    with closing(sqlite3.connect(path)) as connection:
        return [name for (name,) in connection.execute("SELECT name FROM organisations ORDER BY name")]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file() and file.stat().st_size}


@pytest.fixture
def live(tmp_path):
    migrate(path := tmp_path / "live.db")
    run(path, "INSERT INTO organisations VALUES ('1', 'Early')")
    return path


@pytest.fixture
def backup(live):
    """It lacks the club named Late."""
    back_up(live, path := live.with_name("backup.db"))
    run(live, "INSERT INTO organisations VALUES ('2', 'Late')")
    return path


def test_a_backup_replaces_the_one_before_it_also_of_the_first_release(live, backup, tmp_path):
    run(old := tmp_path / "old.db", (FOLDER / "format-6.sql").read_text(encoding="utf-8"))
    for target in backup, old:
        back_up(live, target)
        assert clubs(target) == ["Early", "Late"]
        assert target.stat().st_mode & 0o077 == 0


def test_a_backup_replaces_no_file_that_it_did_not_write(live, backup, tmp_path):
    restored, vacuumed, notes, link = (tmp_path / name for name in ("restored.db", "vacuumed.db", "notes", "link"))
    shutil.copy(backup, restored)
    run(live, f"VACUUM INTO '{vacuumed}'")
    notes.write_text("Mine")
    link.symlink_to(live)
    before = contents(tmp_path)
    for target in live, link, backup, restored, vacuumed, notes, tmp_path / "live.db-wal":
        with pytest.raises(UnusableDatabase, match="not an earlier backup"):
            back_up(backup, target)
    assert contents(tmp_path) == before


def test_a_backup_that_has_been_served_is_a_backup_no_more(live, backup):
    migrate(backup)
    with pytest.raises(UnusableDatabase, match="not an earlier backup"):
        back_up(live, backup)


def test_a_restore_sets_every_old_file_aside_untouched(live, backup, tmp_path):
    live.with_name("live.db-wal").write_bytes(b"the latest scans")
    (tmp_path / ".live.db-litestream").mkdir()
    before = contents(tmp_path)
    folder = restore(backup, live, START)
    assert contents(folder) == {name: before[name] for name in ("live.db", "live.db-wal")}
    assert (folder / ".live.db-litestream").is_dir()
    assert (clubs(live), live.stat().st_mode & 0o077) == (["Early"], 0)
    assert backup.read_bytes() == before["backup.db"]
    assert restore(backup, live, START) != folder


def test_a_restore_works_on_a_new_disk(backup, tmp_path):
    assert restore(backup, target := tmp_path / "new" / "disk" / "live.db", START) is None
    assert clubs(target) == ["Early"]


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def spoil_a_page(path):
    data = path.read_bytes()
    path.write_bytes(data[:8192] + b"\xa5" * 4096 + data[12288:])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (cut_short, "damaged"),
        (spoil_a_page, "damaged"),
        (lambda path: run(path, "INSERT INTO organisers VALUES ('nobody', '1')"), "organisers refers to"),
        (lambda path: run(path, "PRAGMA user_version = 999"), "newer Nutikas Live"),
        (lambda path: run(path, "PRAGMA application_id = 1"), "not a Nutikas Live database"),
        (lambda path: path.write_text("Not a database, however long this text is made." * 9), "not a Nutikas Live"),
        (lambda path: path.write_text(""), "not a Nutikas Live database"),
        (lambda path: path.unlink(), "There is no database"),
    ],
)
def test_a_bad_backup_is_refused_and_changes_nothing(live, backup, tmp_path, spoil, words):
    spoil(backup)
    before = contents(tmp_path)
    with pytest.raises(UnusableDatabase, match=words):
        restore(backup, live, START)
    assert contents(tmp_path) == before
    assert not [each for each in tmp_path.iterdir() if each.is_dir()]


def test_a_damaged_database_is_not_served_and_spoils_no_backup(live, backup):
    spoil_a_page(live)
    for attempt in lambda: migrate(live, verify=True), lambda: back_up(live, backup):
        with pytest.raises(UnusableDatabase, match="damaged"):
            attempt()
    assert clubs(backup) == ["Early"]
