"""The two live channels."""

from aiohttp import web

from nutikas_live.live import HUB
from nutikas_live.rogaine.access import OWNER_SOCKET, still_owner
from nutikas_live.rogaine.channels.feed import ContestFeed
from nutikas_live.rogaine.public import public_board
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/ws")


@routes.get("/contests/{contest_id}", ANYONE)
async def spectate(request: web.Request, contest_id: str) -> web.StreamResponse:
    db = request.app[DB]
    db.peek(public_board, contest_id)
    return await request.app[HUB].serve(request, ContestFeed(db, contest_id, is_public=True))


@routes.get("/organiser/contests/{contest_id}", OWNER_SOCKET)
async def oversee(request: web.Request, contest_id: str) -> web.StreamResponse:
    feed = ContestFeed(request.app[DB], contest_id, is_public=False)
    return await request.app[HUB].serve(request, feed, lambda: still_owner(request, contest_id))
