import os
import sqlite3
import sys
from contextlib import closing
from itertools import pairwise

import pytest

from nutikas_live.storage.backup_copy import NICENESS, STEP_PAGES, copy_and_check
from nutikas_live.storage.connection import connect

PAGE = 4096
ROWS = 10 * STEP_PAGES


@pytest.fixture
def writer(tmp_path):
    """Of a database with a page for each row."""
    with closing(connect(tmp_path / "live.db", writable=True)) as connection:
        connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE tiles (image); BEGIN")
        connection.executemany("INSERT INTO tiles VALUES (zeroblob(?))", [(PAGE - 100,)] * ROWS)
        connection.commit()
        yield connection


@pytest.fixture
def reader(writer, tmp_path):
    with closing(connect(tmp_path / "live.db", writable=False)) as connection:
        yield connection


@pytest.fixture
def draft(tmp_path):
    (path := tmp_path / "draft.db").touch()
    return path


def rows(connection):
    return connection.execute("SELECT count(*) FROM tiles").fetchone()[0]


def test_a_copy_leaves_little_unsynced(reader, draft, monkeypatch):
    synced = [0]
    monkeypatch.setattr(os, "fsync", lambda file: synced.append(os.fstat(file).st_size))
    copy_and_check(reader, draft)
    assert synced[-1] == draft.stat().st_size > ROWS * PAGE
    assert max(after - before for before, after in pairwise(synced)) <= 2 * STEP_PAGES * PAGE


def test_commits_between_the_steps_neither_wait_nor_enter_the_copy(reader, draft, monkeypatch):
    def commit(_):
        with closing(connect(draft.with_name("live.db"), writable=True)) as writer:
            assert rows(writer) < ROWS + 20, "The copy keeps beginning again."
            writer.execute("INSERT INTO tiles VALUES (1)")

    monkeypatch.setattr(os, "fsync", commit)
    copy_and_check(reader, draft)
    with closing(sqlite3.connect(draft)) as copy:
        assert rows(copy) == ROWS < rows(reader)


def test_a_copy_that_fails_gives_its_reader_back_with_no_old_state(writer, reader, draft, monkeypatch):
    def fail(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        copy_and_check(reader, draft)
    writer.execute("DELETE FROM tiles")
    assert (reader.in_transaction, rows(reader)) == (False, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux gives each thread a priority")
def test_only_the_copy_has_a_lower_priority(reader, draft, monkeypatch):
    usual, seen = os.nice(0), set()
    monkeypatch.setattr(os, "fsync", lambda _: seen.add(os.nice(0)))
    copy_and_check(reader, draft)
    assert (seen, os.nice(0)) == ({min(19, usual + NICENESS)}, usual)
