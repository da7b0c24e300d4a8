"""Limits how often something may happen. The caller decides what to count, such as only the wrong guesses."""

import threading
from collections.abc import Hashable

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import TooMany

MAX_KEYS = 100_000


class RateLimiter:
    """Each key may be counted `burst` times at once, and after that once in every `interval` seconds.

    `message` is the refusal, with a `%(seconds)s` place. Safe to use inside a transaction's thread.
    """

    def __init__(self, clock: Clock, *, burst: int, interval: float, message: str, enabled: bool = True) -> None:
        self._clock = clock
        self._grace = (burst - 1) * interval
        self._interval = interval
        self._message = message
        self._enabled = enabled
        self._forgiven_at: dict[Hashable, float] = {}
        self._lock = threading.Lock()

    def wait(self, key: Hashable) -> float:
        """Seconds until the key may try again."""
        forgiven_at = self._forgiven_at.get(key)
        return 0.0 if forgiven_at is None else max(0.0, forgiven_at - self._grace - self._clock.now())

    def check(self, key: Hashable) -> None:
        if seconds := self.wait(key):
            raise TooMany(self._message, seconds=seconds)

    def count(self, key: Hashable) -> None:
        if not self._enabled:
            return
        with self._lock:
            # Popping keeps the dict in order of the last count, so the stalest key is the first.
            self._forgiven_at[key] = max(self._forgiven_at.pop(key, 0.0), self._clock.now()) + self._interval
            if len(self._forgiven_at) > MAX_KEYS:
                del self._forgiven_at[next(iter(self._forgiven_at))]
