"""Organisers' actions on classes."""

from dataclasses import replace

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, permissions, refusals, rescoring
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.limits import MAX_CLASSES
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.shapes.organiser import OrganiserContestClassDetails, class_details
from nutikas_live.rogaine.shapes.requests import OrganiserContestClassUpsertRequest
from nutikas_live.rogaine.store import classes, teams
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.storage import Tx

_REPLACED = ("name", "order_nr", "duration", "max_duration", "over_duration_unit", "over_duration_penalty")


def list_all(tx: Tx, actor: Actor, contest_id: str) -> list[OrganiserContestClassDetails]:
    return [class_details(each) for each in classes.of_contest(tx, permissions.contest(tx, actor, contest_id).id)]


def get(tx: Tx, actor: Actor, class_id: str) -> OrganiserContestClassDetails:
    return class_details(permissions.contest_class(tx, actor, class_id))


def build(class_id: str, contest_id: str, request: OrganiserContestClassUpsertRequest) -> ContestClass:
    return ContestClass(
        class_id,
        contest_id,
        request.name,
        request.order_nr,
        request.duration,
        request.max_duration or None,
        request.over_duration_unit,
        request.over_duration_penalty,
    )


def create(
    tx: Tx, actor: Actor, contest_id: str, request: OrganiserContestClassUpsertRequest
) -> OrganiserContestClassDetails:
    return add(tx, actor, build(new_id(), contest_id, request))


def add(tx: Tx, actor: Actor, new: ContestClass) -> OrganiserContestClassDetails:
    """`new` may be a copy of another class, with its rules."""
    if CLASSES.count(tx, "contest_id = ?", permissions.contest(tx, actor, new.contest_id).id) >= MAX_CLASSES:
        raise Conflict(N_("A contest has a limit of %(limit)s classes."), limit=MAX_CLASSES)
    begin_change(tx, new.contest_id, structure=True)
    CLASSES.insert(tx, replace(new, podium_from=None, podium_revision=0))
    audit.record(tx, actor, new.contest_id, "class.create", None, class_details(new))
    return class_details(new)


def update(
    tx: Tx, actor: Actor, class_id: str, request: OrganiserContestClassUpsertRequest
) -> OrganiserContestClassDetails:
    old = permissions.contest_class(tx, actor, class_id)
    begin_change(tx, old.contest_id, structure=True)
    new = build(class_id, old.contest_id, request)
    CLASSES.update(tx, new, only=_REPLACED)
    audit.record(tx, actor, old.contest_id, "class.update", class_details(old), class_details(new))
    rescoring.follow(tx, actor, new.contest_id, teams.ids(tx, new.contest_id, class_id))
    return class_details(new)


def delete(tx: Tx, actor: Actor, class_id: str) -> None:
    old = permissions.contest_class(tx, actor, class_id)
    refusals.refuse_dependants({refusals.TEAMS: len(teams.ids(tx, old.contest_id, class_id))})
    begin_change(tx, old.contest_id, structure=True)
    CLASSES.delete(tx, class_id)
    audit.record(tx, actor, old.contest_id, "class.delete", class_details(old), None)
