"""A challenge's socket."""

from aiohttp import web

from nutikas_live.challenges import channels, store
from nutikas_live.live import HUB
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/ws/challenges")


@routes.get("/{challenge_id}", ANYONE)
async def follow(request: web.Request, challenge_id: str) -> web.StreamResponse:
    db = request.app[DB]
    db.peek(store.find, challenge_id)
    return await request.app[HUB].serve(request, channels.feed(db, challenge_id))
