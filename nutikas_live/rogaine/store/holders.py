"""Who may use a user-team: the account that it names, and those listed in `holders`, who are mostly guests."""

from collections.abc import Collection

import orjson

from nutikas_live.rogaine.limits import PHONES_OF_A_GUEST
from nutikas_live.rogaine.model.teams import UserTeam
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx

_HELD = "(user_id = ?1 OR id IN (SELECT user_team_id FROM holders WHERE user_id = ?1))"


def add(tx: Tx, user_team_id: str, holder_id: str) -> None:
    """Past the limit, the holder that came first is dropped, so coming back is never refused."""
    tx.run("INSERT OR IGNORE INTO holders VALUES (?, ?)", user_team_id, holder_id)
    oldest = "SELECT rowid FROM holders WHERE user_team_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?"
    tx.run(f"DELETE FROM holders WHERE rowid IN ({oldest})", user_team_id, PHONES_OF_A_GUEST)


def held_by(tx: Tx, holder_id: str) -> list[UserTeam]:
    """In the order of joining, with those from which the holder has been shut out."""
    return USER_TEAMS.where(tx, f"{_HELD} ORDER BY rowid", holder_id)


def usable(tx: Tx, asked: Collection[tuple[UserTeam, str]]) -> set[tuple[str, str]]:
    """Takes pairs of a user-team and a holder's id, and gives the ids of those that may scan. It is one query."""
    open_pairs = [(each, holder_id) for each, holder_id in asked if each.revoked_at is None]
    own = {(each.id, holder_id) for each, holder_id in open_pairs if each.user_id == holder_id}
    others = {(each.id, holder_id) for each, holder_id in open_pairs} - own
    if not others:
        return own
    sql = "SELECT user_team_id, user_id FROM holders WHERE user_team_id IN (SELECT value FROM json_each(?))"
    listed = tx.all(lambda *pair: pair, sql, orjson.dumps([user_team_id for user_team_id, _ in others]).decode())
    return own | others.intersection(listed)


def hand_over(tx: Tx, guest_id: str, account_id: str) -> None:
    """Every user-team keeps its id, since phones hold scans that have yet to be sent with it."""
    for user_team in held_by(tx, guest_id):
        tx.run("UPDATE OR IGNORE user_teams SET user_id = ? WHERE id = ? AND user_id IS NULL", account_id, user_team.id)
        if USER_TEAMS.require(tx, user_team.id).user_id != account_id:
            add(tx, user_team.id, account_id)
