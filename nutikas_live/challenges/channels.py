"""A challenge's live feed: the top of its leaderboard."""

from collections.abc import Collection
from dataclasses import dataclass

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.actions import standings
from nutikas_live.challenges.shapes import BoardQuery
from nutikas_live.live import Frame, Reading
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.revisions import can_resume


@dataclass(frozen=True, slots=True)
class ChallengeFeed:
    """One report can move every rank on the board, so an update carries the whole top and a client merges nothing."""

    db: Database
    challenge_id: str

    @property
    def topic(self) -> str:
        return store.topic(self.challenge_id)

    async def read(self, cursors: Collection[int | None]) -> Reading:
        return await self.db.read(self._read, cursors)

    def _read(self, tx: Tx, cursors: Collection[int | None]) -> Reading:
        challenge = store.find(tx, self.challenge_id)
        seq = challenge.revision
        board = standings.board(tx, challenge, BoardQuery(limit=standings.TOP))
        top = {"leaderboard": board["leaderboard"], "total": board["total"], "lastUpdated": board["lastUpdated"]}

        def frame(cursor: int | None) -> Frame:
            if cursor is None or not can_resume(challenge, cursor):
                about = {**shapes.item(challenge, tx.now), "version": challenge.version}
                return Frame.of_snapshot(seq, {"challenge": about, **top})
            return Frame.of_update(seq, top, empty=cursor >= challenge.top_revision)

        return Reading(seq, {cursor: [frame(cursor)] for cursor in cursors})
