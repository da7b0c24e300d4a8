"""Uploading and deleting tracks."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from aiohttp import web

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso_or_none
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.maps.actions import gps_visits
from nutikas_live.maps.files.tracks import TrackReading, read_track
from nutikas_live.maps.limits import MAX_TRACK_FILES_OF_A_MEMBER
from nutikas_live.maps.model.tracks import Track, TrackFile
from nutikas_live.maps.rules.passes import first_passes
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
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Database, Tx


def team_of_member(tx: Tx, holder_id: str, user_team_id: str) -> Team:
    return TEAMS.require(tx, held_user_team(tx, holder_id, user_team_id).team_id)


def _course(tx: Tx, team: Team) -> tuple[list[Checkpoint], int]:
    return checkpoints.of_contest(tx, team.contest_id), CONTESTS.require(tx, team.contest_id).gps_radius


def _store(tx: Tx, team: Team, member: str | None, reading: TrackReading) -> None:
    """A file takes the place of the sender's files that it overlaps. The others stay: a watch may have been swapped."""
    own = [each for each in tracks.files_of(tx, team.id) if each.user_team_id == member]
    replaced = [each for each in own if each.first_dt < reading.last_dt and reading.first_dt < each.last_dt]
    if len(own) - len(replaced) >= MAX_TRACK_FILES_OF_A_MEMBER:
        raise Conflict(N_("A track can have %(limit)s files. Delete it first."), limit=MAX_TRACK_FILES_OF_A_MEMBER)
    for each in replaced:
        TRACK_FILES.delete(tx, each.id)
    file = TrackFile(new_id(), team.id, member, reading.fixes, reading.metres, reading.first_dt, reading.last_dt)
    tracks.add(tx, file, reading.packed)
    tracks.note_change(tx, team.contest_id)
    if CONTESTS.require(tx, team.contest_id).gps_punching:
        gps_visits.from_file(tx, team.id, member, Track.unpacked(reading.packed), reading.passes)


def _store_own(tx: Tx, holder_id: str, user_team_id: str, reading: TrackReading) -> None:
    _store(tx, team_of_member(tx, holder_id, user_team_id), user_team_id, reading)


def _store_for(tx: Tx, actor: Actor, team_id: str, reading: TrackReading) -> None:
    team = permissions.team(tx, actor, team_id)
    _store(tx, team, None, reading)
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


def _own_files(tx: Tx, team: Team, user_team_id: str) -> list[TrackFile]:
    """With those that an organiser has uploaded for the team, since they may be this member's too."""
    return [each for each in tracks.files_of(tx, team.id) if each.user_team_id in (user_team_id, None)]


def own(tx: Tx, holder_id: str, user_team_id: str) -> OwnTrack:
    team = team_of_member(tx, holder_id, user_team_id)
    files, tracker = _own_files(tx, team, user_team_id), trackers.of_member(tx, user_team_id)
    return {
        "fixes": sum(each.fixes for each in files),
        "metres": sum(each.metres for each in files),
        "firstDT": iso_or_none(files[0].first_dt if files else None),
        "liveFixes": tracker.fixes if tracker else 0,
        "lastFixDT": iso_or_none(trackers.last_dt(tx, tracker.id) if tracker else None),
        "trackingDelay": CONTESTS.require(tx, team.contest_id).tracking_delay,
    }


def delete_own(tx: Tx, holder_id: str, user_team_id: str) -> None:
    """The visits that it has made stay."""
    team = team_of_member(tx, holder_id, user_team_id)
    for each in _own_files(tx, team, user_team_id):
        TRACK_FILES.delete(tx, each.id)
    if tracker := trackers.of_member(tx, user_team_id):
        trackers.wipe(tx, tracker)
    tracks.note_change(tx, team.contest_id)


def delete_all(tx: Tx, actor: Actor, team_id: str) -> None:
    team = permissions.team(tx, actor, team_id)
    for each in tracks.files_of(tx, team_id):
        TRACK_FILES.delete(tx, each.id)
    for tracker in TRACKERS.where(tx, "team_id = ?", team_id):
        trackers.wipe(tx, tracker)
    tracks.note_change(tx, team.contest_id)
    audit.record(tx, actor, team.contest_id, "team.trackDelete", None, None, team_id)
