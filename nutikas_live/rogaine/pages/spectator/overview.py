"""A contest's public standings, read once for each change however many are watching."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import orjson
from aiohttp import web

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing, Status
from nutikas_live.rogaine.public import Board, public_board
from nutikas_live.rogaine.rules.ranking import starts_later
from nutikas_live.rogaine.shapes.public import Entry, ticker_item
from nutikas_live.rogaine.store.markings import LATEST
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.readers import READERS

# A longer table is not read again for every scan. It can be a second behind, which a page's socket then makes up.
LONG_TABLE = 200
# Enough for the ticker, also after a few have been deleted.
TICKER_MARKINGS = 20


@dataclass(frozen=True)
class Overview:
    """`header` is a snapshot's data without its teams and markings. `expected` are the public entries yet to start."""

    seq: int
    read_at: int
    header: Mapping[str, Any]
    classes: list[ContestClass]
    table: list[Standing]
    markings: Sequence[object]
    expected: Sequence[Entry] = ()

    @cached_property
    def categories(self) -> list[str]:
        return sorted({name for standing in self.table for name in standing.category_ranks})

    @cached_property
    def still_out(self) -> int:
        return sum(standing.status is Status.RUNNING for standing in self.table)

    def starting_later(self, moment: int) -> int:
        """How many of those who count as out have their start still ahead."""
        return sum(starts_later(each.status, each.team.start_dt, moment) for each in self.table)

    @cached_property
    def finished(self) -> int:
        return sum(standing.team.finish_dt is not None for standing in self.table)

    def will_do_at(self, now: int) -> bool:
        """Whether it may be shown although there have been scans since."""
        return len(self.table) > LONG_TABLE and now == self.read_at


OVERVIEWS = web.AppKey("spectator_overviews", LatestCache[Overview])
REPLIES = web.AppKey("spectator_replies", LatestCache[Prepared])


def _read(tx: Tx, contest_id: str) -> Overview:
    board = public_board(tx, contest_id)
    classes = board.classes(tx)
    markings = [ticker_item(each) for each in board.marking_table.where(tx, LATEST, contest_id, TICKER_MARKINGS)]
    expected = board.entries(tx, only_expected=True) if board.shows_entries and not board.closed else ()
    header = board.results_of((), classes)
    return Overview(board.seq, tx.now, header, classes, board.standings(tx), markings[::-1], expected)


def in_step_with(tx: Tx, board: Board, overview: Overview) -> Overview:
    """For a read that adds to an overview, and may have waited for a correction since that was taken."""
    return overview if board.same_structure_since(overview.seq) else _read(tx, board.contest.id)


def board_of(request: web.Request, contest_id: str) -> Board:
    return request.app[DB].recall(public_board, contest_id)


async def overview_of(request: web.Request, board: Board) -> Overview:
    contest_id = board.contest.id
    return await request.app[OVERVIEWS].get(contest_id, board.seq, lambda: request.app[DB].read(_read, contest_id))


async def recent_overview(request: web.Request, board: Board) -> Overview:
    """For a page whose socket brings it up to date."""
    kept = request.app[OVERVIEWS].latest(board.contest.id)
    if kept and kept.will_do_at(board.now) and board.same_structure_since(kept.seq):
        return kept
    return await overview_of(request, board)


async def shared_json(
    request: web.Request, board: Board, key: Hashable, read: Callable[[Tx, Board], Any]
) -> web.Response:
    """What `read` gives, encoded and compressed once until the board changes."""
    contest_id = board.contest.id

    def encode(tx: Tx) -> Prepared:
        return Prepared(orjson.dumps(read(tx, public_board(tx, contest_id))))

    async def load() -> Prepared:
        async with request.app[READERS].turn():
            return await request.app[DB].read(encode)

    return await (await request.app[REPLIES].get((contest_id, key), board.seq, load)).response(request)
