"""Lets a few costly jobs run at once, and refuses newcomers when the queue is full."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import asynccontextmanager

from nutikas_live.core.errors import Unavailable


class JobQueue:
    """`capacity` counts the jobs that run and those that wait. One beyond it is told `message` and `retry_seconds`."""

    def __init__(self, *, at_once: int, capacity: int, message: str, retry_seconds: int) -> None:
        self._running = asyncio.Semaphore(at_once)
        self._room = capacity
        self._message = message
        self._retry_seconds = retry_seconds

    @asynccontextmanager
    async def slot(self) -> AsyncIterator[None]:
        if not self._room:
            raise Unavailable(self._message, seconds=self._retry_seconds)
        self._room -= 1
        try:
            async with self._running:
                yield
        finally:
            self._room += 1


class QueueForEach:
    """A queue for each key, such as a sender, who then waits only behind their own jobs."""

    def __init__(self, new_queue: Callable[[], JobQueue]) -> None:
        self._new_queue = new_queue
        self._queues: dict[Hashable, JobQueue] = {}
        self._jobs = Counter[Hashable]()

    @asynccontextmanager
    async def slot(self, key: Hashable) -> AsyncIterator[None]:
        if key not in self._queues:
            self._queues[key] = self._new_queue()
        self._jobs[key] += 1
        try:
            async with self._queues[key].slot():
                yield
        finally:
            self._jobs[key] -= 1
            if not self._jobs[key]:
                del self._jobs[key], self._queues[key]
