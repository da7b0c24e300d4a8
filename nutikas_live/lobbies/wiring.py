"""Adds this competition to the application."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.lobbies import access, api, contests, limits, tasks
from nutikas_live.lobbies.pages import guest, instructor
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.problems import ERROR_SHAPES
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[ERROR_SHAPES][api.BASE] = api.ERRORS
    app[MENU].append(Link(N_("Join a lobby"), "/join", lambda user: not access.is_instructor(user)))
    app[MENU].append(Link(N_("Lobbies"), "/lobbies", access.is_instructor))
    app.cleanup_ctx.append(tasks.keep)
    limits.setup(app)
    contests.setup(app, access.guest_id)
    add_routes(app, api.routes, api.sockets, instructor.routes, guest.routes)
