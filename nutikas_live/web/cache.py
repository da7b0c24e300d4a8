"""Keeps the latest version of something costly, and lets everyone who wants it meanwhile share one load."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from functools import partial
from typing import Generic, TypeVar

T = TypeVar("T")


class _Entry(Generic[T]):
    """Loads once the entry `before` it has. Until then a later version can take its place."""

    def __init__(self, version: object, load: Callable[[], Awaitable[T]], before: "_Entry[T] | None") -> None:
        self.version = version
        self.load: Callable[[], Awaitable[T]] | None = load
        self.latest: T | None = before.latest if before else None
        self.task = asyncio.create_task(self._run(before))

    async def _run(self, before: "_Entry[T] | None") -> T:
        if before:
            if not before.task.done():
                await asyncio.wait([before.task])
            self.latest = before.latest
        load, self.load, before = self.load, None, None
        assert load
        self.latest = await load()
        return self.latest


class LatestCache(Generic[T]):
    """One key has one load at a time, however fast its versions come."""

    def __init__(self, size: int = 64) -> None:
        self._size = size
        self._entries: dict[Hashable, _Entry[T]] = {}

    def latest(self, key: Hashable) -> T | None:
        """What was last loaded, of whatever version."""
        return self._entries[key].latest if key in self._entries else None

    def clear(self) -> None:
        self._entries.clear()

    async def get(self, key: Hashable, version: object, load: Callable[[], Awaitable[T]]) -> T:
        """The result is of `version` or a later one."""
        task = self.loading(key, version, load)
        return task.result() if task.done() else await asyncio.shield(task)

    def loading(self, key: Hashable, version: object, load: Callable[[], Awaitable[T]]) -> asyncio.Task[T]:
        """For a caller that may not wait. The task is shared, so it must not be cancelled."""
        entry = self._entries.get(key)
        if entry and entry.load:
            entry.version, entry.load = version, load
        elif entry is None or entry.version != version:
            entry = _Entry(version, load, self._entries.pop(key, None))
            entry.task.add_done_callback(partial(self._forget_failure, key))
            self._entries[key] = entry
            if len(self._entries) > self._size:
                del self._entries[next(iter(self._entries))]
        return entry.task

    def _forget_failure(self, key: Hashable, task: asyncio.Task[T]) -> None:
        if (task.cancelled() or task.exception()) and key in self._entries and self._entries[key].task is task:
            del self._entries[key]
