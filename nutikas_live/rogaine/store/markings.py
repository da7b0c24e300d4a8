from collections.abc import Iterable

import orjson

from nutikas_live.rogaine.model import Marking, PublicMarking
from nutikas_live.storage import Table, Tx

MARKINGS = Table("markings", Marking)
PUBLIC_MARKINGS = Table("live_markings", PublicMarking)
FROZEN_MARKINGS = Table("frozen_markings", PublicMarking)

# Both orders below are the order of acceptance, except that a thaw or an edit moves a marking to its own revision.
SINCE = "contest_id = ? AND revision > ? ORDER BY revision, seq"
LATEST = "contest_id = ? ORDER BY revision DESC, seq DESC LIMIT ?"


def of_teams(tx: Tx, team_ids: Iterable[str]) -> list[Marking]:
    """Each team's are in their order of acceptance."""
    among = "team_id IN (SELECT value FROM json_each(?)) ORDER BY team_id, seq"
    return MARKINGS.where(tx, among, orjson.dumps(list(team_ids)).decode())


def newest_first(tx: Tx, contest_id: str, team_id: str | None, limit: int, offset: int) -> tuple[list[Marking], int]:
    """One page by `dt`, and the number of markings on all pages."""
    # The plus keeps SQLite from preferring the contest's index to the team's.
    condition = "team_id = ?2 AND +contest_id = ?1" if team_id else "contest_id = ?1 AND ?2 IS NULL"
    order = "ORDER BY dt DESC, seq DESC LIMIT ?3 OFFSET ?4"
    page = MARKINGS.where(tx, f"{condition} {order}", contest_id, team_id, limit, offset)
    return page, MARKINGS.count(tx, condition, contest_id, team_id)
