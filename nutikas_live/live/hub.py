"""All channels of one process, and the way into one."""

import asyncio
from functools import partial

from aiohttp import web

from nutikas_live.core.clock import Clock, Timer
from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.live import handshake
from nutikas_live.live.backlog import Backlogs
from nutikas_live.live.channel import Channel
from nutikas_live.live.feed import Feed
from nutikas_live.live.subscriber import ACCESS_TOPIC, Close, Guard, Subscriber
from nutikas_live.storage.revisions import SKIP_TOPIC
from nutikas_live.web.readers import Readers

# Catches what no commit of ours announces: a token's expiry, and `add-user` in another process.
GUARD_SECONDS = 1


class Hub:
    def __init__(self, clock: Clock, max_sockets: int, readers: Readers) -> None:
        self.max_sockets = max_sockets
        self.sockets = 0
        self.dropped = 0
        self._clock = clock
        self._backlogs = Backlogs(clock, readers)
        self._channels: dict[str, dict[Feed, Channel]] = {}
        self._guarded: set[Subscriber] = set()
        self._guard_timer: Timer | None = None
        self._stopping = False
        self._emptied = asyncio.Event()

    def is_watched(self, topic: str) -> bool:
        return topic in self._channels

    def announce(self, topic: str) -> None:
        if topic == ACCESS_TOPIC:
            self._check_guards()
        for each in self._channels if topic == SKIP_TOPIC else [topic]:
            for channel in self._channels.get(each, {}).values():
                channel.wake()

    async def serve(
        self,
        request: web.Request,
        feed: Feed,
        guard: Guard | None = None,
        *,
        cursor: int | None = None,
        listener: str | None = None,
    ) -> web.StreamResponse:
        """Upgrades the request, and returns at once: the socket then belongs to the feed's channel.

        `guard` raises a `Problem` when the caller may not listen. It is asked now, before every frame, and each second.
        `cursor` takes the place of the client's `since`, for a feed with no snapshot: nothing that happens during the
        handshake is then missed. `listener` is the name that a frame's `last_for` refers to.
        """
        if guard:
            guard()
        since = handshake.seq_in(request)
        # The size of a compressed frame would hint at a private channel's secrets, to anyone who can add text to it.
        response, options = handshake.answer(request, compress=guard is None)
        if self._stopping or self.sockets >= self.max_sockets:
            raise Unavailable(N_("The server has reached its limit of live connections."), seconds=10)
        transport = await handshake.upgrade(request, response)
        channels = self._channels.setdefault(feed.topic, {})
        if feed not in channels:
            channels[feed] = Channel(feed, self._clock, self._backlogs)
        leave = partial(self._leave, channels[feed])
        subscriber = Subscriber(transport, since if cursor is None else cursor, options, guard, listener, leave)
        self._join(channels[feed], subscriber)
        return response

    def _join(self, channel: Channel, subscriber: Subscriber) -> None:
        self.sockets += 1
        channel.add(subscriber)
        if subscriber.guard:
            self._guarded.add(subscriber)
            self._guard_timer = self._guard_timer or self._clock.call_later(GUARD_SECONDS, self._check_guards)
        if self._stopping:
            subscriber.close(Close.SHUTDOWN)

    def _leave(self, channel: Channel, subscriber: Subscriber) -> None:
        self.sockets -= 1
        self.dropped += subscriber.dropped
        self._guarded.discard(subscriber)
        channel.remove(subscriber)
        if not len(channel):
            channel.stop()
            channels = self._channels[channel.feed.topic]
            del channels[channel.feed]
            if not channels:
                del self._channels[channel.feed.topic]
        if self._stopping and not self.sockets:
            self._emptied.set()

    def _check_guards(self) -> None:
        if self._guard_timer:
            self._guard_timer.cancel()
        self._guard_timer = self._clock.call_later(GUARD_SECONDS, self._check_guards) if self._guarded else None
        for subscriber in self._guarded:
            subscriber.allowed()

    async def shut_down(self) -> None:
        """Every socket ends within `CLOSE_SECONDS`, whatever its peer does."""
        self._stopping = True
        for channels in self._channels.values():
            for channel in channels.values():
                channel.close_all(Close.SHUTDOWN)
        if self.sockets:
            await self._emptied.wait()


HUB = web.AppKey("hub", Hub)
