"""Teams and their members."""

from nutikas_live.core.ids import new_code
from nutikas_live.core.validation import INT32
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Member, Team, UserTeam
from nutikas_live.storage import Table, Tx

TEAMS = Table("teams", Team)
_BY_NUMBER = {"name": "iif(from_lobby, '#' || number, name)", "member_names": "iif(from_lobby, '', member_names)"}
PUBLIC_TEAMS = Table("teams", Team, _BY_NUMBER)
FROZEN_TEAMS = Table("frozen_teams", Team, _BY_NUMBER)
# The same two for a contest that hides people's names. A card has its holder's name, and a number that is theirs.
# A team that was imported with no members has its own name for them, and may be one person.
NAMELESS_NAME = "iif(from_lobby OR is_named_after_person OR name = member_names, '#' || number, name)"
_NAMELESS = {"name": NAMELESS_NAME, "member_names": "''", "si_cards_json": "'[]'"}
NAMELESS_TEAMS = Table("teams", Team, _NAMELESS)
NAMELESS_FROZEN_TEAMS = Table("frozen_teams", Team, _NAMELESS)
USER_TEAMS = Table("user_teams", UserTeam)
# A condition for any table whose rows belong to teams.
IN_CONTEST = "team_id IN (SELECT id FROM teams WHERE contest_id = ?)"

JOIN_CODE_LENGTH = 8


def of_contest(tx: Tx, contest_id: str) -> list[Team]:
    return TEAMS.where(tx, "contest_id = ? ORDER BY number", contest_id)


def ids(tx: Tx, contest_id: str, class_id: str | None = None) -> list[str]:
    """Of all the contest's teams or of one class's, by number."""
    sql = "SELECT id FROM teams WHERE contest_id = ?1 AND (?2 IS NULL OR class_id = ?2) ORDER BY number"
    return tx.all(str, sql, contest_id, class_id)


def names(tx: Tx, contest_id: str) -> list[tuple[str, int, str]]:
    """Each team's id, number and name, for a list to choose from."""
    return tx.rows("SELECT id, number, name FROM teams WHERE contest_id = ? ORDER BY number", contest_id)


def of_class(tx: Tx, contest_class: ContestClass) -> list[Team]:
    in_class = "contest_id = ? AND class_id = ? ORDER BY number"
    return TEAMS.where(tx, in_class, contest_class.contest_id, contest_class.id)


def next_number(tx: Tx, contest_id: str) -> int:
    """The one after the highest, or the lowest free one if that is already the highest that a number can be."""
    number = int(tx.value("SELECT coalesce(max(number), 0) + 1 FROM teams WHERE contest_id = ?", contest_id))
    if number <= INT32:
        return number
    taken = {team.number for team in of_contest(tx, contest_id)}
    return min(set(range(1, len(taken) + 1)) - taken)


def unused_join_code(tx: Tx) -> str:
    while TEAMS.count(tx, "join_code = ?", code := new_code(JOIN_CODE_LENGTH)):
        pass
    return code


def delete(tx: Tx, team: Team) -> None:
    tx.run("DELETE FROM facts WHERE team_id = ?", team.id)
    TEAMS.delete(tx, team.id)
    tx.run("INSERT INTO deleted_teams VALUES (?, ?)", team.contest_id, team.id)


def deleted_on_purpose(tx: Tx, contest_id: str) -> set[str]:
    return set(tx.all(str, "SELECT id FROM deleted_teams WHERE contest_id = ?", contest_id))


def _members(tx: Tx, condition: str, value: str) -> list[Member]:
    return tx.all(
        Member,
        f"""SELECT ut.id, ut.team_id, ut.user_id, ut.revoked_at, u.email,
                   coalesce(trim(u.first_name || ' ' || u.last_name), ut.guest_name), ut.person_id
            FROM user_teams AS ut LEFT JOIN users AS u ON u.id = ut.user_id WHERE {condition} ORDER BY ut.rowid""",
        value,
    )


def member(tx: Tx, user_team_id: str) -> Member:
    return _members(tx, "ut.id = ?", user_team_id)[0]


def members_of_team(tx: Tx, team_id: str) -> list[Member]:
    """In the order in which they joined."""
    return _members(tx, "ut.team_id = ?", team_id)


def members_of_contest(tx: Tx, contest_id: str) -> list[Member]:
    return _members(tx, f"ut.{IN_CONTEST}", contest_id)


def any_started(tx: Tx, contest_id: str) -> bool:
    return TEAMS.first(tx, "contest_id = ? AND start_dt IS NOT NULL", contest_id) is not None
