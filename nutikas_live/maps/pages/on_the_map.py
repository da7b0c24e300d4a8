"""A contest on its map: live positions if the organiser shows them, and the replay once routes are revealed."""

from collections.abc import Iterator
from typing import Any

from aiohttp import web

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.maps.actions import best_routes
from nutikas_live.maps.public import may_have_track, race_line
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.teams import Standing
from nutikas_live.rogaine.pages.spectator.history import curves, map_of
from nutikas_live.rogaine.pages.spectator.overview import Overview, board_of, overview_of, recent_overview, shared_json
from nutikas_live.rogaine.public import Board, public_board
from nutikas_live.rogaine.rules import ranking
from nutikas_live.rogaine.rules.course import unmarked_start
from nutikas_live.rogaine.shapes.participant import placed_checkpoints
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.base_map import allow_tiles
from nutikas_live.web.pages import Link, render
from nutikas_live.web.readers import READERS
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/contests/{contest_id}")

_SECRET = N_("The map stays secret until the race is over and the organiser reveals the routes. Come back later.")


def links(tx: Tx, contest_id: str) -> Iterator[Link]:
    board = public_board(tx, contest_id)
    if board.shows_map and (
        not board.reveals_routes or CHECKPOINTS.first(tx, "contest_id = ? AND lat > ''", contest_id)
    ):
        label = N_("Replay on the map") if board.reveals_routes else N_("Live map")
        yield Link(label, f"/contests/{contest_id}/map")


def team_progress(tx: Tx, contest_id: str, team_id: str) -> dict[str, object]:
    board = public_board(tx, contest_id)
    team = board.team_table.get(tx, team_id)
    return {
        "hasTrack": bool(team and race_line(tx, board, team)),
        "hasBestRoute": best_routes.ask(tx, contest_id, team_id) is not None,
    }


def _chosen(request: web.Request, overview: Overview) -> tuple[str, list[Standing]]:
    """The class that is asked for, or else the team's, or else the first that has a team. And its standings."""
    asked = [each.id for each in overview.classes if each.id == request.query.get("class")]
    asked += [each.team.class_id for each in overview.table if each.team.id == request.query.get("team")]
    class_id = next(iter(asked), overview.table[0].team.class_id if overview.table else "")
    chosen = next((each for each in overview.classes if each.id == class_id), None)
    return class_id, ranking.as_listed(overview.table, chosen) if chosen else []


@routes.get("/map", ANYONE)
async def page(request: web.Request, contest_id: str) -> web.Response:
    overview = await recent_overview(request, board_of(request, contest_id))
    class_id, standings = _chosen(request, overview)

    def read(tx: Tx) -> dict[str, Any]:
        board = public_board(tx, contest_id)
        if not board.shows_map:
            raise NotFound(_SECRET)
        course = placed_checkpoints(checkpoints.of_contest(tx, contest_id))
        return {"board": board, "contest": board.contest, "own_map": map_of(tx, board), "course": course}

    async with request.app[READERS].turn():
        shown = await request.app[DB].read(read)
        shown.update(class_id=class_id, standings=standings)
        return allow_tiles(request, render(request, "maps/on_the_map.html", classes=overview.classes, **shown))


def _stops(tx: Tx, board: Board, standing: Standing, placed: dict[str, Checkpoint]) -> list[tuple[int, str]]:
    """The seconds since the start, and the checkpoint."""
    team = standing.team
    if not board.shows_route_of(team):
        return []
    visits = (each for each in board.route(tx, team) if each.counts and each.checkpoint_id in placed)
    stops = [(max(0, each.dt - (team.start_dt or 0)), each.checkpoint_id) for each in visits if not each.is_untimed]
    return [*((0, each) for each in unmarked_start(placed.values(), [at for _, at in stops])), *stops]


@routes.get("/map.json", ANYONE)
async def replay(request: web.Request, contest_id: str) -> web.Response:
    asked = board_of(request, contest_id)
    class_id, standings = _chosen(request, await overview_of(request, asked))

    def read(tx: Tx, board: Board) -> list[dict[str, Any]]:
        if not board.reveals_routes:
            raise NotFound(_SECRET)
        placed = {each.id: each for each in checkpoints.of_contest(tx, contest_id) if each.place}
        by_team = curves(tx, board, (each.team for each in standings))
        return [
            {
                "id": each.team.id,
                "number": each.team.number,
                "name": each.team.name,
                "rank": each.rank,
                "curve": [(dt - (each.team.start_dt or 0), points) for dt, points in by_team[each.team.id]],
                "stops": _stops(tx, board, each, placed),
                "hasTrack": may_have_track(tx, board, each.team),
            }
            for each in standings
        ]

    return await shared_json(request, asked, ("map", class_id, asked.contest.track_revision), read)
