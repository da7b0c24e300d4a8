"""Organisers' actions on checkpoints."""

from collections.abc import Collection

from nutikas_live.core.errors import Conflict, Invalid, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, class_rules, permissions, refusals, rescoring
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import CHECKPOINT_DELETED, CHECKPOINTS_CHANGED
from nutikas_live.rogaine.limits import MAX_CHECKPOINTS
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint
from nutikas_live.rogaine.rules.course import in_course_order
from nutikas_live.rogaine.shapes.organiser import OrganiserCheckPointDetails, checkpoint_details
from nutikas_live.rogaine.shapes.requests import OrganiserCheckPointUpsertRequest
from nutikas_live.rogaine.store import checkpoints, facts
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.rogaine.store.markings import MARKINGS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

# Not its contest: writing that, even unchanged, makes SQLite look through all the contest's facts.
_REPLACED = ("cpid", "code", "kind", "score", "lat", "lon", "at_base")
_VISITS = "contest_id = ? AND checkpoint_id = ?"


def list_all(tx: Tx, actor: Actor, contest_id: str) -> list[OrganiserCheckPointDetails]:
    course = checkpoints.of_contest(tx, permissions.contest(tx, actor, contest_id).id)
    return [checkpoint_details(each) for each in in_course_order(course)]


def get(tx: Tx, actor: Actor, checkpoint_id: str) -> OrganiserCheckPointDetails:
    return checkpoint_details(permissions.checkpoint(tx, actor, checkpoint_id))


def _build(
    tx: Tx, checkpoint_id: str, contest_id: str, request: OrganiserCheckPointUpsertRequest, *, was_base: bool = False
) -> Checkpoint:
    if CHECKPOINTS.count(tx, "contest_id = ? AND cpid = ? AND id != ?", contest_id, request.cpid, checkpoint_id):
        raise Invalid(N_("CPID '%(cpid)s' is already used in this contest."), cpid=request.cpid)
    if request.at_base and request.check_point_type in TIMED and not was_base:
        raise bad_field("atBase", N_("A start or a finish cannot be the base's checkpoint. Add one without points."))
    at_base = was_base if request.at_base is None else request.at_base
    return Checkpoint(
        checkpoint_id,
        contest_id,
        request.cpid,
        request.cp_code,
        request.check_point_type.value,
        request.score,
        request.lat,
        request.lon,
        at_base and request.check_point_type not in TIMED,
    )


def create(
    tx: Tx, actor: Actor, contest_id: str, request: OrganiserCheckPointUpsertRequest
) -> OrganiserCheckPointDetails:
    permissions.contest(tx, actor, contest_id)
    if CHECKPOINTS.count(tx, "contest_id = ?", contest_id) >= MAX_CHECKPOINTS:
        raise Conflict(N_("A contest has a limit of %(limit)s checkpoints."), limit=MAX_CHECKPOINTS)
    created = _build(tx, new_id(), contest_id, request)
    begin_change(tx, contest_id, structure=True)
    CHECKPOINTS.insert(tx, created)
    audit.record(tx, actor, contest_id, "checkpoint.create", None, checkpoint_details(created))
    follow(tx, actor, contest_id, [created])
    CHECKPOINTS_CHANGED(tx, contest_id, [created])
    return checkpoint_details(created)


def update(
    tx: Tx, actor: Actor, checkpoint_id: str, request: OrganiserCheckPointUpsertRequest
) -> OrganiserCheckPointDetails:
    old = permissions.checkpoint(tx, actor, checkpoint_id)
    new = _build(tx, checkpoint_id, old.contest_id, request, was_base=old.is_base)
    begin_change(tx, old.contest_id, structure=True)
    CHECKPOINTS.update(tx, new, only=_REPLACED)
    if new.cpid != old.cpid:  # The old text may have leaked.
        tx.announce(BACK_UP_NOW)
    class_rules.follow(tx, old, new)
    audit.record(tx, actor, old.contest_id, "checkpoint.update", checkpoint_details(old), checkpoint_details(new))
    follow(tx, actor, old.contest_id, [old, new])
    if (old.code, old.kind) != (new.code, new.kind):
        CHECKPOINTS_CHANGED(tx, old.contest_id, [old, new])
    return checkpoint_details(new)


def follow(tx: Tx, actor: Actor, contest_id: str, changed: Collection[Checkpoint]) -> None:
    """Judges again the teams that may have been to these checkpoints, and those whose class's rules look at them."""
    ruled = dict.fromkeys(class_rules.teams_ruled_by(tx, contest_id, changed))
    rescoring.follow(tx, actor, contest_id, list(ruled))
    others = [each for each in facts.teams_with_any(tx, contest_id) if each not in ruled]
    rescoring.follow_visitors(tx, actor, contest_id, others, {each.id for each in changed})


def delete(tx: Tx, actor: Actor, checkpoint_id: str) -> None:
    old = permissions.checkpoint(tx, actor, checkpoint_id)
    refusals.refuse_dependants(
        {
            refusals.MARKINGS: MARKINGS.count(tx, _VISITS, old.contest_id, old.id),
            refusals.HELD_SCANS: FACTS.count(tx, f"{_VISITS} AND outcome = 'held'", old.contest_id, old.id),
            refusals.CLASS_RULES: len(class_rules.naming(tx, old)),
        }
    )
    begin_change(tx, old.contest_id, structure=True)
    facts.checkpoint_removed(tx, old.contest_id, old.id)
    CHECKPOINTS.delete(tx, checkpoint_id)
    audit.record(tx, actor, old.contest_id, "checkpoint.delete", checkpoint_details(old), None)
    tx.announce(BACK_UP_NOW)
    CHECKPOINT_DELETED(tx, old)
    follow(tx, actor, old.contest_id, [old])
