from nutikas_live.rogaine.model import AuditEntry
from nutikas_live.storage import Table, Tx

AUDIT = Table("audit", AuditEntry)


def newest_first(tx: Tx, contest_id: str, team_id: str | None, limit: int, offset: int) -> tuple[list[AuditEntry], int]:
    """One page, and the number of entries on all pages."""
    condition = "contest_id = ?1 AND (?2 IS NULL OR team_id = ?2)"
    page = AUDIT.where(tx, f"{condition} ORDER BY seq DESC LIMIT ?3 OFFSET ?4", contest_id, team_id, limit, offset)
    return page, AUDIT.count(tx, condition, contest_id, team_id)
