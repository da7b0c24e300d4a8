"""Fan-out for one feed: read what changed, encode and compress once, write to every socket.

Changes that arrive during a round share the next frame. So an idle channel sends at once, and a busy one sends
larger frames instead of falling behind.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from time import perf_counter
from typing import TypeVar

from nutikas_live.core.clock import Clock, Timer
from nutikas_live.core.errors import NotFound, Unavailable
from nutikas_live.live.backlog import FAR_BEHIND, Backlogs
from nutikas_live.live.feed import Cursor, EventFeed, Feed, Frame, Patcher, Patching, Reading, Resume
from nutikas_live.live.subscriber import Close, Subscriber
from nutikas_live.live.wire import Compressor, Packing

log = logging.getLogger(__name__)

T = TypeVar("T")

PING_SECONDS = 25
PING = Frame(b'{"type":"ping"}')
# How long a round keeps the event loop at a time. Shorter answers scans sooner, and slows the round.
SHORTEST_TURN, LONGEST_TURN = 0.002, 0.02
# Sockets written between two looks at the time.
SOCKETS_PER_STEP = 25
# A step that takes this long has waited for something.
SLOW_STEP = 0.002
# Each different `since` costs a query, so a crowd of them is let in over several rounds.
CURSORS_PER_ROUND = 8
# A frame of this many bytes takes about a millisecond to compress. A larger one is worth a thread.
LARGE_FRAME = 64 * 1024


class Channel:
    def __init__(self, feed: Feed, clock: Clock, backlogs: Backlogs) -> None:
        self.feed = feed
        self._event_feed = feed if isinstance(feed, EventFeed) else None
        self._clock = clock
        self._backlogs = backlogs
        self._seq: int | None = None
        # Dicts serve as ordered sets.
        self._members: dict[Subscriber, None] = {}
        self._joining: dict[Subscriber, None] = {}
        self._without_patches: set[Subscriber] = set()
        self._far_behind: dict[Subscriber, asyncio.Task[None]] = {}
        # Shared by all the members, so it is dropped whenever one of them gets a frame from elsewhere.
        self._chain: Compressor | None = None
        self._patcher: Patcher | None = None
        self._woken = asyncio.Event()
        self._ping_due = False
        self._ping_timer = clock.call_later(PING_SECONDS, self._ping)
        self._change_timer: Timer | None = None
        self._task = asyncio.create_task(self._run(), name="channel")

    def __len__(self) -> int:
        return len(self._members) + len(self._joining) + len(self._far_behind)

    def add(self, subscriber: Subscriber) -> None:
        self._joining[subscriber] = None
        if not subscriber.options.patches:
            self._without_patches.add(subscriber)
        self.wake()

    def remove(self, subscriber: Subscriber) -> None:
        self._members.pop(subscriber, None)
        self._without_patches.discard(subscriber)
        self._joining.pop(subscriber, None)
        if task := self._far_behind.pop(subscriber, None):
            task.cancel()

    def wake(self) -> None:
        self._woken.set()

    def close_all(self, code: int) -> None:
        for subscriber in (*self._members, *self._joining, *self._far_behind):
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
            except Exception as error:
                self._patcher = None
                self.close_all(_code_for(error))

    async def _round(self) -> None:
        admitted = self._admit()
        cursors = set(admitted.values())
        own: Cursor = self._seq
        if has_members := bool(self._members):
            if self._patcher and self._seq is not None and not self._without_patches:
                own = Patching(self._seq)
            cursors.add(own)
        else:
            self._patcher = None
        # A patcher begins from a snapshot.
        patching = None if self._patcher or not any(each.options.patches for each in admitted) else self._event_feed
        reading = await self._read(cursors | {None} if patching else cursors)
        self._wake_at(reading.changes_at)
        news = [frame for frame in reading.frames[own] if not frame.empty] if has_members else []
        self._seq = reading.seq
        if news or self._ping_due:
            self._ping_due = False
            self._ping_timer.cancel()
            self._ping_timer = self._clock.call_later(PING_SECONDS, self._ping)
            await self._broadcast(news or [PING], await self._patched(news) or [PING])
        if patching:
            self._patcher = patching.new_patcher()
            await self._patched(reading.frames[None])
        await self._welcome(admitted, reading)

    def _admit(self) -> dict[Subscriber, Cursor]:
        """This round's newcomers."""
        admitted: dict[Subscriber, Cursor] = {}
        cursors: set[Cursor] = set()
        for subscriber in self._joining:
            cursor: Cursor = subscriber.cursor
            if self._event_feed and subscriber.cursor is not None:
                most = self._event_feed.recent_events if subscriber.options.latest else FAR_BEHIND
                cursor = Resume(subscriber.cursor, most)
            if cursor in cursors or len(cursors) < CURSORS_PER_ROUND:
                cursors.add(cursor)
                admitted[subscriber] = cursor
            else:
                self.wake()
        return admitted

    async def _read(self, cursors: set[Cursor]) -> Reading:
        if self._event_feed:
            return await self._event_feed.read(cursors)
        return await self.feed.read([each for each in cursors if not isinstance(each, Resume | Patching)])

    async def _patched(self, frames: Sequence[Frame]) -> Sequence[Frame]:
        if not (patcher := self._patcher):
            return frames
        return [
            await asyncio.to_thread(patcher.follow, frame) if _is_large(frame) else patcher.follow(frame)
            for frame in frames
        ]

    async def _broadcast(self, frames: Sequence[Frame], patched: Sequence[Frame]) -> None:
        members = list(self._members)
        [only, *more] = frames
        if more or only.snapshot or only.last_for or _is_large(only):
            self._chain = None
            await self._send_alone([(each, patched if each.options.patches else frames) for each in members])
            return
        # The usual case is one small update. It is encoded at most once for each packing that a member asks for.
        wires: list[bytes | None] = [None] * len(Packing)
        write: Callable[[Subscriber, bytes], None] = Subscriber.write_straight
        async for some in _in_turns(members):
            began = perf_counter()
            for subscriber in some:
                packing = subscriber.options.packing
                if (wire := wires[packing]) is None:
                    wire = wires[packing] = self._packed(only, packing)
                if subscriber.guard is None or subscriber.allowed():
                    write(subscriber, wire)
            # A straight write is quicker, but gives up the GIL, and beside a busy thread would wait for it each time.
            if perf_counter() - began > SLOW_STEP:
                write = Subscriber.write

    def _packed(self, frame: Frame, packing: Packing) -> bytes:
        if packing is not Packing.CHAINED:
            return frame.compressed if packing else frame.plain
        self._chain = self._chain or Compressor()
        return self._chain.message(frame.payload)

    async def _send_alone(self, deliveries: Sequence[tuple[Subscriber, Sequence[Frame]]]) -> None:
        if large := _to_compress(deliveries):
            await asyncio.to_thread(lambda: [frame.compressed for frame in large])
        async for some in _in_turns(deliveries):
            for subscriber, frames in some:
                subscriber.send(frames)
                subscriber.greeted = True

    async def _welcome(self, admitted: dict[Subscriber, Cursor], reading: Reading) -> None:
        deliveries = []
        for subscriber, cursor in admitted.items():
            if subscriber not in self._joining:
                continue
            del self._joining[subscriber]
            frames = [frame for frame in reading.frames[cursor] if not (frame.empty and subscriber.greeted)]
            if self._event_feed and isinstance(cursor, Resume) and _owes_events(subscriber, frames):
                catching_up = self._catch_up(subscriber, self._event_feed, frames[0], cursor.since, reading.seq)
                self._far_behind[subscriber] = asyncio.create_task(catching_up)
            else:
                self._members[subscriber] = None
                self._chain = None
                deliveries.append((subscriber, frames))
        await self._send_alone(deliveries)

    async def _catch_up(self, subscriber: Subscriber, feed: EventFeed, frame: Frame, since: int, until: int) -> None:
        """Afterwards it joins again, for what has happened meanwhile."""
        try:
            await self._backlogs.send(subscriber, feed, frame, since, until)
        except Exception as error:
            subscriber.close(_code_for(error))
        if not subscriber.closing:
            del self._far_behind[subscriber]
            subscriber.cursor, subscriber.greeted = until, True
            self.add(subscriber)

    def _wake_at(self, moment: float | None) -> None:
        if self._change_timer:
            self._change_timer.cancel()
        # A distant moment needs no timer yet: every ping is a round too.
        wait = None if moment is None else max(0.005, moment - self._clock.now())
        self._change_timer = self._clock.call_later(wait, self.wake) if wait and wait < 3600 else None


async def _in_turns(sockets: Sequence[T]) -> AsyncIterator[Sequence[T]]:
    """A few at a time. A turn lasts as long as the loop's other work did before it.

    With turns of one length, a flood of scans would slow the round, which makes the next frame larger and slower still.
    """
    until = perf_counter() + SHORTEST_TURN
    for first in range(0, len(sockets), SOCKETS_PER_STEP):
        if first and (paused := perf_counter()) > until:
            await asyncio.sleep(0)
            resumed = perf_counter()
            until = resumed + min(max(resumed - paused, SHORTEST_TURN), LONGEST_TURN)
        yield sockets[first : first + SOCKETS_PER_STEP]


def _is_large(frame: Frame) -> bool:
    return len(frame.payload) > LARGE_FRAME


def _to_compress(deliveries: Iterable[tuple[Subscriber, Sequence[Frame]]]) -> list[Frame]:
    return list(filter(_is_large, {frame for each, frames in deliveries if each.options.packing for frame in frames}))


def _owes_events(subscriber: Subscriber, frames: Sequence[Frame]) -> bool:
    return not subscriber.options.latest and any(frame.cut for frame in frames)


def _code_for(error: Exception) -> int:
    if not isinstance(error, NotFound | Unavailable):
        log.error("A channel failed", exc_info=error)
    return Close.GONE if isinstance(error, NotFound) else Close.OVERLOAD
