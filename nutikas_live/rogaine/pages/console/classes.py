"""Classes, their rules, and their mass starts."""

from collections import Counter

import orjson

from nutikas_live.rogaine.actions import class_rules, classes, officiating
from nutikas_live.rogaine.model import ContestClass, Status
from nutikas_live.rogaine.pages.console import class_form
from nutikas_live.rogaine.pages.console.page import Context, Desk, Page
from nutikas_live.rogaine.rules.judge import Rulebook
from nutikas_live.rogaine.shapes.requests import MassStartRequest
from nutikas_live.rogaine.shapes.rules_in_words import RulesInWords, in_words
from nutikas_live.rogaine.store import checkpoints, teams
from nutikas_live.rogaine.store.classes import of_contest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import Typed
from nutikas_live.web.forms import Form


def _list(tx: Tx, desk: Desk) -> Context:
    listed = of_contest(tx, desk.contest.id)
    order = max((each.order_nr for each in listed), default=0) + 1
    return {
        "classes": listed,
        "sizes": Counter(team.class_id for team in teams.of_contest(tx, desk.contest.id)),
        "add": Form.of(orderNr=order, overDurationPenalty=1, overDurationUnit=1),
    }


def _in_words(tx: Tx, desk: Desk, contest_class: ContestClass) -> RulesInWords:
    return in_words(Rulebook(desk.contest, contest_class, checkpoints.by_id(tx, desk.contest.id)), desk.words)


def _one(tx: Tx, desk: Desk) -> Context:
    return {
        "rules": desk.subject,
        "presets": class_form.PRESETS,
        "save": class_form.shown(desk.subject),
        "in_words": _in_words(tx, desk, desk.subject),
        "unsaved": False,
    }


def _start_list(tx: Tx, desk: Desk) -> Context:
    waiting = [team for team in classes.teams_in(tx, desk.subject) if team.start_dt is None]
    form = Form()
    form.values.extend([("present", team.id) for team in waiting if team.set_status in (None, Status.NOT_COMPETING)])
    return {"rules": desk.subject, "waiting": waiting, "start": form}


class_list = Page("/classes", "classes", _list)
one_class = Page("/classes/{class_id}", "class", _one)
mass_start = Page("/classes/{class_id}/start", "mass_start", _start_list)


@class_list.action
def add(tx: Tx, desk: Desk, typed: Typed) -> str:
    classes.create(tx, desk.actor, desk.contest.id, class_form.details(typed))
    return "/classes?done=added"


@one_class.action
def save(tx: Tx, desk: Desk, typed: Typed) -> str:
    details, rules = class_form.read(tx, desk.contest.id, typed)
    classes.update(tx, desk.actor, desk.subject.id, details)
    class_rules.replace(tx, desk.actor, desk.subject.id, rules)
    return f"/classes/{desk.subject.id}?done=saved"


@one_class.preview
def preview(tx: Tx, desk: Desk, typed: Typed) -> Context:
    class_form.apply_preset(typed.form, typed.get("preview"), checkpoints.of_contest(tx, desk.contest.id))
    details, rules = class_form.read(tx, desk.contest.id, typed)
    draft = classes.build(desk.subject.id, desk.contest.id, details)
    draft.rules_json = orjson.dumps(rules.as_sent()).decode()
    return {"in_words": _in_words(tx, desk, draft), "unsaved": True}


@one_class.action
def delete(tx: Tx, desk: Desk, typed: Typed) -> str:
    classes.delete(tx, desk.actor, desk.subject.id)
    return "/classes?done=deleted"


@mass_start.action
def start(tx: Tx, desk: Desk, typed: Typed) -> str:
    """Only ticked teams start: one that entered after the list was opened has not been seen at the line."""
    present = set(typed.form.values.getall("present", []))
    absent = [team.id for team in classes.teams_in(tx, desk.subject) if team.id not in present]
    request = typed.request(MassStartRequest, dt=typed.time("dt"), **{"except": absent})
    officiating.mass_start(tx, desk.actor, desk.subject.id, request)
    return "/live?done=started"
