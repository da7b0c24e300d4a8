"""From an HTTP request to a bare connection, of which aiohttp keeps nothing."""

import asyncio
import re
import socket
from contextlib import suppress
from functools import cache

from aiohttp import hdrs, web
from websockets.utils import accept_key

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.live import wire
from nutikas_live.live.subscriber import ClientOptions

# Left alone, the kernel would hold up to 4 MiB more for each peer that has stopped reading.
KERNEL_BUFFER = 128 * 1024

_NOT_A_SOCKET = N_("This address takes a WebSocket connection.")
_CHECKER = web.WebSocketResponse(compress=False)
_shared_options = cache(ClientOptions)


def seq_in(request: web.Request, name: str = "since") -> int | None:
    seq = request.query.get(name)
    if seq and not re.fullmatch(r"[0-9]{1,18}", seq):
        raise Invalid(N_("%(name)s must be the seq of an earlier frame."), name=name)
    return int(seq) if seq else None


def answer(request: web.Request, *, compress: bool) -> tuple[web.StreamResponse, ClientOptions]:
    """The reply that accepts the handshake. Query parameters that we do not know are ignored."""
    if not _CHECKER.can_prepare(request).ok:
        raise Invalid(_NOT_A_SOCKET)
    headers = {hdrs.UPGRADE: "websocket", hdrs.CONNECTION: "upgrade"}
    headers[hdrs.SEC_WEBSOCKET_ACCEPT] = accept_key(request.headers[hdrs.SEC_WEBSOCKET_KEY])
    offers = request.headers.getall(hdrs.SEC_WEBSOCKET_EXTENSIONS, ()) if compress else ()
    packing, extension = wire.negotiate(", ".join(offers))
    if extension:
        headers[hdrs.SEC_WEBSOCKET_EXTENSIONS] = extension
    response = web.StreamResponse(status=101, headers=headers)
    response.force_close()
    query = request.query
    return response, _shared_options(packing, query.get("patches") == "true", query.get("markings") == "latest")


async def upgrade(request: web.Request, response: web.StreamResponse) -> asyncio.Transport:
    """Sends the reply. The caller must give the transport a new protocol before it awaits anything.

    A request's tasks, parser and headers would be most of a spectator's memory, so aiohttp is told that it has ended.
    """
    with suppress(OSError):
        await response.prepare(request)
        if (transport := request.transport) and not transport.is_closing():
            transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, KERNEL_BUFFER)
            request.protocol.transport = None
            request.protocol.connection_lost(None)
            return transport
    raise Invalid(_NOT_A_SOCKET)
