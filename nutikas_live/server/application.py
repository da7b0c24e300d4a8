"""What a server and a relay both begin with."""

from aiohttp import web

from nutikas_live.core.clock import Clock
from nutikas_live.live import HUB, Hub
from nutikas_live.settings import Settings
from nutikas_live.web import assets, headers, pages
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.problems import ERROR_SHAPES, MACHINE_PATHS, answer_problems
from nutikas_live.web.readers import READERS, Readers
from nutikas_live.web.routes import add_routes


def bare_app(settings: Settings, clock: Clock, readers: Readers) -> web.Application:
    app = web.Application(middlewares=[answer_problems])
    app[SETTINGS], app[CLOCK], app[READERS] = settings, clock, readers
    app[HUB] = Hub(clock, settings.max_sockets, readers)
    app[ERROR_SHAPES] = dict(MACHINE_PATHS)
    app.on_shutdown.append(lambda app: app[HUB].shut_down())
    headers.setup(app)
    pages.setup(app)
    add_routes(app, assets.routes)
    return app
