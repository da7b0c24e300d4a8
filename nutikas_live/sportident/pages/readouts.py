"""The list of all reads."""

from nutikas_live.core.validation import validate
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import read_lists
from nutikas_live.storage import Tx
from nutikas_live.web.forms import Form


def _list(tx: Tx, ctx: PageContext) -> Variables:
    contest, search = ctx.contest, Form.of(q=ctx.query.get("q", "").strip(), warned=ctx.query.get("warned"))
    warned = read_lists.warned_ids(tx, contest)
    only = read_lists.found_ids(tx, contest.id, search.get("q")) if search.get("q") else None
    if search.get("warned"):
        only = warned if only is None else only & warned
    paging = validate(Paging, {"page": ctx.query.get("page"), "pageSize": 100})
    return {
        "reads": read_lists.page(tx, contest, only, paging, ctx.words.gettext),
        "total": store.readout_count(tx, contest.id),
        "warned": len(warned),
        "search": search,
        "errors": store.clock_errors(tx, contest.id),
    }


routes = Console()
routes.page("/sportident/readouts", "sportident/readouts.html", _list)
