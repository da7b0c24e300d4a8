"""The application of `nutikas-live relay`: what a crowd asks for, served with no database."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

import orjson
from aiohttp import web

from nutikas_live.core.background import running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NotFound, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.live import HUB
from nutikas_live.live.handshake import seq_in
from nutikas_live.live.mirror import Mirror
from nutikas_live.live.relay import Relay
from nutikas_live.live.upstream import LOOP, RELAY_HEADER, Loop
from nutikas_live.rogaine.channels.patches import ContestPatcher
from nutikas_live.rogaine.channels.replica import ContestReplica
from nutikas_live.rogaine.pages.spectator import embed, leaderboard, unlisted
from nutikas_live.rogaine.pages.spectator.overview import OVERVIEWS, Overview
from nutikas_live.rogaine.pages.spectator.relayed import (
    DIGESTS_PATH,
    Surroundings,
    board_from,
    digest_of,
    overview_from,
    relayed_leaderboard,
)
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.shapes.status_in_words import PAGE_GLOBALS
from nutikas_live.rogaine.store.contests import topic
from nutikas_live.server import metrics
from nutikas_live.server.application import bare_app
from nutikas_live.settings import Settings
from nutikas_live.web import pages
from nutikas_live.web.app_keys import CLOCK
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.origin import public_url
from nutikas_live.web.readers import Readers
from nutikas_live.web.routes import ANYONE, Routes, add_routes

# How often the server is asked for the links around a contest's standings, and how long a page waits for them.
SURROUNDINGS_SECONDS = 10
SURROUNDINGS_WAIT_SECONDS = 1

routes = Routes()
api = Routes("/api/v1", tag="Contests")

RELAY = web.AppKey("relay", Relay)
RESULTS = web.AppKey("relayed_results", LatestCache[Prepared])
SURROUNDINGS = web.AppKey("surroundings", LatestCache[Surroundings])


def create_relay(settings: Settings, upstream: str, broker_url: str, clock: Clock | None = None) -> web.Application:
    app = bare_app(settings, clock or Clock(), Readers())
    app[RELAY] = Relay(upstream, broker_url, app[HUB], app[CLOCK])
    app.cleanup_ctx.append(_relaying)
    pages.add_globals(app, **PAGE_GLOBALS, user=None)
    app[OVERVIEWS], app[RESULTS] = LatestCache(), LatestCache()
    # Room for every contest in use, since a miss here costs the server a request.
    app[SURROUNDINGS] = LatestCache(size=1024)
    leaderboard.add_caches(app)
    unlisted.mark_replies(app, partial(_is_unlisted, app[RELAY]))
    add_routes(app, api, routes)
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


async def _mirror(request: web.Request, contest_id: str, since: int | None = None) -> Mirror:
    if RELAY_HEADER in request.headers:
        raise Loop
    relay, name = request.app[RELAY], topic(contest_id)
    if not relay.follows(name) and await _is_public(request.app, contest_id):
        missed = partial(relay.upstream.events, f"/contests/{contest_id}/missed.json")
        relay.follow(Mirror(name, ContestReplica(), ContestPatcher, missed), f"/ws/contests/{contest_id}")
    if relay.follows(name):
        with suppress(NotFound):
            return await relay.mirror(name, since)
    raise NotFound(N_("Contest not found."))


async def _is_public(app: web.Application, contest_id: str) -> bool:
    """One list answers for every id, so a crowd at a hidden contest, or at made-up ones, does not reach the server."""
    return digest_of(contest_id) in await app[RELAY].upstream.listed(DIGESTS_PATH, app[CLOCK].now())


def _is_unlisted(relay: Relay, contest_id: str) -> bool:
    replica = (mirror := relay.kept(topic(contest_id))) and mirror.replica
    return isinstance(replica, ContestReplica) and "unlisted" in replica.header.get("contest", ())


@api.get("/contests/{contest_id}/results", ANYONE)
async def results(request: web.Request, contest_id: str) -> web.Response:
    mirror = await _mirror(request, contest_id)

    async def encode() -> Prepared:
        return Prepared(orjson.dumps(mirror.replica.snapshot()))

    return await (await request.app[RESULTS].get(contest_id, mirror.seq, encode)).response(request)


@routes.get("/ws/contests/{contest_id}", ANYONE)
async def spectate(request: web.Request, contest_id: str) -> web.StreamResponse:
    return await request.app[HUB].serve(request, await _mirror(request, contest_id, seq_in(request)))


@routes.get("/contests/{contest_id}", ANYONE)
async def leaderboard_page(request: web.Request, contest_id: str) -> web.Response:
    """As the server shows it to someone who is not signed in."""
    around = await _surroundings(request, contest_id)
    return await relayed_leaderboard(request, *await _standings(request, contest_id), around)


@routes.get("/contests/{contest_id}/screen", ANYONE)
async def screen_page(request: web.Request, contest_id: str) -> web.Response:
    address = (await _surroundings(request, contest_id)).public_url or public_url(request)
    return await leaderboard.screen_page(request, *await _standings(request, contest_id), address)


@routes.get("/contests/{contest_id}/embed", ANYONE)
async def embedded_page(request: web.Request, contest_id: str) -> web.Response:
    return await embed.embedded_page(request, partial(_standings, request, contest_id))


async def _standings(request: web.Request, contest_id: str) -> tuple[Board, Overview]:
    overview = await _overview(request.app, await _mirror(request, contest_id))
    return board_from(overview, int(request.app[CLOCK].now())), overview


async def _overview(app: web.Application, mirror: Mirror) -> Overview:
    now = int(app[CLOCK].now())
    kept = app[OVERVIEWS].latest(mirror.topic)
    if kept and kept.will_do_at(now) and kept.seq >= mirror.replaced_at:
        return kept

    async def read() -> Overview:
        assert isinstance(mirror.replica, ContestReplica)
        return overview_from(mirror.replica, mirror.seq or 0, mirror.latest_events(), now)

    return await app[OVERVIEWS].get(mirror.topic, mirror.seq, read)


async def _surroundings(request: web.Request, contest_id: str) -> Surroundings:
    """If the server is slow or away, its last answer will do."""
    app, mirror = request.app, await _mirror(request, contest_id)
    upstream, kept = app[RELAY].upstream, app[SURROUNDINGS].latest(contest_id) or Surroundings()

    async def fetch() -> Surroundings:
        try:
            return Surroundings.told(await upstream.get(f"/contests/{contest_id}/surroundings.json"))
        except Unavailable:
            return kept

    version = mirror.replaced_at, app[CLOCK].now() // SURROUNDINGS_SECONDS
    asking = app[SURROUNDINGS].loading(contest_id, version, fetch)
    if not asking.done() and not upstream.fault:
        await asyncio.wait([asking], timeout=SURROUNDINGS_WAIT_SECONDS)
    return asking.result() if asking.done() else kept
