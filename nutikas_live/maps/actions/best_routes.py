"""A team's route beside the best one found for the same distance. It is looked for in the child process, once."""

import hashlib
from dataclasses import dataclass

import orjson

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.maps.rules.best_route import Question, best_found
from nutikas_live.maps.shapes.tracks import BestRoute, RouteSummary
from nutikas_live.maps.store import tracks
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules.course import unmarked_start
from nutikas_live.rogaine.shapes.participant import placed_checkpoints
from nutikas_live.storage import Database, Tx


@dataclass(frozen=True, slots=True)
class Asked:
    course: list[Checkpoint]
    question: Question
    key: str
    kept: list[int] | None

    def summary(self, route: list[int]) -> RouteSummary:
        return {
            "metres": round(self.question.length(route)),
            "score": self.question.worth(route),
            "checkPoints": placed_checkpoints(self.course[each] for each in route),
        }


def ask(tx: Tx, contest_id: str, team_id: str) -> Asked | None:
    """None while routes are secret, and for a team whose route cannot be measured."""
    board = public_board(tx, contest_id)
    team = board.team_table.get(tx, team_id)
    if not (team and team.contest_id == contest_id and board.shows_route_of(team)):
        return None
    _, state = load_team(tx, team_id)
    course = sorted((each for each in state.course.by_id.values() if each.place), key=lambda each: each.id)
    numbers = {each.id: number for number, each in enumerate(course)}
    visits = [each.checkpoint_id for each in board.route(tx, team) if each.counts]
    visits[:0] = unmarked_start(course, visits)
    if len(set(visits)) < 3 or not numbers.keys() >= set(visits):
        return None
    points = [state.rulebook.first_visit(each.id).points for each in course]
    question = Question([each.place for each in course if each.place], points, [numbers[each] for each in visits])
    key = hashlib.sha256(orjson.dumps(question)).hexdigest()
    return Asked(course, question, key, tracks.kept_route(tx, team_id, key))


async def compare(db: Database, queue: FileQueue, contest_id: str, team_id: str) -> BestRoute:
    if (asked := await db.read(ask, contest_id, team_id)) is None:
        raise NotFound(N_("The team has no route to compare."))
    if (route := asked.kept) is None:
        async with queue.slot():
            route = await in_process(best_found, asked.question)
        await db.write(tracks.keep_route, team_id, asked.key, route)
    return {"own": asked.summary(list(asked.question.own)), "bestFound": asked.summary(route)}
