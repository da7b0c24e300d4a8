"""The public's pages for paper: the results and the start list."""

import asyncio
from collections.abc import Callable
from typing import Any

from aiohttp import web
from markupsafe import Markup
from pydantic import Field

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model
from nutikas_live.office.actions.file_transfers import PUBLIC_FILE_QUEUE, public_results
from nutikas_live.rogaine.public import public_board, public_edition
from nutikas_live.rogaine.shapes.public import class_by_class
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import language_of, render, template
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/contests/{contest_id}")

TABLES = web.AppKey("printed_tables", LatestCache[Markup])


class ListOptions(Model):
    """With `apart`, each class begins a sheet."""

    class_id: str | None = Field(default=None, alias="class")
    apart: bool = False


async def _page(
    request: web.Request,
    contest_id: str,
    options: ListOptions,
    names: tuple[str, str],
    read: Callable[[Tx], dict[str, Any]],
) -> web.Response:
    """`names` are the templates of the page and of its tables, which all its readers share."""
    db = request.app[DB]
    board = db.peek(public_board, contest_id)
    classes = db.peek(board.classes)
    if options.class_id not in (None, *(each.id for each in classes)):
        raise NotFound(N_("This contest has no such class."))

    async def load() -> Markup:
        async with request.app[PUBLIC_FILE_QUEUE].slot():
            return Markup(await asyncio.to_thread(template(request, names[1]).render, await db.read(read)))

    key = contest_id, names, options.class_id, language_of(request)
    tables = await request.app[TABLES].get(key, db.recall(public_edition, contest_id), load)
    form = Form.of(**{"class": options.class_id, "apart": "on" if options.apart else ""})
    return render(request, names[0], contest=board.contest, classes=classes, tables=tables, form=form)


@routes.get("/print", ANYONE)
async def results(request: web.Request, contest_id: str, query: ListOptions) -> web.Response:
    def read(tx: Tx) -> dict[str, Any]:
        return {"results": public_results(tx, contest_id), "class_id": query.class_id}

    return await _page(request, contest_id, query, ("office/results.html", "office/result_tables.html"), read)


@routes.get("/entries", ANYONE)
async def start_list(request: web.Request, contest_id: str, query: ListOptions) -> web.Response:
    def read(tx: Tx) -> dict[str, Any]:
        board = public_board(tx, contest_id)
        entries = (each for each in board.entries(tx) if query.class_id in (None, each["contestClassId"]))
        return {"contest": board.contest, "lists": class_by_class(entries)}

    return await _page(request, contest_id, query, ("office/entries.html", "console/start_tables.html"), read)
