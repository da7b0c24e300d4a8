"""Importing a file of read-outs. The preview's form carries the file, so the server keeps none."""

from typing import Any

from aiohttp import web

from nutikas_live.core.errors import Problem
from nutikas_live.rogaine.access import FILE_QUEUE, OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.sportident.actions.import_readouts import take
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal, translator
from nutikas_live.web.routes import Routes
from nutikas_live.web.uploads import FORM_BYTES, kept_file

routes = Routes("/organiser/contests/{contest_id}/sportident/import")

_TEMPLATE = "sportident/import.html"
_ROWS_SHOWN = 300


def _context(request: web.Request, actor: Actor, contest_id: str) -> dict[str, Any]:
    contest = request.app[DB].peek(permissions.contest, actor, contest_id)
    return {"contest": contest, "zone": contest.time_zone, "home": f"/organiser/contests/{contest_id}", "plan": None}


@routes.get("", OWNER_PAGE)
async def choose(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    return render(request, _TEMPLATE, form=Form(), **_context(request, caller, contest_id))


@routes.post("", OWNER_PAGE, body_limit=FORM_BYTES)
async def send(request: web.Request, caller: Actor, contest_id: str, form: Form) -> web.Response:
    context, confirmed = _context(request, caller, contest_id), bool(form.get("confirm"))
    try:
        plan = await take(
            request.app[DB],
            request.app[FILE_QUEUE],
            caller,
            contest_id,
            kept_file(form),
            translator(request),
            dry_run=not confirmed,
        )
    except Problem as problem:
        return render_refusal(request, _TEMPLATE, form, problem, **context)
    if confirmed:
        return redirect(f"{context['home']}/sportident/readouts?done=reads")
    items = sorted(plan["items"], key=lambda item: (item["change"] != "created", not item["warnings"]))
    context.update(plan=plan, items=items[:_ROWS_SHOWN])
    return render(request, _TEMPLATE, form=form, **context)
