"""A contest's leaderboard and its projector screen. The server renders them, and their scripts keep them moving."""

import asyncio
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any
from urllib.parse import urlencode

import orjson
from aiohttp import web
from markupsafe import Markup

from nutikas_live.accounts.access import visitor
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.extensions import CONTEST_LINKS
from nutikas_live.rogaine.model.teams import Standing
from nutikas_live.rogaine.pages.spectator.history import curves
from nutikas_live.rogaine.pages.spectator.overview import Overview, board_of, recent_overview, shared_json
from nutikas_live.rogaine.pages.spectator.tables import (
    ROWS,
    Sections,
    View,
    draw_expected,
    draw_tables,
    sections_of,
    view_of,
)
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.shapes.public import result_row
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.forms import is_personal
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import HTML, PAGE_CACHING, Link, html, language_of
from nutikas_live.web.qr import qr_svg
from nutikas_live.web.readers import READERS
from nutikas_live.web.routes import ANYONE, Routes

# The leaderboard, the projector screen and the embedded board, as they were last drawn.
PAGES = web.AppKey("spectator_pages", LatestCache[Prepared])
SCREEN_ROWS = 10
# The script reads these from the rows, or works them out.
_IN_THE_ROWS = {"id", "name", "memberNames", "rank"}

routes = Routes("/contests/{contest_id}")

_qr_code = lru_cache(maxsize=16)(qr_svg)


def add_caches(app: web.Application) -> None:
    app[PAGES], app[ROWS] = LatestCache(size=64), LatestCache(size=16)


def links_of(request: web.Request, contest_id: str) -> list[Link]:
    """What other features add to the contest's page."""
    return request.app[DB].recall(CONTEST_LINKS.gather, contest_id)


def _beyond_the_row(standing: Standing) -> dict[str, object]:
    return {key: value for key, value in result_row(standing).items() if key not in _IN_THE_ROWS}


async def _start(request: web.Request, overview: Overview, sections: Sections) -> Markup | None:
    """With the rows, this is a snapshot, so the socket need not send one. A page that lacks some rows has none."""
    listed = [standing for _, standings in sections for standing in standings]
    if len(listed) < len(overview.table):
        return None
    teams = await request.app[READERS].gather(map(_beyond_the_row, listed))
    start = {"seq": overview.seq, "data": {**overview.header, "teams": teams, "markings": overview.markings}}
    return Markup(orjson.dumps(start).replace(b"<", b"\\u003c").decode())


async def draw_page(
    request: web.Request, name: str, board: Board, overview: Overview, view: View, **more: Any
) -> Prepared:
    readers = request.app[READERS]
    async with readers.turn():
        sections = await sections_of(request, overview, view)
        more["tables"] = await draw_tables(request, board, overview, sections, view.category)
        more["start"] = await _start(request, overview, sections)
        if name == "leaderboard":
            more["expected"] = await draw_expected(request, board, overview, view)
        await readers.give_way()
        more |= {"board": board, "contest": board.contest, "overview": overview, "view": view}
        text = html(request, f"spectator/{name}.html", **more)
        page = await asyncio.to_thread(lambda: Prepared(text.encode(), HTML))
        await page.encoded_for(request)
        return page


async def leaderboard_page(
    request: web.Request,
    board: Board,
    overview: Overview,
    links: Sequence[Link],
    signed_in: bool = False,
    **context: Any,
) -> web.Response:
    """All who are not signed in to an account, and search for nothing, share one page for a second."""
    view = view_of(request, overview)
    choices = {"class": view.class_id, "category": view.category, "q": view.search}
    query = urlencode({name: value for name, value in choices.items() if value})
    address = f"/contests/{board.contest.id}" + (query and f"?{query}")
    draw = partial(
        draw_page, request, "leaderboard", board, overview, view, links=links, page_address=address, **context
    )
    if view.search or signed_in:
        page = await draw()
    else:
        version = overview.seq, board.now, [(link.label, link.path) for link in links]
        page = await request.app[PAGES].get((address, language_of(request), is_personal(request)), version, draw)
    return await page.response(request, PAGE_CACHING)


@routes.get("", ANYONE)
async def leaderboard(request: web.Request, contest_id: str) -> web.Response:
    await request.app[READERS].give_way()
    board = board_of(request, contest_id)
    overview, links = await recent_overview(request, board), links_of(request, contest_id)
    return await leaderboard_page(request, board, overview, links, signed_in=visitor(request) is not None)


async def screen_page(request: web.Request, board: Board, overview: Overview, address: str) -> web.Response:
    """It names no user, so all share it for a second. `address` is the site's, for the QR code."""
    chosen, contest_id = view_of(request, overview), board.contest.id
    first = chosen.class_id or next((standing.team.class_id for standing in overview.table), "")
    shown = View(first, chosen.category, rows=SCREEN_ROWS)

    async def draw() -> Prepared:
        qr, site = _qr_code(f"{address}/contests/{contest_id}"), address.partition("://")[2]
        return await draw_page(request, "screen", board, overview, shown, qr=qr, site=site)

    key = "screen", contest_id, shown, address, language_of(request), is_personal(request)
    return await (await request.app[PAGES].get(key, (overview.seq, board.now), draw)).response(request, PAGE_CACHING)


@routes.get("/screen", ANYONE)
async def screen(request: web.Request, contest_id: str) -> web.Response:
    board = board_of(request, contest_id)
    return await screen_page(request, board, await recent_overview(request, board), public_url(request))


def _replay(tx: Tx, board: Board) -> dict[str, Any]:
    if not board.contest.is_closed(board.now):
        raise NotFound(N_("The replay is ready once the contest has closed."))
    teams = board.team_table.where(tx, "contest_id = ? ORDER BY number", board.contest.id)
    return {"curves": curves(tx, board, filter(board.lists, teams))}


@routes.get("/replay.json", ANYONE)
async def replay(request: web.Request, contest_id: str) -> web.Response:
    return await shared_json(request, board_of(request, contest_id), None, _replay)
