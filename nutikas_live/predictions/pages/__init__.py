"""The pages of prediction pools. Each calls the action that its API route calls."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.predictions import contests
from nutikas_live.predictions.pages import admin, duels, members, play, start
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[MENU].append(Link(N_("Predictions"), "/pools"))
    contests.extend(app, Link(N_("Duels"), "/organiser/contests/{contest_id}/duels"), duels.public_links)
    add_routes(app, start.routes, play.routes, members.routes, admin.routes, duels.routes)
