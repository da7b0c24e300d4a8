"""What a channel needs from a competition."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import orjson
from aiohttp import WSMsgType


def on_the_wire(payload: bytes, kind: WSMsgType = WSMsgType.TEXT) -> bytes:
    """A server's WebSocket frame (RFC 6455, section 5.2): final, unmasked and uncompressed."""
    size = len(payload)
    length = bytes([size]) if size < 126 else b"\x7e" + size.to_bytes(2) if size < 2**16 else b"\x7f" + size.to_bytes(8)
    return bytes([0x80 | kind]) + length + payload


@dataclass(frozen=True)
class Frame:
    """An encoded message.

    An `empty` frame says that nothing changed, and is sent only as a connection's first. The size of a `snapshot`
    does not count against a slow reader. The sockets of the listener named in `last_for` are closed after this frame.
    """

    payload: bytes
    snapshot: bool = False
    empty: bool = False
    last_for: str | None = None

    @cached_property
    def wire(self) -> bytes:
        """The same bytes for every socket, so slow readers share them too."""
        return on_the_wire(self.payload)

    @classmethod
    def of_snapshot(cls, seq: int, data: object) -> "Frame":
        return cls(orjson.dumps({"type": "snapshot", "seq": seq, "data": data}), snapshot=True)

    @classmethod
    def of_update(cls, seq: int, data: object, *, empty: bool = False) -> "Frame":
        return cls(orjson.dumps({"type": "update", "seq": seq, "data": data}), empty=empty)


@dataclass(frozen=True, slots=True)
class Reading:
    """For each cursor, the frames that bring a client from there to `seq`.

    `changes_at` is the next moment at which time alone changes the feed.
    """

    seq: int
    frames: Mapping[int | None, Sequence[Frame]]
    changes_at: float | None = None


class Feed(Hashable, Protocol):
    """Equal feeds share one channel, so a frozen dataclass suits."""

    @property
    def topic(self) -> str:
        """A commit that announces this topic makes the channel read again."""

    async def read(self, cursors: Collection[int | None]) -> Reading:
        """Answers every cursor from one state. None is a client that has nothing yet.

        Raises `NotFound` once the subject is deleted or hidden.
        """
