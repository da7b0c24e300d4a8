"""A lobby's live feeds: the API's six events, and whole views for the pages."""

from collections.abc import Collection
from dataclasses import dataclass

from nutikas_live.live import Frame, Reading
from nutikas_live.lobbies import actions, store, views
from nutikas_live.storage import Database, Tx


@dataclass(frozen=True, slots=True)
class EventFeed:
    db: Database
    lobby_id: str

    @property
    def topic(self) -> str:
        return store.topic(self.lobby_id)

    async def read(self, cursors: Collection[int | None]) -> Reading:
        return await self.db.read(self._read, cursors)

    def _read(self, tx: Tx, cursors: Collection[int | None]) -> Reading:
        revision = actions.find(tx, self.lobby_id).revision
        return Reading(revision, {cursor: self._frames(tx, revision, cursor) for cursor in cursors})

    def _frames(self, tx: Tx, revision: int, cursor: int | None) -> list[Frame]:
        events = store.events_after(tx, self.lobby_id, revision if cursor is None else cursor)
        return [Frame(event.payload, last_for=event.last_for) for event in events]


@dataclass(frozen=True, slots=True)
class ViewFeed(EventFeed):
    """A view is small, so each change sends all of it and a page never has to catch up."""

    for_instructor: bool

    def _frames(self, tx: Tx, revision: int, cursor: int | None) -> list[Frame]:
        if cursor == revision:
            return [Frame.of_update(revision, {}, empty=True)]
        return [Frame.of_snapshot(revision, views.view(tx, self.lobby_id, self.for_instructor))]
