"""Pages made for paper: QR sheets, join slips and diplomas."""

import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, TypeVar

from aiohttp import web
from pydantic import Field

from nutikas_live.core.validation import Model
from nutikas_live.formats.cells import folded
from nutikas_live.formats.worker import in_process
from nutikas_live.office.files.results import clubs_and_countries
from nutikas_live.rogaine.access import FILE_QUEUE, OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.pages.console.results import Podium
from nutikas_live.rogaine.pages.participant.entering import join_link
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.course import link_path
from nutikas_live.rogaine.rules.ranking import finishers
from nutikas_live.rogaine.store import checkpoints, classes, teams
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.origin import public_url, reach
from nutikas_live.web.pages import render
from nutikas_live.web.qr import qr_svgs
from nutikas_live.web.routes import Routes

routes = Routes("/organiser/contests/{contest_id}")

# One print job. It fills whole pages in every layout.
PRINTS_IN_A_BATCH = 240

T = TypeVar("T")


class Batch(Model):
    batch: Annotated[int, Field(ge=1)] = 1


class SheetOptions(Batch):
    per_page: Literal["1", "2", "6"] = "2"
    content: Literal["link", "text"] = "link"
    codes: str = ""


class SlipOptions(Batch):
    numbers: str = ""


class DiplomaOptions(Batch):
    """`places` is 0 for every finisher. `plain` is for paper that has its own decoration."""

    class_id: str | None = Field(default=None, alias="class")
    category: str = ""
    places: Annotated[int, Field(ge=0)] = 3
    each: Literal["team", "member"] = "team"
    title: Annotated[str, Field(max_length=40)] = ""
    text: Annotated[str, Field(max_length=2 * 400)] = ""  # A browser counts a line break as one, and sends two.
    signed: Annotated[str, Field(max_length=80)] = ""
    plain: bool = False


def _named(everything: Sequence[T], names: str, name_of: Callable[[T], object]) -> Sequence[T]:
    wanted = {folded(name) for name in (names, *re.split(r"[,;]", names), *re.split(r"[,;\s]", names))} - {""}
    return [each for each in everything if folded(str(name_of(each))) in wanted] if wanted else everything


def _in_batches(prints: Sequence[object], batch: int) -> dict[str, Any]:
    starts = range(0, len(prints), PRINTS_IN_A_BATCH)
    batch = max(1, min(batch, len(starts)))
    return {
        "prints": prints[(batch - 1) * PRINTS_IN_A_BATCH : batch * PRINTS_IN_A_BATCH],
        "batch": batch,
        "batches": [(start + 1, min(start + PRINTS_IN_A_BATCH, len(prints))) for start in starts],
    }


async def _with_codes(
    request: web.Request, chosen: Sequence[T], batch: int, text: Callable[[T], str]
) -> dict[str, Any]:
    context = _in_batches(chosen, batch)
    part = context["prints"]
    async with request.app[FILE_QUEUE].slot():
        pictures = await in_process(qr_svgs, [text(each) for each in part]) if part else []
    address = public_url(request)
    return context | {"prints": list(zip(part, pictures, strict=True)), "address": address, "reach": reach(address)}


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
    return render(request, "office/qr_sheets.html", contest=contest, form=form, **context)


@routes.get("/join-slips", OWNER_PAGE)
async def join_slips(request: web.Request, caller: Actor, contest_id: str, query: SlipOptions) -> web.Response:
    db, address = request.app[DB], public_url(request)
    entered, own = await db.read(lambda tx: (teams.of_contest(tx, contest_id), classes.of_contest(tx, contest_id)))
    chosen = _named(entered, query.numbers, lambda team: team.number)
    context = await _with_codes(request, chosen, query.batch, lambda team: join_link(address, team.join_code))
    context |= {"class_names": {each.id: each.name for each in own}, "form": Form.of(numbers=query.numbers)}
    contest = db.peek(permissions.contest, caller, contest_id)
    return render(request, "office/join_slips.html", contest=contest, **context)


def _awards(tx: Tx, actor: Actor, contest_id: str, options: DiplomaOptions) -> dict[str, Any]:
    """From the true standings, so that they can be printed while the public's are frozen."""
    contest = permissions.contest(tx, actor, contest_id)
    board = true_board(tx, contest_id)
    tables = board.by_class(tx)
    chosen = [(rules, table) for rules, table in tables if options.class_id in (None, rules.id)]
    podium = Podium(category=options.category, places=options.places or None)
    called = [each for rules, table in chosen for each in podium.called(finishers(table, rules))]
    people = board.people(tx, (standing.team for _, standing in called))
    awards = []
    for rank, standing in called:
        own = people[standing.team.id]
        members = [(each.name, [each]) for each in own if options.each == "member" and not each.is_erased]
        awards += [(rank, standing, name, clubs_and_countries(whose)) for name, whose in members or [("", own)]]
    awarded = {standing.team.class_id for _, standing in called}
    return {
        "contest": contest,
        "classes": [rules for rules, _ in tables],
        "categories": sorted({name for _, table in tables for each in table for name in each.category_ranks}),
        "undecided": [rules.name for rules, _ in chosen if rules.id in awarded and not rules.podium_decided(tx.now)],
        "awards": awards,
    }


@routes.get("/diplomas", OWNER_PAGE)
async def diplomas(request: web.Request, caller: Actor, contest_id: str, query: DiplomaOptions) -> web.Response:
    context = await request.app[DB].read(_awards, caller, contest_id, query)
    form = Form.of(**query.model_dump(by_alias=True) | {"plain": "on" if query.plain else ""})
    context |= _in_batches(context.pop("awards"), query.batch)
    return render(request, "office/diplomas.html", form=form, **context)
