"""The front page."""

from dataclasses import dataclass

from aiohttp import web

from nutikas_live.rogaine.model.teams import Standing
from nutikas_live.rogaine.pages.spectator.overview import recent_overview
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.store import contests
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import render
from nutikas_live.web.readers import READERS
from nutikas_live.web.routes import ANYONE, Routes

# The leaders are shown for this many live contests, and for this many classes of each.
FEATURED = 6
CLASSES = 4

routes = Routes()


@dataclass(frozen=True, slots=True)
class Listed:
    """This page waits for no contest, so one that is being corrected is listed without its figures."""

    board: Board
    started: int


def _by_phase(tx: Tx) -> dict[str, list[Listed]]:
    phases: dict[str, list[Listed]] = {"live": [], "coming": [], "past": []}
    for contest in contests.listed(tx):
        board = Board(contest, tx.now, is_public=True)
        phase = "past" if contest.is_closed(tx.now) else "live" if contest.is_open(tx.now) else "coming"
        started = board.team_table.count(tx, "contest_id = ? AND start_dt IS NOT NULL", contest.id)
        phases[phase].append(Listed(board, started))
    phases["coming"].reverse()
    return phases


async def _leaders(request: web.Request, board: Board) -> list[Standing]:
    if board.contest.is_being_corrected:
        return []
    firsts: dict[str, Standing] = {}
    for standing in (await recent_overview(request, board)).table:
        if standing.rank == 1 and standing.team.final_score:
            firsts.setdefault(standing.team.class_id, standing)
    return list(firsts.values())[:CLASSES]


@routes.get("/", ANYONE)
async def home(request: web.Request) -> web.Response:
    async with request.app[READERS].turn():
        phases = await request.app[DB].read(_by_phase)
    featured = (each.board for each in phases["live"][:FEATURED])
    leaders = {each.contest.id: await _leaders(request, each) for each in featured}
    async with request.app[READERS].turn():
        return render(request, "spectator/home.html", phases=phases, leaders=leaders)
