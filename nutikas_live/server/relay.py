"""The application of `nutikas-live relay`: the spectators' channel, served with no database."""

from collections.abc import AsyncIterator
from urllib.parse import quote

from aiohttp import web

from nutikas_live.core.background import running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.live import HUB, Hub
from nutikas_live.live.hub import since_of
from nutikas_live.live.relay import Relay
from nutikas_live.live.upstream import LOOP, RELAY_HEADER, Loop
from nutikas_live.rogaine.channels.replica import ContestReplica
from nutikas_live.rogaine.store.contests import topic
from nutikas_live.server import metrics
from nutikas_live.settings import Settings
from nutikas_live.web import headers
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.problems import ERROR_SHAPES, REST_ERRORS, answer_problems
from nutikas_live.web.routes import ANYONE, Routes, add_routes

routes = Routes()

RELAY = web.AppKey("relay", Relay)


def create_relay(settings: Settings, upstream: str, broker_url: str, clock: Clock | None = None) -> web.Application:
    app = web.Application(middlewares=[answer_problems])
    app[SETTINGS] = settings
    app[CLOCK] = clock = clock or Clock()
    app[HUB] = Hub(clock, settings.max_sockets)
    app[RELAY] = Relay(upstream, broker_url, app[HUB], clock)
    app[ERROR_SHAPES] = {"": REST_ERRORS}
    app.cleanup_ctx.append(_relaying)
    app.on_shutdown.append(lambda app: app[HUB].shut_down())
    headers.setup(app)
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


@routes.get("/ws/contests/{contest_id}", ANYONE)
async def spectate(request: web.Request, contest_id: str) -> web.StreamResponse:
    if RELAY_HEADER in request.headers:
        raise Loop
    path = "/ws/contests/" + quote(contest_id, safe="", errors="replace").replace(".", "-")
    async with request.app[RELAY].mirror(topic(contest_id), path, ContestReplica, since_of(request)) as mirror:
        return await request.app[HUB].serve(request, mirror)
