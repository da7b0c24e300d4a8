"""Keeps a relay's mirrors current: from the broker while its messages follow on, and else from the server itself."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from functools import partial

import aiohttp
import orjson

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound, Problem
from nutikas_live.live import broker
from nutikas_live.live.hub import Hub
from nutikas_live.live.mirror import Data, Mirror
from nutikas_live.live.upstream import Upstream, unreachable
from nutikas_live.web.cache import LatestCache

# After this long without a word from the broker, a relay asks the server. So with no broker it is slow, but right.
SILENCE_SECONDS = 2.5
# A broker connection that has been silent for this long is taken for dead.
DEAD_SECONDS = 8
# A mirror outlasts its last socket or request by this long, since people are likely to be back.
LINGER_SECONDS = 60
# However many spectators come with a seq that a mirror has not reached, the server is asked only this often.
AHEAD_SECONDS = 0.25


@dataclass
class _Followed:
    mirror: Mirror
    path: str
    heard_at: float
    used_at: float
    # Held while asking the server.
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    catching_up: asyncio.Task[None] | None = None
    # Messages that came out of turn. They may follow on once the server has answered.
    early: list[Data] = field(default_factory=list)
    # Spectators who are ahead of the mirror share the next question to the server.
    ahead: LatestCache[None] = field(default_factory=LatestCache)
    ahead_at: float = 0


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

    def follows(self, topic: str) -> bool:
        return topic in self._followed

    def kept(self, topic: str) -> Mirror | None:
        """As it is now, without asking the server."""
        return self._followed[topic].mirror if self.follows(topic) else None

    def follow(self, mirror: Mirror, path: str) -> None:
        """Keeps `mirror` equal to the server's channel at `path`, for as long as it is in use."""
        if not self.follows(mirror.topic):
            now = self._clock.now()
            followed = self._followed[mirror.topic] = _Followed(mirror, path, now, now)
            self._catch_up_soon(followed)

    async def mirror(self, topic: str, since: int | None = None) -> Mirror:
        """The mirror of a topic that is followed. It is not behind a spectator who comes with `since`."""
        followed = self._followed[topic]
        followed.used_at, mirror = self._clock.now(), followed.mirror
        if mirror.seq is None and followed.catching_up:
            await asyncio.wait([followed.catching_up])
        if mirror.gone:
            raise NotFound(NO_SUCH_ADDRESS)
        if mirror.seq is None:
            raise unreachable()
        if since and since > mirror.seq:
            await followed.ahead.get(topic, object(), partial(self._catch_up_with_spectators, followed))
        return mirror

    async def _catch_up_with_spectators(self, followed: _Followed) -> None:
        if (wait := followed.ahead_at + AHEAD_SECONDS - self._clock.now()) > 0:
            await self._clock.sleep(min(wait, AHEAD_SECONDS))
        followed.ahead_at = self._clock.now()
        async with followed.lock:
            await self._resynchronise(followed)

    async def _fetch(self, followed: _Followed, since: int | None) -> Data:
        try:
            return await self.upstream.first_frame(followed.path, since)
        except NotFound:
            followed.mirror.gone = True
            self._hub.announce(followed.mirror.topic)
            raise

    async def _resynchronise(self, followed: _Followed) -> None:
        """Call with the lock held, which keeps the broker's messages waiting."""
        mirror = followed.mirror
        mirror.take(mirror.seq, await self._fetch(followed, mirror.seq))
        followed.heard_at = self._clock.now()
        self._hub.announce(mirror.topic)

    def _catch_up_soon(self, followed: _Followed) -> None:
        if not followed.mirror.gone and (followed.catching_up is None or followed.catching_up.done()):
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
                # One that is gone has stayed until now, so that its crowd was refused without asking the server.
                if followed.mirror.gone or now - followed.used_at > LINGER_SECONDS:
                    del self._followed[followed.mirror.topic]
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
