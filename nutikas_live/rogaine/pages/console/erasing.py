"""Finding and erasing a person, and removing a contest's private details."""

from aiohttp import web

from nutikas_live.core.errors import Conflict, Invalid, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import erasing, finding_people, purging
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.limits import MAX_PEOPLE_FOUND
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.erasing import PeopleSearch
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.tasks import WIPER
from nutikas_live.storage import Tx, wiping
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import Routes

people_routes = Routes("/organiser/people")


def _found(tx: Tx, actor: Actor, text: str) -> Variables:
    found = finding_people.search(tx, actor, validate(PeopleSearch, {"q": text, "former": True}))
    contests = CONTESTS.by_key(tx, {each["contestId"] for each in found})
    return {"found": found, "contests": contests, "most": MAX_PEOPLE_FOUND, "is_wiping": bool(wiping.asked(tx))}


@people_routes.get("", OWNER_PAGE)
async def find_a_person(request: web.Request, caller: Actor) -> web.Response:
    form = Form.of(q=request.query.get("q", "").strip())
    return render(
        request, "console/find_person.html", form=form, **await request.app[DB].read(_found, caller, form.get("q"))
    )


@people_routes.post("", OWNER_PAGE)
async def erase_people(request: web.Request, caller: Actor, form: Form) -> web.Response:
    db = request.app[DB]
    if "ask" in form.values:
        return render(request, "console/find_person.html", form=form, **await db.read(_found, caller, form.get("q")))
    try:
        if not (ticked := form.values.getall("person", [])[:MAX_PEOPLE_FOUND]):
            raise Invalid(N_("Tick those whom you want to erase."))
        for each in ticked:  # So that a page which is out of date erases nobody, rather than only some.
            await db.read(finding_people.with_id, caller, each)
        for each in ticked:
            await erasing.erase(db, caller, each)
    except Problem as problem:
        shown = await db.read(_found, caller, form.get("q"))
        return render_refusal(request, "console/find_person.html", form, problem, **shown)
    await request.app[WIPER].wipe()
    return redirect("/organiser/people?done=erased")


def _private(tx: Tx, ctx: PageContext) -> Variables:
    return {"has_private": purging.has_anything(tx, ctx.contest.id), "is_wiping": bool(wiping.asked(tx))}


routes = Console()
page = routes.page("/purge", "console/purge.html", _private)


@page.upload
async def purge(ctx: PageContext, form: Form) -> str:
    if not (ctx.contest.is_closed(int(ctx.app[CLOCK].now())) or form.get("warned")):
        raise Conflict(N_("The contest's close has been moved since you opened the page. Read the warning below."))
    await purging.purge(ctx.app[DB], ctx.actor, ctx.contest.id)
    await ctx.app[WIPER].wipe()
    return "?done=purged"
