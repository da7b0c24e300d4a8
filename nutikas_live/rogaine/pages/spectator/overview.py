"""A contest's public standings, read once for each change however many are watching."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import orjson
from aiohttp import web

from nutikas_live.rogaine.model import ContestClass, Standing, Status
from nutikas_live.rogaine.public import Board, public_board
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache


@dataclass(frozen=True, slots=True)
class Overview:
    classes: list[ContestClass]
    table: list[Standing]
    categories: list[str]
    still_out: int
    finished: int


OVERVIEWS = web.AppKey("spectator_overviews", LatestCache[Overview])
REPLIES = web.AppKey("spectator_replies", LatestCache[Prepared])


def _read(tx: Tx, contest_id: str) -> Overview:
    board = public_board(tx, contest_id)
    table = board.standings(tx)
    return Overview(
        board.classes(tx),
        table,
        categories=sorted({name for standing in table for name in standing.category_ranks}),
        still_out=sum(standing.status is Status.RUNNING for standing in table),
        finished=sum(standing.team.finish_dt is not None for standing in table),
    )


def board_of(request: web.Request, contest_id: str) -> Board:
    return request.app[DB].peek(public_board, contest_id)


async def overview_of(request: web.Request, board: Board) -> Overview:
    contest_id = board.contest.id
    return await request.app[OVERVIEWS].get(contest_id, board.seq, lambda: request.app[DB].read(_read, contest_id))


async def shared_json(
    request: web.Request, board: Board, key: Hashable, read: Callable[[Tx, Board], Any]
) -> web.Response:
    """What `read` gives, encoded and compressed once until the board changes."""
    contest_id = board.contest.id

    def encode(tx: Tx) -> Prepared:
        return Prepared(orjson.dumps(read(tx, public_board(tx, contest_id))))

    reply = await request.app[REPLIES].get((contest_id, key), board.seq, lambda: request.app[DB].read(encode))
    return reply.response(request)
