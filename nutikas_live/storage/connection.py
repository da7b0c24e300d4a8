"""Connections, and the handle through which a transaction's function reaches SQLite."""

import sqlite3
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

import aiosqlite

T = TypeVar("T")
# What features have added to each `Hook`.
Steps = dict[object, list[Callable[..., Any]]]

# How long a statement waits for another process before the request gets a 503. Litestream asks for this much.
BUSY_SECONDS = 5.0
# The log grows to about 32 MB before it is copied into the database.
CHECKPOINT_PAGES = 8000


def uri_of(path: Path) -> str:
    """SQLite refuses a URI with a host, so a Windows share's `file://nas/…` becomes `file:////nas/…`."""
    uri = path.resolve().as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file:", "file://", 1)


def connect(path: Path, *, writable: bool, checkpoints: bool = False) -> sqlite3.Connection:
    """Only the server's writer `checkpoints`, because two that do can meet SQLite's WAL-reset fault."""
    # The last connection to close copies the `-wal` into the file and removes it. A reader does that only to its own.
    mode = "rwc" if writable else "ro" if Path(f"{path.resolve()}-wal").exists() else "rw"
    address = f"{uri_of(path)}?mode={mode}"
    # A reader's thread may hand its connection to a backup's, and wait for it.
    connection = sqlite3.connect(
        address, uri=True, timeout=BUSY_SECONDS, isolation_level=None, cached_statements=512, check_same_thread=writable
    )
    try:
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS a plain sync stops at the drive's cache, which a power cut empties. Elsewhere this does nothing.
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA temp_store = MEMORY")
        # Deleted rows are zeroed. Some builds of SQLite do that anyway, and others leave them in the file.
        connection.execute("PRAGMA secure_delete = ON")
        # Scans write the same few hundred pages again and again, and a checkpoint copies each only once.
        connection.execute(f"PRAGMA wal_autocheckpoint = {CHECKPOINT_PAGES if checkpoints else 0}")
        if not writable:
            connection.execute("PRAGMA query_only = ON")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


class ThreadedConnection(aiosqlite.Connection):
    """An aiosqlite connection that runs a whole function on its thread.

    A transaction then costs one thread hop instead of one for each statement, and cannot be cancelled halfway.
    """

    def __init__(self, path: Path, *, writable: bool, checkpoints: bool = False) -> None:
        super().__init__(lambda: connect(path, writable=writable, checkpoints=checkpoints), iter_chunk_size=64)

    async def run(self, function: Callable[[sqlite3.Connection], T]) -> T:
        return cast(T, await self._execute(function, self._conn))  # type: ignore[no-untyped-call]


class Unfinished(Exception):
    """A transaction needs the `subject` of a long change. `Database` runs it again once that has ended."""

    def __init__(self, subject: str) -> None:
        super().__init__(subject)
        self.subject = subject


class Tx:
    """An open transaction. It has one time, so that everything it judges agrees on what "now" is."""

    __slots__ = (
        "admitted",
        "afterwards",
        "begun",
        "cache",
        "can_wait",
        "connection",
        "now",
        "precise_now",
        "steps",
        "topics",
    )

    def __init__(
        self,
        connection: sqlite3.Connection,
        now: float,
        steps: Steps | None = None,
        cache: dict[Hashable, Any] | None = None,
    ) -> None:
        self.connection = connection
        self.steps = steps or {}
        self.precise_now = now
        self.now = int(now)
        self.topics: set[str] = set()
        # A write's last steps, which run once its function has returned. One key is one step, however often it is set.
        self.afterwards: dict[Hashable, Callable[[], None]] = {}
        # Lasts from one write to the next, and is emptied by every rollback. Keep a version beside each value.
        self.cache = {} if cache is None else cache
        # The subjects of long changes: those that it may see unfinished, and those that it has itself left so.
        self.admitted: set[str] = set()
        self.begun: tuple[str, ...] = ()
        self.can_wait = True

    def leave_unfinished(self, subject: str) -> None:
        """Begins a long change. `Database.write` then returns only when that has ended."""
        self.admitted.add(subject)
        self.begun += (subject,)

    def wait_for(self, subject: str) -> None:
        """Call this on finding that a long change to `subject` is under way."""
        if self.can_wait and subject not in self.admitted:
            raise Unfinished(subject)

    def announce(self, topic: str) -> None:
        """Tells the database's listeners about `topic` once this transaction has been committed."""
        self.topics.add(topic)

    def run(self, sql: str, *values: object) -> int:
        """Returns the number of rows changed."""
        return self.connection.execute(sql, values).rowcount

    def run_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        self.connection.executemany(sql, rows)

    def rows(self, sql: str, *values: object) -> list[Any]:
        return self.connection.execute(sql, values).fetchall()

    def all(self, row_type: Callable[..., T], sql: str, *values: object) -> list[T]:
        return [row_type(*row) for row in self.rows(sql, *values)]

    def one(self, row_type: Callable[..., T], sql: str, *values: object) -> T | None:
        rows = self.rows(sql, *values)
        return row_type(*rows[0]) if rows else None

    def value(self, sql: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, *values)
        return rows[0][0] if rows else None
