"""The participant's pages."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.pages.participant import entering, offline, race
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[MENU].append(Link(N_("My teams"), "/race", lambda user: user and not user.limited_to))
    add_routes(app, entering.routes, race.routes, offline.routes)
