"""One open socket. Sending never waits for the peer: one that falls too far behind is dropped."""

import asyncio
from collections.abc import Callable, Sequence
from enum import IntEnum

from aiohttp import web

from nutikas_live.core.errors import NotFound, Problem, Unavailable
from nutikas_live.live.feed import Frame

MAX_UNREAD_BYTES = 1024 * 1024
CLOSE_SECONDS = 2.0

# Announce this to have every private socket's access checked at once.
ACCESS_TOPIC = "access"

Guard = Callable[[], object]


class Close(IntEnum):
    SHUTDOWN = 1001
    OVERLOAD = 1013
    SIGN_IN_AGAIN = 4401
    GONE = 4404


class Subscriber:
    __slots__ = ("_allowance", "_transport", "closing", "cursor", "dropped", "guard", "listener", "socket")

    def __init__(
        self,
        socket: web.WebSocketResponse,
        transport: asyncio.Transport,
        cursor: int | None,
        guard: Guard | None,
        listener: str | None,
    ) -> None:
        self.socket = socket
        self.cursor = cursor
        self.guard = guard
        self.listener = listener
        self.closing: asyncio.Task[None] | None = None
        self.dropped = False
        self._transport = transport
        # The size of a snapshot or first frame that may still be on its way. It can be larger than the budget.
        self._allowance = 0

    def allowed(self) -> bool:
        """Asks the guard, and closes the socket if it refuses."""
        try:
            if self.guard:
                self.guard()
        except NotFound:
            self.close(Close.GONE)
        except Unavailable:
            self.close(Close.OVERLOAD)
        except Problem:
            self.close(Close.SIGN_IN_AGAIN)
        return self.closing is None

    def write(self, wire: bytes) -> None:
        """The innermost step of the fan-out: keep it short."""
        transport = self._transport
        if self.closing or self.socket.closed or transport.is_closing():
            return
        unread = transport.get_write_buffer_size()
        if not unread:
            self._allowance = 0
        elif unread > MAX_UNREAD_BYTES + self._allowance:
            # A close frame would only queue behind the rest.
            self.dropped = True
            transport.abort()
            return
        transport.write(wire)

    def send(self, frames: Sequence[Frame], *, first: bool = False) -> None:
        if not self.allowed():
            return
        for frame in frames:
            self.write(frame.wire)
            if first or frame.snapshot:
                self._allowance = max(self._allowance, len(frame.wire))
            if frame.last_for is not None and frame.last_for == self.listener:
                self.close(Close.SIGN_IN_AGAIN)

    def close(self, code: int) -> None:
        if self.closing is None:
            self.closing = asyncio.create_task(self._close(code))

    async def _close(self, code: int) -> None:
        try:
            async with asyncio.timeout(CLOSE_SECONDS):
                await self.socket.close(code=code, drain=False)
        except TimeoutError:
            self._transport.abort()

    def release(self) -> None:
        """Frees what a departed peer never read, which a closing transport would otherwise hold for ever."""
        if self._transport.get_write_buffer_size():
            self._transport.abort()
