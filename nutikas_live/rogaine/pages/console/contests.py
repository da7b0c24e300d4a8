"""The organiser's list of contests."""

from aiohttp import web

from nutikas_live.rogaine.actions.owned import Actor
from nutikas_live.rogaine.api.access import OWNER_PAGE
from nutikas_live.rogaine.store import contests
from nutikas_live.web.keys import DB
from nutikas_live.web.pages import render
from nutikas_live.web.routes import Routes

routes = Routes("/organiser")


@routes.get("", OWNER_PAGE)
async def my_contests(request: web.Request, caller: Actor) -> web.Response:
    mine = await request.app[DB].read(contests.organised_by, caller.user_id)
    return render(request, "console/contests.html", contests=mine)
