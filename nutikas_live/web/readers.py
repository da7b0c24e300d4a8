"""Scans go before readers. What a crowd asks for is made one thing at a time, in steps that wait for the writer."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager
from time import perf_counter
from typing import TypeVar

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.core.job_queue import JobQueue

T = TypeVar("T")

# More readers than this would wait for seconds, and are told at once to come back.
MAX_WAITING = 100
# How long a reader keeps the event loop before it gives way.
STEP_SECONDS = 0.002


class Readers:
    """`after_writes` returns once the writes that are under way have ended. A relay has none."""

    def __init__(self, after_writes: Callable[[], Awaitable[None]] | None = None) -> None:
        self._after_writes = after_writes
        message = N_("Very many people are reading just now. Try again in %(seconds)s s.")
        self._queue = JobQueue(at_once=1, capacity=MAX_WAITING, message=message, retry_seconds=2, only_read=True)

    async def give_way(self) -> None:
        await asyncio.sleep(0)
        if self._after_writes:
            await self._after_writes()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Raises `Unavailable` if too many wait. Within a turn, await nothing that needs another."""
        async with self._queue.slot():
            await self.give_way()
            yield

    async def gather(self, pieces: Iterable[T]) -> list[T]:
        """Runs a generator to its end on the event loop. In a thread it would take the GIL from the writer."""
        gathered, until = [], perf_counter() + STEP_SECONDS
        for piece in pieces:
            gathered.append(piece)
            if perf_counter() > until:
                await self.give_way()
                until = perf_counter() + STEP_SECONDS
        return gathered


READERS = web.AppKey("readers", Readers)
