"""Adds the race office to the race."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.formats.worker import FileQueue
from nutikas_live.office import api
from nutikas_live.office.actions.file_transfers import FILE_TRANSFERS, PUBLIC_FILE_QUEUE, FileTransfers
from nutikas_live.office.pages import embedding, imports, index, lists, printing
from nutikas_live.rogaine.access import FILE_QUEUE
from nutikas_live.rogaine.extensions import AUDIT_TITLES, TABS, Tab
from nutikas_live.web.app_keys import DB
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.routes import add_routes

_AUDIT_TITLES = {
    "checkpoint.import": N_("Checkpoints imported"),
    "team.import": N_("Teams imported"),
}


def setup(app: web.Application) -> None:
    AUDIT_TITLES.add(app[DB], lambda tx: _AUDIT_TITLES)
    app[TABS].append(Tab(N_("Files"), index.routes.prefix))
    app[FILE_TRANSFERS], app[PUBLIC_FILE_QUEUE] = FileTransfers(app[DB], app[FILE_QUEUE]), FileQueue(only_read=True)
    app[api.EXPORTS], app[lists.TABLES] = LatestCache(size=24), LatestCache(size=16)
    add_routes(app, api.public, api.organiser, api.of_team)
    add_routes(app, *(module.routes for module in (lists, index, imports, printing, embedding)))
