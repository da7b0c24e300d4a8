"""A contest's leaderboard and its projector screen. The server renders them, and their scripts keep them moving."""

import unicodedata
from dataclasses import dataclass
from typing import Any

from aiohttp import web
from markupsafe import Markup

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.extensions import EXTENSIONS
from nutikas_live.rogaine.model import ContestClass, Standing, Team
from nutikas_live.rogaine.pages.spectator.history import curves
from nutikas_live.rogaine.pages.spectator.overview import Overview, board_of, overview_of, shared_json
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.rules.lateness import late_penalty
from nutikas_live.rogaine.rules.ranking import as_listed
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import language_of, render
from nutikas_live.web.qr import qr_svg
from nutikas_live.web.routes import ANYONE, Routes

TABLES = web.AppKey("spectator_tables", LatestCache[Markup])
# How far behind shared HTML may be, before the page's script takes it over.
CLOCK_SECONDS = 5
# Longer tables are not drawn again for every scan, or a crowd's page loads would hold up the scans themselves.
LONG_TABLE = 200
SCREEN_ROWS = 10
MAX_SEARCH = 100

routes = Routes("/contests/{contest_id}")


@dataclass(frozen=True, slots=True)
class View:
    """What a link chooses. An unknown class or category is ignored, and a search spans all classes."""

    class_id: str = ""
    category: str = ""
    search: str = ""
    rows: int | None = None


def _view(request: web.Request, overview: Overview) -> View:
    class_id, category = request.query.get("class", ""), request.query.get("category", "")
    search = "".join(filter(str.isprintable, request.query.get("q", "")[:MAX_SEARCH])).strip()
    known = any(each.id == class_id for each in overview.classes)
    return View(class_id if known and not search else "", category if category in overview.categories else "", search)


def _folded(text: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFD", text.lower()) if not unicodedata.combining(letter))


def _matches(team: Team, search: str) -> bool:
    """As `matcher` in static/js/spectator/view.js."""
    text = _folded(f"{team.name} {team.member_names}")
    return all(word in text or word == str(team.number) for word in _folded(search).split())


def _sections(overview: Overview, view: View) -> list[tuple[ContestClass, list[Standing]]]:
    table = overview.table
    if view.category:
        table = [standing for standing in table if view.category in standing.category_ranks]
    if view.search:
        table = [standing for standing in table if _matches(standing.team, view.search)]
    classes = [each for each in overview.classes if view.class_id in ("", each.id)]
    sections = [(each, as_listed(table, each)[: view.rows]) for each in classes]
    return [section for section in sections if section[1] or not (view.category or view.search)]


async def _tables(request: web.Request, board: Board, overview: Overview, view: View) -> Markup:
    """The rows are nearly all of a page's cost, and the same for all who read one language."""
    moment = board.moment

    async def draw() -> Markup:
        context: dict[str, Any] = {
            "sections": _sections(overview, view),
            "category": view.category,
            "clock_time": moment,
        }
        return Markup(render(request, "spectator/tables.html", late_penalty=late_penalty, **context).text)

    if view.search:
        return await draw()
    key = (board.contest.id, view, language_of(request))
    racing = board.contest.is_open(board.now) and not board.frozen
    state = (board.structure_revision,) if racing and len(overview.table) > LONG_TABLE else board.seq
    return await request.app[TABLES].get(key, (state, moment // CLOCK_SECONDS), draw)


async def _page(
    request: web.Request, name: str, board: Board, overview: Overview, shown: View, **more: Any
) -> web.Response:
    more |= {"board": board, "contest": board.contest, "overview": overview}
    return render(request, f"spectator/{name}.html", tables=await _tables(request, board, overview, shown), **more)


@routes.get("", ANYONE)
async def leaderboard(request: web.Request, contest_id: str) -> web.Response:
    board = board_of(request, contest_id)
    overview = await overview_of(request, board)
    view = _view(request, overview)
    providers = request.app[EXTENSIONS].contest_links
    links = await request.app[DB].read(lambda tx: [link for provide in providers for link in provide(tx, contest_id)])
    return await _page(request, "leaderboard", board, overview, view, view=view, links=links)


@routes.get("/screen", ANYONE)
async def screen(request: web.Request, contest_id: str) -> web.Response:
    board = board_of(request, contest_id)
    overview = await overview_of(request, board)
    chosen = _view(request, overview)
    first = chosen.class_id or next((standing.team.class_id for standing in overview.table), "")
    shown, address = View(first, chosen.category, rows=SCREEN_ROWS), public_url(request)
    qr, site = qr_svg(f"{address}/contests/{contest_id}"), address.partition("://")[2]
    return await _page(request, "screen", board, overview, shown, rows=SCREEN_ROWS, qr=qr, site=site)


def _replay(tx: Tx, board: Board) -> dict[str, Any]:
    if not board.contest.is_closed(board.now):
        raise NotFound(N_("The replay is ready once the contest has closed."))
    teams = board.team_table.where(tx, "contest_id = ? ORDER BY number", board.contest.id)
    return {"curves": curves(tx, board, filter(board.lists, teams))}


@routes.get("/replay.json", ANYONE)
async def replay(request: web.Request, contest_id: str) -> web.Response:
    return await shared_json(request, board_of(request, contest_id), None, _replay)
