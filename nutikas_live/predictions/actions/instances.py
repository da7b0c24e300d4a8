"""Instances: a published version put into play. DRAFT, then ACTIVE, COMPLETED and ARCHIVED."""

from nutikas_live.core.errors import Conflict, Invalid, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import contests, store
from nutikas_live.predictions.actions import audit, team_names, templates
from nutikas_live.predictions.model import Instance, InstanceStatus
from nutikas_live.predictions.shapes import catalogue as shapes
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.requests import InstanceRequest
from nutikas_live.predictions.store import INSTANCES
from nutikas_live.storage import Tx

# Each status, the statuses that it can follow, and its audit event.
TRANSITIONS = {
    InstanceStatus.ACTIVE: ((InstanceStatus.DRAFT,), "TOURNAMENT_INSTANCE_ACTIVATED"),
    InstanceStatus.COMPLETED: ((InstanceStatus.ACTIVE,), "TOURNAMENT_INSTANCE_COMPLETED"),
    InstanceStatus.ARCHIVED: ((InstanceStatus.DRAFT, InstanceStatus.COMPLETED), "TOURNAMENT_INSTANCE_ARCHIVED"),
}


def not_found() -> NotFound:
    return NotFound(N_("TournamentInstance not found"))


def find(tx: Tx, instance_id: str) -> Instance:
    if instance := INSTANCES.get(tx, instance_id):
        return instance
    raise not_found()


def kickoff(tx: Tx, instance: Instance) -> int | None:
    """Of every match, for duels. It is read from the contest, so no pick slips in while the stored copy catches up."""
    return contests.kickoff(tx, instance.contest_id) if instance.contest_id else instance.kickoff_at


def data(tx: Tx, instance: Instance) -> shapes.Document:
    document = shapes.document(store.document(tx, instance.version_id), kickoff(tx, instance))
    return team_names.in_document(tx, instance, document)


def details(tx: Tx, instance: Instance) -> shapes.InstanceDetails:
    return {**shapes.instance_item(instance), "dataJson": data(tx, instance)}


def get(tx: Tx, instance_id: str) -> shapes.InstanceDetails:
    return details(tx, find(tx, instance_id))


def list_all(tx: Tx, status: InstanceStatus | None) -> list[shapes.InstanceItem]:
    return list(map(shapes.instance_item, INSTANCES.where(tx, "?1 IS NULL OR status = ?1 ORDER BY rowid DESC", status)))


def is_public(tx: Tx, instance: Instance) -> bool:
    """Duels are as hidden as their contest."""
    return not instance.is_duels or (instance.contest_id is not None and contests.is_visible(tx, instance.contest_id))


def open_to_pools(tx: Tx, asked_for: str | None = None) -> list[Instance]:
    """The duels of an unlisted contest are among them only for someone who has their id, from the contest's page."""

    def is_offered(instance: Instance) -> bool:
        is_unlisted = instance.contest_id is not None and contests.is_unlisted(tx, instance.contest_id)
        return is_public(tx, instance) and (instance.id == asked_for or not is_unlisted)

    return list(filter(is_offered, INSTANCES.where(tx, "status = 'ACTIVE' ORDER BY rowid DESC")))


def catalogue(tx: Tx) -> list[shapes.InstanceDetails]:
    return [details(tx, instance) for instance in open_to_pools(tx)]


def create(tx: Tx, user_id: str, template_id: str, request: InstanceRequest) -> shapes.InstanceDetails:
    version = templates.find_version(tx, template_id, request.template_version_id)
    if version.published_at is None:
        raise Invalid(N_("Can only create instances from PUBLISHED versions"))
    now = times.now(tx)
    instance = Instance(new_id(), template_id, version.id, request.name, InstanceStatus.DRAFT, now, now)
    INSTANCES.insert(tx, instance)
    audit.record(tx, "TOURNAMENT_INSTANCE_CREATED", user_id, instance.id, templateVersionId=version.id)
    return details(tx, instance)


def move(tx: Tx, user_id: str, instance_id: str, status: InstanceStatus) -> shapes.InstanceState:
    instance = find(tx, instance_id)
    origins, event = TRANSITIONS.get(status, ((), ""))
    if instance.status not in origins:
        raise Conflict(N_("An instance cannot go from %(old)s to %(new)s"), old=instance.status, new=status)
    instance.status, instance.updated_at = status, times.now(tx)
    INSTANCES.update(tx, instance, only=("status", "updated_at"))
    store.restructure_pools(tx, instance_id)
    audit.record(tx, event, user_id, instance_id)
    return shapes.instance_state(instance)
