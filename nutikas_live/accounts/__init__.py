"""Users, roles, organisations, passwords, tokens and cookies: one set for every competition."""

from collections.abc import AsyncIterator

from aiohttp import web

from nutikas_live.accounts import admin_pages, api, pages
from nutikas_live.accounts.access import GUEST_TOKENS, guests_of_browser, visitor
from nutikas_live.accounts.guests import HAND_OVERS
from nutikas_live.accounts.passwords import PASSWORDS, Passwords
from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token
from nutikas_live.core.names import MAX_NAME_LENGTH
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.pages import MENU, PAGE_VARIABLES, Link, add_globals
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[pages.SETUP_TOKEN] = new_token()
    app[GUEST_TOKENS], app[HAND_OVERS] = [], []
    add_globals(app, max_name_length=MAX_NAME_LENGTH, guests_of_browser=guests_of_browser)
    app[PAGE_VARIABLES].append(_page_user)
    app.cleanup_ctx.append(_passwords)
    app.on_startup.append(_admin_menu)
    add_routes(app, api.routes, pages.routes, admin_pages.routes)


async def _admin_menu(app: web.Application) -> None:
    """Added at startup, so that it comes after the competitions' entries."""
    app[MENU].append(Link(N_("Admin"), "/admin", lambda user: user and user.is_admin))


def _page_user(request: web.Request) -> dict[str, object]:
    try:
        return {"user": visitor(request)}
    except Unavailable:  # The page that reports an outage must not need the database.
        return {"user": None}


async def _passwords(app: web.Application) -> AsyncIterator[None]:
    app[PASSWORDS] = Passwords(app[SETTINGS], app[CLOCK])
    yield
    app[PASSWORDS].close()
