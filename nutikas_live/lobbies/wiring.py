"""Adds this competition to the application."""

from aiohttp import web

from nutikas_live.accounts.access import GUEST_TOKENS
from nutikas_live.core.i18n import N_
from nutikas_live.lobbies import access, api, contests, limits, tasks
from nutikas_live.lobbies.actions import erasing
from nutikas_live.lobbies.pages import guest, instructor
from nutikas_live.lobbies.store import LOBBIES
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.problems import ERROR_SHAPES
from nutikas_live.web.rate_limits import rate_limiter
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[ERROR_SHAPES][api.BASE] = api.ERRORS
    app[MENU].append(Link(N_("Join a lobby"), "/join", lambda user: not access.is_instructor(user)))
    app[MENU].append(Link(N_("Lobbies"), "/lobbies", access.is_instructor))
    app[DB].on_skip.append(lambda tx, skip: skip.advance(tx, LOBBIES.name))
    app.cleanup_ctx.append(tasks.end_on_time)
    refusal = N_("Too many messages. Try again in %(seconds)s s.")
    app[access.MESSAGE_PACE] = rate_limiter(app, limits.MESSAGE_BURST, limits.MESSAGE_SECONDS, refusal)
    refusal = N_("Too many wrong lobby codes. Try again in %(seconds)s s.")
    app[access.WRONG_CODES] = rate_limiter(app, limits.WRONG_CODE_BURST, limits.WRONG_CODE_SECONDS, refusal)
    app[GUEST_TOKENS].append(access.GUEST_TOKENS)
    contests.setup(app)
    contests.join_erasures(app, erasing.names_without_a_team, erasing.erase)
    add_routes(app, api.routes, api.sockets, instructor.routes, guest.routes)
