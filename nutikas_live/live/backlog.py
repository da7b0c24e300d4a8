"""The first frame of a client that has missed a great many events.

It is one message, as for anyone else, but it goes in fragments: each is read only when the client has taken the last,
one at a time for the whole process, and after the writes that wait.
"""

import asyncio

import orjson

from nutikas_live.core.clock import Clock
from nutikas_live.live import wire
from nutikas_live.live.feed import EventFeed, Events, Frame
from nutikas_live.live.subscriber import Close, Subscriber
from nutikas_live.web.readers import Readers

# A client that has missed more events than this is not served in the channel's own round.
FAR_BEHIND = 500
# How long a client may take over one fragment.
FRAGMENT_SECONDS = 120


class Backlogs:
    def __init__(self, clock: Clock, readers: Readers) -> None:
        self._clock = clock
        self._readers = readers
        self._one_at_a_time = asyncio.Lock()

    async def send(self, subscriber: Subscriber, feed: EventFeed, frame: Frame, since: int, until: int) -> None:
        """Sends the `frame` that was cut, with all the events after `since` in the place of its own."""
        events = await self._next(subscriber, feed, since, until)
        if events is None:
            return
        if events.reached >= until and events.total <= feed.recent_events and frame.snapshot:
            subscriber.send([frame])
            return
        head, tail = _around_events(frame, feed.events_key)
        subscriber.write(wire.plain(head, last=False))
        comma = b""
        while events:
            if events.total:
                subscriber.write(wire.plain(comma + events.array[1:-1], first=False, last=False))
                comma = b","
            timer = self._clock.call_later(FRAGMENT_SECONDS, lambda: subscriber.close(Close.OVERLOAD))
            try:
                await subscriber.drain()
            finally:
                timer.cancel()
            events = await self._next(subscriber, feed, events.reached, until) if events.reached < until else None
        subscriber.write(wire.plain(tail, first=False))

    async def _next(self, subscriber: Subscriber, feed: EventFeed, since: int, until: int) -> Events | None:
        """None once the socket is closing."""
        async with self._one_at_a_time:
            if subscriber.closing:
                return None
            await self._readers.give_way()
            events = await feed.events(since, until)
        return events if subscriber.allowed() else None


def _around_events(frame: Frame, key: str) -> tuple[bytes, bytes]:
    """The frame's JSON before its first event, and after its last."""
    message = orjson.loads(frame.payload)
    message["data"][key] = orjson.Fragment(b"[\0]")  # JSON has no other bare NUL.
    head, tail = orjson.dumps(message).split(b"\0")
    return head, tail
