"""Imports and downloads from end to end. Files are read and written in the worker, outside transactions."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from aiohttp import web

from nutikas_live.core.validation import local
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.office.actions import import_checkpoints, import_teams
from nutikas_live.office.actions.import_checkpoints import CheckpointPlan
from nutikas_live.office.actions.import_teams import TeamPlan
from nutikas_live.office.files import organiser_exports
from nutikas_live.office.files.courses import read_checkpoints
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.files.iof_results import federation_xml
from nutikas_live.office.files.people_lists import PeopleList, people_csv, people_xlsx
from nutikas_live.office.files.results import Results
from nutikas_live.office.shapes import CheckpointOptions, TeamOptions
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import TIMED, Contest
from nutikas_live.rogaine.public import Board, public_board, true_board
from nutikas_live.rogaine.store import checkpoints, classes, people
from nutikas_live.rogaine.store.markings import MARKINGS
from nutikas_live.storage import Database, Tx


def _results(tx: Tx, board: Board, with_splits: bool) -> Results:
    contest_id, by_class = board.contest.id, board.by_class(tx)
    splits: dict[str, list[tuple[int | None, str]]] = defaultdict(list)
    if with_splits and board.reveals_routes:
        course = checkpoints.by_id(tx, contest_id)
        shown = {each.team.id for _, table in by_class for each in table if board.shows_route_of(each.team)}
        # Routes are never revealed on a frozen board, so these are the public's markings too.
        for marking in MARKINGS.where(tx, "contest_id = ? ORDER BY dt, seq", contest_id):
            checkpoint = course[marking.checkpoint_id]
            if marking.team_id in shown and marking.counts and checkpoint.kind not in TIMED:
                route = splits[marking.team_id]
                if not (marking.card and route and route[-1][1] == checkpoint.code):  # A team-mate's punch.
                    route.append((None if marking.is_untimed else marking.dt, checkpoint.code))
    listed = board.people(tx, (each.team for _, table in by_class for each in table))
    return Results(board.contest, board.now, board.moment, board.frozen, board.closed, by_class, listed, splits)


def public_results(tx: Tx, contest_id: str, with_splits: bool = False) -> Results:
    return _results(tx, public_board(tx, contest_id), with_splits)


def _true_results(tx: Tx, contest_id: str, with_splits: bool = False) -> Results:
    """Of every entry, with its people's private details, and whatever the freeze."""
    return _results(tx, true_board(tx, contest_id), with_splits)


def _for_a_federation(tx: Tx, contest_id: str) -> PeopleList:
    return PeopleList(_true_results(tx, contest_id))


def _all_about_people(tx: Tx, contest_id: str) -> PeopleList:
    return PeopleList(_true_results(tx, contest_id), people.registrations(tx, contest_id))


# A file's name, how its rows are loaded, and how they are written.
_DOWNLOADS: dict[str, tuple[Callable[[Tx, str], Any], Callable[[Contest, Any, str], bytes]]] = {
    "check-points.csv": (checkpoints.of_contest, organiser_exports.checkpoints_csv),
    "check-points.gpx": (checkpoints.of_contest, organiser_exports.checkpoints_gpx),
    "teams.csv": (organiser_exports.team_rows, organiser_exports.teams_csv),
    "markings.csv": (organiser_exports.marking_rows, organiser_exports.markings_csv),
    "people.csv": (_all_about_people, people_csv),
    "people.xlsx": (_all_about_people, people_xlsx),
    "federation.csv": (_for_a_federation, people_csv),
    "federation.xlsx": (_for_a_federation, people_xlsx),
    "federation.xml": (partial(_true_results, with_splits=True), federation_xml),
}
DOWNLOADS = tuple(_DOWNLOADS)


def _known_before_reading(tx: Tx, actor: Actor, contest_id: str) -> tuple[list[str], date]:
    today = local(tx.now, permissions.contest(tx, actor, contest_id).time_zone).date()
    return [each.name for each in classes.of_contest(tx, contest_id)], today


@dataclass(frozen=True, slots=True)
class FileTransfers:
    """An import stores nothing if it is a dry run or if the plan that it returns has errors."""

    db: Database
    queue: FileQueue

    async def checkpoints(
        self, actor: Actor, contest_id: str, data: bytes, options: CheckpointOptions
    ) -> CheckpointPlan:
        async with self.queue.slot():
            reading = await in_process(read_checkpoints, data, options)
            plan = await self.db.read(import_checkpoints.plan, actor, contest_id, reading, options)
            if options.dry_run or plan.errors:
                return plan
            return await self.db.write(import_checkpoints.store, actor, contest_id, reading, options)

    async def teams(self, actor: Actor, contest_id: str, data: bytes, options: TeamOptions) -> TeamPlan:
        async with self.queue.slot():
            class_names, today = await self.db.read(_known_before_reading, actor, contest_id)
            reading = await in_process(read_teams, data, options, class_names, today)
            plan = await self.db.read(import_teams.plan, actor, contest_id, reading, options)
            if options.dry_run or plan.errors:
                return plan
            return await self.db.write(import_teams.store, actor, contest_id, plan, options)

    async def export(self, actor: Actor, contest_id: str, name: str, separator: str) -> tuple[bytes, str]:
        """The file, and its contest's name."""
        load, write = _DOWNLOADS[name]
        async with self.queue.slot():
            contest, rows = await self.db.read(
                lambda tx: (permissions.contest(tx, actor, contest_id), load(tx, contest_id))
            )
            return await in_process(write, contest, rows, separator), contest.name


FILE_TRANSFERS = web.AppKey("file_transfers", FileTransfers)
# The public has a queue of its own, so that no crowd of downloads keeps an organiser's import waiting.
PUBLIC_FILE_QUEUE = web.AppKey("public_file_queue", FileQueue)
