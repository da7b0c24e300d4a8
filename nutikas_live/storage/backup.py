"""A consistent, checked copy of a database that may be in use."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from nutikas_live.core.clock import Clock
from nutikas_live.storage import files
from nutikas_live.storage.backup_copy import copy_and_check
from nutikas_live.storage.connection import Tx, connect
from nutikas_live.storage.faults import UnusableDatabase, is_damage
from nutikas_live.storage.migrate import format_of, is_ours

# A transaction announces this topic if a restore must not undo it, as when it hides something or shuts someone out.
BACK_UP_NOW = "back up now"
DRAFT_PREFIX = ".draft-"
# Backups of this format and later say where they were written.
FIRST_FORMAT_WITH_PATH = 8
# The row of `secrets` by which a copy tells the first server that runs on it when it was made, or 0 if that is unknown.
COPIED_AT = "copied at"


def latest_backup(tx: Tx) -> int:
    """When this database last began an automatic backup, or 0."""
    return int(tx.value("SELECT value FROM secrets WHERE name = 'latest backup'") or 0)


def note_backup(tx: Tx, time: int) -> None:
    tx.run("INSERT OR REPLACE INTO secrets VALUES ('latest backup', ?)", str(max(time, latest_backup(tx))))


def mark_as_copy(copy: sqlite3.Connection, time: float) -> None:
    """A copy of a copy is as old as the first."""
    copy.execute("INSERT OR IGNORE INTO secrets VALUES (?, ?)", (COPIED_AT, str(int(time))))


@contextmanager
def reading(source: Path) -> Iterator[sqlite3.Connection]:
    """Opens a database or a backup without changing it."""
    if not source.is_file():
        raise UnusableDatabase(f"There is no database at {source}.")
    try:
        with closing(connect(source, writable=False)) as connection:
            if not is_ours(connection):
                raise UnusableDatabase(f"{source} is not a Nutikas Live database.")
            yield connection
    except sqlite3.Error as error:
        state = "is damaged, or is not a Nutikas Live database" if is_damage(error) else "cannot be read or copied"
        raise UnusableDatabase(f"{source} {state}: {error}") from error


@contextmanager
def checked_copy(source: sqlite3.Connection, target: Path | None, *, thorough: bool = False) -> Iterator[Path]:
    """Yields a private copy in a scratch folder, which is beside `target` if the copy is to be moved there."""
    folder, name = (target.parent, target.name) if target else (None, "")
    with tempfile.TemporaryDirectory(dir=folder, prefix=f"{DRAFT_PREFIX}{name}-") as scratch:
        draft = Path(scratch, "draft.db")
        draft.touch(mode=0o600)
        copy_and_check(source, draft, thorough=thorough)
        yield draft


def back_up(source: Path, target: Path, clock: Clock | None = None) -> None:
    with reading(source) as connection:
        if target.exists() and target.samefile(source):
            raise _not_a_backup(target)
        write_backup(connection, target, (clock or Clock()).now())


def write_backup(source: sqlite3.Connection, target: Path, now: float) -> None:
    """`target` appears only once it is whole and checked. It may replace an earlier backup, and nothing else."""
    try:
        if not _may_replace(target):
            raise _not_a_backup(target)
        with checked_copy(source, target) as draft:
            with closing(connect(draft, writable=True)) as copy:
                copy.execute("INSERT OR REPLACE INTO secrets VALUES ('backup', ?)", (_place(target),))
                mark_as_copy(copy, now)
                if format_of(copy) >= FIRST_FORMAT_WITH_PATH:
                    copy.execute("DELETE FROM server_runs")
            draft.replace(target)
        files.sync_folder(target.parent)
    except (OSError, sqlite3.Error) as error:
        raise UnusableDatabase(f"Cannot write the backup {target}: {error}") from error


def _not_a_backup(target: Path) -> UnusableDatabase:
    return UnusableDatabase(f"{target} is not an earlier backup, and will not be replaced. Choose another name.")


def _place(path: Path) -> str:
    return path.resolve().as_uri()


def _may_replace(target: Path) -> bool:
    """A backup that has been copied or moved may be someone's restored database, so it counts only where it was put."""
    if target.name.endswith((*files.SQLITE_SUFFIXES, files.LOCK_SUFFIX)) or files.companions(target):
        return False
    if not target.exists() or not target.stat().st_size:
        return True
    if not files.is_standalone(target):
        return False
    try:
        with reading(target) as earlier:
            places = earlier.execute("SELECT value FROM secrets WHERE name = 'backup'").fetchall()
            return places == [(_place(target),)] or (not places and format_of(earlier) < FIRST_FORMAT_WITH_PATH)
    except UnusableDatabase:
        return False
