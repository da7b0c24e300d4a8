"""Overwrites what has been deleted, so that the database's files no longer hold it.

`secure_delete` zeroes a row where it lies, and emptying the `-wal` drops its earlier versions. But SQLite also leaves
copies behind when it moves rows between pages, and an older release may have left whole rows. Only rebuilding the file
removes those. That needs the writer, so a large file is rebuilt only while no race is on.
"""

import asyncio
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from nutikas_live.core.background import BackgroundTask
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.core.ids import new_id
from nutikas_live.storage.backup import BACK_UP_NOW
from nutikas_live.storage.connection import BUSY_SECONDS, Tx
from nutikas_live.storage.database import Database

# A file up to this size is rebuilt in about a tenth of a second, so scans can wait for that.
AT_ONCE_BYTES = 8 * 1024 * 1024
# The `-wal` can be emptied only once its readers have ended. The writer waits this long for them, so many times.
READERS_MILLISECONDS, TRIES = 20, 10
RETRY_SECONDS = 60
# A rebuild looks for waiting writes after so many of SQLite's own steps, which is about every millisecond.
_STEPS = 10_000
_ASKED = "wipe asked"


def ask(tx: Tx) -> None:
    """Call this in the transaction that deletes. It is stored, so that a restart goes on with it."""
    tx.run("INSERT OR REPLACE INTO secrets VALUES (?, ?)", _ASKED, new_id())


def asked(tx: Tx) -> str | None:
    """Set until all is overwritten. Each request has another value."""
    return tx.one(str, "SELECT value FROM secrets WHERE name = ?", _ASKED)


def _note_done(tx: Tx, request: str) -> None:
    tx.run("DELETE FROM secrets WHERE name = ? AND value = ?", _ASKED, request)
    tx.announce(BACK_UP_NOW)


def _bytes_in_use(tx: Tx) -> int:
    return int((tx.value("PRAGMA page_count") - tx.value("PRAGMA freelist_count")) * tx.value("PRAGMA page_size"))


def _rebuild(gives_way: Callable[[], bool], connection: sqlite3.Connection) -> bool:
    """False if it gave way. It cannot while it writes the new pages back, which is its last part."""
    connection.execute("PRAGMA temp_store = FILE")  # The new copy may be larger than the memory.
    connection.set_progress_handler(gives_way, _STEPS)
    try:
        connection.execute("VACUUM")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
            raise
        return False
    finally:
        connection.set_progress_handler(None, 0)
        connection.execute("PRAGMA temp_store = MEMORY")
    return True


def _empty_log(connection: sqlite3.Connection) -> bool:
    connection.execute(f"PRAGMA busy_timeout = {READERS_MILLISECONDS}")
    try:
        return not connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()[0][0]
    finally:
        connection.execute(f"PRAGMA busy_timeout = {int(BUSY_SECONDS * 1000)}")


class Wiper:
    """`is_race_on` says whether writes are likely that must not wait. Run `task` for what could not be done at once."""

    def __init__(self, db: Database, clock: Clock, is_race_on: Callable[[Tx], bool]) -> None:
        self.task = BackgroundTask("Overwriting what was erased", clock, self._step)
        self._db = db
        self._clock = clock
        self._is_race_on = is_race_on
        self._one_at_a_time = asyncio.Lock()
        # The requests for which each part has been done.
        self._rebuilt: str | None = None
        self._emptied: str | None = None
        self._tried_at: float | None = None

    async def wipe(self) -> bool:
        """Does what can be done now, and says whether that was all.

        The backup is asked for only after that, since it would copy what is left, and keep the `-wal` in use.
        """
        with suppress(Unavailable):
            if await self._attempt():
                return True
        await self._db.write(Tx.announce, BACK_UP_NOW)
        return False

    async def _step(self) -> None:
        is_due = self._tried_at is None or not 0 <= self._clock.now() - self._tried_at < RETRY_SECONDS
        if is_due and self._db.peek(asked):
            await self._attempt()

    async def _attempt(self) -> bool:
        async with self._one_at_a_time:
            if (request := self._db.peek(asked)) is None:
                return True
            self._tried_at = self._clock.now()
            try:
                if self._rebuilt != request and await self._rebuild():
                    self._rebuilt, self._emptied = request, None
            finally:
                if self._emptied != request and await self._empty_log():
                    self._emptied = request
            if is_done := self._rebuilt == self._emptied == request:
                await self._db.write(_note_done, request)
            return is_done

    async def _rebuild(self) -> bool:
        size, writer = self._db.peek(_bytes_in_use), self._db.writer
        is_large = size > AT_ONCE_BYTES
        if is_large and self._db.peek(self._is_race_on):
            return False
        self._db.require_room(2 * size)  # Once for the new copy, and once for the `-wal` that it goes through.
        return await writer.between_rounds(partial(_rebuild, lambda: is_large and writer.is_wanted))

    async def _empty_log(self) -> bool:
        for _ in range(TRIES):
            if await self._db.writer.between_rounds(_empty_log):
                return True
            await asyncio.sleep(5 * READERS_MILLISECONDS / 1000)
        return False
