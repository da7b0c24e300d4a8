"""Views of the facts that have been accepted."""

from nutikas_live.rogaine.limits import RECENT_MARKINGS
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact, PublicMarking
from nutikas_live.rogaine.store.teams import NAMELESS_FROZEN_TEAMS, NAMELESS_NAME, NAMELESS_TEAMS
from nutikas_live.storage import Table, Tx

MARKINGS = Table("markings", Fact)
LIVE_MARKINGS = Table("live_markings", PublicMarking)
FROZEN_MARKINGS = Table("frozen_markings", PublicMarking)
# The same two without those of lobbies' teams.
SHOWN_MARKINGS = Table("shown_markings", PublicMarking)
SHOWN_FROZEN_MARKINGS = Table("shown_frozen_markings", PublicMarking)


def _named_as_in(shown: Table[PublicMarking], teams: Table[Team]) -> Table[PublicMarking]:
    name = f"(SELECT {NAMELESS_NAME} FROM {teams.name} WHERE {teams.name}.id = team_id)"
    return Table(shown.name, PublicMarking, {"team_name": name})


NAMELESS_MARKINGS = _named_as_in(SHOWN_MARKINGS, NAMELESS_TEAMS)
NAMELESS_FROZEN_MARKINGS = _named_as_in(SHOWN_FROZEN_MARKINGS, NAMELESS_FROZEN_TEAMS)

# The orders below are the order of acceptance, except that a thaw or an edit moves a marking to its own revision.
SINCE = "contest_id = ? AND revision > ? ORDER BY revision, seq"
BETWEEN = "contest_id = ? AND revision > ? AND revision <= ? ORDER BY revision, seq"
LATEST = "contest_id = ? ORDER BY revision DESC, seq DESC LIMIT ?"


def of_team(tx: Tx, team_id: str) -> list[Fact]:
    """By time."""
    return MARKINGS.where(tx, "team_id = ? ORDER BY dt, seq", team_id)


def oldest_recent_revision(tx: Tx, contest_id: str) -> int:
    """No marking with a lower revision is among those that a snapshot holds."""
    sql = "SELECT revision FROM shown_markings WHERE contest_id = ? ORDER BY revision DESC LIMIT 1 OFFSET ?"
    return int(tx.value(sql, contest_id, RECENT_MARKINGS - 1) or 0)


def newest_first(tx: Tx, contest_id: str, team_id: str | None, limit: int, offset: int) -> tuple[list[Fact], int]:
    """One page by `dt`, and the number of markings on all pages."""
    # The plus keeps SQLite from preferring the contest's index to the team's.
    condition = "team_id = ?2 AND +contest_id = ?1" if team_id else "contest_id = ?1 AND ?2 IS NULL"
    order = "ORDER BY dt DESC, seq DESC LIMIT ?3 OFFSET ?4"
    page = MARKINGS.where(tx, f"{condition} {order}", contest_id, team_id, limit, offset)
    return page, MARKINGS.count(tx, condition, contest_id, team_id)


def with_positions(tx: Tx, contest_id: str, team_id: str | None, teams: int) -> list[Fact]:
    """The visits that count and have a position, by time: of one team, and of the few that have been to the most."""
    best = "SELECT id FROM teams WHERE contest_id = ?1 ORDER BY score DESC, number LIMIT ?3"
    chosen = f"team_id IN (SELECT id FROM ({best}) UNION SELECT ?2)"
    return MARKINGS.where(
        tx, f"{chosen} AND counts AND lat NOT NULL AND lon NOT NULL ORDER BY dt, seq", contest_id, team_id, teams
    )
