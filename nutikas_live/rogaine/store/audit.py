from dataclasses import dataclass
from typing import Any

import orjson

from nutikas_live.rogaine.model.contests import AuditEntry
from nutikas_live.storage import Table, Tx

AUDIT = Table("audit", AuditEntry)


@dataclass(frozen=True, slots=True)
class Edit:
    """A team or a checkpoint, before and after an organiser changed it."""

    subject_id: str
    before: dict[str, Any]
    after: dict[str, Any]


def edits(tx: Tx, contest_id: str, *actions: str) -> list[Edit]:
    """Oldest first."""
    sql = """SELECT coalesce(team_id, after_json ->> 'id'), before_json, after_json FROM audit
             WHERE contest_id = ? AND action IN (SELECT value FROM json_each(?)) ORDER BY seq"""
    rows = tx.rows(sql, contest_id, orjson.dumps(actions).decode())
    return [Edit(subject_id, orjson.loads(before), orjson.loads(after)) for subject_id, before, after in rows]


def newest_first(tx: Tx, contest_id: str, team_id: str | None, limit: int, offset: int) -> tuple[list[AuditEntry], int]:
    """One page, and the number of entries on all pages. Rows that share an id are one entry, as it last stood."""
    condition = "seq IN (SELECT max(seq) FROM audit WHERE contest_id = ?1 AND (?2 IS NULL OR team_id = ?2) GROUP BY id)"
    page = AUDIT.where(tx, f"{condition} ORDER BY seq DESC LIMIT ?3 OFFSET ?4", contest_id, team_id, limit, offset)
    return page, AUDIT.count(tx, condition, contest_id, team_id)
