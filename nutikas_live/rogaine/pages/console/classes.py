"""Classes, and their mass starts."""

from collections import Counter

from nutikas_live.i18n import N_
from nutikas_live.rogaine.actions import classes, officiating
from nutikas_live.rogaine.model import ContestClass, Status
from nutikas_live.rogaine.pages.console.page import Context, Desk, Page
from nutikas_live.rogaine.shapes.requests import MassStartRequest, OrganiserContestClassUpsertRequest
from nutikas_live.rogaine.store import teams
from nutikas_live.rogaine.store.classes import of_contest
from nutikas_live.storage import Tx
from nutikas_live.web.forms import Form
from nutikas_live.web.typed import Typed, shown_duration, shown_minutes


def _request(typed: Typed) -> OrganiserContestClassUpsertRequest:
    duration = typed.duration("duration")
    if duration == 0:
        typed.refuse("duration", N_("Must not be 0."))
    return typed.request(
        OrganiserContestClassUpsertRequest,
        duration=duration,
        maxDuration=typed.duration("maxDuration"),
        overDurationUnit=typed.seconds("overDurationUnit", 60) or 0,
    )


def _list(tx: Tx, desk: Desk) -> Context:
    listed = of_contest(tx, desk.contest.id)
    order = max((each.order_nr for each in listed), default=0) + 1
    return {
        "classes": listed,
        "sizes": Counter(team.class_id for team in teams.of_contest(tx, desk.contest.id)),
        "add": Form.of(orderNr=order, overDurationPenalty=1, overDurationUnit=1),
    }


def _one(tx: Tx, desk: Desk) -> Context:
    rules: ContestClass = desk.subject
    form = Form.of(
        name=rules.name,
        orderNr=rules.order_nr,
        overDurationPenalty=rules.over_duration_penalty,
        overDurationUnit=shown_minutes(rules.over_duration_unit),
        **shown_duration("duration", rules.duration),
        **shown_duration("maxDuration", rules.max_duration),
    )
    return {"rules": rules, "save": form}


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
    classes.create(tx, desk.actor, desk.contest.id, _request(typed))
    return "/classes?done=added"


@one_class.action
def save(tx: Tx, desk: Desk, typed: Typed) -> str:
    classes.update(tx, desk.actor, desk.subject.id, _request(typed), rescore=True)
    return "/classes?done=saved"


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
