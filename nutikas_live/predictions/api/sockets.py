"""A pool's socket."""

from aiohttp import web

from nutikas_live.accounts.access import USER_SOCKET
from nutikas_live.live import HUB
from nutikas_live.predictions import channels
from nutikas_live.predictions.access import still_member
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import Routes

routes = Routes("/ws/pools")


@routes.get("/{pool_id}", USER_SOCKET)
async def listen(request: web.Request, pool_id: str) -> web.StreamResponse:
    feed = channels.feed(request.app[DB], pool_id)
    return await request.app[HUB].serve(request, feed, lambda: still_member(request, pool_id))
