"""Held scans, the outcome of every scan that came with an id, and unknown texts."""

from collections.abc import Collection

import orjson

from nutikas_live.rogaine.limits import UNKNOWN_TEXTS_KEPT, UNKNOWN_TEXTS_SHOWN
from nutikas_live.rogaine.model import Outcome, Reason, SentScan, StatusCode
from nutikas_live.storage import Table, Tx

SENT_SCANS = Table("sent_scans", SentScan)

_UNKNOWN = "team_id IN (SELECT id FROM teams WHERE contest_id = ?) AND unknown_text IS NOT NULL"


def of_team(tx: Tx, team_id: str) -> list[SentScan]:
    return SENT_SCANS.where(tx, "team_id = ? ORDER BY dt, rowid", team_id)


def held_in_contest(tx: Tx, contest_id: str) -> list[SentScan]:
    return SENT_SCANS.where(tx, "contest_id = ? AND outcome = 'held' ORDER BY dt, rowid", contest_id)


def unknown_in_contest(tx: Tx, contest_id: str) -> list[SentScan]:
    """Each team's latest, newest first."""
    latest = f"""SELECT rowid AS row, row_number() OVER (PARTITION BY team_id ORDER BY rowid DESC) AS place
                 FROM sent_scans WHERE {_UNKNOWN}"""
    shown = f"rowid IN (SELECT row FROM ({latest}) WHERE place <= ?) ORDER BY rowid DESC"
    return SENT_SCANS.where(tx, shown, contest_id, UNKNOWN_TEXTS_SHOWN)


def teams_with_unknown(tx: Tx, contest_id: str) -> list[str]:
    return tx.all(str, f"SELECT DISTINCT team_id FROM sent_scans WHERE {_UNKNOWN}", contest_id)


def known_elsewhere(tx: Tx, contest_id: str, likely_team_ids: set[str], scan_ids: Collection[str]) -> set[str]:
    """Those of the ids that some team of the contest has. All teams are searched only for what the likely ones lack."""
    sql = """SELECT scan_id FROM sent_scans
             WHERE team_id IN ({}) AND +scan_id IN (SELECT value FROM json_each(?2)) AND reason IS NOT 'notYourTeam'"""
    wanted, likely = (orjson.dumps(list(each)).decode() for each in (scan_ids, likely_team_ids))
    found = set(tx.all(str, sql.format("SELECT value FROM json_each(?1)"), likely, wanted))
    if len(found) < len(scan_ids):
        found = set(tx.all(str, sql.format("SELECT id FROM teams WHERE contest_id = ?1"), contest_id, wanted))
    return found


def forget_old_unknown(tx: Tx, team_id: str) -> None:
    """Masked ones stay, since missing one would show that its text was false."""
    tx.run(
        """DELETE FROM sent_scans WHERE rowid IN (
               SELECT rowid FROM sent_scans WHERE team_id = ? AND unknown_text IS NOT NULL AND NOT among_guesses
               ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
        team_id,
        UNKNOWN_TEXTS_KEPT,
    )


def marking_removed(tx: Tx, team_id: str, marking_id: str) -> None:
    """The row stays, so that a phone that sends the scan again cannot bring the marking back."""
    tx.run(
        """UPDATE sent_scans SET outcome = ?, reason = ?, status_code = ?, marking_id = NULL
           WHERE team_id = ? AND marking_id = ?""",
        Outcome.REJECTED,
        Reason.ORGANISER,
        StatusCode.ERROR,
        team_id,
        marking_id,
    )


def marking_moved(tx: Tx, team_id: str, marking_id: str) -> None:
    """An organiser who gives a replaced start or finish another time, place or team has dealt with it."""
    sql = "UPDATE sent_scans SET outcome = ?, reason = NULL WHERE team_id = ? AND marking_id = ? AND outcome = ?"
    tx.run(sql, Outcome.ACCEPTED, team_id, marking_id, Outcome.HELD)


def member_removed(tx: Tx, team_id: str, user_team_id: str) -> None:
    tx.run("UPDATE sent_scans SET user_team_id = NULL WHERE team_id = ? AND user_team_id = ?", team_id, user_team_id)
