"""A relay's copy of one feed: enough of its recent frames to answer every spectator without the server."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Protocol

from nutikas_live.core.errors import NO_SUCH_ADDRESS, NotFound
from nutikas_live.live.feed import Frame, Reading

Data = dict[str, Any]

# A spectator who comes back after more updates than this gets a snapshot.
UPDATES_KEPT = 4000


class Replica(Protocol):
    """What a competition knows about its own frames. Events are those things that must each reach everyone."""

    recent_events: int

    def events(self, data: Data) -> list[Data]: ...

    def apply(self, data: Data, *, snapshot: bool) -> None: ...

    def snapshot(self, events: list[Data]) -> Data: ...

    def merge(self, updates: list[Data]) -> Data: ...


@dataclass(frozen=True, slots=True)
class _Update:
    prev: int
    data: Data


class Mirror:
    def __init__(self, topic: str, replica: Replica) -> None:
        self.topic = topic
        self.seq: int | None = None
        self.gone = False
        # Every event after this seq is here.
        self.complete_from = 0
        self._replica = replica
        self._older: list[Data] = []
        self._updates: list[_Update] = []
        self._delivered: int | None = None
        self._first_frame: Frame | None = None

    def take(self, prev: int | None, frame: Data) -> None:
        """`frame` must follow on from our `seq`."""
        snapshot, data = frame["type"] == "snapshot", frame["data"]
        self._replica.apply(data, snapshot=snapshot)
        if snapshot or prev is None:
            # Spectators who are a round behind are still owed the events of that round.
            behind = self._delivered is not None and self._delivered != prev
            owed = self._events_after(self._delivered, at_least=0) if behind else []
            self._older, self._updates = self._replica.events(data), []
            self.take_older(frame["seq"] if prev is None else prev, owed)
        elif frame["seq"] != prev:
            self._updates.append(_Update(prev, data))
            if len(self._updates) > UPDATES_KEPT:
                self._forget(UPDATES_KEPT // 4)
        if snapshot or frame["seq"] != prev:
            self.seq, self._first_frame = frame["seq"], None

    def take_older(self, since: int, events: list[Data]) -> None:
        """Reaches further back, for a spectator who was last here before we were."""
        known = {event["id"] for event in self._older + self._events_in(self._updates)}
        self._older = [event for event in events if event["id"] not in known] + self._older
        self.complete_from = since

    def _forget(self, count: int) -> None:
        self._older = (self._older + self._events_in(self._updates[:count]))[-self._replica.recent_events :]
        del self._updates[:count]
        self.complete_from = self._updates[0].prev

    async def read(self, cursors: Collection[int | None]) -> Reading:
        if self.gone or self.seq is None:
            raise NotFound(NO_SUCH_ADDRESS)
        self._delivered = self.seq
        return Reading(self.seq, {cursor: [self._frame(self.seq, cursor)] for cursor in cursors})

    def _frame(self, seq: int, cursor: int | None) -> Frame:
        missed = self._updates[self._first_after(cursor) :]
        if cursor == seq or (missed and missed[0].prev == cursor):
            data = self._replica.merge([] if cursor == seq else [update.data for update in missed])
            return Frame.of_update(seq, data, empty=not any(data.values()))
        if cursor is None and self._first_frame:
            return self._first_frame
        frame = Frame.of_snapshot(seq, self._replica.snapshot(self._events_after(cursor, self._replica.recent_events)))
        if cursor is None:
            self._first_frame = frame
        return frame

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
        return [event for update in updates for event in self._replica.events(update.data)]
