"""The audit trail: every organiser's write leaves an entry, in the same transaction."""

import orjson

from nutikas_live.accounts.store import USERS
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import AuditEntry
from nutikas_live.rogaine.shapes.organiser import AuditItem, PagedResponse, audit_item, paged
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.rogaine.store import audit
from nutikas_live.storage import Tx


def record(
    tx: Tx, actor: Actor | None, contest_id: str, action: str, before: object, after: object, team_id: str | None = None
) -> None:
    """Keep emails out of `before` and `after`: an entry outlives a deleted account, for which `actor` is None."""
    sides = orjson.dumps(before).decode(), orjson.dumps(after).decode()
    user_id, reason = (actor.user_id, actor.reason) if actor else (None, None)
    audit.AUDIT.insert(tx, AuditEntry(new_id(), contest_id, team_id, user_id, tx.now, action, *sides, reason))


def record_progress(tx: Tx, actor: Actor, contest_id: str, action: str, entry_id: str, so_far: object) -> None:
    """For a change that takes several transactions. Each calls this with the same id, and the trail shows the last."""
    sides = "null", orjson.dumps(so_far).decode()
    audit.AUDIT.insert(tx, AuditEntry(entry_id, contest_id, None, actor.user_id, tx.now, action, *sides, actor.reason))


def trail(tx: Tx, actor: Actor, contest_id: str, paging: Paging) -> PagedResponse[AuditItem]:
    permissions.contest(tx, actor, contest_id)
    entries, total = audit.newest_first(tx, contest_id, paging.team_id, paging.size, paging.offset)
    names: dict[str | None, str] = {
        user.id: user.email or user.first_name for user in USERS.among(tx, "id", {entry.user_id for entry in entries})
    }
    return paged([audit_item(entry, names.get(entry.user_id)) for entry in entries], paging, total)
