"""The tables of prediction pools, and the queries that several actions share."""

from nutikas_live.predictions import model
from nutikas_live.predictions.model import Match, Member, Pick, Result
from nutikas_live.storage import Table, Tx

TEMPLATES = Table("prediction_templates", model.Template)
VERSIONS = Table("prediction_versions", model.Version)
MATCHES = Table("prediction_matches", Match)
INSTANCES = Table("prediction_instances", model.Instance)
PAIRINGS = Table("prediction_pairings", model.Pairing)
DUELS = Table("prediction_duels", model.Duel)
EVENTS = Table("prediction_audit", model.Event)
POOLS = Table("pools", model.Pool)
MEMBERS = Table("pool_members", Member)
INVITES = Table("pool_invites", model.Invite)
PICKS = Table("pool_picks", Pick)
RESULTS = Table("pool_results", Result)

# An account made by `add-user` has no name, and other members must not learn its whole address.
DISPLAY_NAME = """coalesce(nullif(trim(users.first_name || ' ' || users.last_name), ''),
                           substr(users.email, 1, instr(users.email, '@') - 1))"""
BY_SENIORITY = "pool_members.joined_at, pool_members.rowid"


def topic(pool_id: str) -> str:
    return f"pool:{pool_id}"


def begin_change(tx: Tx, pool_id: str, *, structure: bool = False) -> int:
    """Raises the pool's revision and wakes its channel after the commit. `structure` makes that send a snapshot."""
    tx.announce(topic(pool_id))
    sql = """UPDATE pools SET revision = revision + 1, structure_revision = iif(?, revision + 1, structure_revision)
             WHERE id = ? RETURNING revision"""
    return int(tx.value(sql, structure, pool_id))


def restructure_pools(tx: Tx, instance_id: str) -> None:
    for pool in POOLS.where(tx, "instance_id = ?", instance_id):
        begin_change(tx, pool.id, structure=True)


def document(tx: Tx, version_id: str) -> str:
    return str(tx.value("SELECT json FROM prediction_documents WHERE version_id = ?", version_id))


def matches(tx: Tx, version_id: str) -> list[Match]:
    return MATCHES.where(tx, "version_id = ? ORDER BY place", version_id)


def member(tx: Tx, pool_id: str, user_id: str) -> Member | None:
    return MEMBERS.first(tx, "pool_id = ? AND user_id = ?", pool_id, user_id)


def member_count(tx: Tx, pool_id: str) -> int:
    return MEMBERS.count(tx, "pool_id = ? AND status = 'ACTIVE'", pool_id)


def display_name(tx: Tx, user_id: str) -> str:
    return str(tx.value(f"SELECT {DISPLAY_NAME} FROM users WHERE id = ?", user_id))


def picks_of(tx: Tx, member_id: str) -> dict[str, Pick]:
    return {pick.match_id: pick for pick in PICKS.where(tx, "member_id = ? ORDER BY created_at, id", member_id)}


def picks_on(tx: Tx, pool_id: str, match_id: str) -> list[tuple[str, str, int | None, int | None]]:
    """Each pick's member, outcome and goals. Plain rows, since a breakdown reads every pick of a pool."""
    sql = "SELECT member_id, outcome, home_goals, away_goals FROM pool_picks WHERE pool_id = ? AND match_id = ?"
    return tx.rows(sql, pool_id, match_id)


def latest_version(tx: Tx, pool_id: str, match_id: str) -> Result | None:
    return RESULTS.first(tx, "pool_id = ? AND match_id = ? ORDER BY number DESC", pool_id, match_id)


def latest_versions(tx: Tx, pool_id: str) -> dict[str, Result]:
    return {each.match_id: each for each in RESULTS.where(tx, "pool_id = ? ORDER BY match_id, number", pool_id)}
