"""Fan-out for one feed: read what changed, encode once, write to every socket.

Changes that arrive during a round share the next frame. So an idle channel sends at once, and a busy one sends
larger frames instead of falling behind.
"""

import asyncio
import logging
from collections.abc import Iterable, Sequence

from nutikas_live.core.clock import Clock, Timer
from nutikas_live.core.errors import NotFound, Unavailable
from nutikas_live.live.feed import Feed, Frame
from nutikas_live.live.subscriber import Close, Subscriber

log = logging.getLogger(__name__)

PING_SECONDS = 25
PING = Frame(b'{"type":"ping"}')
# Sockets written between two turns of the event loop. Fewer answers scans sooner, and slows the round.
SOCKETS_PER_TURN = 200
# Each different `since` costs a query, so a crowd of them is let in over several rounds.
CURSORS_PER_ROUND = 8


class Channel:
    def __init__(self, feed: Feed, clock: Clock) -> None:
        self.feed = feed
        self._clock = clock
        self._seq: int | None = None
        # Dicts serve as ordered sets.
        self._members: dict[Subscriber, None] = {}
        self._joining: dict[Subscriber, None] = {}
        self._woken = asyncio.Event()
        self._ping_due = False
        self._ping_timer = clock.call_later(PING_SECONDS, self._ping)
        self._change_timer: Timer | None = None
        self._task = asyncio.create_task(self._run(), name="channel")

    def __len__(self) -> int:
        return len(self._members) + len(self._joining)

    def add(self, subscriber: Subscriber) -> None:
        self._joining[subscriber] = None
        self.wake()

    def remove(self, subscriber: Subscriber) -> None:
        self._members.pop(subscriber, None)
        self._joining.pop(subscriber, None)

    def wake(self) -> None:
        self._woken.set()

    def close_all(self, code: int) -> None:
        for subscriber in (*self._members, *self._joining):
            subscriber.close(code)

    def stop(self) -> None:
        self._task.cancel()
        self._ping_timer.cancel()
        if self._change_timer:
            self._change_timer.cancel()

    def _ping(self) -> None:
        self._ping_due = True
        self.wake()

    async def _run(self) -> None:
        while True:
            await self._woken.wait()
            self._woken.clear()
            try:
                await self._round()
            except NotFound:
                self.close_all(Close.GONE)
            except Exception as error:
                if not isinstance(error, Unavailable):
                    log.exception("A channel failed")
                self.close_all(Close.OVERLOAD)

    async def _round(self) -> None:
        cursors = {self._seq} if self._members else set()
        admitted = []
        for subscriber in self._joining:
            if subscriber.cursor in cursors or len(cursors) < CURSORS_PER_ROUND:
                cursors.add(subscriber.cursor)
                admitted.append(subscriber)
            else:
                self.wake()
        reading = await self.feed.read(cursors)
        self._wake_at(reading.changes_at)
        news = [frame for frame in reading.frames.get(self._seq, ()) if not frame.empty] if self._members else []
        self._seq = reading.seq
        if news or self._ping_due:
            self._ping_due = False
            self._ping_timer.cancel()
            self._ping_timer = self._clock.call_later(PING_SECONDS, self._ping)
            await self._broadcast(list(self._members), news or [PING])
        await self._welcome((subscriber, reading.frames[subscriber.cursor]) for subscriber in admitted)

    async def _broadcast(self, subscribers: list[Subscriber], frames: Sequence[Frame]) -> None:
        # Nearly always there is one plain update, and nobody to check.
        [only, *more] = frames
        plain = None if more or only.snapshot or only.last_for else only.wire
        for first in range(0, len(subscribers), SOCKETS_PER_TURN):
            if first:
                await asyncio.sleep(0)
            for subscriber in subscribers[first : first + SOCKETS_PER_TURN]:
                if plain and subscriber.guard is None:
                    subscriber.write(plain)
                else:
                    subscriber.send(frames)

    async def _welcome(self, newcomers: Iterable[tuple[Subscriber, Sequence[Frame]]]) -> None:
        # First frames are large, so the loop gets its turns more often.
        for count, (subscriber, frames) in enumerate(newcomers, 1):
            if subscriber in self._joining:
                self._members[subscriber] = self._joining.pop(subscriber)
                subscriber.send(frames, first=True)
            if count % (SOCKETS_PER_TURN // 10) == 0:
                await asyncio.sleep(0)

    def _wake_at(self, moment: float | None) -> None:
        if self._change_timer:
            self._change_timer.cancel()
        # A distant moment needs no timer yet: every ping is a round too.
        wait = None if moment is None else max(0.005, moment - self._clock.now())
        self._change_timer = self._clock.call_later(wait, self.wake) if wait and wait < 3600 else None
