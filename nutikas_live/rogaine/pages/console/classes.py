"""Classes and their rules."""

from collections import Counter

import orjson

from nutikas_live.rogaine.actions import class_rules, classes
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.pages.console import class_form
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.rules.rulebook import Rulebook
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
        "in_words": _in_words(tx, ctx, ctx.subject),
        "unsaved": False,
    }


routes = Console()
class_list = routes.page("/classes", "console/classes.html", _list)
one_class = routes.page("/classes/{class_id}", "console/class.html", _one)


@class_list.action
def add(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    classes.create(tx, ctx.actor, ctx.contest.id, class_form.details(reader))
    return "/classes?done=added"


@one_class.edit(lambda tx, ctx: class_form.shown(ctx.subject), class_form.together)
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
