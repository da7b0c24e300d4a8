"""A change that is too large for one write. It is stored in steps, and whoever needs its subject waits for the last."""

import asyncio
from collections.abc import Callable
from typing import Any

from nutikas_live.storage.connection import Tx, Unfinished
from nutikas_live.storage.writer import SetFunction, Writer

# After a step the writer is left alone for this share of the step's time, in which readers get their turns.
REST_SHARE = 0.25

# Does a little of the change to the subject. True while more is left.
Step = Callable[[Tx, str], bool]


class LongChanges:
    def __init__(self, writer: Writer, capacity: int, step: Step) -> None:
        self._writer = writer
        self._capacity = capacity
        self._step = step
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._one_at_a_time = asyncio.Lock()

    async def finish(self, subject: str) -> None:
        """All who call share the work, which goes on if they stop waiting. If a step fails, each gets its error."""
        task = self._tasks.get(subject)
        if task is None or task.done():
            self._tasks = {each: task for each, task in self._tasks.items() if not task.done()}
            task = self._tasks[subject] = asyncio.create_task(self._take_steps(subject))
        await asyncio.shield(task)

    async def submit(self, function: SetFunction, item: object) -> Any:
        """As the writer's own, but a job that needs the subject of a long change is run again after that."""
        try:
            return await self._writer.submit(function, item)
        except Unfinished as unfinished:
            subject = unfinished.subject
        while True:
            await self.finish(subject)
            # All at once, the jobs that have gathered would make one long round, or overflow the queue.
            async with self._one_at_a_time:
                try:
                    return await self._submit_when_there_is_room(function, item)
                except Unfinished as unfinished:
                    subject = unfinished.subject

    async def close(self) -> None:
        """What is left is stored, for the next start."""
        for task in self._tasks.values():
            task.cancel()
        await asyncio.gather(*self._tasks.values(), return_exceptions=True)

    async def rest(self, seconds: float) -> None:
        await asyncio.sleep(seconds)
        # The jobs that wait get a commit of their own, and so do not wait for the next step as well.
        await self._writer.after_round()

    async def _take_steps(self, subject: str) -> None:
        busy = 0.0
        while True:
            await self.rest(REST_SHARE * busy)
            began = self._writer.busy_seconds
            if not await self._submit_when_there_is_room(lambda tx, _: [self._step(tx, subject)], None):
                return
            busy = self._writer.busy_seconds - began

    async def _submit_when_there_is_room(self, function: SetFunction, item: object) -> Any:
        while self._writer.waiting >= self._capacity:
            await asyncio.sleep(0)
            await self._writer.after_round()
        return await self._writer.submit(function, item)
