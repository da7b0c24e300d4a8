"""The live board alone, for a frame on a club's own site. It is the only page that may be framed."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Annotated, Literal

from aiohttp import web
from pydantic import Field

from nutikas_live.core.errors import NotFound, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.search import search_key
from nutikas_live.core.validation import Model, validate
from nutikas_live.rogaine.limits import MAX_TEAMS
from nutikas_live.rogaine.pages.spectator.leaderboard import PAGES, draw_page
from nutikas_live.rogaine.pages.spectator.overview import Overview, board_of, recent_overview
from nutikas_live.rogaine.pages.spectator.tables import View
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.shapes.requests import Category
from nutikas_live.web.headers import allow_framing
from nutikas_live.web.pages import PAGE_CACHING, PAGE_LANGUAGE, language_of, render, translator
from nutikas_live.web.routes import ANYONE, Routes

# A frame has no button to reload it with, so a refusal tries again by itself.
RETRY_SECONDS = 60

# The server reads its database, and a relay its copy of the frames.
ReadStandings = Callable[[], Awaitable[tuple[Board, Overview]]]

routes = Routes("/contests/{contest_id}")


class EmbedOptions(Model):
    """`class` is an id or a name."""

    class_id: Annotated[str, Field(max_length=128)] = Field(default="", alias="class")
    category: Category | None = None
    rows: Annotated[int, Field(ge=1, le=MAX_TEAMS)] | None = None
    theme: Literal["light", "dark", "auto"] = "light"
    language: Literal["en", "et"] | None = None


def _class_id(overview: Overview, wanted: str) -> str:
    for same in (str.strip, search_key):
        for each in overview.classes:
            if same(wanted) in (each.id, same(each.name)):
                return each.id
    raise NotFound(N_("This contest has no such class."))


async def _board(request: web.Request, read: ReadStandings, options: EmbedOptions) -> web.Response:
    try:
        board, overview = await read()
    except NotFound:
        raise NotFound(N_("The leaderboard shows here once the contest is public.")) from None
    view = View(options.class_id and _class_id(overview, options.class_id), options.category or "", rows=options.rows)
    draw = partial(draw_page, request, "embed", board, overview, view, theme=options.theme, refusal=None)
    key = "embed", board.contest.id, view, options.theme, language_of(request)
    return await (await request.app[PAGES].get(key, (overview.seq, board.now), draw)).response(request, PAGE_CACHING)


async def embedded_page(request: web.Request, read: ReadStandings) -> web.Response:
    """A refusal is framed too: the usual error page would leave the browser's own complaint in the club's page."""
    request[PAGE_LANGUAGE], options = request.query.get("language", ""), EmbedOptions()
    try:
        options = validate(EmbedOptions, dict(request.query))
        response = await _board(request, read, options)
    except Problem as problem:
        refusal = problem.text(translator(request))
        response = render(request, "spectator/embed.html", status=problem.status, refusal=refusal, theme=options.theme)
        response.headers.update({**problem.headers, "Refresh": str(RETRY_SECONDS)})
    allow_framing(response)
    return response


@routes.get("/embed", ANYONE)
async def embed(request: web.Request, contest_id: str) -> web.Response:
    async def read() -> tuple[Board, Overview]:
        board = board_of(request, contest_id)
        return board, await recent_overview(request, board)

    return await embedded_page(request, read)
