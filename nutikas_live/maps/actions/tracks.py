"""Uploading and deleting tracks."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field

from aiohttp import web

from nutikas_live.core.errors import Conflict, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso_or_none
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.maps.actions import gps_visits
from nutikas_live.maps.files.tracks import TrackReading, read_track
from nutikas_live.maps.limits import MAX_NOTED_DELETIONS_OF_A_TEAM, MAX_TRACK_FILES_OF_A_MEMBER
from nutikas_live.maps.model.tracks import Track, Tracker, TrackFile
from nutikas_live.maps.rules.passes import first_passes
from nutikas_live.maps.rules.track_parts import in_chains
from nutikas_live.maps.shapes.tracks import OwnTrack, TrackSize, TrackWithPasses, pass_items
from nutikas_live.maps.store import trackers, tracks
from nutikas_live.maps.store.trackers import TRACKERS
from nutikas_live.maps.store.tracks import TRACK_FILES
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.entries import held_user_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.audit import AUDIT
from nutikas_live.rogaine.store.contests import CONTESTS, note_tracks_changed
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def team_of_member(tx: Tx, holder_id: str, user_team_id: str, *, even_if_shut_out: bool = False) -> Team:
    return TEAMS.require(tx, held_user_team(tx, holder_id, user_team_id, even_if_shut_out=even_if_shut_out).team_id)


def _files_of(tx: Tx, team: Team, member: str | None, owner_id: str | None) -> list[TrackFile]:
    """One login's, or with neither the organisers'."""
    return [each for each in tracks.files_of(tx, team.id) if (each.user_team_id, each.owner_id) == (member, owner_id)]


def _course(tx: Tx, team: Team) -> tuple[list[Checkpoint], int]:
    return checkpoints.of_contest(tx, team.contest_id), CONTESTS.require(tx, team.contest_id).gps_radius


def _store(tx: Tx, team: Team, member: str | None, owner_id: str | None, reading: TrackReading) -> None:
    """No file replaces another, but the same positions are kept only once."""
    sent = _files_of(tx, team, member, owner_id)
    if not any(tracks.is_same(tx, each, reading.packed) for each in sent):
        if len(sent) >= MAX_TRACK_FILES_OF_A_MEMBER:
            raise Conflict(N_("A track can have %(limit)s files. Delete it first."), limit=MAX_TRACK_FILES_OF_A_MEMBER)
        size = reading.fixes, reading.metres, reading.first_dt, reading.last_dt
        tracks.add(tx, TrackFile(new_id(), team.id, member, *size, owner_id), reading.packed)
        note_tracks_changed(tx, team.contest_id)
    if CONTESTS.require(tx, team.contest_id).gps_punching:
        gps_visits.from_file(tx, team.id, member, Track.unpacked(reading.packed), reading.passes)


def _store_own(tx: Tx, holder_id: str, user_team_id: str, reading: TrackReading) -> None:
    _store(tx, team_of_member(tx, holder_id, user_team_id), user_team_id, holder_id, reading)


def _store_for(tx: Tx, actor: Actor, team_id: str, reading: TrackReading) -> None:
    team = permissions.team(tx, actor, team_id)
    _store(tx, team, None, None, reading)
    audit.record(tx, actor, team.contest_id, "team.track", None, {"fixes": reading.fixes}, team_id)


@dataclass(frozen=True, slots=True)
class TrackUploads:
    """Members have a queue of their own, so that a crowd at the finish keeps no organiser waiting."""

    db: Database
    of_members: FileQueue
    of_organisers: FileQueue
    # A file is in memory from its first byte, so only a few members' are let in at a time.
    arriving: FileQueue = field(default_factory=lambda: FileQueue(waiting=64, at_once=6))

    async def _read(self, team: Team, data: bytes) -> TrackReading:
        return await in_process(read_track, data, *await self.db.read(_course, team))

    async def own(self, holder_id: str, user_team_id: str, receive: Callable[[], Awaitable[bytes]]) -> TrackSize:
        async with self.arriving.slot():
            data = await receive()
            async with self.of_members.slot():
                reading = await self._read(self.db.peek(team_of_member, holder_id, user_team_id), data)
            await self.db.write(_store_own, holder_id, user_team_id, reading)
        return {"fixes": reading.fixes, "metres": reading.metres}

    async def for_team(self, actor: Actor, team_id: str, data: bytes) -> TrackWithPasses:
        async with self.of_organisers.slot():
            reading = await self._read(self.db.peek(permissions.team, actor, team_id), data)
            await self.db.write(_store_for, actor, team_id, reading)
        return {"fixes": reading.fixes, "metres": reading.metres, "passes": pass_items(first_passes(reading.passes))}


TRACK_UPLOADS = web.AppKey("track_uploads", TrackUploads)


def own(tx: Tx, holder_id: str, user_team_id: str) -> OwnTrack:
    team = team_of_member(tx, holder_id, user_team_id, even_if_shut_out=True)
    files, sending = _files_of(tx, team, user_team_id, holder_id), trackers.of_login(tx, user_team_id, holder_id)
    return {
        "fixes": sum(each.fixes for each in files),
        "metres": max((sum(each.metres for each in chain) for chain in in_chains(files)), default=0),
        "firstDT": iso_or_none(files[0].first_dt if files else None),
        "liveFixes": sum(each.fixes for each in sending),
        "lastFixDT": iso_or_none(max(filter(None, (trackers.last_dt(tx, each.id) for each in sending)), default=None)),
        "trackingDelay": CONTESTS.require(tx, team.contest_id).tracking_delay,
    }


def _delete(tx: Tx, files: Sequence[TrackFile], sending: Sequence[Tracker]) -> int:
    """Returns how many fixes are gone. The visits that they have made stay."""
    for file in files:
        TRACK_FILES.delete(tx, file.id)
    for tracker in sending:
        trackers.wipe(tx, tracker)
    if fixes := sum(each.fixes for each in files) + sum(each.fixes for each in sending):
        tx.announce(BACK_UP_NOW)
    return fixes


def _record(tx: Tx, actor: Actor, team: Team, action: str, fixes: int) -> None:
    if fixes:
        audit.record(tx, actor, team.contest_id, action, {"fixes": fixes}, None, team.id)


def delete_own(tx: Tx, holder_id: str, user_team_id: str) -> None:
    """Only what this login has sent."""
    team = team_of_member(tx, holder_id, user_team_id, even_if_shut_out=True)
    files, sending = _files_of(tx, team, user_team_id, holder_id), trackers.of_login(tx, user_team_id, holder_id)
    fixes, action = _delete(tx, files, sending), "team.ownTrackDelete"
    noted = AUDIT.count(tx, "contest_id = ? AND team_id = ? AND action = ?", team.contest_id, team.id, action)
    if noted < MAX_NOTED_DELETIONS_OF_A_TEAM:
        _record(tx, Actor(holder_id), team, action, fixes)


def delete_one(tx: Tx, actor: Actor, team_id: str, track_id: str) -> None:
    """One file, or one tracker's fixes."""
    team = permissions.team(tx, actor, team_id)
    files = [each for each in tracks.files_of(tx, team_id) if each.id == track_id]
    sending = [each for each in TRACKERS.where(tx, "team_id = ?", team_id) if str(each.id) == track_id]
    if not files and not sending:
        raise NotFound(N_("That track has already been deleted."))
    _record(tx, actor, team, "team.oneTrackDelete", _delete(tx, files, sending))


def delete_all(tx: Tx, actor: Actor, team_id: str) -> None:
    team, sending = permissions.team(tx, actor, team_id), TRACKERS.where(tx, "team_id = ?", team_id)
    _record(tx, actor, team, "team.trackDelete", _delete(tx, tracks.files_of(tx, team_id), sending))
