"""Messages as bytes on a socket: RFC 6455's frames, and RFC 7692's compression with no compressor for each socket."""

import zlib
from contextlib import suppress
from enum import IntEnum
from functools import lru_cache

from websockets.exceptions import InvalidHeaderFormat, NegotiationError
from websockets.extensions.permessage_deflate import ServerPerMessageDeflateFactory
from websockets.headers import build_extension, parse_extension

_FINAL, _COMPRESSED, _TEXT = 0x80, 0x40, 0x01
# A client's messages are ignored, so it is told to keep no history that we would have to keep too.
_DEFLATE = ServerPerMessageDeflateFactory(client_no_context_takeover=True)


class Packing(IntEnum):
    """How a client takes its messages: as they are, each compressed alone, or compressed against the earlier ones."""

    PLAIN = 0
    ALONE = 1
    CHAINED = 2


@lru_cache(maxsize=64)
def negotiate(offers: str) -> tuple[Packing, str | None]:
    """From a `Sec-WebSocket-Extensions` header, the packing and the header to answer with.

    An offer that limits our window is declined, since every socket gets the same bytes.
    """
    with suppress(InvalidHeaderFormat):
        for name, offer in parse_extension(offers):
            with suppress(NegotiationError):
                answer, terms = _DEFLATE.process_request_params(offer, [])
                if name == _DEFLATE.name and terms.local_max_window_bits == zlib.MAX_WBITS:
                    packing = Packing.ALONE if terms.local_no_context_takeover else Packing.CHAINED
                    return packing, build_extension([(name, answer)])
    return Packing.PLAIN, None


def _framed(flags: int, payload: bytes) -> bytes:
    size = len(payload)
    length = bytes([size]) if size < 126 else b"\x7e" + size.to_bytes(2) if size < 2**16 else b"\x7f" + size.to_bytes(8)
    return bytes([flags]) + length + payload


def plain(payload: bytes, *, first: bool = True, last: bool = True) -> bytes:
    """A whole text message, or one fragment of it."""
    return _framed(_TEXT * first | _FINAL * last, payload)


class Compressor:
    """Each message may refer to those before it, so a socket must get them all, and no other compressed one.

    Its first message refers to nothing, and suits any socket that takes compression.
    """

    def __init__(self) -> None:
        self._zlib = zlib.compressobj(wbits=-zlib.MAX_WBITS)

    def message(self, payload: bytes) -> bytes:
        packed = self._zlib.compress(payload) + self._zlib.flush(zlib.Z_SYNC_FLUSH)
        # A flush always ends in the same four bytes, which the receiver puts back.
        return _framed(_FINAL | _COMPRESSED | _TEXT, packed[:-4])
