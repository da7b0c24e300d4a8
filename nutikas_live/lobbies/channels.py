"""A lobby's live feeds: the API's six events, and whole views for the pages."""

from collections.abc import Collection
from functools import partial
from typing import get_args

from nutikas_live.live import Frame, Reading
from nutikas_live.live.feed import Query, QueryFeed
from nutikas_live.lobbies import contests, store
from nutikas_live.lobbies.actions import lobbies, views
from nutikas_live.lobbies.model import Reader
from nutikas_live.storage import Database, Tx

# Scans wake the contest's channels and not the lobby's, so a roster with points is read again this often.
POINTS_SECONDS = 2


def feed(db: Database, lobby_id: str, query: Query) -> QueryFeed:
    return QueryFeed(db, store.topic(lobby_id), query, lobby_id)


def events(tx: Tx, lobby_id: str, cursors: Collection[int | None]) -> Reading:
    revision = lobbies.find(tx, lobby_id).revision
    frames = {}
    for cursor in cursors:
        missed = store.events_after(tx, lobby_id, revision if cursor is None else cursor)
        frames[cursor] = [Frame(event.payload, last_for=event.last_for) for event in missed]
    return Reading(revision, frames)


def _view(tx: Tx, lobby_id: str, cursors: Collection[int | None], reader: Reader) -> Reading:
    """A view is small, so each change sends all of it and a page never has to catch up."""
    lobby = lobbies.find(tx, lobby_id)
    race_revision = contests.race_revision(tx, lobby) if reader == "organiser" else None
    seq = lobby.revision + (race_revision or 0)
    frames = {cursor: [Frame.of_update(seq, {}, empty=True)] for cursor in cursors}
    if behind := [cursor for cursor in cursors if cursor != seq]:
        snapshot = Frame.of_snapshot(seq, views.view(tx, lobby.id, reader))
        frames |= {cursor: [snapshot] for cursor in behind}
    return Reading(seq, frames, None if race_revision is None else tx.precise_now + POINTS_SECONDS)


# Made once, because sockets share a channel only if their feeds have the same query.
VIEWS: dict[Reader, Query] = {reader: partial(_view, reader=reader) for reader in get_args(Reader)}
