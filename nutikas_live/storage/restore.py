"""Putting a backup in the place of a database, and what the first server to run on it does."""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from nutikas_live.storage import files
from nutikas_live.storage.backup import COPIED_AT, checked_copy, latest_backup, mark_as_copy, reading
from nutikas_live.storage.connection import Tx, connect
from nutikas_live.storage.faults import UnusableDatabase
from nutikas_live.storage.hooks import Hook
from nutikas_live.storage.migrate import check_format

# Runs before the server listens. The copy was made at the time that it is given, or later. That time may be 0.
RESTORED = Hook[[int], None]()


def restore(backup: Path, path: Path, now: float) -> Path | None:
    """Changes nothing unless the backup is sound. Returns the folder that the old files are in, if there were any."""
    path = path.resolve()
    if backup.resolve() == path:
        raise UnusableDatabase(f"{backup} is the database itself. Name a backup.")
    try:
        with reading(backup) as source:
            check_format(source, backup)
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with files.sole_use(path), checked_copy(source, path, thorough=True) as draft:
                _refuse_if_open(path)
                with closing(connect(draft, writable=True)) as copy:
                    mark_as_copy(copy, 0)  # Litestream's copies have no mark.
                files.give_to_owner_of(path if path.exists() else path.parent, draft)
                # Litestream would take its old notes to be about the restored file.
                old = [file for file in (path, *files.companions(path), files.litestream_state(path)) if file.exists()]
                folder = files.set_aside(path, old, now) if old else None
                draft.replace(path)
        files.sync_folder(path.parent)
    except (OSError, sqlite3.Error) as error:
        raise UnusableDatabase(f"Cannot restore {backup} to {path}: {error}") from error
    return folder


def is_copy(tx: Tx) -> bool:
    """Whether this is a backup that no server has run on yet, however it was put in place."""
    return tx.value("SELECT 1 FROM secrets WHERE name = ?", COPIED_AT) is not None


def take_note(tx: Tx) -> None:
    copied_at = int(tx.value("DELETE FROM secrets WHERE name = ? RETURNING value", COPIED_AT) or 0)
    RESTORED(tx, copied_at or latest_backup(tx))


def _refuse_if_open(path: Path) -> None:
    """Finds the programs that take no `-lock`: Litestream, an older release, or one that calls `create_app`."""
    if sys.platform == "win32" or not path.exists():  # Windows refuses to move an open file.
        return
    import fcntl

    # Each holds a lock for as long as it has the file open. Asking through SQLite would write to the file.
    with path.open("r+b") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise UnusableDatabase(f"A server or another program has {path} open. Stop it first.") from None
