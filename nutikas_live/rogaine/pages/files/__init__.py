"""Pages for importing and exporting."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.extensions import EXTENSIONS
from nutikas_live.rogaine.pages.files import imports, index, printing
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.pages import Link
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[EXTENSIONS].console_links.append(Link(N_("Files"), "/organiser/contests/{contest_id}/files"))
    app[printing.TABLES] = LatestCache(size=16)
    add_routes(app, index.routes, imports.routes, printing.routes, printing.public)
