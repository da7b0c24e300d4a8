"""Keeps a relay's mirrors current: from the broker while its messages follow on, and else from the server itself."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field

import aiohttp
import orjson

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound, Problem
from nutikas_live.live import broker
from nutikas_live.live.hub import Hub
from nutikas_live.live.mirror import Data, Mirror
from nutikas_live.live.upstream import Upstream

# After this long without a word from the broker, a relay asks the server. So with no broker it is slow, but right.
SILENCE_SECONDS = 2.5
# A broker connection that has been silent for this long is taken for dead.
DEAD_SECONDS = 8
# A mirror outlasts its last spectator by this long, since they are likely to be back.
LINGER_SECONDS = 60


@dataclass
class _Followed:
    mirror: Mirror
    path: str
    heard_at: float
    used_at: float
    users: int = 0
    # Held while asking the server, which a crowd of spectators must not all do.
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    catching_up: asyncio.Task[None] | None = None
    # Messages that came out of turn. They may follow on once the server has answered.
    early: list[Data] = field(default_factory=list)


class Relay(broker.BrokerClient):
    upstream: Upstream

    def __init__(self, upstream: str, broker_url: str, hub: Hub, clock: Clock) -> None:
        super().__init__(broker_url, clock)
        self._address = upstream
        self._hub = hub
        self._followed: dict[str, _Followed] = {}

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        async with aiohttp.ClientSession() as session:
            self.upstream = Upstream(self._address, session)
            tasks = [asyncio.create_task(self._listen()), asyncio.create_task(self._watch())]
            yield
            tasks += [each.catching_up for each in self._followed.values() if each.catching_up]
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            await self._redis.aclose()

    @asynccontextmanager
    async def mirror(
        self, topic: str, path: str, new_mirror: Callable[[], Mirror], since: int | None = None
    ) -> AsyncIterator[Mirror]:
        """A mirror of the server's channel at `path`, which is not behind a spectator who comes with `since`."""
        if topic not in self._followed:
            now = self._clock.now()
            self._followed[topic] = _Followed(new_mirror(), path, now, now)
        followed = self._followed[topic]
        followed.users += 1
        try:
            if self._lacks(followed.mirror, since):
                await self._prepare(followed, since)
            yield followed.mirror
        finally:
            followed.users -= 1
            followed.used_at = self._clock.now()
            if not followed.users and (followed.mirror.seq is None or followed.mirror.gone):
                self._drop(followed)

    @staticmethod
    def _lacks(mirror: Mirror, since: int | None) -> bool:
        return mirror.seq is None or (since or 0) > mirror.seq

    async def _prepare(self, followed: _Followed, since: int | None) -> None:
        async with followed.lock:
            if followed.mirror.gone:
                raise NotFound(NO_SUCH_ADDRESS)
            if self._lacks(followed.mirror, since):
                await self._resynchronise(followed)

    def _drop(self, followed: _Followed) -> None:
        if self._followed.get(followed.mirror.topic) is followed:
            del self._followed[followed.mirror.topic]

    async def _fetch(self, followed: _Followed, since: int | None) -> Data:
        try:
            return await self.upstream.first_frame(followed.path, since)
        except NotFound:
            followed.mirror.gone = True
            self._drop(followed)
            self._hub.announce(followed.mirror.topic)
            raise

    async def _resynchronise(self, followed: _Followed) -> None:
        """Call with the lock held, which keeps the broker's messages waiting."""
        mirror = followed.mirror
        mirror.take(mirror.seq, await self._fetch(followed, mirror.seq))
        followed.heard_at = self._clock.now()
        self._hub.announce(mirror.topic)

    def _catch_up_soon(self, followed: _Followed) -> None:
        if followed.catching_up is None or followed.catching_up.done():
            followed.catching_up = asyncio.create_task(self._catch_up(followed))

    async def _catch_up(self, followed: _Followed) -> None:
        with suppress(Problem):  # `_watch` tries again.
            async with followed.lock:
                await self._resynchronise(followed)
                early, followed.early = followed.early, []
                for message in early:
                    if message["prev"] == followed.mirror.seq and message["frame"]:
                        followed.mirror.take(message["prev"], message["frame"])

    def _receive(self, followed: _Followed, message: Data) -> None:
        mirror = followed.mirror
        if message["prev"] == mirror.seq and not followed.lock.locked():
            followed.heard_at = self._clock.now()
            if message["frame"]:
                mirror.take(message["prev"], message["frame"])
                self._hub.announce(mirror.topic)
        elif message["seq"] != mirror.seq:
            followed.early = [*followed.early[-100:], message]
            self._catch_up_soon(followed)

    async def _watch(self) -> None:
        while True:
            await self._clock.sleep(0.5)
            now = self._clock.now()
            for followed in list(self._followed.values()):
                if self._hub.is_watched(followed.mirror.topic):
                    followed.used_at = now
                if not followed.users and now - followed.used_at > LINGER_SECONDS:
                    self._drop(followed)
                elif now - followed.heard_at > SILENCE_SECONDS:
                    self._catch_up_soon(followed)

    async def _listen(self) -> None:
        await self._keep_trying(self._listen_until_failure, "Cannot hear the broker, and will ask the server meanwhile")

    async def _listen_until_failure(self) -> None:
        async with self._redis.pubsub() as channels:
            # The bare prefix carries nothing. It keeps the connection open while there is no mirror.
            await channels.subscribe(broker.PREFIX)
            self.connected = True
            topics: set[str] = set()
            heard_at = self._clock.now()
            while True:
                wanted = set(self._followed)
                for topic in wanted ^ topics:
                    await (channels.subscribe if topic in wanted else channels.unsubscribe)(broker.PREFIX + topic)
                topics = wanted
                message = await channels.get_message(timeout=0.1)
                if message or not topics:
                    heard_at = self._clock.now()
                elif self._clock.now() - heard_at > DEAD_SECONDS:
                    return
                if message and (followed := self._followed.get(message["channel"].decode()[len(broker.PREFIX) :])):
                    if message["type"] == "message":
                        self._receive(followed, orjson.loads(message["data"]))
                    elif message["type"] == "subscribe":  # Whatever was published before this is lost to us.
                        self._catch_up_soon(followed)
