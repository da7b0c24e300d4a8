"""One open socket. Sending never waits for the peer: one that falls too far behind is dropped."""

import asyncio
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum

from websockets.extensions.permessage_deflate import PerMessageDeflate
from websockets.protocol import Protocol, Side, State

from nutikas_live.core.errors import NotFound, Problem, Unavailable
from nutikas_live.live.feed import Frame
from nutikas_live.live.wire import Packing

MAX_UNREAD_BYTES = 1024 * 1024
MAX_CLIENT_FRAME = 4096
CLOSE_SECONDS = 2.0

# Announce this to have every private socket's access checked at once.
ACCESS_TOPIC = "access"

Guard = Callable[[], object]


class Close(IntEnum):
    SHUTDOWN = 1001
    OVERLOAD = 1013
    SIGN_IN_AGAIN = 4401
    GONE = 4404


@dataclass(frozen=True, slots=True)
class ClientOptions:
    """What a client asks for in its handshake. With `latest` it can do without the older events that it missed."""

    packing: Packing = Packing.PLAIN
    patches: bool = False
    latest: bool = False


class Subscriber(asyncio.Protocol):
    """Takes the connection over after the handshake. `on_lost` is called once it has ended, however it did."""

    __slots__ = (
        *("_allowance", "_drained", "_on_lost", "_parser", "_socket", "_timer", "_transport"),
        *("closing", "cursor", "dropped", "greeted", "guard", "listener", "options"),
    )

    def __init__(
        self,
        transport: asyncio.Transport,
        cursor: int | None,
        options: ClientOptions,
        guard: Guard | None,
        listener: str | None,
        on_lost: Callable[["Subscriber"], None],
    ) -> None:
        self.cursor = cursor
        self.options = options
        self.guard = guard
        self.listener = listener
        self.greeted = self.closing = self.dropped = False
        self._transport = transport
        # The descriptor, if bytes may go straight to it. The loop closes it only after `connection_lost`.
        is_bare = sys.platform != "win32" and not transport.get_extra_info("sslcontext")
        self._socket: int | None = transport.get_extra_info("socket").fileno() if is_bare else None
        self._on_lost = on_lost
        # The size of a snapshot or first frame that may still be on its way. It can be larger than the budget.
        self._allowance = 0
        # Exists while the kernel has not taken all that was written.
        self._drained: asyncio.Event | None = None
        # Made when it is first needed, which for a browser is at the close.
        self._parser: Protocol | None = None
        self._timer: asyncio.TimerHandle | None = None
        transport.set_protocol(self)
        transport.set_write_buffer_limits(0)
        transport.resume_reading()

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
        return not self.closing

    def write_straight(self, wire: bytes) -> None:
        """The innermost step of the fan-out: keep it short. The transport gets what the socket does not take."""
        sent = 0
        if self._socket is not None and self._drained is None and not self.closing:
            try:
                sent = os.write(self._socket, wire)
            except OSError:  # The transport waits for room, or ends the connection.
                sent = 0
        if sent < len(wire):
            self.write(wire[sent:])

    def write(self, wire: bytes) -> None:
        transport = self._transport
        if self.closing or transport.is_closing():
            return
        if self._drained is None:
            self._allowance = 0
        elif transport.get_write_buffer_size() > MAX_UNREAD_BYTES + self._allowance:
            # A close frame would only queue behind the rest.
            self.dropped = self.closing = True
            transport.abort()
            return
        transport.write(wire)

    def send(self, frames: Sequence[Frame]) -> None:
        """Each frame stands alone, so it needs nothing that was sent before."""
        if not self.allowed():
            return
        for frame in frames:
            wire = frame.compressed if self.options.packing else frame.plain
            self.write(wire)
            if frame.snapshot or not self.greeted:
                self._allowance = max(self._allowance, len(wire))
            if frame.last_for is not None and frame.last_for == self.listener:
                self.close(Close.SIGN_IN_AGAIN)

    async def drain(self) -> None:
        """Until the kernel has taken all that was written, or the connection has ended."""
        if self._drained:
            await self._drained.wait()

    def close(self, code: int) -> None:
        if not self.closing:
            parser = self._parsing()
            parser.send_close(code)
            self._answer(parser)

    def _parsing(self) -> Protocol:
        if self._parser is None:
            self._parser = Protocol(Side.SERVER, max_size=MAX_CLIENT_FRAME)
            if self.options.packing:
                self._parser.extensions = [PerMessageDeflate(True, True, 15, 15)]
        return self._parser

    def _answer(self, parser: Protocol) -> None:
        """Sends its pongs and close frames. They count against the budget like anything else."""
        for data in parser.data_to_send():
            if data:
                self.write(data)
            elif parser.close_rcvd:
                self._transport.close()
            elif self._transport.can_write_eof() and not self._transport.is_closing():
                # Closing while the peer still sends would reset the connection, and lose it the reason.
                with suppress(OSError):
                    self._transport.write_eof()
        if parser.state is not State.OPEN:
            self._hang_up_soon()

    def _hang_up_soon(self) -> None:
        """A transport would wait for ever to hand its bytes to a peer that has stopped reading."""
        self.closing = True
        self._timer = self._timer or asyncio.get_running_loop().call_later(CLOSE_SECONDS, self._transport.abort)

    # What the event loop calls

    def data_received(self, data: bytes) -> None:
        parser = self._parsing()
        parser.receive_data(data)
        parser.events_received()
        self._answer(parser)

    def eof_received(self) -> None:
        self._hang_up_soon()

    def pause_writing(self) -> None:
        self._drained = asyncio.Event()

    def resume_writing(self) -> None:
        if self._drained:
            self._drained.set()
        self._drained = None

    def connection_lost(self, exc: Exception | None) -> None:
        self.closing = True
        self.resume_writing()
        if self._timer:
            self._timer.cancel()
        self._on_lost(self)
