"""The JSON routes and the two sockets."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.api import (
    files,
    organiser_race,
    organiser_setup,
    organiser_teams,
    participant,
    public,
    sockets,
)
from nutikas_live.rogaine.extensions import EXTENSIONS, Extensions
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[EXTENSIONS] = Extensions()
    app[public.RESULTS] = LatestCache()
    app[participant.UNKNOWN_TEXTS] = RateLimiter(
        app[CLOCK],
        burst=limits.UNKNOWN_TEXTS,
        interval=limits.UNKNOWN_TEXT_SECONDS,
        message=N_("Your team has sent too many unknown QR texts. Send this again in %(seconds)s s."),
        enabled=app[SETTINGS].rate_limits,
    )
    app[participant.WRONG_JOIN_CODES] = RateLimiter(
        app[CLOCK],
        burst=limits.WRONG_JOIN_CODES,
        interval=limits.WRONG_JOIN_CODE_SECONDS,
        message=N_("Too many wrong join codes. Try again in %(seconds)s s."),
        enabled=app[SETTINGS].rate_limits,
    )
    modules = (public, participant, organiser_setup, organiser_teams, organiser_race, sockets)
    add_routes(app, *(module.routes for module in modules))
    files.setup(app)
