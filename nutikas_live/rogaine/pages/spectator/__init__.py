"""Pages for anyone."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.pages.spectator import home, leaderboard, overview, team
from nutikas_live.web import maps
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.pages import MENU, PAGE_VARIABLES, Link
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[MENU].append(Link(N_("Contests"), "/"))
    app[PAGE_VARIABLES].append(maps.page_variables)
    app[overview.OVERVIEWS] = LatestCache()
    app[overview.REPLIES] = LatestCache(size=512)
    app[leaderboard.TABLES] = LatestCache()
    add_routes(app, home.routes, leaderboard.routes, team.routes)
