"""Notices that the database's file has been removed, replaced or damaged under a running server.

SQLite does not: it goes on committing to the file that it has open, and those commits would be gone at the next start.
"""

import asyncio
import logging
import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from nutikas_live.core.ids import new_token
from nutikas_live.storage.connection import connect, uri_of
from nutikas_live.storage.faults import damage_in, is_damage, outage
from nutikas_live.storage.files import beside

log = logging.getLogger(__name__)

# A file up to this size is read through in some tens of milliseconds, so writes can wait for that.
READ_AT_ONCE_BYTES = 8 * 1024 * 1024
RUNS_KEPT = 10


class _FileState(NamedTuple):
    """Which files have the database's names, and the size and time of change of each."""

    identity: tuple[int, ...]
    main: tuple[int, int]
    wal: tuple[int, int]


class Watch:
    """`is_gone` is set while the files are not the ones that were opened. `damage` lasts until a restart."""

    def __init__(self, path: Path) -> None:
        self.is_gone = False
        self.damage: str | None = None
        self._path = path.resolve()
        self._names = str(self._path), str(beside(path, "-wal"))
        self._run = new_token()
        self._seen: _FileState | None = None
        self._least_schema_version = 0
        self._unread = False

    def begin(self, connection: sqlite3.Connection) -> None:
        """Leaves a mark of this run in the main file, which no copy from before it has."""
        connection.execute("INSERT INTO server_runs VALUES (?)", (self._run,))
        connection.execute("DELETE FROM server_runs WHERE rowid <= last_insert_rowid() - ?", (RUNS_KEPT,))
        connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
        self._least_schema_version = self._schema_version_on_disk()
        self._seen = self._stat()

    async def verify(self, *, after_own_write: bool = False) -> None:
        """Raises unless a commit would last. It costs two `stat` calls unless another program has written."""
        seen, state = self._seen, self._stat()
        if seen is None:
            return
        was_gone, self.is_gone = self.is_gone, state is None or state.identity != seen.identity
        if self.is_gone and not was_gone:
            self._report("has been removed or replaced")
        if state and not self.is_gone and not self.damage:
            if state.main != seen.main or (state.wal != seen.wal and not after_own_write):
                # Our own checkpoints change the main file too, and need no reading through.
                at_once = not after_own_write and state.main[0] <= READ_AT_ONCE_BYTES
                self._unread |= not (after_own_write or at_once)
                await self._check(whole=at_once)
            self._seen = state
        if self.is_gone or self.damage:
            raise outage()

    async def read_through(self, *, even_if_unchanged: bool = False) -> None:
        """Finishes the check of a large file that another program has written to."""
        if (self._unread or even_if_unchanged) and not self.is_gone:
            self._unread = False
            await self._check(whole=True)

    def hear(self, error: BaseException) -> None:
        """Takes note if a query's error says that the file is damaged."""
        if is_damage(error):
            self._found(str(error))

    def _found(self, damage: str) -> None:
        if self._seen and not self.damage:
            self.damage = damage
            self._report(f"has been overwritten or is damaged ({damage})")

    def _report(self, state: str) -> None:
        log.error("%s %s, so scans are refused and phones keep them. Stop the server and restore.", self._path, state)

    def _stat(self) -> _FileState | None:
        try:
            main, wal = map(os.stat, self._names)
        except OSError:
            return None
        identity = main.st_dev, main.st_ino, wal.st_ino
        return _FileState(identity, (main.st_size, main.st_mtime_ns), (wal.st_size, wal.st_mtime_ns))

    async def _check(self, *, whole: bool) -> None:
        try:
            if damage := await asyncio.to_thread(self._damage_on_disk, whole):
                self._found(damage)
        except sqlite3.Error as error:
            self.hear(error)

    def _damage_on_disk(self, whole: bool) -> str | None:
        """Through new connections, since the open ones answer from their caches."""
        if self._schema_version_on_disk() >= self._least_schema_version:
            with closing(connect(self._path, writable=False)) as connection:
                marked = connection.execute("SELECT 1 FROM sqlite_schema WHERE name = 'server_runs'").fetchall()
                if marked and (self._run,) in connection.execute("SELECT * FROM server_runs").fetchall():
                    return damage_in(connection) if whole else None
        return "it is not the file that the server opened"

    def _schema_version_on_disk(self) -> int:
        """From the main file's own header, which the `-wal` would hide. A copy made by SQLite has a low one."""
        with closing(sqlite3.connect(f"{uri_of(self._path)}?mode=ro&immutable=1", uri=True)) as connection:
            # Halfway through a checkpoint the header counts more pages than there are. This has SQLite overlook that.
            connection.execute("PRAGMA writable_schema = ON")
            return int(connection.execute("PRAGMA schema_version").fetchall()[0][0])
