from collections.abc import Iterable

import orjson

from nutikas_live.rogaine.limits import RECENT_MARKINGS
from nutikas_live.rogaine.model import Marking, PublicMarking
from nutikas_live.storage import Table, Tx

MARKINGS = Table("markings", Marking)
PUBLIC_MARKINGS = Table("live_markings", PublicMarking)
FROZEN_MARKINGS = Table("frozen_markings", PublicMarking)

# The orders below are the order of acceptance, except that a thaw or an edit moves a marking to its own revision.
SINCE = "contest_id = ? AND revision > ? ORDER BY revision, seq"
BETWEEN = "contest_id = ? AND revision > ? AND revision <= ? ORDER BY revision, seq"
LATEST = "contest_id = ? ORDER BY revision DESC, seq DESC LIMIT ?"


def of_teams(tx: Tx, team_ids: Iterable[str]) -> list[Marking]:
    """Each team's are in their order of acceptance."""
    return MARKINGS.among(tx, "team_id", team_ids, order="team_id, seq")


def visitors(tx: Tx, contest_id: str, checkpoint_ids: Iterable[str]) -> list[str]:
    """The ids of the teams that have a marking at any of the checkpoints."""
    sql = """SELECT DISTINCT team_id FROM markings
             WHERE contest_id = ? AND checkpoint_id IN (SELECT value FROM json_each(?))"""
    return tx.all(str, sql, contest_id, orjson.dumps(list(checkpoint_ids)).decode())


def oldest_recent_revision(tx: Tx, contest_id: str) -> int:
    """No marking with a lower revision is among those that a snapshot holds."""
    sql = "SELECT revision FROM markings WHERE contest_id = ? ORDER BY revision DESC LIMIT 1 OFFSET ?"
    return int(tx.value(sql, contest_id, RECENT_MARKINGS - 1) or 0)


def newest_first(tx: Tx, contest_id: str, team_id: str | None, limit: int, offset: int) -> tuple[list[Marking], int]:
    """One page by `dt`, and the number of markings on all pages."""
    # The plus keeps SQLite from preferring the contest's index to the team's.
    condition = "team_id = ?2 AND +contest_id = ?1" if team_id else "contest_id = ?1 AND ?2 IS NULL"
    order = "ORDER BY dt DESC, seq DESC LIMIT ?3 OFFSET ?4"
    page = MARKINGS.where(tx, f"{condition} {order}", contest_id, team_id, limit, offset)
    return page, MARKINGS.count(tx, condition, contest_id, team_id)
