"""A challenge's live feed: the top of its leaderboard."""

from collections.abc import Collection

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.actions import standings
from nutikas_live.challenges.shapes import BoardQuery
from nutikas_live.live import Frame, Reading
from nutikas_live.live.feed import QueryFeed
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.revisions import can_resume


def feed(db: Database, challenge_id: str) -> QueryFeed:
    return QueryFeed(db, store.topic(challenge_id), _read, challenge_id)


def _read(tx: Tx, challenge_id: str, cursors: Collection[int | None]) -> Reading:
    """One report can move every rank on the board, so an update carries the whole top and a client merges nothing."""
    challenge = store.find(tx, challenge_id)
    seq = challenge.revision
    board = standings.board(tx, challenge, BoardQuery(limit=standings.TOP))
    top = {"leaderboard": board["leaderboard"], "total": board["total"], "lastUpdated": board["lastUpdated"]}

    def frame(cursor: int | None) -> Frame:
        if cursor is None or not can_resume(challenge, cursor):
            about = {
                **shapes.item(challenge, tx.now),
                "version": challenge.version,
                "isFinal": bool(challenge.is_final),
            }
            return Frame.of_snapshot(seq, {"challenge": about, **top})
        return Frame.of_update(seq, top, empty=cursor >= challenge.top_revision)

    return Reading(seq, {cursor: [frame(cursor)] for cursor in cursors})
