"""Keeps the latest version of something costly, and lets everyone who wants it meanwhile share one load."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from functools import partial
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class LatestCache(Generic[T]):
    def __init__(self, size: int = 64) -> None:
        self._size = size
        self._entries: dict[Hashable, tuple[Hashable, asyncio.Task[T]]] = {}

    async def get(self, key: Hashable, version: Hashable, load: Callable[[], Coroutine[Any, Any, T]]) -> T:
        """The result is of `version` or a later one."""
        entry = self._entries.get(key)
        if entry is None or entry[0] != version:
            self._entries.pop(key, None)
            entry = self._entries[key] = (version, asyncio.create_task(load()))
            entry[1].add_done_callback(partial(self._forget_failure, key))
            if len(self._entries) > self._size:
                del self._entries[next(iter(self._entries))]
        task = entry[1]
        return task.result() if task.done() else await asyncio.shield(task)

    def _forget_failure(self, key: Hashable, task: asyncio.Task[T]) -> None:
        if (task.cancelled() or task.exception()) and key in self._entries and self._entries[key][1] is task:
            del self._entries[key]
