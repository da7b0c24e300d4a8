"""Copying and checking a whole database without holding up the scans that share its disk and its processor."""

import os
import sqlite3
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

from nutikas_live.storage.connection import connect
from nutikas_live.storage.faults import DamagedDatabase, damage_in

# A scan's sync can wait for all that a copy has written and not yet synced, so a copy syncs after this many pages.
STEP_PAGES = 128
# Beside a busy server this still gets a tenth of a core, so a crowd cannot stop the backups.
NICENESS = 10


def copy_and_check(source: sqlite3.Connection, draft: Path, *, thorough: bool = False) -> None:
    """On a thread of its own, because a thread that has lowered its priority may not raise it again."""
    with ThreadPoolExecutor(1, initializer=_lower_priority) as thread:
        thread.submit(_copy_and_check, source, draft, thorough).result()


def _lower_priority() -> None:
    """Only Linux gives each thread a priority. Elsewhere this would slow the whole server."""
    if sys.platform == "linux":
        thread = threading.get_native_id()
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, thread, os.getpriority(os.PRIO_PROCESS, thread) + NICENESS)


def _copy_and_check(source: sqlite3.Connection, draft: Path, thorough: bool) -> None:
    with draft.open("r+b") as file, closing(connect(draft, writable=True)) as copy:
        # What SQLite keeps in its cache is written only at the end, and all at once.
        copy.execute(f"PRAGMA cache_size = {STEP_PAGES // 4}")
        # All steps read one state, or each commit would begin the copy again. In WAL mode that holds no writer up.
        source.execute("BEGIN")
        try:
            source.execute("SELECT count(*) FROM sqlite_schema").fetchall()
            source.backup(copy, pages=STEP_PAGES, progress=lambda *_: os.fsync(file.fileno()))
        finally:
            source.rollback()
        copy.execute("PRAGMA journal_mode = DELETE")
    with draft.open("rb") as file, closing(connect(draft, writable=False)) as copy:
        if damage := damage_in(copy, thorough=thorough):
            raise DamagedDatabase(damage)
        if sys.platform == "linux":
            # Left in the system's cache, it would push the database out, and deleting it would hold scans up.
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
