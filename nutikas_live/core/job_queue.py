"""Lets a few costly jobs run at once, and refuses newcomers when the queue is full."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import asynccontextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from nutikas_live.core.errors import Unavailable


@dataclass(slots=True)
class _Slot:
    """Its task is noted, because the tasks that a job starts inherit its context."""

    queue: "JobQueue"
    task: object
    has_room: bool = True
    is_running: bool = False

    async def run(self) -> None:
        await self.queue.running.acquire()
        self.is_running = True

    def leave(self) -> None:
        if self.is_running:
            self.queue.running.release()
        self.queue.room += self.has_room
        self.has_room = self.is_running = False


_SLOT = ContextVar[_Slot | None]("slot", default=None)


class JobQueue:
    """`capacity` counts the jobs that run and those that wait. One beyond it is told `message` and `retry_seconds`.

    If its jobs `only_read`, one that has to wait for something else lets the others by: see `stepping_aside`.
    """

    def __init__(
        self, *, at_once: int, capacity: int, message: str, retry_seconds: int, only_read: bool = False
    ) -> None:
        self.running = asyncio.Semaphore(at_once)
        self.room = capacity
        self._message = message
        self._retry_seconds = retry_seconds
        self._only_read = only_read

    @asynccontextmanager
    async def slot(self) -> AsyncIterator[None]:
        if not self.room:
            raise Unavailable(self._message, seconds=self._retry_seconds)
        self.room -= 1
        slot, outer = _Slot(self, asyncio.current_task()), _SLOT.get()
        if self._only_read:
            _SLOT.set(slot)
        try:
            await slot.run()
            yield
        finally:
            slot.leave()
            _SLOT.set(outer)


@asynccontextmanager
async def stepping_aside() -> AsyncIterator[None]:
    """Gives up the task's slot, if it has one, for a long wait. It then queues again, and is not refused."""
    slot = _SLOT.get()
    if slot is None or slot.task is not asyncio.current_task():
        yield
        return
    slot.leave()
    yield
    await slot.run()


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
