"""Pages made for paper: QR sheets, join slips and the results."""

import asyncio
import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, TypeVar

from aiohttp import web
from markupsafe import Markup
from pydantic import Field

from nutikas_live.core.validation import Model
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.file_transfers import FILE_TRANSFERS, PUBLIC_FILE_QUEUE
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.files.cells import folded
from nutikas_live.rogaine.files.qr_codes import draw
from nutikas_live.rogaine.files.results import public_results
from nutikas_live.rogaine.files.worker import in_process
from nutikas_live.rogaine.pages.participant.entering import join_link
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules.course import link_path
from nutikas_live.rogaine.store import checkpoints, classes, teams
from nutikas_live.web.app_keys import DB
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url, reach
from nutikas_live.web.pages import language_of, render, template
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/organiser/contests/{contest_id}")
public = Routes("/contests/{contest_id}")

TABLES = web.AppKey("printed_results", LatestCache[Markup])

# One print job. It fills whole pages in every layout.
CODES_IN_A_BATCH = 240

T = TypeVar("T")


class Batch(Model):
    batch: Annotated[int, Field(ge=1)] = 1


class SheetOptions(Batch):
    per_page: Literal["1", "2", "6"] = "2"
    content: Literal["link", "text"] = "link"
    codes: str = ""


class SlipOptions(Batch):
    numbers: str = ""


def _named(everything: Sequence[T], names: str, name_of: Callable[[T], object]) -> Sequence[T]:
    wanted = {folded(name) for name in (names, *re.split(r"[,;]", names), *re.split(r"[,;\s]", names))} - {""}
    return [each for each in everything if folded(str(name_of(each))) in wanted] if wanted else everything


async def _with_codes(
    request: web.Request, chosen: Sequence[T], batch: int, text: Callable[[T], str]
) -> dict[str, Any]:
    starts = range(0, len(chosen), CODES_IN_A_BATCH)
    batch = max(1, min(batch, len(starts)))
    part = chosen[(batch - 1) * CODES_IN_A_BATCH : batch * CODES_IN_A_BATCH]
    async with request.app[FILE_TRANSFERS].queue.slot():
        pictures = await in_process(draw, [text(each) for each in part]) if part else []
    return {
        "cards": list(zip(part, pictures, strict=True)),
        "batch": batch,
        "batches": [(start + 1, min(start + CODES_IN_A_BATCH, len(chosen))) for start in starts],
        "address": public_url(request),
        "reach": reach(public_url(request)),
    }


def _unstored(response: web.Response) -> web.Response:
    """These pages hold every secret of a race, and are often opened on a borrowed computer."""
    response.headers["Cache-Control"] = "no-store"
    return response


@routes.get("/qr-sheets", OWNER_PAGE)
async def qr_sheets(request: web.Request, caller: Actor, contest_id: str, query: SheetOptions) -> web.Response:
    db, address = request.app[DB], public_url(request)
    course = await db.read(checkpoints.of_contest, contest_id)
    chosen = _named(course, query.codes, lambda each: each.code)
    as_links = query.content == "link"
    context = await _with_codes(
        request,
        chosen,
        query.batch,
        lambda each: address + link_path(each.cpid, each.contest_id) if as_links else each.cpid,
    )
    form = Form.of(perPage=query.per_page, content=query.content, codes=query.codes)
    contest = db.peek(permissions.contest, caller, contest_id)
    return _unstored(render(request, "files/qr_sheets.html", contest=contest, form=form, **context))


@routes.get("/join-slips", OWNER_PAGE)
async def join_slips(request: web.Request, caller: Actor, contest_id: str, query: SlipOptions) -> web.Response:
    db, address = request.app[DB], public_url(request)
    entered, own = await db.read(lambda tx: (teams.of_contest(tx, contest_id), classes.of_contest(tx, contest_id)))
    chosen = _named(entered, query.numbers, lambda team: team.number)
    context = await _with_codes(request, chosen, query.batch, lambda team: join_link(address, team.join_code))
    context |= {"class_names": {each.id: each.name for each in own}, "form": Form.of(numbers=query.numbers)}
    contest = db.peek(permissions.contest, caller, contest_id)
    return _unstored(render(request, "files/join_slips.html", contest=contest, **context))


@public.get("/print", ANYONE)
async def printable_results(request: web.Request, contest_id: str) -> web.Response:
    db, language = request.app[DB], language_of(request)
    tables = template(request, "files/result_tables.html")

    async def load() -> Markup:
        async with request.app[PUBLIC_FILE_QUEUE].slot():
            return Markup(await asyncio.to_thread(tables.render, results=await db.read(public_results, contest_id)))

    board = db.peek(public_board, contest_id)
    rendered = await request.app[TABLES].get((contest_id, language), board.seq, load)
    return render(request, "files/results.html", contest=board.contest, tables=rendered)
