"""Publishes public frames through Redis or Valkey, for relays.

A message is `{"prev": 41, "seq": 44, "frame": {…}}` on the channel `nutikas:<topic>`. A relay that is not at `prev`
has missed something. With a null frame the message only tells the current `seq`: one goes out every second to each
channel that has a listener, so that a lost last message is noticed too.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import orjson

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NotFound
from nutikas_live.live.feed import Feed

if TYPE_CHECKING:
    from redis.asyncio import Redis

log = logging.getLogger(__name__)

PREFIX = "nutikas:"
BEAT_SECONDS = 1.0
RETRY_SECONDS = 1.0
TIMEOUT_SECONDS = 3.0
# Matches no seq, so every relay asks the server, and hears that the subject is gone.
GONE = -1


class MissingExtra(Exception):
    pass


def _connect(url: str) -> "Redis":
    try:
        from redis.asyncio import Redis
        from redis.asyncio.retry import Retry
        from redis.backoff import NoBackoff
    except ImportError:
        raise MissingExtra("A broker needs the redis extra: pip install 'nutikas-live[redis]'") from None
    # Our own loops retry, and know what to resynchronise afterwards.
    client: Redis = Redis.from_url(
        url, socket_timeout=TIMEOUT_SECONDS, socket_connect_timeout=TIMEOUT_SECONDS, retry=Retry(NoBackoff(), 0)
    )
    return client


def _cause(error: Exception) -> str:
    text = str(error)
    if "protected mode" in text:
        return (
            "Redis is in protected mode, and takes connections from its own machine only. "
            "Give it a password with requirepass, and put that in the address: redis://:password@host"
        )
    if type(error).__name__ == "AuthenticationError":
        return "Redis wants a password, or another one. Put it in the address: redis://:password@host"
    return f"{type(error).__name__}: {text}"


class BrokerClient:
    """A publisher or a relay. `connected` says whether the broker answers."""

    def __init__(self, url: str, clock: Clock) -> None:
        self.connected = False
        self._redis = _connect(url)
        self._clock = clock

    async def _keep_trying(self, work: Callable[[], Awaitable[None]], consequence: str) -> None:
        """Logs each cause of an outage once, however often the broker is tried."""
        logged: set[str] = set()
        while True:
            try:
                await work()
            except Exception as error:
                if self.connected:
                    logged.clear()
                if (cause := _cause(error)) not in logged:
                    logged.add(cause)
                    log.warning("%s. %s", consequence, cause)
                self.connected = False
                await self._clock.sleep(RETRY_SECONDS)


class Publisher(BrokerClient):
    """Runs beside the writer and the server's own channels, so neither ever waits for the broker.

    `feed_for` gives the public feed of a topic, or None for a topic that is not relayed.
    """

    def __init__(self, url: str, clock: Clock, feed_for: Callable[[str], Feed | None]) -> None:
        super().__init__(url, clock)
        self._feed_for = feed_for
        self._published: dict[Feed, int] = {}
        self._changed: set[Feed] = set()
        self._beat_due = True
        self._woken = asyncio.Event()

    def announce(self, topic: str) -> None:
        if feed := self._feed_for(topic):
            self._changed.add(feed)
            self._woken.set()

    def _beat(self) -> None:
        self._beat_due = True
        self._woken.set()

    async def run(self) -> None:
        try:
            await self._keep_trying(self._publish_until_failure, "Cannot publish to the broker, and will keep trying")
        finally:
            with suppress(Exception):
                await self._redis.aclose()

    async def _publish_until_failure(self) -> None:
        self._beat()
        while True:
            await self._woken.wait()
            self._woken.clear()
            if self._beat_due:
                self._beat_due = False
                for channel in await self._redis.pubsub_channels(PREFIX + "*"):
                    name = channel.decode(errors="replace") if isinstance(channel, bytes) else channel
                    self.announce(name.removeprefix(PREFIX))
                self._clock.call_later(BEAT_SECONDS, self._beat)
                self.connected = True
            feeds, self._changed = self._changed, set()
            for feed in feeds:
                if message := await self._next_message(feed):
                    await self._redis.publish(PREFIX + feed.topic, message)

    async def _next_message(self, feed: Feed) -> bytes | None:
        prev = self._published.get(feed)
        try:
            reading = await feed.read([] if prev is None else [prev])
        except NotFound:
            # One that we never published may be another server's, on the same broker.
            return None if self._published.pop(feed, None) is None else _message(GONE, GONE, None)
        self._published[feed] = reading.seq
        if prev is None or prev == reading.seq:
            return _message(reading.seq, reading.seq, None)
        [frame] = reading.frames[prev]
        return _message(prev, reading.seq, frame.payload)


def _message(prev: int, seq: int, frame: bytes | None) -> bytes:
    return orjson.dumps({"prev": prev, "seq": seq, "frame": frame and orjson.Fragment(frame)})
