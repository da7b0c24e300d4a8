"""A lobby's live feeds: the API's six events, and whole views for the pages."""

from collections.abc import Collection
from dataclasses import dataclass

from nutikas_live.live import Frame, Reading
from nutikas_live.lobbies import contests, store
from nutikas_live.lobbies.actions import lobbies, views
from nutikas_live.storage import Database, Tx

# Scans wake the contest's channels and not the lobby's, so a roster with points is read again this often.
POINTS_SECONDS = 2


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
        revision = lobbies.find(tx, self.lobby_id).revision
        frames = {}
        for cursor in cursors:
            events = store.events_after(tx, self.lobby_id, revision if cursor is None else cursor)
            frames[cursor] = [Frame(event.payload, last_for=event.last_for) for event in events]
        return Reading(revision, frames)


@dataclass(frozen=True, slots=True)
class ViewFeed(EventFeed):
    """A view is small, so each change sends all of it and a page never has to catch up."""

    for_instructor: bool

    def _read(self, tx: Tx, cursors: Collection[int | None]) -> Reading:
        lobby = lobbies.find(tx, self.lobby_id)
        race_revision = contests.organised_revision(tx, lobby) if self.for_instructor else None
        seq = lobby.revision + (race_revision or 0)
        frames = {cursor: [Frame.of_update(seq, {}, empty=True)] for cursor in cursors}
        if behind := [cursor for cursor in cursors if cursor != seq]:
            snapshot = Frame.of_snapshot(seq, views.view(tx, lobby.id, self.for_instructor))
            frames |= {cursor: [snapshot] for cursor in behind}
        return Reading(seq, frames, None if race_revision is None else tx.precise_now + POINTS_SECONDS)
