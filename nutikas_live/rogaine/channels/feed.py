"""A contest's two live feeds: the public's and its organisers'. docs/live.md describes the frames."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import orjson

from nutikas_live.live import Cursor, Events, Frame, Patching, Reading
from nutikas_live.live.feed import place_of
from nutikas_live.rogaine.actions.lookups import organiser_markings
from nutikas_live.rogaine.channels.patches import ContestPatcher
from nutikas_live.rogaine.limits import RECENT_MARKINGS
from nutikas_live.rogaine.public import MOMENTS, Board, public_board, true_board
from nutikas_live.rogaine.rules.ranking import status_of
from nutikas_live.rogaine.shapes.public import changed_row, ticker_item
from nutikas_live.rogaine.store import contests
from nutikas_live.rogaine.store.markings import BETWEEN, LATEST, MARKINGS, SINCE
from nutikas_live.storage import Database, Tx

# A client that is far behind gets its markings about this many at a time.
MARKINGS_A_FRAGMENT = 500


@dataclass(slots=True)
class _Kept:
    """What all snapshots of one seq share. A crowd arrives over many rounds, and building it takes milliseconds."""

    seq: int | None = None
    results: dict[str, Any] | None = None
    first_frame: Frame | None = None


@dataclass(frozen=True, slots=True)
class ContestFeed:
    db: Database
    contest_id: str
    is_public: bool
    is_relayed: bool = False
    _kept: _Kept = field(default_factory=_Kept, compare=False)

    events_key = "markings"
    recent_events = RECENT_MARKINGS

    @property
    def topic(self) -> str:
        return contests.topic(self.contest_id)

    def new_patcher(self) -> ContestPatcher:
        return ContestPatcher()

    async def read(self, cursors: Collection[Cursor]) -> Reading:
        return await self.db.read(self._read, cursors)

    async def events(self, since: int, until: int) -> Events:
        return await self.db.read(lambda tx: _events(tx, self._board(tx), since, until))

    def _board(self, tx: Tx) -> Board:
        return (public_board if self.is_public else true_board)(tx, self.contest_id)

    def _read(self, tx: Tx, cursors: Collection[Cursor]) -> Reading:
        tx.can_wait = not self.is_relayed
        board, kept = self._board(tx), self._kept
        if board.contest.is_being_corrected:  # One task publishes all contests, so it is told that nothing is new.
            return Reading(next((each for each in cursors if isinstance(each, int)), board.seq), {})
        if kept.seq != board.seq:
            kept.seq, kept.results, kept.first_frame = board.seq, None, None
        return Reading(board.seq, {each: [self._frame(tx, board, each)] for each in cursors}, board.next_moment)

    def _frame(self, tx: Tx, board: Board, cursor: Cursor) -> Frame:
        """A snapshot holds every marking that an update would, so an update is never the larger of the two."""
        seq, most = place_of(cursor)
        if seq is None or seq > board.seq:
            self._kept.first_frame = self._kept.first_frame or self._snapshot(tx, board, _latest(tx, board))
            return self._kept.first_frame
        if seq == board.seq and board.same_structure_since(seq):
            return Frame.of_update(seq, {"teams": [], "markings": []}, empty=True)
        since = seq // MOMENTS
        missed = _markings(tx, board, f"{SINCE} LIMIT ?", since, -1 if most is None else most + 1)
        if cut := most is not None and len(missed) > most:
            missed = _latest(tx, board)
        if not board.same_structure_since(seq):
            if isinstance(cursor, Patching) and (patch := _patch(tx, board, seq, missed)):
                return patch
            return self._snapshot(tx, board, missed if len(missed) >= RECENT_MARKINGS else _latest(tx, board), cut)
        data = _update(tx, board, since, missed)
        return Frame.of_update(board.seq, data, empty=not any(data.values()), cut=cut)

    def _snapshot(self, tx: Tx, board: Board, markings: Sequence[object], cut: bool = False) -> Frame:
        if self._kept.results is None:
            results = board.results(tx)
            self._kept.results = {**results, "teams": orjson.Fragment(orjson.dumps(results["teams"]))}
        return Frame.of_snapshot(board.seq, {**self._kept.results, "markings": markings}, cut=cut)


def public_feed(db: Database, topic: str) -> ContestFeed | None:
    """None for a topic that is not a contest's."""
    contest_id = topic.rpartition(":")[2]
    return ContestFeed(db, contest_id, is_public=True, is_relayed=True) if topic == contests.topic(contest_id) else None


def _update(tx: Tx, board: Board, since: int, markings: Sequence[object]) -> dict[str, Any]:
    changed = board.team_table.where(tx, "contest_id = ? AND revision > ?", board.contest.id, since)
    classes = {each.id: each for each in board.classes(tx)}
    closed = board.closed
    rows = []
    for team in filter(board.lists, changed):
        rules = classes[team.class_id]
        rows.append(changed_row(team, rules, status_of(team, rules, closed), whole=team.profile_revision > since))
    data: dict[str, Any] = {"teams": rows, "markings": markings}
    if moved := [each for each in classes.values() if each.podium_revision > since]:
        data["podiums"] = [{"id": each.id, "podiumDecided": each.podium_decided(board.moment)} for each in moved]
    if not board.is_public and board.contest.notice_revision > since:
        data["notices"] = True
    return data


def _patch(tx: Tx, board: Board, seq: int, missed: Sequence[object]) -> Frame | None:
    """Where points have only moved among the latest markings, as with most teams' second cards.

    It lists all of those as edited, and the channel's patcher keeps the ones that differ.
    """
    if not board.same_shape_since(seq):
        return None
    data = _update(tx, board, seq // MOMENTS, missed)
    if "podiums" in data:  # A patch has no such field.
        return None
    edits = {"removedTeams": [], "editedMarkings": _latest(tx, board), "removedMarkings": []}
    return Frame.of_patch(board.seq, {"teams": data["teams"], "markings": missed, **edits})


def _markings(tx: Tx, board: Board, condition: str, *values: int) -> Sequence[object]:
    if board.is_public:
        return [ticker_item(each) for each in board.marking_table.where(tx, condition, board.contest.id, *values)]
    return organiser_markings(tx, MARKINGS.where(tx, condition, board.contest.id, *values))


def _latest(tx: Tx, board: Board) -> Sequence[object]:
    return _markings(tx, board, LATEST, RECENT_MARKINGS)[::-1]


def _events(tx: Tx, board: Board, since: int, until: int) -> Events:
    """It ends with a whole revision, so that a seq can say where to go on."""
    first, last = since // MOMENTS, until // MOMENTS
    sql = f"SELECT revision FROM {board.marking_table.name} WHERE {BETWEEN} LIMIT 1 OFFSET ?"
    end = tx.value(sql, board.contest.id, first, last, MARKINGS_A_FRAGMENT - 1) or last
    markings = _markings(tx, board, BETWEEN, first, end)
    return Events(orjson.dumps(markings), len(markings), until if end == last else end * MOMENTS)
