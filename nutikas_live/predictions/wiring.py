"""Adds this competition to the application."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.predictions import contests
from nutikas_live.predictions.access import GUESSES
from nutikas_live.predictions.actions import erasing
from nutikas_live.predictions.api import admin, duels, identity, pools
from nutikas_live.predictions.limits import WRONG_CODE_SECONDS, WRONG_CODES
from nutikas_live.predictions.pages import admin as admin_pages
from nutikas_live.predictions.pages import duels as duel_pages
from nutikas_live.predictions.pages import members, play, start
from nutikas_live.predictions.shapes.errors import ERRORS
from nutikas_live.predictions.store import POOLS
from nutikas_live.predictions.tasks import following
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.problems import ERROR_SHAPES
from nutikas_live.web.rate_limits import rate_limiter
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[ERROR_SHAPES] |= {"/api/predictions": ERRORS, "/ws/pools/": ERRORS}
    refusal = N_("Too many wrong invite codes. Try again in %(seconds)s s.")
    app[GUESSES] = rate_limiter(app, WRONG_CODES, WRONG_CODE_SECONDS, refusal)
    app[DB].on_skip.append(lambda tx, skip: skip.advance_resumable(tx, POOLS.name))
    app.cleanup_ctx.append(following)
    add_routes(app, identity.routes, pools.routes, admin.routes, duels.routes, pools.sockets)
    add_routes(app, start.routes, play.routes, members.routes, admin_pages.routes, duel_pages.routes)
    app[MENU].append(Link(N_("Predictions"), "/pools"))
    contests.join_erasures(app, erasing.erase)
    contests.extend(app, Link(N_("Duels"), "/organiser/contests/{contest_id}/duels"), duel_pages.public_links)
