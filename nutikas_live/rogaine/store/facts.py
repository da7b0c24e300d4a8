"""Every report of a visit, whatever became of it. `markings` reads those that have been accepted."""

from collections.abc import Collection, Iterable
from operator import itemgetter

import orjson

from nutikas_live.rogaine.limits import UNKNOWN_TEXTS_SHOWN
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.storage import Table, Tx, json_list

_SELDOM_SET = "source card counted for_all moved typed_score pinned obstacle unknown_text marking_type reason"
FACTS = Table("facts", Fact, seldom_set=_SELDOM_SET.split())


def of_teams(tx: Tx, team_ids: Iterable[str]) -> list[Fact]:
    """In their order of arrival. They come as one JSON text, which is quicker than so many columns one by one."""
    sql = f"""SELECT json_group_array(json_array(seq, {FACTS.columns}))
              FROM facts WHERE team_id IN (SELECT value FROM json_each(?))"""
    rows = orjson.loads(tx.value(sql, json_list(team_ids)))
    return [Fact(*row[1:]) for row in sorted(rows, key=itemgetter(0))]


def held_in_contest(tx: Tx, contest_id: str) -> list[Fact]:
    return FACTS.where(tx, "contest_id = ? AND outcome = 'held' ORDER BY dt, seq", contest_id)


def unknown_in_contest(tx: Tx, contest_id: str) -> list[Fact]:
    """Each team's latest, newest first."""
    latest = """SELECT seq AS row, row_number() OVER (PARTITION BY team_id ORDER BY seq DESC) AS place
                FROM facts WHERE contest_id = ? AND revision = 0 AND unknown_text IS NOT NULL"""
    shown = f"seq IN (SELECT row FROM ({latest}) WHERE place <= ?) ORDER BY seq DESC"
    return FACTS.where(tx, shown, contest_id, UNKNOWN_TEXTS_SHOWN)


def count_of_team(tx: Tx, team_id: str) -> int:
    return FACTS.count(tx, "team_id = ?", team_id)


def teams_with_any(tx: Tx, contest_id: str) -> list[str]:
    """Their ids, by number."""
    sql = "SELECT id FROM teams WHERE contest_id = ? AND EXISTS (SELECT 1 FROM facts WHERE team_id = teams.id)"
    return tx.all(str, f"{sql} ORDER BY number", contest_id)


def has_been_at(tx: Tx, team_id: str, checkpoint_ids: Collection[str]) -> bool:
    """Whether the team has a fact at any of the checkpoints, or an unknown text that may be one's."""
    own = tx.rows("SELECT checkpoint_id, unknown_text FROM facts WHERE team_id = ?", team_id)
    return any(text is not None or checkpoint_id in checkpoint_ids for checkpoint_id, text in own)


def known_elsewhere(tx: Tx, contest_id: str, likely_team_ids: set[str], scan_ids: Collection[str]) -> set[str]:
    """Those of the ids that some team of the contest has. All teams are searched only for what the likely ones lack."""
    sql = """SELECT scan_id FROM facts
             WHERE team_id IN ({}) AND +scan_id IN (SELECT value FROM json_each(?2)) AND reason IS NOT 'notYourTeam'"""
    wanted, likely = (json_list(each) for each in (scan_ids, likely_team_ids))
    found = set(tx.all(str, sql.format("SELECT value FROM json_each(?1)"), likely, wanted))
    if len(found) < len(scan_ids):
        found = set(tx.all(str, sql.format("SELECT id FROM teams WHERE contest_id = ?1"), contest_id, wanted))
    return found


def checkpoint_removed(tx: Tx, contest_id: str, checkpoint_id: str) -> None:
    """Its rejected scans stay, so that a phone that sends one again gets the same answer."""
    sql = "UPDATE facts SET checkpoint_id = '' WHERE contest_id = ? AND revision = 0 AND checkpoint_id = ?"
    tx.run(sql, contest_id, checkpoint_id)
