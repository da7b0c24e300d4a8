"""A contest's two live feeds: the public's and its organisers'. docs/live.md describes the frames."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from nutikas_live.live import Frame, Reading
from nutikas_live.rogaine.actions.lookups import organiser_markings
from nutikas_live.rogaine.limits import RECENT_MARKINGS
from nutikas_live.rogaine.public import MOMENTS, Board, public_board, true_board
from nutikas_live.rogaine.rules.ranking import status_of
from nutikas_live.rogaine.shapes.public import changed_row, ticker_item
from nutikas_live.rogaine.store import contests
from nutikas_live.rogaine.store.markings import LATEST, MARKINGS, SINCE
from nutikas_live.storage import Database, Table, Tx

Row = TypeVar("Row", bound=Any)


@dataclass(frozen=True, slots=True)
class ContestFeed:
    db: Database
    contest_id: str
    is_public: bool
    # The latest first frame, by its seq. A crowd arrives over many rounds, and building one takes milliseconds.
    _welcome: dict[int, Frame] = field(default_factory=dict, compare=False)

    @property
    def topic(self) -> str:
        return contests.topic(self.contest_id)

    async def read(self, cursors: Collection[int | None]) -> Reading:
        return await self.db.read(self._read, cursors)

    def _read(self, tx: Tx, cursors: Collection[int | None]) -> Reading:
        board = (public_board if self.is_public else true_board)(tx, self.contest_id)
        if board.seq not in self._welcome:
            self._welcome.clear()
            if None in cursors:
                self._welcome[board.seq] = frame(tx, board, None)
        frames = {each: [self._welcome[board.seq] if each is None else frame(tx, board, each)] for each in cursors}
        return Reading(board.seq, frames, board.next_moment)


def public_feed(db: Database, topic: str) -> ContestFeed | None:
    """None for a topic that is not a contest's."""
    contest_id = topic.rpartition(":")[2]
    return ContestFeed(db, contest_id, is_public=True) if topic == contests.topic(contest_id) else None


def frame(tx: Tx, board: Board, cursor: int | None) -> Frame:
    """A snapshot holds every marking that an update would, so an update is never the larger of the two."""
    if cursor is None or cursor > board.seq:
        return Frame.of_snapshot(board.seq, snapshot(tx, board))
    since = cursor // MOMENTS
    if not board.same_structure_since(cursor):
        return Frame.of_snapshot(board.seq, snapshot(tx, board, since))
    data = _update(tx, board, since) if cursor < board.seq else {"teams": [], "markings": []}
    return Frame.of_update(board.seq, data, empty=not any(data.values()))


def snapshot(tx: Tx, board: Board, since: int | None = None) -> dict[str, Any]:
    return {**board.results(tx), "markings": _markings(tx, board, since, at_least=RECENT_MARKINGS)}


def _update(tx: Tx, board: Board, since: int) -> dict[str, Any]:
    changed = board.team_table.where(tx, "contest_id = ? AND revision > ?", board.contest.id, since)
    classes = {each.id: each for each in board.classes(tx)}
    closed = board.closed
    rows = []
    for team in filter(board.lists, changed):
        rules = classes[team.class_id]
        rows.append(changed_row(team, rules, status_of(team, rules, closed), whole=team.profile_revision > since))
    data: dict[str, Any] = {"teams": rows, "markings": _markings(tx, board, since)}
    if moved := [each for each in classes.values() if each.podium_revision > since]:
        data["podiums"] = [{"id": each.id, "podiumDecided": each.podium_decided(board.moment)} for each in moved]
    if not board.is_public and board.contest.notice_revision > since:
        data["notices"] = True
    return data


def _markings(tx: Tx, board: Board, since: int | None, at_least: int = 0) -> Sequence[object]:
    if board.is_public:
        return [ticker_item(each) for each in _recent(tx, board.marking_table, board.contest.id, since, at_least)]
    return organiser_markings(tx, _recent(tx, MARKINGS, board.contest.id, since, at_least))


def _recent(tx: Tx, table: Table[Row], contest_id: str, since: int | None, at_least: int) -> list[Row]:
    missed = [] if since is None else table.where(tx, SINCE, contest_id, since)
    return missed if len(missed) >= at_least else table.where(tx, LATEST, contest_id, at_least)[::-1]
