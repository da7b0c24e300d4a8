"""The marking feed."""

from typing import Any

from aiohttp import web

from nutikas_live.rogaine.actions import markings, owned
from nutikas_live.rogaine.actions.owned import Actor
from nutikas_live.rogaine.api.access import OWNER_PAGE
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.rogaine.store import teams
from nutikas_live.storage import Tx
from nutikas_live.web.keys import DB
from nutikas_live.web.pages import render
from nutikas_live.web.routes import Routes

routes = Routes("/organiser/contests/{contest_id}")


def _read(tx: Tx, actor: Actor, contest_id: str, team_id: str | None) -> dict[str, Any]:
    return {
        "contest": owned.contest(tx, actor, contest_id),
        "teams": teams.of_contest(tx, contest_id),
        "team_id": team_id,
        "markings": markings.list_page(tx, actor, contest_id, Paging(team_id=team_id, page_size=50))["items"],
    }


@routes.get("/live", OWNER_PAGE)
async def feed(request: web.Request, caller: Actor, contest_id: str, query: Paging) -> web.Response:
    return render(request, "console/live.html", **await request.app[DB].read(_read, caller, contest_id, query.team_id))


@routes.get("/markings.json", OWNER_PAGE)
async def feed_page(request: web.Request, caller: Actor, contest_id: str, query: Paging) -> object:
    """For the feed's script: one team's history, and the latest markings while it has no socket."""
    return await request.app[DB].read(markings.list_page, caller, contest_id, query)
