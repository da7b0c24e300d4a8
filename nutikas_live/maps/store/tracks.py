"""Uploaded tracks, and the best route found for each team."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from operator import attrgetter

import orjson

from nutikas_live.maps.limits import MAX_FIXES_OF_A_TEAM, MAX_TRACKS_IN_USE
from nutikas_live.maps.model.tracks import Track, TrackFile
from nutikas_live.maps.rules.strays import LONGEST_DOUBT_SECONDS, without_strays
from nutikas_live.maps.rules.track_parts import fair_share, in_chains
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


@dataclass(frozen=True, slots=True)
class Source:
    """A chain of files or a tracker, which has up to `fixes` in the time that is asked for."""

    member: str | None
    fixes: int
    files: Sequence[TrackFile] = ()
    tracker_id: int = 0


def sources(tx: Tx, team_id: str, first: int, last: int) -> list[Source]:
    """Those with a part in that time, but not of anyone who is shut out. The most wanted come first.

    Every sender's longest comes before anyone's second: the organisers', and then the members' as they joined. So
    whoever comes later with the slip cannot crowd out the team's own.
    """
    in_time = f"team_id = ? AND last_dt >= ? AND first_dt <= ? AND {_IS_WELCOME} ORDER BY first_dt"
    chains = in_chains(TRACK_FILES.where(tx, in_time, team_id, first, last))
    found = [Source(chain[0].user_team_id, sum(each.fixes for each in chain), chain) for chain in chains]
    for each in trackers.welcome(tx, "team_id = ? AND fixes", team_id):
        if count := trackers.count_between(tx, each.id, first, last):
            found.append(Source(each.user_team_id, count, tracker_id=each.id))
    joined = dict(tx.rows("SELECT id, rowid FROM user_teams WHERE team_id = ?", team_id))
    turns, ranked = Counter[str | None](), []
    for source in sorted(found, key=attrgetter("fixes"), reverse=True):
        turns[source.member] += 1
        ranked.append(((turns[source.member], joined.get(source.member, 0)), source))
    return [source for _, source in sorted(ranked, key=lambda each: each[0])]


def in_use(found: Sequence[Source]) -> list[Source]:
    """A database of an earlier release can hold more fixes than a team may now have."""
    used, room = [], 3 * MAX_FIXES_OF_A_TEAM
    for source in found[:MAX_TRACKS_IN_USE]:
        if source.fixes <= room:
            used.append(source)
            room -= source.fixes
    return used


def of_team(tx: Tx, team_id: str, first: int, last: int, most_fixes: int) -> list[Track]:
    """That time's part of each source in use, less strays. The longest are thinned, to about `most_fixes` in all."""
    used = in_use(sources(tx, team_id, first, last))
    share = fair_share([each.fixes for each in used], most_fixes)
    # A stray at either end is told by the fixes beyond it.
    found = (_track(tx, each, first - LONGEST_DOUBT_SECONDS, last + LONGEST_DOUBT_SECONDS, share) for each in used)
    return [part for each in found if (part := without_strays(each).between(first, last))]


def _track(tx: Tx, source: Source, first: int, last: int, share: int) -> Track:
    if not source.files:
        return trackers.thinned_track_of(tx, source.tracker_id, first, last, -(-source.fixes // share))
    return Track.joined(
        _unpacked(tx, each).between(first, last).at_most(share * each.fixes // source.fixes) for each in source.files
    )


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
