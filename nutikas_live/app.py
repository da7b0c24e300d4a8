"""Wires the parts together."""

from collections.abc import AsyncIterator
from functools import partial

from aiohttp import web

from nutikas_live import accounts
from nutikas_live.challenges import wiring as challenges
from nutikas_live.core.background import running
from nutikas_live.core.clock import Clock
from nutikas_live.live import HUB
from nutikas_live.live.broker import Publisher
from nutikas_live.lobbies import wiring as lobbies
from nutikas_live.maps import wiring as maps
from nutikas_live.office import wiring as office
from nutikas_live.predictions import wiring as predictions
from nutikas_live.rogaine import wiring as rogaine
from nutikas_live.rogaine.channels.feed import public_feed
from nutikas_live.server import backups, metrics
from nutikas_live.server import routes as server_routes
from nutikas_live.server.application import bare_app
from nutikas_live.settings import Settings
from nutikas_live.sportident import wiring as sportident
from nutikas_live.storage import Database, files, sqlite_version
from nutikas_live.web import uploads
from nutikas_live.web.app_keys import CLOCK, DB, SETTINGS
from nutikas_live.web.readers import Readers
from nutikas_live.web.secret import load_secret


def create_app(settings: Settings | None = None, clock: Clock | None = None) -> web.Application:
    settings, clock = settings or Settings(), clock or Clock()
    db = Database(settings.db, clock, settings.write_queue, served=True)
    app = bare_app(settings, clock, Readers(lambda: db.writer.after_round()))
    app[DB] = db
    db.listen(app[HUB].announce)
    app.cleanup_ctx.append(_database)
    uploads.setup(app)
    for part in (backups, accounts, rogaine, maps, sportident, office, lobbies, challenges, predictions, server_routes):
        part.setup(app)
    metrics.setup(app, _publish(app, settings.broker.get_secret_value()) if settings.broker else None)
    return app


async def _database(app: web.Application) -> AsyncIterator[None]:
    path = app[SETTINGS].db
    files.set_aside_foreign_log(path, app[CLOCK].now())
    async with app[DB].open():
        sqlite_version.warn_of_litestream(path)
        files.warn_if_readable(path)
        await load_secret(app)
        yield


def _publish(app: web.Application, broker_url: str) -> Publisher:
    publisher = Publisher(broker_url, app[CLOCK], partial(public_feed, app[DB]))
    app[DB].listen(publisher.announce)
    app.cleanup_ctx.append(lambda app: running(publisher.run()))
    return publisher
