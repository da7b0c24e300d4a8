"""The console's list of everything that can be imported, printed and downloaded."""

from typing import Annotated, Any

from aiohttp import web
from pydantic import Field

from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound
from nutikas_live.core.validation import Model
from nutikas_live.office.actions.file_transfers import DOWNLOADS, FILE_TRANSFERS
from nutikas_live.office.shapes import CsvOptions
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.people import DETAILS
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.people import PEOPLE, REGISTRATIONS
from nutikas_live.rogaine.store.teams import IN_CONTEST, TEAMS
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.downloads import download
from nutikas_live.web.pages import render
from nutikas_live.web.routes import Routes

routes = Routes("/organiser/contests/{contest_id}/files")


class Imported(Model):
    """What the import that led here did."""

    imported: str = ""
    created: Annotated[int, Field(ge=0)] = 0
    updated: Annotated[int, Field(ge=0)] = 0


def _anyone_has(tx: Tx, contest_id: str, columns: str) -> bool:
    return PEOPLE.first(tx, f"{IN_CONTEST} AND coalesce({columns}) IS NOT NULL", contest_id) is not None


def _read(tx: Tx, actor: Actor, contest_id: str) -> dict[str, Any]:
    return {
        "contest": permissions.contest(tx, actor, contest_id),
        "checkpoints": CHECKPOINTS.count(tx, "contest_id = ?", contest_id),
        "placed": CHECKPOINTS.count(tx, "contest_id = ? AND lat IS NOT NULL AND lon IS NOT NULL", contest_id),
        "teams": TEAMS.count(tx, "contest_id = ?", contest_id),
        "for_federation": _anyone_has(tx, contest_id, "sex, born, federation_id"),
        "has_details": _anyone_has(tx, contest_id, ", ".join(DETAILS.values()))
        or REGISTRATIONS.count(tx, IN_CONTEST, contest_id),
    }


@routes.get("", OWNER_PAGE)
async def index(request: web.Request, caller: Actor, contest_id: str, query: Imported) -> web.Response:
    return render(request, "office/index.html", done=query, **await request.app[DB].read(_read, caller, contest_id))


@routes.get("/{name}", OWNER_PAGE)
async def export(request: web.Request, caller: Actor, contest_id: str, name: str, query: CsvOptions) -> web.Response:
    if name not in DOWNLOADS:
        raise NotFound(NO_SUCH_ADDRESS)
    return download(*await request.app[FILE_TRANSFERS].export(caller, contest_id, name, query.separator), name)
