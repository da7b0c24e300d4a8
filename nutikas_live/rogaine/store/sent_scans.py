"""Held scans, the outcome of every scan that came with an id, and unknown texts."""

from nutikas_live.rogaine.limits import UNKNOWN_TEXTS_KEPT
from nutikas_live.rogaine.model import Outcome, Reason, SentScan, StatusCode
from nutikas_live.storage import Table, Tx

SENT_SCANS = Table("sent_scans", SentScan)


def of_team(tx: Tx, team_id: str) -> list[SentScan]:
    return SENT_SCANS.where(tx, "team_id = ? ORDER BY dt, rowid", team_id)


def held_in_contest(tx: Tx, contest_id: str) -> list[SentScan]:
    return SENT_SCANS.where(tx, "contest_id = ? AND outcome = 'held' ORDER BY dt, rowid", contest_id)


def unknown_in_contest(tx: Tx, contest_id: str) -> list[SentScan]:
    teams = "team_id IN (SELECT id FROM teams WHERE contest_id = ?)"
    return SENT_SCANS.where(tx, f"{teams} AND unknown_text IS NOT NULL ORDER BY rowid DESC", contest_id)


def forget_old_unknown(tx: Tx, team_id: str) -> None:
    tx.run(
        """DELETE FROM sent_scans WHERE rowid IN (
               SELECT rowid FROM sent_scans WHERE team_id = ? AND unknown_text IS NOT NULL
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


def member_removed(tx: Tx, team_id: str, user_team_id: str) -> None:
    tx.run("UPDATE sent_scans SET user_team_id = NULL WHERE team_id = ? AND user_team_id = ?", team_id, user_team_id)
