"""Uploaded tracks, and the best route found for each team."""

from dataclasses import astuple

import orjson

from nutikas_live.maps.model.tracks import Track, TrackFile
from nutikas_live.maps.rules.strays import LONGEST_DOUBT_SECONDS, without_strays
from nutikas_live.maps.rules.track_parts import in_chains
from nutikas_live.maps.store import trackers
from nutikas_live.rogaine.store.holders import not_shut_out
from nutikas_live.storage import Table, Tx

TRACK_FILES = Table("track_files", TrackFile)

_IS_WELCOME = not_shut_out("track_files.user_team_id", "track_files.owner_id")


def add(tx: Tx, file: TrackFile, packed: bytes) -> None:
    sql = """INSERT INTO track_files (id, team_id, user_team_id, fixes, metres, first_dt, last_dt, owner_id, packed)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"""
    tx.run(sql, *astuple(file), packed)


def files_of(tx: Tx, team_id: str) -> list[TrackFile]:
    return TRACK_FILES.where(tx, "team_id = ? ORDER BY first_dt", team_id)


def is_same(tx: Tx, file: TrackFile, packed: bytes) -> bool:
    return bool(TRACK_FILES.count(tx, "id = ? AND packed = ?", file.id, packed))


def _unpacked(tx: Tx, file: TrackFile) -> Track:
    return Track.unpacked(tx.value("SELECT packed FROM track_files WHERE id = ?", file.id))


def of_team(tx: Tx, team_id: str, first: int, last: int) -> list[Track]:
    """That time's part of each chain of files, and of each tracker's fixes, less strays. Not of the shut out."""
    in_time = f"team_id = ? AND last_dt >= ? AND first_dt <= ? AND {_IS_WELCOME} ORDER BY first_dt"
    chains = in_chains(TRACK_FILES.where(tx, in_time, team_id, first, last))
    # A stray at either end is told by the fixes beyond it.
    around = first - LONGEST_DOUBT_SECONDS, last + LONGEST_DOUBT_SECONDS
    found = [Track.joined(_unpacked(tx, each).between(*around) for each in chain) for chain in chains]
    found += (trackers.track_of(tx, each.id, *around) for each in trackers.welcome(tx, "team_id = ?", team_id))
    return [part for each in found if (part := without_strays(each).between(first, last))]


def has_any(tx: Tx, team_id: str, first: int, last: int) -> bool:
    """Whether one of those covers any of that time."""
    if TRACK_FILES.count(tx, f"team_id = ? AND first_dt < ? AND last_dt > ? AND {_IS_WELCOME}", team_id, last, first):
        return True
    sql = "SELECT 1 FROM fixes WHERE tracker_id = ? AND dt BETWEEN ? AND ? AND NOT rough LIMIT 1"
    return any(tx.value(sql, each.id, first, last) for each in trackers.welcome(tx, "team_id = ?", team_id))


def owners(tx: Tx, user_team_id: str) -> list[str]:
    sql = """SELECT owner_id FROM track_files WHERE user_team_id = ?1
             UNION SELECT owner_id FROM trackers WHERE user_team_id = ?1"""
    return tx.all(str, sql, user_team_id)


def hand_over(tx: Tx, guest_id: str, account_id: str) -> None:
    for table in ("track_files", "trackers"):
        tx.run(f"UPDATE {table} SET owner_id = ? WHERE owner_id = ?", account_id, guest_id)


def kept_route(tx: Tx, team_id: str, question: str) -> list[int] | None:
    sql = "SELECT route_json FROM best_routes WHERE team_id = ? AND question = ?"
    return tx.one(lambda text: list(orjson.loads(text)), sql, team_id, question)


def keep_route(tx: Tx, team_id: str, question: str, route: list[int]) -> None:
    sql = "INSERT OR REPLACE INTO best_routes SELECT id, ?, ? FROM teams WHERE id = ?"
    tx.run(sql, question, orjson.dumps(route).decode(), team_id)
