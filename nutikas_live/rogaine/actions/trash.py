"""A contest that is deleted in the console is only hidden from everyone, until its days in the trash are up."""

from nutikas_live.core.errors import NotFound, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.live import ACCESS_TOPIC
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.store import contests
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def list_all(tx: Tx, actor: Actor) -> list[Contest]:
    """The latest to be deleted first."""
    return [each for each in contests.deleted_of(tx, actor.user_id) if tx.now < (each.gone_at or 0)]


def put_in(tx: Tx, actor: Actor, contest_id: str, typed_name: str) -> None:
    contest = permissions.contest(tx, actor, contest_id)
    # A page shows any run of white space as one space, so that is all that can be asked for.
    if typed_name.split() != contest.name.split():
        raise bad_field("typedName", N_("This is not the contest's name."))
    _mark(tx, actor, contest, tx.now, "contest.delete")


def take_out(tx: Tx, actor: Actor, contest_id: str) -> None:
    contest = next((each for each in list_all(tx, actor) if each.id == contest_id), None)
    if contest is None:
        raise NotFound(N_("Contest not found."))
    _mark(tx, actor, contest, None, "contest.restore")


def _mark(tx: Tx, actor: Actor, contest: Contest, deleted_at: int | None, action: str) -> None:
    begin_change(tx, contest.id, header=True)
    contest.deleted_at = deleted_at
    CONTESTS.update(tx, contest, only=("deleted_at",))
    audit.record(tx, actor, contest.id, action, None, None)
    tx.announce(ACCESS_TOPIC)
    tx.announce(BACK_UP_NOW)


def overdue(tx: Tx) -> list[str]:
    return [each.id for each in CONTESTS.where(tx, "deleted_at IS NOT NULL") if (each.gone_at or 0) <= tx.now]


def empty(tx: Tx) -> None:
    for contest_id in overdue(tx):
        contests.delete_with_everything(tx, contest_id)
