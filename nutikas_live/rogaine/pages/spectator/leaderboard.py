"""A contest's leaderboard. The server renders it whole, and the page's script keeps it moving."""

from typing import Any

from aiohttp import web

from nutikas_live.rogaine.model import Status
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules.ranking import as_listed
from nutikas_live.storage import Tx
from nutikas_live.web.keys import DB
from nutikas_live.web.pages import render
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes()


def _read(tx: Tx, contest_id: str, class_id: str | None) -> dict[str, Any]:
    board = public_board(tx, contest_id)
    table, classes = board.standings(tx), board.classes(tx)
    chosen = next((each for each in classes if each.id == class_id), None)
    return {
        "board": board,
        "contest": board.contest,
        "classes": classes,
        "chosen": chosen,
        "sections": [(each, as_listed(table, each)) for each in ([chosen] if chosen else classes)],
        "started": len(table),
        "still_out": sum(standing.status is Status.RUNNING for standing in table),
        "finished": sum(standing.team.finish_dt is not None for standing in table),
    }


@routes.get("/contests/{contest_id}", ANYONE)
async def leaderboard(request: web.Request, contest_id: str) -> web.Response:
    context = await request.app[DB].read(_read, contest_id, request.query.get("class"))
    return render(request, "spectator/leaderboard.html", **context)
