"""A relay's way to its server."""

import asyncio
import logging
from contextlib import suppress
from typing import Any

import aiohttp
import orjson

from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound, Problem, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.live.feed import Events
from nutikas_live.live.mirror import Data
from nutikas_live.web.cache import LatestCache

log = logging.getLogger(__name__)

FETCH_SECONDS = 10
PROBE_SECONDS = 1
# On a relay's own requests. Only a server answers those: relays that asked each other would never hear of a scan.
RELAY_HEADER = "X-Nutikas-Relay"
LOOP = N_("This relay's upstream leads to a relay. Give --upstream the server's own address.")
_SILENT = "It does not answer."


def unreachable() -> Unavailable:
    return Unavailable(N_("The relay cannot reach its server just now."), seconds=5)


class Loop(Problem):
    status = 508

    def __init__(self) -> None:
        super().__init__(LOOP)


class Upstream:
    """`fault` says why the server could not be reached at the last try."""

    def __init__(self, address: str, session: aiohttp.ClientSession) -> None:
        self.fault: str | None = None
        self._address = address.rstrip("/")
        self._session = session
        self._events: LatestCache[Events] = LatestCache(size=32)
        self._lists: LatestCache[frozenset[str] | None] = LatestCache()

    async def first_frame(self, path: str, since: int | None) -> Data:
        """What the server gives a spectator. Raises `NotFound` if the subject is gone."""
        url = self._address + path + ("" if since is None else f"?since={since}")
        try:
            connecting = self._session.ws_connect(url, max_msg_size=0, headers={RELAY_HEADER: "1"})
            async with asyncio.timeout(FETCH_SECONDS), connecting as socket:
                frame = dict(orjson.loads(await socket.receive_str()))
        except aiohttp.WSServerHandshakeError as refusal:
            # Only our own server's 404 is JSON; a proxy may give one of its own while the server restarts.
            if refusal.status == 404 and refusal.headers and "json" in refusal.headers.get("Content-Type", ""):
                self.fault = None
                raise NotFound(NO_SUCH_ADDRESS) from None
            raise self._failed(LOOP if refusal.status == Loop.status else f"It answers {refusal.status}.") from None
        except (aiohttp.ClientError, OSError, TypeError) as error:
            raise self._failed(str(error) or _SILENT) from None
        self.fault = None
        return frame

    async def get(self, path: str, **query: int) -> Any:
        """The JSON of one of the server's public routes."""
        try:
            asking = self._session.get(self._address + path, params=query, headers={RELAY_HEADER: "1"})
            async with asyncio.timeout(FETCH_SECONDS), asking as reply:
                if reply.status == 200:
                    return orjson.loads(await reply.read())
        except (aiohttp.ClientError, OSError, ValueError):
            pass
        raise unreachable()

    async def events(self, path: str, since: int, until: int) -> Events:
        """Spectators who come back together ask for the same, and share the answer."""

        async def fetch() -> Events:
            reply = await self.get(path, since=since, until=until)
            return Events(orjson.dumps(reply["events"]), len(reply["events"]), reply["reached"])

        return await self._events.get((path, since, until), None, fetch)

    async def listed(self, path: str, now: float) -> frozenset[str]:
        """One of the server's lists of texts. All who ask in one second share the answer, and also a failure."""

        async def fetch() -> frozenset[str] | None:
            try:
                texts = frozenset(await self.get(path))
            except Unavailable:
                self._failed(self.fault or _SILENT)
                return None
            if self.fault != LOOP:
                self.fault = None
            return texts

        if (texts := await self._lists.get(path, int(now), fetch)) is None:
            raise unreachable()
        return texts

    def _failed(self, fault: str) -> Unavailable:
        if fault != self.fault:
            log.error("Cannot reach the server. %s", fault)
        self.fault = fault
        return unreachable()

    async def probe(self, path: str, clock: Clock) -> None:
        """Asks for something that does not exist until the server says so. A mistake then shows before the race."""
        with suppress(NotFound):
            while True:
                await clock.sleep(PROBE_SECONDS)
                with suppress(Unavailable):
                    await self.first_frame(path, None)
