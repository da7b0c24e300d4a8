"""Work that goes on beside the requests."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable

log = logging.getLogger(__name__)

# Timers stand still while a laptop sleeps, and the time of day does not. So a distant moment is approached in steps.
LONGEST_WAIT = 10.0
RETRY_SECONDS = 2.0


@asynccontextmanager
async def running(work: Coroutine[Any, Any, None]) -> AsyncIterator[None]:
    task = asyncio.create_task(work)
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task])


class BackgroundTask:
    """Runs `step` at the start, when woken, at the time that it last returned, and at least every `LONGEST_WAIT`.

    All that wakes it during a step shares the next. A step that fails is tried again.
    """

    def __init__(self, name: str, clock: Clock, step: Callable[[], Awaitable[float | None]]) -> None:
        self._name = name
        self._clock = clock
        self._step = step
        self._woken = asyncio.Event()
        self.idle = asyncio.Event()

    def wake(self) -> None:
        self.idle.clear()
        self._woken.set()

    async def attempt(self) -> float:
        """One step. Returns when to take the next."""
        latest = self._clock.now() + LONGEST_WAIT
        try:
            wanted = await self._step()
        except Exception as error:
            log.error("%s failed: %s", self._name, error, exc_info=not isinstance(error, Unavailable))
            return self._clock.now() + RETRY_SECONDS
        return latest if wanted is None else min(wanted, latest)

    async def run(self) -> None:
        while True:
            self._woken.clear()
            wait = await self.attempt() - self._clock.now()
            if wait > 0 and not self._woken.is_set():
                timer = self._clock.call_later(wait, self.wake)
                self.idle.set()
                try:
                    await self._woken.wait()
                finally:
                    timer.cancel()

    @asynccontextmanager
    async def caught_up(self, listen: Callable[[Callable[[str], None]], None], topic: str) -> AsyncIterator[None]:
        """Runs for the block, woken by `topic`. It first does all that came due while the server was down."""
        listen(lambda heard: self.wake() if heard == topic else None)
        await self.attempt()
        async with running(self.run()):
            yield
