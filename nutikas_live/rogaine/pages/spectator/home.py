"""The front page."""

from dataclasses import dataclass

from aiohttp import web

from nutikas_live.rogaine.model import Contest
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.store import contests
from nutikas_live.storage import Tx
from nutikas_live.web.keys import DB
from nutikas_live.web.pages import render
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()


@dataclass(frozen=True, slots=True)
class Listed:
    contest: Contest
    started: int


def _by_phase(tx: Tx) -> dict[str, list[Listed]]:
    phases: dict[str, list[Listed]] = {"live": [], "coming": [], "past": []}
    for contest in contests.visible(tx):
        teams = Board(contest, tx.now, is_public=True).team_table
        phase = "past" if contest.is_closed(tx.now) else "live" if contest.is_open(tx.now) else "coming"
        phases[phase].append(Listed(contest, teams.count(tx, "contest_id = ? AND start_dt IS NOT NULL", contest.id)))
    phases["coming"].reverse()
    return phases


@routes.get("/", ANYONE)
async def home(request: web.Request) -> web.Response:
    return render(request, "spectator/home.html", phases=await request.app[DB].read(_by_phase))
