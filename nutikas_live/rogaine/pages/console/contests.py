"""The organiser's list of contests, making a new one, and bringing back a deleted one."""

from aiohttp import web

from nutikas_live.accounts.store import organisations_of
from nutikas_live.core.errors import Problem, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso, time_zones
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import contest_setup, contests, purging, restores, trash
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.pages.console.page import Variables
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch, OrganiserContestUpsertRequest
from nutikas_live.rogaine.store.contests import organised_by
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import Routes

routes = Routes("/organiser")


def choices(tx: Tx, actor: Actor) -> Variables:
    return {
        "organisations": [(each.id, each.name) for each in organisations_of(tx, actor.user_id)],
        "zones": [(name, name) for name in sorted(time_zones())],
    }


def _new_contest(tx: Tx, actor: Actor) -> Variables:
    return choices(tx, actor) | {"earlier": organised_by(tx, actor.user_id)}


def _create(tx: Tx, actor: Actor, form: Form) -> str:
    reader = FormReader(form, "UTC")
    reader.zone = reader.request(ContestSettingsPatch).time_zone or reader.zone
    opens, closes = reader.time("openFrom"), reader.time("openTo")
    visible = reader.time("visibleFrom") or min(iso(tx.now), opens or iso(tx.now))
    details = reader.request(OrganiserContestUpsertRequest, openFrom=opens, openTo=closes, visibleFrom=visible)
    if details.open_to <= details.open_from:
        raise bad_field("openTo", N_("Must be after the opening."))
    contest_id = contests.create(tx, actor, details, reader.zone, public_entries=True)["id"]
    if template_id := reader.get("template"):
        contest_setup.copy_template(tx, actor, template_id, contest_id)
    return contest_id


@routes.get("", OWNER_PAGE)
async def my_contests(request: web.Request, caller: Actor) -> web.Response:
    def read(tx: Tx) -> Variables:
        own = organised_by(tx, caller.user_id)
        to_purge = {each.id for each in own if each.is_closed(tx.now) and purging.has_anything(tx, each.id)}
        listed = {"contests": own, "deleted": trash.list_all(tx, caller), "to_purge": to_purge}
        return listed | {"restored_from": restores.lately_restored_from(tx)}

    return render(request, "console/contests.html", **await request.app[DB].read(read))


@routes.post("/deleted/{deleted_id}", OWNER_PAGE)
async def bring_back(request: web.Request, caller: Actor, deleted_id: str) -> web.Response:
    await request.app[DB].write(trash.take_out, caller, deleted_id)
    return redirect(f"/organiser/contests/{deleted_id}?done=back")


@routes.get("/new", OWNER_PAGE)
async def new_contest(request: web.Request, caller: Actor) -> web.Response:
    context = await request.app[DB].read(_new_contest, caller)
    zone = context["earlier"][0].time_zone if context["earlier"] else request.app[SETTINGS].time_zone
    form = Form.of(timeZone=zone, template=request.query.get("template"))
    return render(request, "console/new_contest.html", form=form, **context)


@routes.post("/new", OWNER_PAGE)
async def create_contest(request: web.Request, caller: Actor, form: Form) -> web.Response:
    try:
        return redirect(f"/organiser/contests/{await request.app[DB].write(_create, caller, form)}")
    except Problem as problem:
        context = await request.app[DB].read(_new_contest, caller)
        return render_refusal(request, "console/new_contest.html", form, problem, **context)
