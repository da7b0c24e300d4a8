"""Removing a contest's private details and live positions, a few teams at a time. Categories and results stay."""

from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import HAS_PRIVATE, PURGE_SOME, REMOVED_TOPIC
from nutikas_live.rogaine.model.people import PRIVATE_DETAILS
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.storage import Database, Tx, json_list, wiping

TEAMS_AT_ONCE = 100

_HAS_DETAILS = f"coalesce({', '.join(PRIVATE_DETAILS)}) NOT NULL"
_WITH_PRIVATE = f"""SELECT id FROM teams WHERE contest_id = ?
                    AND (EXISTS (SELECT 1 FROM people WHERE team_id = teams.id AND {_HAS_DETAILS})
                         OR EXISTS (SELECT 1 FROM registrations WHERE team_id = teams.id AND note NOT NULL))"""
_AMONG = "IN (SELECT value FROM json_each(?))"


def has_anything(tx: Tx, contest_id: str) -> bool:
    return any(HAS_PRIVATE(tx, contest_id)) or bool(tx.rows(f"{_WITH_PRIVATE} LIMIT 1", contest_id))


async def purge(db: Database, actor: Actor, contest_id: str) -> None:
    """One that was cut off leaves the rest for the next. Call `Wiper.wipe` afterwards."""
    if (begun := await db.read(_look, actor, contest_id)) is None:
        return
    began, team_ids = begun
    for first in range(0, len(team_ids), TEAMS_AT_ONCE):
        await db.write_and_rest(_purge_teams, actor, contest_id, team_ids[first : first + TEAMS_AT_ONCE])
    while any(await db.write_and_rest(PURGE_SOME, contest_id, began)):
        pass
    await db.write(_finish, actor, contest_id)


def _look(tx: Tx, actor: Actor, contest_id: str) -> tuple[int, list[str]] | None:
    permissions.contest(tx, actor, contest_id)
    return (tx.now, tx.all(str, _WITH_PRIVATE, contest_id)) if has_anything(tx, contest_id) else None


def _purge_teams(tx: Tx, actor: Actor, contest_id: str, team_ids: list[str]) -> None:
    permissions.contest(tx, actor, contest_id)
    ids, emptied = json_list(team_ids), ", ".join(f"{each} = NULL" for each in PRIVATE_DETAILS)
    tx.run(f"UPDATE teams SET keeps_categories = 1 WHERE id {_AMONG} AND categories_json != '[]'", ids)
    tx.run(f"UPDATE people SET {emptied} WHERE team_id {_AMONG} AND {_HAS_DETAILS}", ids)
    tx.run(f"UPDATE registrations SET note = NULL WHERE team_id {_AMONG}", ids)


def _finish(tx: Tx, actor: Actor, contest_id: str) -> None:
    permissions.contest(tx, actor, contest_id)
    # As a change of structure, it also makes an import that was planned with the details plan again.
    begin_change(tx, contest_id, structure=True, notice=True, podiums=frozenset())
    audit.record(tx, actor, contest_id, "contest.purge", None, None)
    wiping.ask(tx)
    tx.announce(REMOVED_TOPIC)
