"""One team's page, and the data behind its chart and map."""

from typing import Any

from aiohttp import web

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import explanations
from nutikas_live.rogaine.extensions import TEAM_PROGRESS
from nutikas_live.rogaine.model.teams import Standing, Team
from nutikas_live.rogaine.pages.spectator.history import curves, route_of
from nutikas_live.rogaine.pages.spectator.overview import (
    Overview,
    board_of,
    in_step_with,
    overview_of,
    recent_overview,
    shared_json,
)
from nutikas_live.rogaine.public import Board, public_board
from nutikas_live.rogaine.rules.lateness import late_penalty
from nutikas_live.rogaine.shapes.explanation import Explanation
from nutikas_live.rogaine.shapes.public import team_heading
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.base_map import allow_tiles
from nutikas_live.web.pages import language_of, render, words_of
from nutikas_live.web.readers import READERS
from nutikas_live.web.routes import ANYONE, Routes

LEADERS = 3

routes = Routes("/contests/{contest_id}/teams/{team_id}")


def _standing(tx: Tx, board: Board, overview: Overview, team_id: str) -> Standing:
    """The shared table has every team but those that have not started."""
    listed = next((each for each in overview.table if each.team.id == team_id), None)
    if standing := listed or board.standing(tx, team_id):
        return standing
    raise NotFound(N_("Team not found."))


def _ranked_in_class(overview: Overview, standing: Standing) -> list[Standing]:
    return [each for each in overview.table if each.rank and each.team.class_id == standing.team.class_id]


def _explanation(tx: Tx, request: web.Request, board: Board, team: Team) -> Explanation | None:
    if not board.shows_route_of(team):
        return None
    return explanations.for_public(tx, board.contest.id, team.id, words_of(request))


@routes.get("", ANYONE)
async def team_page(request: web.Request, contest_id: str, team_id: str) -> web.Response:
    recent = await recent_overview(request, board_of(request, contest_id))

    def read(tx: Tx) -> dict[str, Any]:
        board = public_board(tx, contest_id)
        overview = in_step_with(tx, board, recent)
        standing = _standing(tx, board, overview, team_id)
        return {
            "board": board,
            "contest": board.contest,
            "standing": standing,
            "people": board.listed_people(tx, standing.team),
            "field": len(_ranked_in_class(overview, standing)),
            "route": route_of(tx, board, standing.team),
            "explanation": _explanation(tx, request, board, standing.team),
            "clock_time": board.moment,
        }

    async with request.app[READERS].turn():
        context = await request.app[DB].read(read)
        return allow_tiles(request, render(request, "spectator/team.html", late_penalty=late_penalty, **context))


@routes.get("/progress.json", ANYONE)
async def team_progress(request: web.Request, contest_id: str, team_id: str) -> web.Response:
    asked = board_of(request, contest_id)
    recent = await overview_of(request, asked)

    def read(tx: Tx, board: Board) -> dict[str, Any]:
        overview = in_step_with(tx, board, recent)
        standing = _standing(tx, board, overview, team_id)
        rivals = [each for each in _ranked_in_class(overview, standing) if each.team.id != team_id][:LEADERS]
        # Read afresh, so that totals and markings are of one moment.
        teams = filter(None, (board.team_table.get(tx, each.team.id) for each in (standing, *rivals)))
        return {
            "team": team_heading(standing.team, standing.contest_class),
            "people": board.listed_people(tx, standing.team),
            "curves": curves(tx, board, filter(board.shows_visits_of, teams)),
            "route": route_of(tx, board, standing.team),
            **{name: value for more in TEAM_PROGRESS(tx, contest_id, team_id) for name, value in more.items()},
            "explanation": _explanation(tx, request, board, standing.team),
        }

    return await shared_json(request, asked, (team_id, language_of(request), asked.contest.track_revision), read)
