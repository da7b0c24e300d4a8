"""Routes for importing and exporting."""

import asyncio
from collections.abc import Callable
from typing import Any

from aiohttp import web

from nutikas_live.formats.worker import in_process
from nutikas_live.office import shapes
from nutikas_live.office.actions import import_checkpoints, import_teams
from nutikas_live.office.actions.file_transfers import FILE_TRANSFERS, PUBLIC_FILE_QUEUE, public_results
from nutikas_live.office.files.iof_results import results_xml, routegadget_xml
from nutikas_live.office.files.results import Results, results_csv, results_xlsx
from nutikas_live.rogaine.access import FILE_QUEUE, OWNER, SIGN_RECEIPT
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.scan_files import ScanFiles
from nutikas_live.rogaine.public import public_board, public_edition
from nutikas_live.rogaine.shapes.requests import Trial
from nutikas_live.rogaine.shapes.scan_file import ScanImport
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES, Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.downloads import CONTENT_TYPES, as_attachment, download
from nutikas_live.web.routes import ANYONE, Routes
from nutikas_live.web.uploads import UPLOAD, uploaded

public = Routes("/api/v1/contests/{contest_id}", tag="Contests")
organiser = Routes("/api/v1/organiser/contests/{contest_id}", tag="Organiser: files")
of_team = Routes("/api/v1/organiser/teams/{team_id}", tag="Organiser: files")

EXPORTS = web.AppKey("exports", LatestCache[Prepared])


def _file_reply(extension: str) -> dict[str, Any]:
    found = {"description": "The file", "content": {CONTENT_TYPES[extension].partition(";")[0]: {}}}
    return {"responses": {"200": found, "304": {"description": "Unchanged since the `If-None-Match` tag"}}}


@organiser.post("/check-points/import", OWNER, body_limit=MAX_UPLOAD_BYTES, openapi=UPLOAD)
async def import_check_points(
    request: web.Request, caller: Actor, contest_id: str, query: shapes.CheckpointOptions
) -> shapes.CheckPointImport:
    """Import checkpoints

    From IOF XML CourseData, Purple Pen, GPX, KML, KMZ, GeoJSON, CSV or xlsx. Updates by code and keeps QR texts.
    All or nothing.
    """
    plan = await request.app[FILE_TRANSFERS].checkpoints(caller, contest_id, await uploaded(request), query)
    plan.refuse_errors()
    return import_checkpoints.reply(plan, stored=not query.dry_run)


@organiser.post("/teams/import", OWNER, body_limit=MAX_UPLOAD_BYTES, openapi=UPLOAD)
async def import_entries(
    request: web.Request, caller: Actor, contest_id: str, query: shapes.TeamOptions
) -> shapes.TeamImport:
    """Import teams

    From CSV, xlsx or an IOF XML EntryList or StartList. Teams match by number, else by name and members.
    All or nothing.
    """
    plan = await request.app[FILE_TRANSFERS].teams(caller, contest_id, await uploaded(request), query)
    plan.refuse_errors()
    return await asyncio.to_thread(import_teams.reply, plan, stored=not query.dry_run)


@of_team.post("/scans/import", OWNER, body_limit=MAX_UPLOAD_BYTES, openapi=UPLOAD)
async def import_scans(request: web.Request, caller: Actor, team_id: str, query: Trial) -> ScanImport:
    """Import the file of scans that a phone has saved

    It is taken after the finish and the close too. Scans that the team already has change nothing.
    """
    app, data = request.app, await uploaded(request)
    files = ScanFiles(app[DB], app[FILE_QUEUE], app[SIGN_RECEIPT])
    return await files.take(caller, team_id, data, str, dry_run=query.dry_run)


async def _download(request: web.Request, actor: Actor, contest_id: str, name: str, separator: str) -> web.Response:
    return download(*await request.app[FILE_TRANSFERS].export(actor, contest_id, name, separator), name)


@organiser.get("/check-points.csv", OWNER, openapi=_file_reply("csv"))
async def check_points_csv(
    request: web.Request, caller: Actor, contest_id: str, query: shapes.CsvOptions
) -> web.Response:
    """Checkpoints with their QR texts, as CSV that imports back unchanged"""
    return await _download(request, caller, contest_id, "check-points.csv", query.separator)


@organiser.get("/check-points.gpx", OWNER, openapi=_file_reply("gpx"))
async def check_points_gpx(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    """Checkpoints that have a position, as GPX waypoints"""
    return await _download(request, caller, contest_id, "check-points.gpx", "")


@organiser.get("/teams.csv", OWNER, openapi=_file_reply("csv"))
async def teams_csv(request: web.Request, caller: Actor, contest_id: str, query: shapes.CsvOptions) -> web.Response:
    """Teams with their join codes, as CSV"""
    return await _download(request, caller, contest_id, "teams.csv", query.separator)


@organiser.get("/markings.csv", OWNER, openapi=_file_reply("csv"))
async def markings_csv(request: web.Request, caller: Actor, contest_id: str, query: shapes.CsvOptions) -> web.Response:
    """All markings by time, as CSV"""
    return await _download(request, caller, contest_id, "markings.csv", query.separator)


@organiser.get("/people.csv", OWNER, openapi=_file_reply("csv"))
async def people_csv(request: web.Request, caller: Actor, contest_id: str, query: shapes.CsvOptions) -> web.Response:
    """A row for each person, with contact details and the desk's notes, as CSV that imports back unchanged"""
    return await _download(request, caller, contest_id, "people.csv", query.separator)


@organiser.get("/people.xlsx", OWNER, openapi=_file_reply("xlsx"))
async def people_xlsx(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    """The same list of people as a workbook"""
    return await _download(request, caller, contest_id, "people.xlsx", "")


@organiser.get("/federation.csv", OWNER, openapi=_file_reply("csv"))
async def federation_csv(
    request: web.Request, caller: Actor, contest_id: str, query: shapes.CsvOptions
) -> web.Response:
    """Each person's result, sex, birth and federation number, but no contact details, as CSV"""
    return await _download(request, caller, contest_id, "federation.csv", query.separator)


@organiser.get("/federation.xlsx", OWNER, openapi=_file_reply("xlsx"))
async def federation_xlsx(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    """The same results for a federation as a workbook"""
    return await _download(request, caller, contest_id, "federation.xlsx", "")


@organiser.get("/federation.xml", OWNER, openapi=_file_reply("xml"))
async def federation_xml(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    """An IOF XML 3.0 ResultList with each person's sex, birth and federation number"""
    return await _download(request, caller, contest_id, "federation.xml", "")


async def _results(
    request: web.Request,
    contest_id: str,
    name: str,
    write: Callable[[Results, shapes.ResultOptions], bytes],
    options: shapes.ResultOptions,
) -> web.Response:
    db, extension = request.app[DB], name.rpartition(".")[2]

    async def load() -> Prepared:
        async with request.app[PUBLIC_FILE_QUEUE].slot():
            results = await db.read(public_results, contest_id, with_splits=extension == "xml")
            return await asyncio.to_thread(
                Prepared, await in_process(write, results, options), CONTENT_TYPES[extension]
            )

    board, edition = db.peek(public_board, contest_id), db.recall(public_edition, contest_id)
    prepared = await request.app[EXPORTS].get((contest_id, name, options), edition, load)
    return as_attachment(await prepared.response(request), board.contest.name, name)


@public.get("/results.csv", ANYONE, openapi=_file_reply("csv"))
async def get_results_csv(request: web.Request, contest_id: str, query: shapes.ResultOptions) -> web.Response:
    """The standings as CSV"""
    return await _results(request, contest_id, "results.csv", results_csv, query)


@public.get("/results.xlsx", ANYONE, openapi=_file_reply("xlsx"))
async def get_results_xlsx(request: web.Request, contest_id: str, query: shapes.Language) -> web.Response:
    """The standings as a workbook with a sheet for each class"""
    options = shapes.ResultOptions(language=query.language)
    return await _results(request, contest_id, "results.xlsx", results_xlsx, options)


@public.get("/results.xml", ANYONE, openapi=_file_reply("xml"))
async def get_results_xml(request: web.Request, contest_id: str) -> web.Response:
    """The standings as an IOF XML 3.0 ResultList

    It has splits once the contest has closed and reveals its routes.
    """
    return await _results(request, contest_id, "results.xml", results_xml, shapes.ResultOptions())


@public.get("/results-routegadget.xml", ANYONE, openapi=_file_reply("xml"))
async def get_results_for_routegadget(request: web.Request, contest_id: str) -> web.Response:
    """The same ResultList as RouteGadget reads it

    Each team is one PersonResult, and its splits have no status.
    """
    return await _results(request, contest_id, "results-routegadget.xml", routegadget_xml, shapes.ResultOptions())
