"""Who may use a user-team: the account that it names, and the logins listed in `holders`, which are mostly guests."""

from collections.abc import Collection

from nutikas_live.accounts.store import ONLY_RACING
from nutikas_live.core.ids import token_hash
from nutikas_live.rogaine.model.teams import Phone, UserTeam
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx, json_list

_HELD = "(user_id = ?1 OR id IN (SELECT user_team_id FROM holders WHERE user_id = ?1))"
_ONE = "user_team_id = ? AND user_id = ?"


def not_shut_out(user_team_id: str, holder_id: str) -> str:
    """An SQL condition on two columns: neither that member nor that login of theirs has been shut out."""
    return f"""NOT EXISTS (SELECT 1 FROM user_teams WHERE user_teams.id = {user_team_id} AND revoked_at NOT NULL)
               AND NOT EXISTS (SELECT 1 FROM holders WHERE holders.user_team_id = {user_team_id}
                               AND holders.user_id = {holder_id} AND shut_out_at NOT NULL)"""


def add(tx: Tx, user_team_id: str, holder_id: str) -> None:
    tx.run("INSERT OR IGNORE INTO holders VALUES (?, ?, ?, NULL)", user_team_id, holder_id, tx.now)


def remove(tx: Tx, user_team_id: str, holder_id: str) -> None:
    """A guest goes with its last team."""
    tx.run(f"DELETE FROM holders WHERE {_ONE}", user_team_id, holder_id)


def joined_at(tx: Tx, user_team_id: str, holder_id: str) -> int | None:
    """None for an account that was there from the first."""
    moment: int | None = tx.value(f"SELECT joined_at FROM holders WHERE {_ONE}", user_team_id, holder_id)
    return moment


def add_former(tx: Tx, user_team_id: str, account_id: str) -> None:
    """The account is no longer in the team, and can only send scans for it."""
    tx.run("INSERT OR IGNORE INTO former_senders VALUES (?, ?)", user_team_id, token_hash(user_team_id + account_id))


def is_former(tx: Tx, user_team: UserTeam, account_id: str) -> bool:
    sql = "SELECT 1 FROM former_senders WHERE user_team_id = ? AND hash = ?"
    return user_team.revoked_at is None and bool(tx.rows(sql, user_team.id, token_hash(user_team.id + account_id)))


def held_by(tx: Tx, holder_id: str) -> list[UserTeam]:
    """In the order of joining. Where the holder alone has been shut out, `revoked_at` says when."""
    found = USER_TEAMS.where(tx, f"{_HELD} ORDER BY rowid", holder_id)
    shut_out = dict(tx.rows("SELECT user_team_id, shut_out_at FROM holders WHERE user_id = ?", holder_id))
    for each in found:
        each.revoked_at = each.revoked_at or shut_out.get(each.id)
    return found


def holds(tx: Tx, user_team: UserTeam, holder_id: str) -> bool:
    """Also after being shut out."""
    return user_team.user_id == holder_id or bool(
        tx.rows(f"SELECT 1 FROM holders WHERE {_ONE}", user_team.id, holder_id)
    )


def usable(tx: Tx, asked: Collection[tuple[UserTeam, str]]) -> set[tuple[str, str]]:
    """Takes pairs of a user-team and a holder's id, and gives the ids of those that may scan. It is one query."""
    open_pairs = [(each, holder_id) for each, holder_id in asked if each.revoked_at is None]
    own = {(each.id, holder_id) for each, holder_id in open_pairs if each.user_id == holder_id}
    others = {(each.id, holder_id) for each, holder_id in open_pairs} - own
    if not others:
        return own
    sql = """SELECT user_team_id, user_id FROM holders
             WHERE user_team_id IN (SELECT value FROM json_each(?)) AND shut_out_at IS NULL"""
    listed = tx.all(lambda *pair: pair, sql, json_list(user_team_id for user_team_id, _ in others))
    return own | others.intersection(listed)


def phones(tx: Tx, user_team: UserTeam) -> list[Phone]:
    """Every login, in the order of joining. An account that was there from the first has no time."""
    sql = f"""SELECT u.id, iif(u.limited_to IS '{ONLY_RACING}', NULL, u.email), h.joined_at, h.shut_out_at,
                     u.limited_to IS '{ONLY_RACING}' AND u.login_version > 0
              FROM users AS u LEFT JOIN holders AS h ON h.user_id = u.id AND h.user_team_id = ?1
              WHERE u.id IN (SELECT user_id FROM holders WHERE user_team_id = ?1 UNION SELECT ?2)
              ORDER BY h.joined_at, h.rowid"""
    return tx.all(Phone, sql, user_team.id, user_team.user_id)


def set_shut_out(tx: Tx, user_team_id: str, holder_id: str, moment: int | None) -> None:
    """While an account is shut out, the user-team does not name it."""
    tx.run("INSERT OR IGNORE INTO holders VALUES (?, ?, NULL, NULL)", user_team_id, holder_id)
    tx.run(f"UPDATE holders SET shut_out_at = ? WHERE {_ONE}", moment, user_team_id, holder_id)
    if moment is None:
        _name_account(tx, user_team_id, holder_id)
    else:
        tx.run("UPDATE user_teams SET user_id = NULL WHERE id = ? AND user_id = ?", user_team_id, holder_id)


def _name_account(tx: Tx, user_team_id: str, holder_id: str) -> None:
    """Unless it is a guest, or is shut out, or the user-team names another, or the account is in the team already."""
    sql = f"""UPDATE OR IGNORE user_teams SET user_id = ?2 WHERE id = ?1 AND user_id IS NULL
              AND (SELECT limited_to IS NOT '{ONLY_RACING}' FROM users WHERE id = ?2)
              AND (SELECT shut_out_at IS NULL FROM holders WHERE user_team_id = ?1 AND user_id = ?2)"""
    tx.run(sql, user_team_id, holder_id)


def hand_over(tx: Tx, guest_id: str, account_id: str) -> None:
    """Every user-team keeps its id, since phones hold scans that have yet to be sent with it.

    The account takes the guest's place as it is, so making an account lets no phone back in.
    """
    sql = """INSERT OR IGNORE INTO holders SELECT user_team_id, ?2, joined_at, shut_out_at FROM holders
             WHERE user_id = ?1 AND user_team_id NOT IN (SELECT id FROM user_teams WHERE user_id = ?2)"""
    tx.run(sql, guest_id, account_id)
    for user_team in held_by(tx, guest_id):
        _name_account(tx, user_team.id, account_id)
