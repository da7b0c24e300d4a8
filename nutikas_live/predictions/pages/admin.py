"""The admin's pages: templates, their versions, and instances."""

import asyncio
from typing import Any

import orjson
from aiohttp import web

from nutikas_live.accounts.access import ADMIN_PAGE
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Invalid, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, validate
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import instances, templates
from nutikas_live.predictions.model import InstanceStatus
from nutikas_live.predictions.shapes import times, tournament
from nutikas_live.predictions.shapes.errors import BadTournament
from nutikas_live.predictions.shapes.requests import InstanceRequest, PageQuery, TemplateRequest
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import CLOCK, DB, SETTINGS
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES
from nutikas_live.web.edit_forms import OPENED, BothChanged, merged, opened
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal, translator
from nutikas_live.web.routes import Routes

HOME = "/admin/predictions"
VERSION = "/templates/{template_id}/versions/{version_id}"
# A larger document is replaced from a file, since a text box would choke on it.
MAX_EDITED_CHARACTERS = 500_000

routes = Routes(HOME)


class Transition(Model):
    status: InstanceStatus


def _home(tx: Tx) -> dict[str, Any]:
    return {
        "templates": templates.list_all(tx, PageQuery()),
        "instances": instances.list_all(tx, None),
        "pool_counts": dict(tx.rows("SELECT instance_id, count(*) FROM pools GROUP BY instance_id")),
        "transitions": instances.TRANSITIONS,
    }


@routes.get("", ADMIN_PAGE)
async def home(request: web.Request) -> web.Response:
    return render(request, "predictions/admin.html", form=Form(), **await request.app[DB].read(_home))


@routes.post("/templates", ADMIN_PAGE)
async def create_template(request: web.Request, caller: Caller, form: Form) -> web.Response:
    try:
        created = await request.app[DB].write(templates.create, caller.id, validate(TemplateRequest, form.data()))
    except (Invalid, Conflict) as problem:
        return render_refusal(request, "predictions/admin.html", form, problem, **await request.app[DB].read(_home))
    return redirect(f"{HOME}/templates/{created['id']}")


@routes.post("/instances/{instance_id}", ADMIN_PAGE)
async def move_instance(request: web.Request, caller: Caller, instance_id: str, form: Form) -> web.Response:
    await request.app[DB].write(instances.move, caller.id, instance_id, validate(Transition, form.data()).status)
    return redirect(HOME)


def _pretty(json: str) -> str:
    if len(json) > MAX_EDITED_CHARACTERS:
        return ""
    return orjson.dumps(orjson.loads(json), option=orjson.OPT_INDENT_2).decode()


def _example(now: float) -> str:
    next_week = times.stamp((int(now) // 3600 + 7 * 24) * 3_600_000)
    match = {"id": "m1", "phaseId": "final", "kickoffUtc": next_week, "homeTeamId": "a", "awayTeamId": "b"}
    teams = [{"id": "a", "name": "A"}, {"id": "b", "name": "B"}]
    return orjson.dumps({"teams": teams, "phases": [{"id": "final", "name": "Final"}], "matches": [match]}).decode()


def _template(tx: Tx, template_id: str) -> dict[str, Any]:
    return {"subject": templates.find(tx, template_id), "versions": templates.list_versions(tx, template_id)}


@routes.get("/templates/{template_id}", ADMIN_PAGE)
async def show_template(request: web.Request, template_id: str) -> web.Response:
    """A new version starts as a copy of the latest."""
    db = request.app[DB]
    page = await db.read(_template, template_id)
    latest = page["versions"] and await db.read(store.document, page["versions"][-1]["id"])
    form = Form.of(dataJson=_pretty(latest or _example(request.app[CLOCK].now())))
    return render(request, "predictions/admin_template.html", form=form, faults=[], **page)


def _read_tournament(form: Form) -> tournament.Tournament:
    """From the file if one was chosen. That may also hold a whole request, with the data under `dataJson`."""
    try:
        data = orjson.loads(form.files.get("file", b"").removeprefix(b"\xef\xbb\xbf") or form.get("dataJson"))
    except orjson.JSONDecodeError as error:
        raise Invalid(N_("Not valid JSON, on line %(line)s: %(cause)s."), line=error.lineno, cause=error.msg) from None
    if isinstance(data, dict) and "matches" not in data:
        data = data.get("dataJson", data)
    if not isinstance(data, dict):
        raise Invalid(N_("Must be a JSON object."))
    return tournament.check(data)


def _refuse_data(
    request: web.Request, page: str, form: Form, problem: Problem, context: dict[str, Any]
) -> web.Response:
    faults = []
    if isinstance(problem, BadTournament):
        faults = [(error.path, error.text(translator(request))) for error in problem.errors]
        problem = Invalid(N_("Nothing was saved. Correct these faults:"))
    return render_refusal(request, page, form, problem, faults=faults, **context)


@routes.post("/templates/{template_id}/versions", ADMIN_PAGE, body_limit=MAX_UPLOAD_BYTES)
async def create_version(request: web.Request, caller: Caller, template_id: str, form: Form) -> web.Response:
    db = request.app[DB]
    try:
        checked = await asyncio.to_thread(_read_tournament, form)
    except Invalid as problem:
        page = await db.read(_template, template_id)
        return _refuse_data(request, "predictions/admin_template.html", form, problem, page)
    created = await db.write(templates.create_version, caller.id, template_id, checked)
    return redirect(HOME + VERSION.format(template_id=template_id, version_id=created["id"]))


async def _version(request: web.Request, template_id: str, version_id: str) -> dict[str, Any]:
    def read(tx: Tx) -> dict[str, Any]:
        return {
            "subject": templates.find(tx, template_id),
            "version": templates.find_version(tx, template_id, version_id),
            "matches": store.matches(tx, version_id),
        }

    return await request.app[DB].read(read) | {"zone": request.app[SETTINGS].time_zone}


def _draft(tx: Tx, template_id: str, version_id: str) -> Form:
    return Form.of(dataJson=_pretty(store.document(tx, templates.find_version(tx, template_id, version_id).id)))


@routes.get(VERSION, ADMIN_PAGE)
async def show_version(request: web.Request, template_id: str, version_id: str) -> web.Response:
    page = await _version(request, template_id, version_id)
    is_draft, form = page["version"].published_at is None, Form.of(name=page["subject"].name)
    form = opened(await request.app[DB].read(_draft, template_id, version_id)) if is_draft else form
    return render(request, "predictions/admin_version.html", form=form, faults=[], **page)


def _edit_of(posted: Form, stored: Form) -> Form:
    """A chosen file counts as if its text had been typed. Raises `BothChanged`."""
    if not (file := posted.files.get("file")):
        return merged(posted, stored)
    text = file.decode("utf-8-sig", errors="replace")
    wanted = merged(Form.of(opened=posted.get(OPENED), dataJson=text), stored)
    return posted if wanted.get("dataJson") == text else wanted


@routes.post(VERSION, ADMIN_PAGE, body_limit=MAX_UPLOAD_BYTES)
async def update_version(
    request: web.Request, caller: Caller, template_id: str, version_id: str, form: Form
) -> web.Response:
    try:
        wanted = _edit_of(form, await request.app[DB].read(_draft, template_id, version_id))
        checked = await asyncio.to_thread(_read_tournament, wanted)
    except (Invalid, BothChanged) as problem:
        form = problem.form if isinstance(problem, BothChanged) else form
        page = await _version(request, template_id, version_id)
        return _refuse_data(request, "predictions/admin_version.html", form, problem, page)
    await request.app[DB].write(templates.update_version, caller.id, template_id, version_id, checked)
    return redirect(request.path)


@routes.post(VERSION + "/publish", ADMIN_PAGE)
async def publish_version(request: web.Request, caller: Caller, template_id: str, version_id: str) -> web.Response:
    await request.app[DB].write(templates.publish_version, caller.id, template_id, version_id)
    return redirect(request.path.removesuffix("/publish"))


@routes.post(VERSION + "/instances", ADMIN_PAGE)
async def create_instance(
    request: web.Request, caller: Caller, template_id: str, version_id: str, form: Form
) -> web.Response:
    try:
        wanted = validate(InstanceRequest, form.data() | {"templateVersionId": version_id})
        await request.app[DB].write(instances.create, caller.id, template_id, wanted)
    except Invalid as problem:
        page = await _version(request, template_id, version_id)
        return _refuse_data(request, "predictions/admin_version.html", form, problem, page)
    return redirect(HOME)
