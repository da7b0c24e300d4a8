"""Group lobbies: a class joins with a code and no accounts, gets ready, and starts together."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.lobbies import access, api, contests, deadlines, guest_pages, instructor_pages, limits
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.problems import ERROR_SHAPES
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[ERROR_SHAPES][api.BASE] = api.ERRORS
    app[MENU].append(Link(N_("Join a lobby"), "/join", lambda user: not access.is_instructor(user)))
    app[MENU].append(Link(N_("Lobbies"), "/lobbies", access.is_instructor))
    app.cleanup_ctx.append(deadlines.keep)
    limits.setup(app)
    contests.setup(app, access.guest_id)
    add_routes(app, api.routes, api.sockets, instructor_pages.routes, guest_pages.routes)
