"""What an erasure and a purge remove of tracks and live positions. The visits that those have made stay."""

from collections.abc import Iterable

from nutikas_live.maps.model.tracks import Tracker
from nutikas_live.maps.store import tracks
from nutikas_live.maps.store.trackers import TRACKERS
from nutikas_live.maps.store.tracks import TRACK_FILES
from nutikas_live.rogaine.rules.erasing import Erasure
from nutikas_live.rogaine.store.contests import note_tracks_changed
from nutikas_live.storage import Tx

# A contest can have millions of fixes. One write takes this many, of at most so many trackers.
FIXES_AT_ONCE, TRACKERS_AT_ONCE = 5_000, 100


def _drop_fixes(tx: Tx, trackers: Iterable[Tracker], received_by: int) -> bool:
    """Says whether there were any."""
    room = FIXES_AT_ONCE
    for tracker in trackers:
        some = "SELECT dt FROM fixes WHERE tracker_id = ?1 AND received_at <= ?2 LIMIT ?3"
        if gone := tx.run(f"DELETE FROM fixes WHERE tracker_id = ?1 AND dt IN ({some})", tracker.id, received_by, room):
            tx.run("UPDATE trackers SET fixes = fixes - ? WHERE id = ?", gone, tracker.id)
            room -= gone
    return room < FIXES_AT_ONCE


def _trackers_of(tx: Tx, erasure: Erasure) -> list[Tracker]:
    in_team = TRACKERS.where(tx, "team_id = ?", erasure.team_id)
    return [each for each in in_team if erasure.owns_positions_of(each.user_team_id)]


def _files_of(tx: Tx, erasure: Erasure) -> list[str]:
    in_team = tracks.files_of(tx, erasure.team_id or "")
    return [each.id for each in in_team if erasure.owns_positions_of(each.user_team_id)]


def erase_some(tx: Tx, erasure: Erasure) -> bool:
    if files := _files_of(tx, erasure):
        TRACK_FILES.delete(tx, files[0])
        return True
    long = [each for each in _trackers_of(tx, erasure) if each.fixes > FIXES_AT_ONCE]
    return _drop_fixes(tx, long[:1], tx.now)


def erase(tx: Tx, erasure: Erasure) -> None:
    """Their trackers' addresses end, so an app that goes on sending is refused."""
    for file_id in _files_of(tx, erasure):
        TRACK_FILES.delete(tx, file_id)
    for tracker in _trackers_of(tx, erasure):
        TRACKERS.delete(tx, tracker.id)
    tx.run("DELETE FROM best_routes WHERE team_id = ?", erasure.team_id)


def has_fixes(tx: Tx, contest_id: str) -> bool:
    return TRACKERS.first(tx, "contest_id = ? AND fixes", contest_id) is not None


def purge_some(tx: Tx, contest_id: str, began: int) -> bool:
    """Addresses stay, and so does what they send from now on, since a race may still be on."""
    older = "EXISTS (SELECT 1 FROM fixes WHERE tracker_id = trackers.id AND received_at <= ?)"
    some = TRACKERS.where(tx, f"contest_id = ? AND fixes AND {older} LIMIT ?", contest_id, began, TRACKERS_AT_ONCE)
    note_tracks_changed(tx, contest_id)
    return _drop_fixes(tx, some, began)
