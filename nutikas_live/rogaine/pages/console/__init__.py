"""The organiser's pages."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.extensions import EXTENSIONS
from nutikas_live.rogaine.pages.console import (
    audit,
    checkpoints,
    classes,
    contests,
    live,
    markings,
    page,
    results,
    settings,
    teams,
)
from nutikas_live.web.pages import MENU, PAGE_VARIABLES, Link
from nutikas_live.web.routes import add_routes

# Importing these modules declares their pages on `page.routes`.
__all__ = ["audit", "checkpoints", "classes", "live", "markings", "results", "settings", "setup", "teams"]


def setup(app: web.Application) -> None:
    app[MENU].append(Link(N_("Organise"), "/organiser", lambda user: user and user.is_organiser))
    app[PAGE_VARIABLES].append(lambda request: {"console_links": request.app[EXTENSIONS].console_links})
    add_routes(app, contests.routes, page.routes)
