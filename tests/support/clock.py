"""A clock that moves only when a test moves it."""

import asyncio
from dataclasses import dataclass

from nutikas_live.core.clock import Clock
from nutikas_live.core.validation import iso, parse_time

START = parse_time("2026-05-07T09:00:00Z")


def at(seconds):
    """The time that many seconds after a test begins, as the API writes it."""
    return iso(START + seconds)


@dataclass
class Timer:
    due: float
    callback: object

    def cancel(self):
        self.callback = None


class ManualClock(Clock):
    def __init__(self):
        self._now = START
        self._timers = []
        self._timer_set = asyncio.Event()

    def now(self):
        return self._now

    def call_later(self, seconds, callback):
        self._timers.append(Timer(self._now + seconds, callback))
        self._timer_set.set()
        return self._timers[-1]

    async def until_waiting(self, count, within):
        """Until that many timers are due within so many seconds."""
        async with asyncio.timeout(30):
            while sum(bool(each.callback) and each.due <= self._now + within for each in self._timers) < count:
                self._timer_set.clear()
                await self._timer_set.wait()

    def advance(self, seconds):
        """Jumps ahead, and then runs each timer that has come due, once."""
        self._now += seconds
        due = sorted((timer for timer in self._timers if timer.due <= self._now), key=lambda timer: timer.due)
        self._timers = [timer for timer in self._timers if timer.callback and timer.due > self._now]
        for timer in due:
            if timer.callback:
                timer.callback()

    def set(self, time):
        self.advance(parse_time(time) - self._now)
