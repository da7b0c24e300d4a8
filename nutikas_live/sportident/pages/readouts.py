"""The list of all reads."""

from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.rules.numbers import card_number
from nutikas_live.rogaine.shapes.organiser import paged
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import readouts
from nutikas_live.storage import Tx
from nutikas_live.web.forms import Form


def _is_found(read: readouts.Read, query: str) -> bool:
    team = read.team
    if card_number(query) == read.readout.card:
        return True
    return team is not None and finds(search_words(query), search_key(f"{team.name} {team.member_names}"), team.number)


def _list(tx: Tx, ctx: PageContext) -> Variables:
    everything = readouts.list_all(tx, ctx.actor, ctx.contest.id, ctx.words.gettext)
    search = Form.of(q=ctx.query.get("q", "").strip(), warned=ctx.query.get("warned"))
    found = [
        each
        for each in everything
        if (each.warnings or not search.get("warned")) and (not search.get("q") or _is_found(each, search.get("q")))
    ]
    paging = validate(Paging, {"page": ctx.query.get("page"), "pageSize": 100})
    return {
        "reads": paged(found[paging.offset : paging.offset + paging.size], paging, len(found)),
        "total": len(everything),
        "warned": sum(bool(each.warnings) for each in everything),
        "search": search,
        "errors": store.stations(tx, ctx.contest.id).errors,
    }


routes = Console()
routes.page("/sportident/readouts", "sportident/readouts.html", _list)
