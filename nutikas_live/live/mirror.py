"""A relay's copy of one feed: enough of its recent frames to answer every spectator without the server."""

from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass
from typing import Any, Protocol

from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound
from nutikas_live.live.feed import Cursor, Events, Frame, Patcher, Reading, place_of

Data = dict[str, Any]

# A spectator who comes back after more updates than this gets a snapshot.
UPDATES_KEPT = 4000


class Replica(Protocol):
    """What a competition knows about its own frames. Events are those things that must each reach everyone."""

    events_key: str
    recent_events: int

    def apply(self, data: Data, *, snapshot: bool) -> None: ...

    def snapshot(self) -> Data:
        """All but the events."""

    def named(self, events: list[Data], /) -> list[Data]:
        """The events as a snapshot has them."""

    def merge(self, updates: list[Data]) -> Data: ...


@dataclass(frozen=True, slots=True)
class _Update:
    prev: int
    data: Data


class Mirror:
    """`ask_server` gives the events for a spectator who is too far behind to be served from here."""

    def __init__(
        self,
        topic: str,
        replica: Replica,
        new_patcher: Callable[[], Patcher],
        ask_server: Callable[[int, int], Awaitable[Events]],
    ) -> None:
        self.topic = topic
        self.replica = replica
        self.events_key, self.recent_events = replica.events_key, replica.recent_events
        self.new_patcher = new_patcher
        self.events = ask_server
        self.seq: int | None = None
        # The seq of the latest snapshot.
        self.replaced_at = 0
        self.gone = False
        # Every event after this seq is here.
        self._complete_from = 0
        self._older: list[Data] = []
        self._updates: list[_Update] = []
        self._delivered: int | None = None
        self._snapshot_data: Data | None = None
        self._first_frame: Frame | None = None

    def take(self, prev: int | None, frame: Data) -> None:
        """`frame` must follow on from our `seq`."""
        snapshot, data = frame["type"] == "snapshot", frame["data"]
        self.replica.apply(data, snapshot=snapshot)
        if snapshot or prev is None:
            # Spectators who are a round behind are still owed the events of that round.
            behind = self._delivered is not None and self._delivered != prev
            owed = self._events_after(self._delivered, at_least=0) if behind else []
            known = {event["id"] for event in data[self.events_key]}
            self._older = [event for event in owed if event["id"] not in known] + data[self.events_key]
            self._updates, self.replaced_at = [], frame["seq"]
            self._complete_from = frame["seq"] if prev is None else prev
        elif frame["seq"] != prev:
            self._updates.append(_Update(prev, data))
            if len(self._updates) > UPDATES_KEPT:
                self._forget(UPDATES_KEPT // 4)
        if snapshot or frame["seq"] != prev:
            self.seq, self._snapshot_data, self._first_frame = frame["seq"], None, None

    def _forget(self, count: int) -> None:
        self._older = (self._older + self._events_in(self._updates[:count]))[-self.recent_events :]
        del self._updates[:count]
        self._complete_from = self._updates[0].prev

    async def read(self, cursors: Collection[Cursor]) -> Reading:
        if self.gone or self.seq is None:
            raise NotFound(NO_SUCH_ADDRESS)
        self._delivered = self.seq
        return Reading(self.seq, {cursor: [self._frame(self.seq, cursor)] for cursor in cursors})

    def _frame(self, seq: int, cursor: Cursor) -> Frame:
        since, most = place_of(cursor)
        if since is None or since > seq:
            self._first_frame = self._first_frame or self._snapshot(seq, self.latest_events())
            return self._first_frame
        missed = self._updates[self._first_after(since) :]
        if since == seq or (missed and missed[0].prev == since):
            data = self.replica.merge([] if since == seq else [update.data for update in missed])
            if cut := most is not None and len(data[self.events_key]) > most:
                data[self.events_key] = self.latest_events()
            return Frame.of_update(seq, data, empty=not any(data.values()), cut=cut)
        events = self._events_after(since, self.recent_events)
        if most is not None and (len(events) > most or since < self._complete_from):
            return self._snapshot(seq, events[-self.recent_events :], cut=True)
        return self._snapshot(seq, events)

    def _snapshot(self, seq: int, events: list[Data], *, cut: bool = False) -> Frame:
        self._snapshot_data = self._snapshot_data or self.replica.snapshot()
        return Frame.of_snapshot(seq, self._snapshot_data | {self.events_key: self.replica.named(events)}, cut=cut)

    def latest_events(self) -> list[Data]:
        return self._events_after(None, self.recent_events)

    def _first_after(self, cursor: int | None) -> int:
        """The place of the update that `cursor` falls in. A cursor from another relay may fall in the middle of one."""
        place = len(self._updates)
        if cursor is not None and cursor < (self.seq or 0):
            while place and (place == len(self._updates) or self._updates[place].prev > cursor):
                place -= 1
        return place

    def _events_after(self, cursor: int | None, at_least: int) -> list[Data]:
        everything = self._older + self._events_in(self._updates)
        floor = self._updates[0].prev if self._updates else self.seq or 0
        if cursor is not None and cursor < floor:
            return everything
        count = max(at_least, len(self._events_in(self._updates[self._first_after(cursor) :])))
        return everything[-count:] if count else []

    def _events_in(self, updates: list[_Update]) -> list[Data]:
        return [event for update in updates for event in update.data[self.events_key]]
