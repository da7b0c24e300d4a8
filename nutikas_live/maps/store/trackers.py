"""Members who send positions as they race, and their fixes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import orjson

from nutikas_live.core.geography import Place
from nutikas_live.core.validation import EARLIEST, LATEST
from nutikas_live.maps.limits import MAX_FIXES_OF_A_TEAM, MAX_FIXES_OF_A_TRACK
from nutikas_live.maps.model.tracks import MILLION, Fix, Track, Tracker
from nutikas_live.rogaine.store.holders import not_shut_out
from nutikas_live.storage import Table, Tx

TRACKERS = Table("trackers", Tracker)

# A fix, and when the server got it.
Received = tuple[Fix, int]

# A team's total is looked at whenever one of its trackers has gained this many fixes.
COUNTED_EVERY = 100

_IS_WELCOME = not_shut_out("trackers.user_team_id", "trackers.owner_id")


@dataclass(frozen=True, slots=True)
class Sender:
    """What it takes to decide about a tracker's fix."""

    tracker_id: int
    contest_id: str
    start_dt: int | None
    finish_dt: int | None
    is_welcome: bool


@dataclass(frozen=True, slots=True)
class LastFix:
    team_id: str
    user_team_id: str
    dt: int
    lat: int
    lon: int
    rough: bool


def of_login(tx: Tx, user_team_id: str, owner_id: str) -> list[Tracker]:
    """The newest first. There are several only where an account has taken over several guests."""
    return TRACKERS.where(tx, "user_team_id = ? AND owner_id = ? ORDER BY id DESC", user_team_id, owner_id)


def welcome(tx: Tx, condition: str, value: object) -> list[Tracker]:
    """Those whose owners are not shut out."""
    return TRACKERS.where(tx, f"{condition} AND {_IS_WELCOME}", value)


def add(tx: Tx, contest_id: str, team_id: str, user_team_id: str, owner_id: str | None, token: str) -> None:
    sql = "INSERT INTO trackers (contest_id, team_id, user_team_id, owner_id, token, fixes) VALUES (?, ?, ?, ?, ?, 0)"
    tx.run(sql, contest_id, team_id, user_team_id, owner_id, token)


def wipe(tx: Tx, tracker: Tracker) -> None:
    """Its address stays. Under a new id, it is also rid of the fixes that wait to be stored."""
    TRACKERS.delete(tx, tracker.id)
    add(tx, tracker.contest_id, tracker.team_id, tracker.user_team_id, tracker.owner_id, tracker.token)


def sender(tx: Tx, token: str) -> Sender | None:
    sql = f"""SELECT trackers.id, trackers.contest_id, team.start_dt, team.finish_dt, {_IS_WELCOME}
              FROM trackers CROSS JOIN teams AS team ON team.id = trackers.team_id WHERE trackers.token = ?"""
    return tx.one(Sender, sql, token)


def add_fixes(tx: Tx, by_tracker: Mapping[int, Iterable[Received]]) -> None:
    """Leaves out a second fix in one second, and those of a tracker that is gone.

    A full tracker loses its oldest fixes, and so does the fullest one of a full team.
    """
    grown = set()
    for tracker in (trackers := TRACKERS.among(tx, "id", by_tracker)):
        rows = [(tracker.id, *fix, received_at) for fix, received_at in by_tracker[tracker.id]]
        before, had = tx.connection.total_changes, tracker.fixes
        tx.run_many("INSERT OR IGNORE INTO fixes VALUES (?, ?, ?, ?, ?, ?)", rows)
        tracker.fixes += tx.connection.total_changes - before
        _drop_oldest(tx, tracker, tracker.fixes - MAX_FIXES_OF_A_TRACK)
        if tracker.fixes // COUNTED_EVERY > had // COUNTED_EVERY:
            grown.add(tracker.team_id)
    TRACKERS.update(tx, *trackers, only=("fixes",))
    for team_id in grown:
        excess = tx.value("SELECT sum(fixes) FROM trackers WHERE team_id = ?", team_id) - MAX_FIXES_OF_A_TEAM
        if excess > 0 and (fullest := TRACKERS.first(tx, "team_id = ? ORDER BY fixes DESC", team_id)):
            _drop_oldest(tx, fullest, min(excess, fullest.fixes - 1))
            TRACKERS.update(tx, fullest, only=("fixes",))


def _drop_oldest(tx: Tx, tracker: Tracker, count: int) -> None:
    if count > 0:
        oldest = "SELECT dt FROM fixes WHERE tracker_id = ?1 ORDER BY dt LIMIT ?2"
        tracker.fixes -= tx.run(f"DELETE FROM fixes WHERE tracker_id = ?1 AND dt IN ({oldest})", tracker.id, count)


def discard_one(tx: Tx, contest_id: str) -> bool:
    """A contest can have millions of fixes, so they go a tracker at a time. Says whether there was one."""
    return bool(tx.run("DELETE FROM trackers WHERE id = (SELECT id FROM trackers WHERE contest_id = ?)", contest_id))


def track_of(tx: Tx, tracker_id: int, first: int = EARLIEST, last: int = LATEST) -> Track:
    sql = "SELECT dt, lat, lon FROM fixes WHERE tracker_id = ? AND dt BETWEEN ? AND ? AND NOT rough ORDER BY dt"
    return Track.of(tx.rows(sql, tracker_id, first, last))


def count_between(tx: Tx, tracker_id: int, first: int, last: int) -> int:
    sql = "SELECT count(*) FROM fixes WHERE tracker_id = ? AND dt BETWEEN ? AND ? AND NOT rough"
    return int(tx.value(sql, tracker_id, first, last))


def thinned_track_of(tx: Tx, tracker_id: int, first: int, last: int, step: int) -> Track:
    """One fix in `step`, with the last. SQLite thins and packs them, which frees the GIL."""
    sql = """SELECT json_group_array(json_array(dt, lat, lon)) FROM (
                 SELECT dt, lat, lon, row_number() OVER (ORDER BY dt DESC) - 1 AS from_last FROM fixes
                 WHERE tracker_id = ? AND dt BETWEEN ? AND ? AND NOT rough) WHERE from_last % ? = 0"""
    return Track.of(sorted(orjson.loads(tx.value(sql, tracker_id, first, last, step))))


def received_at(tx: Tx, tracker_id: int, dt: int) -> int:
    """When the server first knew where the tracker was at that time."""
    sql = "SELECT received_at FROM fixes WHERE tracker_id = ? AND dt >= ? ORDER BY dt LIMIT 1"
    return int(tx.value(sql, tracker_id, dt) or tx.now)


def last_dt(tx: Tx, tracker_id: int) -> int | None:
    return tx.one(int, "SELECT dt FROM fixes WHERE tracker_id = ? ORDER BY dt DESC LIMIT 1", tracker_id)


def last_fixes(tx: Tx, contest_id: str) -> list[LastFix]:
    """Each tracker's, the oldest first."""
    sql = f"""SELECT trackers.team_id, trackers.user_team_id, f.dt, f.lat, f.lon, f.rough FROM trackers
              CROSS JOIN fixes AS f ON f.tracker_id = trackers.id
                   AND f.dt = (SELECT max(dt) FROM fixes WHERE tracker_id = trackers.id)
              WHERE trackers.contest_id = ? AND {_IS_WELCOME} ORDER BY f.dt"""
    return tx.all(LastFix, sql, contest_id)


def tails(tx: Tx, contest_id: str, until: int, received_before: int, count: int) -> list[tuple[int, str, Track]]:
    """Each tracker, its team and its last few fixes as known then. SQLite packs them, which frees the GIL."""
    sql = f"""SELECT trackers.id, trackers.team_id, (SELECT json_group_array(json_array(dt, lat, lon)) FROM (
                  SELECT dt, lat, lon FROM fixes WHERE tracker_id = trackers.id AND dt <= ?2 AND received_at < ?3
                  AND NOT rough ORDER BY dt DESC LIMIT ?4))
              FROM trackers WHERE trackers.contest_id = ?1 AND {_IS_WELCOME}"""
    rows = tx.rows(sql, contest_id, until, received_before, count)
    return [(tracker_id, team_id, Track.of(sorted(orjson.loads(fixes)))) for tracker_id, team_id, fixes in rows]


def places_at(tx: Tx, times: Mapping[int, int], received_before: int) -> dict[int, Place]:
    """Where each of these trackers had last been by its own one of these times, if it had sent anything."""
    sql = """SELECT f.tracker_id, f.lat, f.lon FROM json_each(?1) AS asked
             CROSS JOIN fixes AS f ON f.tracker_id = CAST(asked.key AS INTEGER) AND f.dt = (
                 SELECT dt FROM fixes WHERE tracker_id = CAST(asked.key AS INTEGER) AND dt <= asked.value
                 AND received_at < ?2 AND NOT rough ORDER BY dt DESC LIMIT 1)"""
    rows = tx.rows(sql, orjson.dumps(times, option=orjson.OPT_NON_STR_KEYS).decode(), received_before)
    return {tracker_id: (lat / MILLION, lon / MILLION) for tracker_id, lat, lon in rows}


def next_review(tx: Tx) -> Tracker | None:
    return TRACKERS.first(tx, "review_at IS NOT NULL ORDER BY review_at")
