"""The database as the rest of the program sees it. A transaction is one plain function that takes a `Tx`."""

import asyncio
import logging
import sqlite3
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from functools import partial
from pathlib import Path
from typing import Concatenate, NoReturn, ParamSpec, TypeVar, cast

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.core.job_queue import stepping_aside
from nutikas_live.storage import disk
from nutikas_live.storage.connection import Steps, ThreadedConnection, Tx, Unfinished, connect
from nutikas_live.storage.faults import is_outage, outage
from nutikas_live.storage.long_changes import REST_SHARE, LongChanges, Step
from nutikas_live.storage.migrate import migrate
from nutikas_live.storage.revisions import SKIP_TOPIC, Skip
from nutikas_live.storage.watch import Watch
from nutikas_live.storage.writer import Writer

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")
Item = TypeVar("Item")

READERS = 3

_STORED_BUT_UNFINISHED = N_(
    "The change is stored, but the server cannot use its database just now. It will complete the change by itself."
)


def _cannot_step(tx: Tx, subject: str) -> bool:
    """A command that shares the file with a server leaves that server's long changes to it."""
    raise outage()


class Database:
    """The server's own is `served`: it watches the file, and keeps revisions from repeating."""

    writer: Writer
    long_changes: LongChanges
    _on_loop: sqlite3.Connection

    def __init__(self, path: Path, clock: Clock, write_queue: int = 64, *, served: bool = False) -> None:
        self.watch = Watch(path)
        # Each competition adds a function that applies a skip to its own tables.
        self.on_skip: list[Callable[[Tx, Skip], None]] = []
        self.steps: Steps = {}
        # Set by the feature that makes long changes.
        self.long_step: Step = _cannot_step
        self._path = path
        self._clock = clock
        self._write_queue = write_queue
        self._served = served
        self._readers: asyncio.LifoQueue[ThreadedConnection] = asyncio.LifoQueue()
        self._listeners: list[Callable[[str], None]] = []
        self._recalled: dict[tuple[object, str], object] = {}
        self._recalled_at = (0, 0)
        self._last_read_at = 0
        self._skipping: asyncio.Task[None] | None = None

    @asynccontextmanager
    async def open(self) -> AsyncIterator["Database"]:
        """Migrates and connects. Leaving the block finishes the queued writes first."""
        await asyncio.to_thread(migrate, self._path, verify=self._served)
        async with AsyncExitStack() as stack:
            writing = ThreadedConnection(self._path, writable=True, checkpoints=self._served)
            await stack.enter_async_context(writing)
            for _ in range(READERS):
                reading = ThreadedConnection(self._path, writable=False)
                await stack.enter_async_context(reading)
                self._readers.put_nowait(reading)
            self._on_loop = stack.enter_context(closing(connect(self._path, writable=False)))
            self.writer = Writer(writing, self.watch, self._clock, self._write_queue, self._announce, self.steps)
            stack.push_async_callback(self.writer.close)
            self.long_changes = LongChanges(self.writer, self._write_queue, self.long_step)
            stack.push_async_callback(self.long_changes.close)
            if self._served:
                await self.write(self._skip, Skip())
                await writing.run(self.watch.begin)
            yield self

    async def verify(self) -> None:
        """Raises if the file has been removed, replaced or damaged."""
        await self.watch.verify(after_own_write=self.writer.is_writing)

    def require_room(self, size: int) -> None:
        """Before storing what is large and matters less than scans."""
        disk.require_room(self._path, size)

    def _skip(self, tx: Tx, skip: Skip) -> None:
        for apply in self.on_skip:
            apply(tx, skip)
        tx.announce(SKIP_TOPIC)

    async def _follow_clock(self) -> None:
        """Time is part of a `seq`. So once the clock has stepped back, reads wait until revisions have skipped."""
        now, before = int(self._clock.now()), self._last_read_at
        self._last_read_at = now
        if now < before and self._served:
            log.warning("The clock has stepped back by %s s.", before - now)
            self._skipping = asyncio.create_task(self.write(self._skip, Skip(forgets=True)))
        if self._skipping and not self._skipping.done():
            with suppress(Unavailable):
                await asyncio.shield(self._skipping)

    async def write(self, function: Callable[Concatenate[Tx, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Returns once the change is on disk. If `function` raises, none of it is kept."""
        result, begun = await self.long_changes.submit(lambda tx, _: [(function(tx, *args, **kwargs), tx.begun)], None)
        for subject in begun:
            try:
                await self.long_changes.finish(subject)
            except Unavailable as error:
                raise Unavailable(_STORED_BUT_UNFINISHED, seconds=2) from error
        return cast(T, result)

    async def write_and_rest(
        self, function: Callable[Concatenate[Tx, P], T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """For one of many writes in a row. Scans and readers get their turn before the next."""
        began = self.writer.busy_seconds
        result = await self.write(function, *args, **kwargs)
        await self.long_changes.rest(REST_SHARE * (self.writer.busy_seconds - began))
        return result

    def write_in_set(
        self, function: Callable[[Tx, list[Item]], Sequence[T | Exception]], item: Item
    ) -> Coroutine[None, None, T]:
        """Like `write`, but `function` gets all the items that wait for it, and returns a result for each."""
        return self.long_changes.submit(function, item)

    async def read(self, function: Callable[Concatenate[Tx, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Runs `function` on a reader's thread. All its queries see one committed state."""
        while True:
            await self._follow_clock()
            try:
                return await self.lend_reader(partial(self._in_one_state, lambda tx: function(tx, *args, **kwargs)))
            except Unfinished as unfinished:
                subject = unfinished.subject
            async with stepping_aside():
                await self.long_changes.finish(subject)

    def _in_one_state(self, function: Callable[[Tx], T], connection: sqlite3.Connection) -> T:
        connection.execute("BEGIN")
        try:
            tx = Tx(connection, self._clock.now(), self.steps)
            tx.can_wait = connection is not self._on_loop
            return function(tx)
        finally:
            connection.rollback()

    async def lend_reader(self, function: Callable[[sqlite3.Connection], T]) -> T:
        """Runs `function` with a reader's connection, on its thread and outside any transaction."""
        reader = await self._readers.get()
        try:
            return await reader.run(function)
        except sqlite3.Error as error:
            self._fail(error)
        finally:
            self._readers.put_nowait(reader)

    def peek(self, function: Callable[Concatenate[Tx, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Reads on the event loop itself. Only for a few lookups by key, which cost less than a thread hop.

        In WAL mode a reader never waits for a writer. Nor can it wait for a long change, so it must read no results.
        """
        try:
            return self._in_one_state(lambda tx: function(tx, *args, **kwargs), self._on_loop)
        except sqlite3.Error as error:
            self._fail(error)

    def _fail(self, error: sqlite3.Error) -> NoReturn:
        self.watch.hear(error)
        if is_outage(error):
            raise outage() from error
        raise error

    def recall(self, function: Callable[[Tx, str], T], key: str) -> T:
        """Like `peek`, for what a crowd asks for. The answer is shared until the next commit or the next second.

        So another process's write can take a second to show, and the answer must not be changed.
        """
        moment = self.writer.commits, int(self._clock.now())
        if moment != self._recalled_at:
            self._recalled_at, self._recalled = moment, {}
        if (found := self._recalled.get((function, key))) is None:
            found = self._recalled[function, key] = self.peek(function, key)
        return cast(T, found)

    def listen(self, listener: Callable[[str], None]) -> None:
        """`listener` is called on the loop with each topic that a committed transaction announced."""
        self._listeners.append(listener)

    def _announce(self, topics: set[str]) -> None:
        for topic in topics:
            for listener in self._listeners:
                try:
                    listener(topic)
                except Exception:
                    log.exception("A listener failed")
