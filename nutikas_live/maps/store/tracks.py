"""Uploaded tracks, and the best route found for each team."""

from dataclasses import astuple
from itertools import groupby
from operator import itemgetter

import orjson

from nutikas_live.maps.model.tracks import Track, TrackFile
from nutikas_live.maps.store import trackers
from nutikas_live.storage import Table, Tx

TRACK_FILES = Table("track_files", TrackFile)

_NOT_SHUT_OUT = "NOT EXISTS (SELECT 1 FROM user_teams WHERE id = user_team_id AND revoked_at IS NOT NULL)"


def add(tx: Tx, file: TrackFile, packed: bytes) -> None:
    tx.run("INSERT INTO track_files VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *astuple(file), packed)


def files_of(tx: Tx, team_id: str) -> list[TrackFile]:
    return TRACK_FILES.where(tx, "team_id = ? ORDER BY first_dt", team_id)


def note_change(tx: Tx, contest_id: str) -> None:
    tx.run("UPDATE contests SET track_revision = track_revision + 1 WHERE id = ?", contest_id)


def of_team(tx: Tx, team_id: str) -> list[Track]:
    """Each member's files as one track, the organisers' as another, and each tracker's. Not a shut-out member's."""
    sql = f"SELECT user_team_id, packed FROM track_files WHERE team_id = ? AND {_NOT_SHUT_OUT} ORDER BY 1, first_dt"
    by_member = groupby(tx.rows(sql, team_id), itemgetter(0))
    uploaded = [Track.joined([Track.unpacked(packed) for _, packed in files]) for _, files in by_member]
    sending = trackers.TRACKERS.where(tx, f"team_id = ? AND {_NOT_SHUT_OUT}", team_id)
    return [*uploaded, *filter(None, (trackers.track_of(tx, each.id) for each in sending))]


def has_any(tx: Tx, team_id: str, first: int, last: int) -> bool:
    """Whether one of those covers any of that time."""
    sql = f"""SELECT 1 FROM track_files WHERE team_id = ?1 AND first_dt < ?3 AND last_dt > ?2 AND {_NOT_SHUT_OUT}
              UNION ALL SELECT 1 FROM trackers WHERE team_id = ?1 AND {_NOT_SHUT_OUT}
              AND EXISTS (SELECT 1 FROM fixes WHERE tracker_id = trackers.id AND dt BETWEEN ?2 AND ?3 AND NOT rough)"""
    return bool(tx.rows(sql, team_id, first, last))


def kept_route(tx: Tx, team_id: str, question: str) -> list[int] | None:
    sql = "SELECT route_json FROM best_routes WHERE team_id = ? AND question = ?"
    return tx.one(lambda text: list(orjson.loads(text)), sql, team_id, question)


def keep_route(tx: Tx, team_id: str, question: str, route: list[int]) -> None:
    sql = "INSERT OR REPLACE INTO best_routes SELECT id, ?, ? FROM teams WHERE id = ?"
    tx.run(sql, question, orjson.dumps(route).decode(), team_id)
