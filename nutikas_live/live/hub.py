"""All channels of one process, and the handshake that joins one."""

import asyncio
import re
import socket as sockets

from aiohttp import WSMsgType, web

from nutikas_live.core.clock import Clock, Timer
from nutikas_live.core.errors import Invalid, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.live.channel import Channel
from nutikas_live.live.feed import Feed, on_the_wire
from nutikas_live.live.subscriber import ACCESS_TOPIC, CLOSE_SECONDS, Close, Guard, Subscriber
from nutikas_live.storage.revisions import SKIP_TOPIC

MAX_CLIENT_FRAME = 4096
# Left alone, the kernel would hold up to 4 MiB more for each peer that has stopped reading.
KERNEL_BUFFER = 128 * 1024
# Catches what no commit of ours announces: a token's expiry, and `add-user` in another process.
GUARD_SECONDS = 1


def since_of(request: web.Request) -> int | None:
    since = request.query.get("since")
    if since and not re.fullmatch(r"[0-9]{1,18}", since):
        raise Invalid(N_("since must be the seq of an earlier frame."))
    return int(since) if since else None


class Hub:
    def __init__(self, clock: Clock, max_sockets: int) -> None:
        self.max_sockets = max_sockets
        self.sockets = 0
        self.dropped = 0
        self._clock = clock
        self._channels: dict[str, dict[Feed, Channel]] = {}
        self._guarded: set[Subscriber] = set()
        self._guard_timer: Timer | None = None
        self._stopping = False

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
    ) -> web.WebSocketResponse:
        """Upgrades the request and holds it until the socket closes.

        `guard` raises a `Problem` when the caller may not listen. It is asked now, before every frame, and each second.
        `cursor` takes the place of the client's `since`, for a feed with no snapshot: nothing that happens during the
        handshake is then missed. `listener` is the name that a frame's `last_for` refers to.
        """
        if guard:
            guard()
        since = since_of(request)
        # Compression costs a quarter of a megabyte a socket. Pongs are ours to send, within the byte budget.
        socket = web.WebSocketResponse(
            compress=False,
            max_msg_size=MAX_CLIENT_FRAME + 1,
            autoping=False,
            timeout=CLOSE_SECONDS,
        )
        if not socket.can_prepare(request).ok or (transport := request.transport) is None:
            raise Invalid(N_("This address takes a WebSocket connection."))
        if self._stopping or self.sockets >= self.max_sockets:
            raise Unavailable(N_("The server has reached its limit of live connections."), seconds=10)
        self.sockets += 1
        try:
            transport.get_extra_info("socket").setsockopt(sockets.SOL_SOCKET, sockets.SO_SNDBUF, KERNEL_BUFFER)
            await socket.prepare(request)
        except OSError:
            self.sockets -= 1
            raise Invalid(N_("This address takes a WebSocket connection.")) from None
        subscriber = Subscriber(socket, transport, since if cursor is None else cursor, guard, listener)
        channel = self._join(feed, subscriber)
        try:
            async for message in socket:
                if message.type is WSMsgType.PING:
                    subscriber.write(on_the_wire(bytes(message.data), WSMsgType.PONG))
            if subscriber.closing:
                await subscriber.closing
        finally:
            self._leave(channel, subscriber)
        return socket

    def _join(self, feed: Feed, subscriber: Subscriber) -> Channel:
        channels = self._channels.setdefault(feed.topic, {})
        if feed not in channels:
            channels[feed] = Channel(feed, self._clock)
        channels[feed].add(subscriber)
        if subscriber.guard:
            self._guarded.add(subscriber)
            self._guard_timer = self._guard_timer or self._clock.call_later(GUARD_SECONDS, self._check_guards)
        if self._stopping:
            subscriber.close(Close.SHUTDOWN)
        return channels[feed]

    def _leave(self, channel: Channel, subscriber: Subscriber) -> None:
        self.sockets -= 1
        self.dropped += subscriber.dropped
        self._guarded.discard(subscriber)
        subscriber.release()
        channel.remove(subscriber)
        if not len(channel):
            channel.stop()
            channels = self._channels[channel.feed.topic]
            del channels[channel.feed]
            if not channels:
                del self._channels[channel.feed.topic]

    def _check_guards(self) -> None:
        if self._guard_timer:
            self._guard_timer.cancel()
        self._guard_timer = self._clock.call_later(GUARD_SECONDS, self._check_guards) if self._guarded else None
        for subscriber in self._guarded:
            subscriber.allowed()

    async def shut_down(self) -> None:
        self._stopping = True
        for channels in self._channels.values():
            for channel in channels.values():
                channel.close_all(Close.SHUTDOWN)
        await asyncio.sleep(0)


HUB = web.AppKey("hub", Hub)
