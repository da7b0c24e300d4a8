"""The class tables of the leaderboard and the screen. A row is drawn once, for all who read one language."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from aiohttp import web
from markupsafe import Markup

from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing
from nutikas_live.rogaine.pages.spectator.overview import Overview
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.rules.lateness import late_penalty
from nutikas_live.rogaine.rules.ranking import as_listed
from nutikas_live.rogaine.shapes.public import Entry, class_by_class
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.pages import language_of, template
from nutikas_live.web.readers import READERS

# How far behind the clocks in shared rows may be, before the page's script takes them over.
CLOCK_SECONDS = 5
MAX_SEARCH = 100
# The contest's page lists this many of the teams that are yet to start, and links to the whole list.
ENTRIES_SHOWN = 1000

Sections = list[tuple[ContestClass, list[Standing]]]


@dataclass(frozen=True, slots=True)
class View:
    """What a link chooses. An unknown class or category is ignored, and a search spans all classes."""

    class_id: str = ""
    category: str = ""
    search: str = ""
    rows: int | None = None


@dataclass(slots=True)
class Rows:
    """The rows that have been drawn so far, by team."""

    moment: int
    drawn: dict[str, Markup] = field(default_factory=dict)


ROWS = web.AppKey("spectator_rows", LatestCache[Rows])


def view_of(request: web.Request, overview: Overview) -> View:
    class_id, category = request.query.get("class", ""), request.query.get("category", "")
    search = "".join(filter(str.isprintable, request.query.get("q", "")[:MAX_SEARCH])).strip()
    known = any(each.id == class_id for each in overview.classes)
    return View(class_id if known and not search else "", category if category in overview.categories else "", search)


@lru_cache(maxsize=16_384)
def _searched_text(name: str, member_names: str) -> str:
    return search_key(f"{name} {member_names}")


def _matches(words: set[str], number: int, name: str, member_names: str) -> bool:
    """As `matcher` in static/js/spectator/view.js."""
    return finds(words, _searched_text(name, member_names), number)


async def sections_of(request: web.Request, overview: Overview, view: View) -> Sections:
    table = overview.table
    if view.category:
        table = [standing for standing in table if view.category in standing.category_ranks]
    if view.search:
        words = search_words(view.search)
        found = await request.app[READERS].gather(
            _matches(words, each.team.number, each.team.name, each.team.member_names) for each in table
        )
        table = [standing for standing, matches in zip(table, found, strict=True) if matches]
    classes = [each for each in overview.classes if view.class_id in ("", each.id)]
    sections = [(each, as_listed(table, each)[: view.rows]) for each in classes]
    return [section for section in sections if section[1] or not (view.category or view.search)]


async def draw_tables(
    request: web.Request, board: Board, overview: Overview, sections: Sections, category: str
) -> Markup:
    async def begin() -> Rows:
        return Rows(board.moment)

    key = board.contest.id, category, language_of(request)
    rows = await request.app[ROWS].get(key, (overview.seq, board.moment // CLOCK_SECONDS), begin)
    macros: Any = template(request, "spectator/pieces.html").module
    zone = board.contest.time_zone

    def draw_missing() -> Iterator[None]:
        for _, standings in sections:
            for each in standings:
                if each.team.id not in rows.drawn:
                    rows.drawn[each.team.id] = macros.listed_row(each, category, rows.moment, zone, late_penalty)
                    yield

    readers = request.app[READERS]
    await readers.gather(draw_missing())
    context = {"sections": sections, "rows": rows.drawn, "category": category, "clock_time": board.moment}
    return Markup("".join(await readers.gather(template(request, "spectator/tables.html").generate(context))))


async def draw_expected(request: web.Request, board: Board, overview: Overview, view: View) -> Markup:
    """Rows that the view leaves out are hidden, so that the page's script can bring them back."""
    words = search_words(view.search)

    def is_shown(entry: Entry) -> bool:
        in_view = view.class_id in ("", entry["contestClassId"]) and view.category in ("", *entry["categories"])
        return in_view and _matches(words, entry["number"], entry["name"], entry["memberNames"])

    if not overview.expected:
        return Markup()
    listed = overview.expected[:ENTRIES_SHOWN]
    context = {"contest": board.contest, "entries": listed, "groups": class_by_class(listed)}
    shown = {entry["id"] for entry in listed if is_shown(entry)}
    pieces = template(request, "spectator/expected.html").generate(context, shown=shown, total=len(overview.expected))
    return Markup("".join(await request.app[READERS].gather(pieces)))
