"""A consistent copy of a database that may be in use."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from nutikas_live.storage.connection import connect
from nutikas_live.storage.migrate import APPLICATION_ID, UnusableDatabase


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3\0") and int.from_bytes(header[68:]) == APPLICATION_ID


def back_up(source: Path, target: Path) -> None:
    """`target` appears only once it is whole and checked. It may replace an earlier backup, and nothing else."""
    if not source.is_file():
        raise UnusableDatabase(f"There is no database at {source}.")
    if target.exists():
        in_use = target.samefile(source) or Path(f"{target}-wal").exists()
        if in_use or (target.stat().st_size and not _is_ours(target)):
            raise UnusableDatabase(f"{target} exists and is not an earlier backup. Choose another name.")
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".backup-") as folder:
            draft = Path(folder, "draft.db")
            draft.touch(mode=0o600)
            _copy(source, draft)
            draft.replace(target)
    except (OSError, sqlite3.Error) as error:
        raise UnusableDatabase(f"Cannot back {source} up to {target}: {error}") from error
    if os.name == "posix":  # The new name is on disk only once its folder is.
        descriptor = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _copy(source: Path, draft: Path) -> None:
    with closing(connect(source, writable=False)) as live, closing(connect(draft, writable=True)) as copy:
        # In one step it reads one state, and in WAL mode that holds no writer up.
        live.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
        if (verdict := copy.execute("PRAGMA quick_check").fetchall()[0][0]) != "ok":
            raise UnusableDatabase(f"{source} is damaged: {verdict}")
    if not _is_ours(draft):
        raise UnusableDatabase(f"{source} is not a Nutikas Live database.")
