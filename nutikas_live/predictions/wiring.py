"""Adds this competition to the application."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.predictions import channels, pages
from nutikas_live.predictions.actions.invites import GUESSES
from nutikas_live.predictions.api import admin, duels, identity, pools
from nutikas_live.predictions.limits import WRONG_CODE_SECONDS, WRONG_CODES
from nutikas_live.predictions.shapes.errors import ERRORS
from nutikas_live.predictions.tasks import following
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.problems import ERROR_SHAPES
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[ERROR_SHAPES] |= {"/api/predictions": ERRORS, "/ws/pools/": ERRORS}
    app[GUESSES] = RateLimiter(
        app[CLOCK],
        burst=WRONG_CODES,
        interval=WRONG_CODE_SECONDS,
        message=N_("Too many wrong invite codes. Try again in %(seconds)s s."),
        enabled=app[SETTINGS].rate_limits,
    )
    app.cleanup_ctx.append(following)
    add_routes(app, identity.routes, pools.routes, admin.routes, duels.routes, channels.routes)
    pages.setup(app)
