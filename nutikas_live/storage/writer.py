"""The one task that writes. All jobs that are waiting share a transaction, and so one sync of the disk."""

import asyncio
import logging
import sqlite3
import time
import weakref
from collections import deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any, TypeVar

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.storage.connection import Steps, ThreadedConnection, Tx
from nutikas_live.storage.faults import is_outage, outage
from nutikas_live.storage.watch import Watch

log = logging.getLogger(__name__)

# Bounds how long the first job of a round waits for the last.
MAX_ROUND = 256
# Readers wait no longer than this for one round, which may be an import or be waiting for a lock.
PRIORITY_SECONDS = 0.05
# A request takes this many turns of the event loop from its socket to the queue.
TURNS_TO_THE_QUEUE = 4
# A round stops waiting for more once it has this many jobs, or has waited this long.
ENOUGH, GATHER_SECONDS = 64, 0.005

T = TypeVar("T")
SetFunction = Callable[[Tx, list[Any]], Sequence[Any]]

_OWN_RUN = "own run"


def own_run(tx: Tx) -> dict[Hashable, Any]:
    """A cache that lasts for as long as the same function does all the writing, as in a flood of scans.

    Any other write, by this program or another, leaves a new and empty one in its place.
    """
    run: dict[Hashable, Any] = tx.cache.setdefault(_OWN_RUN, {})
    return run


@dataclass(slots=True)
class _Job:
    function: SetFunction
    item: Any
    future: asyncio.Future[Any]
    outcome: Any = None


class Writer:
    def __init__(
        self,
        connection: ThreadedConnection,
        watch: Watch,
        clock: Clock,
        capacity: int,
        announce: Callable[[set[str]], None],
        steps: Steps,
    ) -> None:
        self._connection = connection
        self._watch = watch
        self._clock = clock
        self._capacity = capacity
        self._announce = announce
        self._steps = steps
        self._queue: deque[_Job] = deque()
        self._chores: deque[tuple[Callable[[sqlite3.Connection], Any], asyncio.Future[Any]]] = deque()
        self._cache: dict[Hashable, Any] = {}
        self._last_to_write: object = None
        self._work = asyncio.Event()
        self._closing = False
        self._round_over: asyncio.Event | None = None
        self.failing = False
        self.is_writing = False
        self.commits = 0
        self.busy_seconds = 0.0
        self._task = asyncio.create_task(self._run(), name="writer")

    @property
    def waiting(self) -> int:
        return len(self._queue)

    @property
    def is_wanted(self) -> bool:
        return bool(self._queue) or self._closing

    def between_rounds(self, function: Callable[[sqlite3.Connection], T]) -> asyncio.Future[T]:
        """For what cannot be done inside a transaction, such as a checkpoint. It must change no row."""
        if self._closing:
            raise outage()
        self._chores.append((function, future := asyncio.get_running_loop().create_future()))
        self._work.set()
        return future

    def submit(self, function: SetFunction, item: object) -> asyncio.Future[Any]:
        """Neighbours in the queue with the same `function` are handed to it together.

        It returns one result for each item; an exception among them is raised to that item's caller alone.
        A job runs even if its caller stops waiting.
        """
        if self._closing or len(self._queue) >= self._capacity:
            raise Unavailable(N_("The server is too busy just now. Nothing was stored: try again."), seconds=1)
        future = asyncio.get_running_loop().create_future()
        self._queue.append(_Job(function, item, future))
        self._work.set()
        return future

    async def after_round(self) -> None:
        """Returns when the round that is under way or about to begin has ended, or has had its share of time."""
        if self.is_writing or self._queue:
            if self._round_over is None:
                self._round_over = asyncio.Event()
                asyncio.get_running_loop().call_later(PRIORITY_SECONDS, self._round_over.set)
            await self._round_over.wait()

    async def close(self) -> None:
        """Finishes everything that is queued."""
        self._closing = True
        self._work.set()
        await self._task

    async def _gather(self) -> None:
        """In a flood, lets the requests that have already arrived reach the queue, so that they share the commit."""
        until, idle_turns = time.perf_counter() + GATHER_SECONDS, 0
        while idle_turns < TURNS_TO_THE_QUEUE and (had := len(self._queue)) < ENOUGH and time.perf_counter() < until:
            await asyncio.sleep(0)
            idle_turns = idle_turns + 1 if len(self._queue) == had else 0

    async def _run(self) -> None:
        jobs: list[_Job] = []
        while self._queue or self._chores or not self._closing:
            if self._chores:
                await self._do_chore(*self._chores.popleft())
            if not self._queue:
                if not (self._chores or self._closing):
                    self._work.clear()
                    await self._work.wait()
                continue
            if len(jobs) > 1:
                await self._gather()
            jobs = [self._queue.popleft() for _ in range(min(len(self._queue), MAX_ROUND))]
            topics: set[str] = set()
            began = time.perf_counter()
            try:
                await self._watch.verify()
                self.is_writing = True
                topics = await self._connection.run(partial(self._transact, jobs))
                await self._watch.verify(after_own_write=True)
            except Exception as error:
                if not isinstance(error, Unavailable):  # The watch has said why, once.
                    log.error("A write failed: %s", error, exc_info=not is_outage(error))
                self._watch.hear(error)
                self.failing = True
                for job in jobs:
                    job.outcome = outage()
            self.is_writing = False
            self.busy_seconds += time.perf_counter() - began
            for job in jobs:
                if job.future.done():
                    continue
                if isinstance(job.outcome, Exception):
                    job.future.set_exception(job.outcome)
                else:
                    job.future.set_result(job.outcome)
            self._announce(topics)
            if self._round_over:
                self._round_over.set()
                self._round_over = None

    async def _do_chore(self, function: Callable[[sqlite3.Connection], object], future: asyncio.Future[Any]) -> None:
        began = time.perf_counter()
        try:
            await self._watch.verify()
            self.is_writing = True
            try:
                outcome = await self._connection.run(function)
            finally:
                await self._watch.verify(after_own_write=True)
        except Exception as error:
            self._watch.hear(error)
            if not future.done():
                future.set_exception(outage() if is_outage(error) else error)
        else:
            if not future.done():
                future.set_result(outcome)
        self.is_writing = False
        self.busy_seconds += time.perf_counter() - began
        if self._round_over and not self._queue:
            self._round_over.set()
            self._round_over = None

    def _transact(self, jobs: list[_Job], connection: sqlite3.Connection) -> set[str]:
        topics: set[str] = set()
        changes = connection.total_changes
        try:
            connection.execute("BEGIN IMMEDIATE")
            # This number changes with every commit of another connection.
            [(version,)] = connection.execute("PRAGMA data_version").fetchall()
            for function, neighbours in groupby(jobs, attrgetter("function")):
                if self._last_to_write != (writing := (weakref.ref(function), version)):
                    self._last_to_write = writing
                    self._cache.pop(_OWN_RUN, None)
                topics |= self._attempt(own := list(neighbours), connection, whole_round=len(own) == len(jobs) > 1)
            connection.execute("COMMIT")
        except BaseException:
            self._cache.clear()
            connection.rollback()
            raise
        if connection.total_changes != changes:
            self.failing = False
            self.commits += 1
        return topics

    def _attempt(self, jobs: list[_Job], connection: sqlite3.Connection, *, whole_round: bool = False) -> set[str]:
        """A savepoint copies each page that is changed. A set that is the `whole_round` can be undone without one."""
        tx = Tx(connection, self._clock.now(), self._steps, self._cache)
        if not whole_round:
            connection.execute("SAVEPOINT job")
        try:
            for job, outcome in zip(jobs, jobs[0].function(tx, [job.item for job in jobs]), strict=True):
                job.outcome = outcome
            for step in tx.afterwards.values():
                step()
        except Exception as error:
            if is_outage(error) or not connection.in_transaction:
                raise
            self._cache.clear()
            for undoing in ("ROLLBACK", "BEGIN IMMEDIATE") if whole_round else ("ROLLBACK TO job", "RELEASE job"):
                connection.execute(undoing)
            if len(jobs) > 1:  # Find the one at fault, and let the others through.
                return set().union(*(self._attempt([job], connection) for job in jobs))
            # A future refuses to carry StopIteration.
            jobs[0].outcome = RuntimeError(repr(error)) if isinstance(error, StopIteration) else error
            return set()
        if not whole_round:
            connection.execute("RELEASE job")
        return tx.topics
