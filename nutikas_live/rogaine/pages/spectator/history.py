"""What happened during a race: points over time, and once routes are public, a team's legs."""

from collections.abc import Iterable
from dataclasses import dataclass

from nutikas_live.rogaine.extensions import OWN_MAP
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact, PublicMarking
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.rules.plausibility import metres_apart
from nutikas_live.rogaine.rules.progress import Step, curve
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Split:
    """Times are seconds, since the start and since the marking before. `metres` is the leg as the crow flies.

    A pin punch has no times.
    """

    code: str
    kind: int
    elapsed: int | None
    leg: int | None
    metres: int | None
    score: int
    total: int
    lat: str | None
    lon: str | None


@dataclass(frozen=True, slots=True)
class Spot:
    code: str
    kind: int
    score: int
    lat: str
    lon: str


@dataclass(frozen=True, slots=True)
class Route:
    splits: list[Split]
    unvisited: list[Spot]
    map: object


def curves(tx: Tx, board: Board, teams: Iterable[Team]) -> dict[str, list[Step]]:
    return {team.id: curve(team, _markings(tx, board, team)) for team in teams}


def _markings(tx: Tx, board: Board, team: Team) -> list[PublicMarking]:
    return board.marking_table.where(tx, "team_id = ? ORDER BY seq", team.id)


def map_of(tx: Tx, board: Board) -> object:
    shown = OWN_MAP.gather(tx, board.contest, f"/api/v1/contests/{board.contest.id}") if board.shows_map else []
    return next(iter(shown), None)


def route_of(tx: Tx, board: Board, team: Team) -> Route | None:
    """None while its route is secret. A visit outside the race is no part of one, nor is a time that does not stand."""
    if not board.shows_route_of(team):
        return None
    course = checkpoints.by_id(tx, team.contest_id)
    markings = [
        each
        for each in board.route(tx, team, with_positions=True)
        if each.counts and ((kind := course[each.checkpoint_id].kind) not in TIMED or each.dt == team.time_of(kind))
    ]
    splits: list[Split] = []
    start = last = markings[0].dt if team.start_dt is None and markings else team.start_dt or 0
    previous: Checkpoint | Fact | None = None
    for marking in markings:
        checkpoint = course[marking.checkpoint_id]
        place = checkpoint if checkpoint.lat and checkpoint.lon else marking
        metres = metres_apart(previous, place) if previous else None
        elapsed, since = (None, None) if marking.is_untimed else (marking.dt - start, marking.dt - last)
        last = last if marking.is_untimed else marking.dt
        total = splits[-1].total if splits else 0
        leg = (elapsed, since, None if metres is None else round(metres))
        points = (marking.score, total + marking.score)
        splits.append(Split(checkpoint.code, checkpoint.kind, *leg, *points, place.lat, place.lon))
        previous = place
    visited = {marking.checkpoint_id for marking in markings}
    unvisited = [
        Spot(each.code, each.kind, each.score, each.lat, each.lon)
        for each in course.values()
        if each.lat and each.lon and each.id not in visited
    ]
    return Route(splits, unvisited, map_of(tx, board))
