"""Adds this competition to the application."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine import access, limits, tasks
from nutikas_live.rogaine.actions.file_transfers import FILE_TRANSFERS, PUBLIC_FILE_QUEUE, FileTransfers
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
from nutikas_live.rogaine.files.worker import FileQueue
from nutikas_live.rogaine.pages import console, spectator
from nutikas_live.rogaine.pages import files as file_pages
from nutikas_live.rogaine.pages import participant as participant_pages
from nutikas_live.web.app_keys import DB
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.rate_limits import rate_limiter
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    app[EXTENSIONS] = Extensions()
    app[public.RESULTS], app[files.EXPORTS] = LatestCache(), LatestCache(size=24)
    app[FILE_TRANSFERS], app[PUBLIC_FILE_QUEUE] = FileTransfers(app[DB], FileQueue()), FileQueue()
    refusal = N_("Your team has sent too many unknown QR texts. Send this again in %(seconds)s s.")
    app[access.UNKNOWN_TEXTS] = rate_limiter(app, limits.UNKNOWN_TEXTS, limits.UNKNOWN_TEXT_SECONDS, refusal)
    refusal = N_("Too many wrong join codes. Try again in %(seconds)s s.")
    app[access.WRONG_JOIN_CODES] = rate_limiter(app, limits.WRONG_JOIN_CODES, limits.WRONG_JOIN_CODE_SECONDS, refusal)
    app.cleanup_ctx.append(tasks.announce_podiums)
    modules = (public, participant, organiser_setup, organiser_teams, organiser_race, sockets)
    add_routes(app, *(module.routes for module in modules), files.public, files.organiser)
    for pages in (spectator, participant_pages, console, file_pages):
        pages.setup(app)
