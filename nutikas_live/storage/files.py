"""The files that make up a database on disk, and the lock by which one server has them."""

import logging
import os
import shlex
import sqlite3
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from nutikas_live.storage.faults import UnusableDatabase

log = logging.getLogger(__name__)

SQLITE_SUFFIXES = ("-wal", "-shm", "-journal")
LOCK_SUFFIX = "-lock"
TIME_IN_NAMES = "%Y%m%dT%H%M%SZ"


def beside(path: Path, suffix: str) -> Path:
    """SQLite follows a link, and keeps its other files next to the real one."""
    return Path(f"{path.resolve()}{suffix}")


def companions(path: Path) -> list[Path]:
    """Those of SQLite's other files that exist. The `-wal` holds the latest commits."""
    return [file for suffix in SQLITE_SUFFIXES if (file := beside(path, suffix)).exists()]


def litestream_state(path: Path) -> Path:
    return path.with_name(f".{path.name}-litestream")


def time_in_name(moment: float) -> str:
    return datetime.fromtimestamp(moment, UTC).strftime(TIME_IN_NAMES)


def is_standalone(path: Path) -> bool:
    """Whether it is an SQLite file in rollback mode, as a backup is. One that a server has opened is in WAL mode.

    Never call this on a database that this process has open: closing any descriptor drops the process's locks on it.
    """
    with path.open("rb") as file:
        header = file.read(20)
    return header.startswith(b"SQLite format 3\0") and header[18:] == b"\1\1"


def sync_folder(folder: Path) -> None:
    """A new name is on disk only once its folder is."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def give_to_owner_of(model: Path, file: Path) -> None:
    """A file that root makes must stay usable by the server's own user."""
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        owner = model.stat()
        os.chown(file, owner.st_uid, owner.st_gid, follow_symlinks=False)


def set_aside(path: Path, files: Iterable[Path], now: float) -> Path:
    """Moves files into a new folder beside the database. They keep their names, and so still open together."""
    folder = Path(tempfile.mkdtemp(dir=path.resolve().parent, prefix=f"set-aside-{time_in_name(now)}-"))
    for file in files:
        file.rename(folder / file.name)
    return folder


@contextmanager
def sole_use(path: Path) -> Iterator[None]:
    """Holds the `-lock` file. The system frees it however the process ends, so it is never stale."""
    file = beside(path, LOCK_SUFFIX)
    try:
        if not file.exists():
            file.touch(mode=0o600)
            give_to_owner_of(path if path.exists() else file.parent, file)
        # SQLite's own locking, because it works alike on every system.
        lock = sqlite3.connect(file, timeout=0, isolation_level=None)
    except (OSError, sqlite3.Error) as error:
        raise UnusableDatabase(f"Cannot open the database {path}: {error}") from error
    with closing(lock):
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise UnusableDatabase(f"Another server is already using {path}. Stop it first.") from None
            raise UnusableDatabase(f"Cannot lock {file}: {error}") from error
        yield


def set_aside_foreign_log(path: Path, now: float) -> None:
    """A backup copied into place may find the old database's `-wal` there. SQLite would mix the two."""
    wal = beside(path, "-wal")
    if wal.exists() and wal.stat().st_size and (not path.exists() or is_standalone(path)):
        folder = set_aside(path, companions(path), now)
        log.warning("%s belonged to an earlier database, and has been moved to %s.", wal.name, folder)


def warn_if_readable(path: Path) -> None:
    if os.name != "posix":
        return
    exposed = [file for file in (path, *companions(path)) if file.stat().st_mode & (stat.S_IROTH | stat.S_IRGRP)]
    if exposed:
        log.warning(
            "The database is readable by other users of this machine, and it holds QR texts, password hashes and the "
            "signing secret. Run: chmod 600 %s",
            shlex.join(map(str, exposed)),
        )
