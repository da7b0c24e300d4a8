"""What a channel needs from a competition."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol, runtime_checkable

import orjson

from nutikas_live.live import wire
from nutikas_live.storage import Database, Tx


@dataclass(eq=False)
class Frame:
    """An encoded message. Every socket gets the same bytes, so slow readers share them too.

    An `empty` frame says that nothing changed, and is sent only as a connection's first. The size of a `snapshot`
    does not count against a slow reader. The sockets of the listener named in `last_for` are closed after this frame.
    A frame that is `cut` has only the latest events, and may lack some that its client has missed.
    """

    payload: bytes
    snapshot: bool = False
    empty: bool = False
    last_for: str | None = None
    cut: bool = False
    _compressed: bytes = field(default=b"", init=False)

    @cached_property
    def plain(self) -> bytes:
        return wire.plain(self.payload)

    @property
    def compressed(self) -> bytes:
        # Not a cached_property: in Python 3.11 that has all frames wait while a thread compresses one.
        self._compressed = self._compressed or wire.Compressor().message(self.payload)
        return self._compressed

    @classmethod
    def of_snapshot(cls, seq: int, data: object, *, cut: bool = False) -> "Frame":
        return cls(orjson.dumps({"type": "snapshot", "seq": seq, "data": data}), snapshot=True, cut=cut)

    @classmethod
    def of_patch(cls, seq: int, data: object) -> "Frame":
        """It stands in for a snapshot, and is sent like one."""
        return cls(orjson.dumps({"type": "patch", "seq": seq, "data": data}), snapshot=True)

    @classmethod
    def of_update(cls, seq: int, data: object, *, empty: bool = False, cut: bool = False) -> "Frame":
        return cls(orjson.dumps({"type": "update", "seq": seq, "data": data}), empty=empty, cut=cut)


class Resume(NamedTuple):
    """A client that comes back from `since`, and whose frame is cut if it has missed more than `most` events."""

    since: int
    most: int


class Patching(NamedTuple):
    """A channel's members, who are at `since` and all take patches. The feed may then spare itself a snapshot."""

    since: int


Cursor = int | Resume | Patching | None


def place_of(cursor: Cursor) -> tuple[int | None, int | None]:
    """Its seq, and the most events that its frame may have."""
    if isinstance(cursor, Resume):
        return cursor
    return (cursor.since if isinstance(cursor, Patching) else cursor), None


@dataclass(frozen=True, slots=True)
class Reading:
    """For each cursor, the frames that bring a client from there to `seq`.

    `changes_at` is the next moment at which time alone changes the feed.
    """

    seq: int
    frames: Mapping[Any, Sequence[Frame]]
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


Query = Callable[[Tx, str, Collection[int | None]], Reading]


@dataclass(frozen=True, slots=True)
class QueryFeed:
    """A feed that is one read of the database. `query` takes the subject's id and the cursors."""

    db: Database
    topic: str
    query: Query
    subject_id: str

    async def read(self, cursors: Collection[int | None]) -> Reading:
        return await self.db.read(self.query, self.subject_id, cursors)


class Events(NamedTuple):
    """`total` events as a JSON array, and the seq up to which they are complete."""

    array: bytes
    total: int
    reached: int


class Patcher(Protocol):
    def follow(self, frame: Frame) -> Frame:
        """Is given a channel's frames in turn, from a snapshot on. Returns each, or a smaller one in its place."""


@runtime_checkable
class EventFeed(Feed, Protocol):
    """A feed with events, each of which must reach everyone. So a client can have missed any amount."""

    @property
    def events_key(self) -> str:
        """Where a frame's data has them."""

    @property
    def recent_events(self) -> int:
        """How many of the latest a snapshot has."""

    async def read(self, cursors: Collection[Cursor]) -> Reading: ...

    async def events(self, since: int, until: int) -> Events:
        """The next few hundred after `since`, oldest first."""

    def new_patcher(self) -> Patcher: ...
