"""Choosing a file, previewing it, and importing it. The preview's form carries the file, so the server keeps none."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from aiohttp import web

from nutikas_live.core.errors import Problem
from nutikas_live.core.validation import validate
from nutikas_live.formats.decoding import CODE_PAGES
from nutikas_live.formats.reading import texts
from nutikas_live.office.actions import import_checkpoints, import_teams
from nutikas_live.office.actions.file_transfers import FILE_TRANSFERS
from nutikas_live.office.actions.import_checkpoints import CheckpointPlan
from nutikas_live.office.actions.import_teams import TeamPlan
from nutikas_live.office.files import course_columns, entry_columns
from nutikas_live.office.shapes import LIKE, CheckpointOptions, TeamOptions
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.pages.console.audit import FIELDS
from nutikas_live.rogaine.store import classes, teams
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal, translator
from nutikas_live.web.routes import Routes
from nutikas_live.web.uploads import FORM_BYTES, kept_file

routes = Routes("/organiser/contests/{contest_id}/import")

_ROWS_SHOWN = 300
_CHANGES_SHOWN = 2000
_CLASSES_SHOWN = 60
_ENCODINGS = ("utf-8", "utf-16", *CODE_PAGES, "shift_jis", "gb18030")


@dataclass(frozen=True, slots=True)
class Subject:
    name: str
    template: str
    roles: Mapping[str, str]


_CHECKPOINTS = Subject("check-points", "office/import_checkpoints.html", course_columns.LABELS)
_TEAMS = Subject("teams", "office/import_teams.html", entry_columns.LABELS)


def _context(request: web.Request, actor: Actor, contest_id: str) -> dict[str, Any]:
    db = request.app[DB]
    contest, own = db.peek(permissions.contest, actor, contest_id), db.peek(classes.of_contest, contest_id)
    context = {"contest": contest, "zone": contest.time_zone, "classes": own}
    return context | {"encodings": _ENCODINGS, "like": LIKE, "plan": None}


@routes.get("/check-points", OWNER_PAGE)
async def choose_checkpoints(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    return render(request, _CHECKPOINTS.template, form=Form(), **_context(request, caller, contest_id))


@routes.get("/teams", OWNER_PAGE)
async def choose_teams(request: web.Request, caller: Actor, contest_id: str) -> web.Response:
    return render(request, _TEAMS.template, form=Form(), **_context(request, caller, contest_id))


@routes.post("/check-points", OWNER_PAGE, body_limit=FORM_BYTES)
async def send_checkpoints(request: web.Request, caller: Actor, contest_id: str, form: Form) -> web.Response:
    return await _send(request, caller, contest_id, form, _CHECKPOINTS)


@routes.post("/teams", OWNER_PAGE, body_limit=FORM_BYTES)
async def send_teams(request: web.Request, caller: Actor, contest_id: str, form: Form) -> web.Response:
    return await _send(request, caller, contest_id, form, _TEAMS)


def _table(form: Form) -> str:
    return "|".join(form.get(name) for name in ("encoding", "sheet", "headerRow"))


def _wishes(form: Form) -> dict[str, object]:
    """Columns were chosen for one encoding, sheet and header, and mean nothing under another."""
    same_table = form.get("table") == _table(form)
    same_sheet = form.get("table").rpartition("|")[0] == _table(form).rpartition("|")[0]
    chosen = zip(form.values.getall("className", []), form.values.getall("classChoice", []), strict=False)
    return {
        "encoding": form.get("encoding"),
        "sheet": form.get("sheet"),
        "headerRow": form.get("headerRow") if same_sheet else "",
        "columns": ",".join([*form.values.getall("column", []), ""]) if same_table else "",
        "points": form.get("fixed") if form.get("points") == "fixed" else form.get("points"),
        "existing": form.get("existing"),
        "crs": form.get("crs"),
        "classes": {name: choice for name, choice in chosen if choice},
    }


def _fingerprint(form: Form) -> str:
    return hashlib.sha256(repr(_wishes(form)).encode()).hexdigest()


async def _send(request: web.Request, actor: Actor, contest_id: str, form: Form, subject: Subject) -> web.Response:
    context, transfers = _context(request, actor, contest_id), request.app[FILE_TRANSFERS]
    if pressed := form.get("otherEncoding"):
        form.values["encoding"] = pressed
    if not form.get("existing"):
        form.values["existing"] = "keep" if request.app[DB].peek(teams.any_started, contest_id) else "update"
    # Only what has been previewed is stored: after a change of choices, the button shows the new preview first.
    confirmed = bool(form.get("confirm")) and form.get("seen") == _fingerprint(form)
    wishes = _wishes(form) | {"dryRun": not confirmed}
    plan: CheckpointPlan | TeamPlan
    try:
        data = kept_file(form)
        if subject is _TEAMS:
            plan = await transfers.teams(actor, contest_id, data, validate(TeamOptions, wishes))
        else:
            plan = await transfers.checkpoints(actor, contest_id, data, validate(CheckpointOptions, wishes))
    except Problem as problem:
        return render_refusal(request, subject.template, form, problem, **context)
    if confirmed and not plan.errors:
        done = {"imported": subject.name, "created": len(plan.created), "updated": len(plan.updated)}
        return redirect(f"/organiser/contests/{contest_id}/files?{urlencode(done)}")
    return render(request, subject.template, **context | _preview(request, plan, form), roles=subject.roles)


def _preview(request: web.Request, plan: CheckpointPlan | TeamPlan, sent: Form) -> dict[str, Any]:
    """The new form holds how the file was read, exactly as the browser will send it back if nothing is touched."""
    reading = plan.reading
    form = Form.of(
        kept=sent.get("kept"),
        encoding=sent.get("encoding") if reading.encoding else "",
        sheet=reading.sheet if len(reading.sheets) > 1 else "",
        headerRow=reading.header_row if reading.columns and reading.format != "geojson" else "",
        points=sent.get("points") or ("" if isinstance(plan, TeamPlan) else "tens"),
        existing=sent.get("existing"),
        crs=sent.get("crs") if reading.in_grid else "",
        fixed=sent.get("fixed") or "1",
    )
    form.values["table"] = _table(form)
    form.values.extend([("column", column.role) for column in reading.columns])
    choices = dict(zip(sent.values.getall("className", []), sent.values.getall("classChoice", []), strict=False))
    foreign = list(plan.foreign_classes.items())[:_CLASSES_SHOWN] if isinstance(plan, TeamPlan) else []
    for name, _ in foreign:
        form.values.extend([("className", name), ("classChoice", choices.get(name, ""))])
    form.values["seen"] = _fingerprint(form)
    # What is replaced comes first, and gets more room.
    steps: list[Any] = list(plan.steps)
    steps.sort(key=lambda step: (step[1] in (None, step[2]), step[1] is not None, step[2].id not in plan.kept))
    shown = steps[: max(_ROWS_SHOWN, min(len(plan.updated), _CHANGES_SHOWN))]
    return {
        "plan": plan,
        "form": form,
        "summary": plan.summary(stored=False),
        "items": import_teams.items(plan, shown)
        if isinstance(plan, TeamPlan)
        else import_checkpoints.items(plan, shown),
        "started": {old.id for _, old, _ in shown if isinstance(old, Team) and old.start_dt is not None},
        "detailed": {
            row.row
            for row, _, new in shown
            if isinstance(plan, TeamPlan) and any(each.has_details for each in new.people)
        },
        "fields": FIELDS,
        "errors": texts(plan.errors, translator(request)),
        # The warning of a guessed encoding has a panel of its own.
        "warnings": texts([each for each in plan.warnings if each != reading.encoding_warning], translator(request)),
        "foreign_classes": [(name, len(rows), choices.get(name, "")) for name, rows in foreign],
        "asked_again": bool(sent.get("confirm")) and not plan.errors,
    }
