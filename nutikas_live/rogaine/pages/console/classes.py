"""Classes, their rules, and their mass starts."""

from collections import Counter

import orjson

from nutikas_live.rogaine.actions import class_rules, classes, officiating
from nutikas_live.rogaine.model import ContestClass, Status
from nutikas_live.rogaine.pages.console import class_form
from nutikas_live.rogaine.pages.console.page import Page, PageContext, Variables
from nutikas_live.rogaine.rules.judge import Rulebook
from nutikas_live.rogaine.shapes.requests import MassStartRequest
from nutikas_live.rogaine.shapes.rules_in_words import RulesInWords, in_words
from nutikas_live.rogaine.store import checkpoints, teams
from nutikas_live.rogaine.store.classes import of_contest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form


def _list(tx: Tx, ctx: PageContext) -> Variables:
    listed = of_contest(tx, ctx.contest.id)
    order = max((each.order_nr for each in listed), default=0) + 1
    return {
        "classes": listed,
        "sizes": Counter(team.class_id for team in teams.of_contest(tx, ctx.contest.id)),
        "add": Form.of(orderNr=order, overDurationPenalty=1, overDurationUnit=1),
    }


def _in_words(tx: Tx, ctx: PageContext, contest_class: ContestClass) -> RulesInWords:
    return in_words(Rulebook(ctx.contest, contest_class, checkpoints.by_id(tx, ctx.contest.id)), ctx.words)


def _one(tx: Tx, ctx: PageContext) -> Variables:
    return {
        "rules": ctx.subject,
        "presets": class_form.PRESETS,
        "save": class_form.shown(ctx.subject),
        "in_words": _in_words(tx, ctx, ctx.subject),
        "unsaved": False,
    }


def _start_list(tx: Tx, ctx: PageContext) -> Variables:
    waiting = [team for team in teams.of_class(tx, ctx.subject) if team.start_dt is None]
    form = Form()
    form.values.extend([("present", team.id) for team in waiting if team.set_status in (None, Status.NOT_COMPETING)])
    return {"rules": ctx.subject, "waiting": waiting, "start": form}


class_list = Page("/classes", "classes", _list)
one_class = Page("/classes/{class_id}", "class", _one)
mass_start = Page("/classes/{class_id}/start", "mass_start", _start_list)


@class_list.action
def add(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    classes.create(tx, ctx.actor, ctx.contest.id, class_form.details(reader))
    return "/classes?done=added"


@one_class.action
def save(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    details, rules = class_form.read(tx, ctx.contest.id, reader)
    classes.update(tx, ctx.actor, ctx.subject.id, details)
    class_rules.replace(tx, ctx.actor, ctx.subject.id, rules)
    return f"/classes/{ctx.subject.id}?done=saved"


@one_class.preview
def preview(tx: Tx, ctx: PageContext, reader: FormReader) -> Variables:
    class_form.apply_preset(reader.form, reader.get("preview"), checkpoints.of_contest(tx, ctx.contest.id))
    details, rules = class_form.read(tx, ctx.contest.id, reader)
    draft = classes.build(ctx.subject.id, ctx.contest.id, details)
    draft.rules_json = orjson.dumps(rules.as_sent()).decode()
    return {"in_words": _in_words(tx, ctx, draft), "unsaved": True}


@one_class.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    classes.delete(tx, ctx.actor, ctx.subject.id)
    return "/classes?done=deleted"


@mass_start.action
def start(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """Only ticked teams start: one that entered after the list was opened has not been seen at the line."""
    present = set(reader.form.values.getall("present", []))
    absent = [team.id for team in teams.of_class(tx, ctx.subject) if team.id not in present]
    request = reader.request(MassStartRequest, dt=reader.time("dt"), **{"except": absent})
    officiating.mass_start(tx, ctx.actor, ctx.subject.id, request)
    return "/live?done=started"
