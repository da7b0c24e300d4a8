"""The application of `nutikas-live relay`: the spectators' channel and the leaderboard, served with no database."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager
from functools import partial
from urllib.parse import quote

from aiohttp import web

from nutikas_live.core.background import running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.live import HUB
from nutikas_live.live.handshake import seq_in
from nutikas_live.live.mirror import Mirror
from nutikas_live.live.relay import Relay
from nutikas_live.live.upstream import LOOP, RELAY_HEADER, Loop
from nutikas_live.rogaine.channels.patches import ContestPatcher
from nutikas_live.rogaine.channels.replica import ContestReplica
from nutikas_live.rogaine.pages.spectator import leaderboard
from nutikas_live.rogaine.pages.spectator.overview import OVERVIEWS, Overview
from nutikas_live.rogaine.pages.spectator.relayed import Surroundings, overview_from, relayed_page
from nutikas_live.rogaine.shapes.status_in_words import PAGE_GLOBALS
from nutikas_live.rogaine.store.contests import topic
from nutikas_live.server import metrics
from nutikas_live.server.application import bare_app
from nutikas_live.settings import Settings
from nutikas_live.web import pages
from nutikas_live.web.app_keys import CLOCK
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.readers import Readers
from nutikas_live.web.routes import ANYONE, Routes, add_routes

# How often the server is asked for the links around a contest's standings, and how long a page waits for them.
SURROUNDINGS_SECONDS = 10
SURROUNDINGS_WAIT_SECONDS = 1

routes = Routes()

RELAY = web.AppKey("relay", Relay)
SURROUNDINGS = web.AppKey("surroundings", LatestCache[Surroundings])


def create_relay(settings: Settings, upstream: str, broker_url: str) -> web.Application:
    app = bare_app(settings, Clock(), Readers())
    app[RELAY] = Relay(upstream, broker_url, app[HUB], app[CLOCK])
    app.cleanup_ctx.append(_relaying)
    pages.add_globals(app, **PAGE_GLOBALS, user=None)
    app[OVERVIEWS], app[SURROUNDINGS] = LatestCache(), LatestCache()
    leaderboard.add_caches(app)
    add_routes(app, routes)
    metrics.setup(app, broker=app[RELAY])
    return app


async def _relaying(app: web.Application) -> AsyncIterator[None]:
    async with app[RELAY].running(), running(app[RELAY].upstream.probe("/ws/contests/none", app[CLOCK])):
        yield


@routes.get("/healthz", ANYONE)
async def health(request: web.Request) -> dict[str, object]:
    """A relay without its broker still serves, more slowly, and one without its server shows the last standings."""
    relay = request.app[RELAY]
    if relay.upstream.fault == LOOP:
        raise Unavailable(LOOP, seconds=5)
    return {"status": "ok", "broker": relay.connected, "upstream": relay.upstream.fault is None}


def _path(contest_id: str) -> str:
    return "/contests/" + quote(contest_id, safe="", errors="replace").replace(".", "-")


def _mirror(request: web.Request, contest_id: str, since: int | None = None) -> AbstractAsyncContextManager[Mirror]:
    if RELAY_HEADER in request.headers:
        raise Loop
    relay, path = request.app[RELAY], _path(contest_id)

    def new_mirror() -> Mirror:
        missed = partial(relay.upstream.events, f"{path}/missed.json")
        return Mirror(topic(contest_id), ContestReplica(), ContestPatcher, missed)

    return relay.mirror(topic(contest_id), f"/ws{path}", new_mirror, since)


@routes.get("/ws/contests/{contest_id}", ANYONE)
async def spectate(request: web.Request, contest_id: str) -> web.StreamResponse:
    async with _mirror(request, contest_id, seq_in(request)) as mirror:
        return await request.app[HUB].serve(request, mirror)


@routes.get("/contests/{contest_id}", ANYONE)
async def leaderboard_page(request: web.Request, contest_id: str) -> web.Response:
    """As the server shows it to someone who is not signed in."""
    async with _mirror(request, contest_id) as mirror:
        around = await _surroundings(request.app, contest_id, mirror)
        return await relayed_page(request, await _overview(request.app, mirror), around)


async def _overview(app: web.Application, mirror: Mirror) -> Overview:
    now = int(app[CLOCK].now())
    kept = app[OVERVIEWS].latest(mirror.topic)
    if kept and kept.will_do_at(now) and kept.seq >= mirror.replaced_at:
        return kept

    async def read() -> Overview:
        assert isinstance(mirror.replica, ContestReplica)
        return overview_from(mirror.replica, mirror.seq or 0, mirror.latest_events(), now)

    return await app[OVERVIEWS].get(mirror.topic, mirror.seq, read)


async def _surroundings(app: web.Application, contest_id: str, mirror: Mirror) -> Surroundings:
    """If the server is slow or away, its last answer will do."""
    upstream, kept = app[RELAY].upstream, app[SURROUNDINGS].latest(contest_id) or Surroundings()

    async def fetch() -> Surroundings:
        try:
            return Surroundings.told(await upstream.get(f"{_path(contest_id)}/surroundings.json"))
        except Unavailable:
            return kept

    version = mirror.replaced_at, app[CLOCK].now() // SURROUNDINGS_SECONDS
    asking = app[SURROUNDINGS].loading(contest_id, version, fetch)
    if not asking.done() and not upstream.fault:
        await asyncio.wait([asking], timeout=SURROUNDINGS_WAIT_SECONDS)
    return asking.result() if asking.done() else kept
