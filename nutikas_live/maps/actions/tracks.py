"""Uploading and deleting tracks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from aiohttp import web

from nutikas_live.core.errors import Conflict, Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.job_queue import QueueForEach
from nutikas_live.core.validation import iso_or_none
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.maps.actions import gps_visits
from nutikas_live.maps.files.track_punches import Setting, read_and_punch
from nutikas_live.maps.files.tracks import TrackReading
from nutikas_live.maps.limits import (
    MAX_FIXES_OF_A_MEMBER,
    MAX_FIXES_OF_A_TEAM,
    MAX_NOTED_DELETIONS_OF_A_TEAM,
    MAX_TRACK_FILES_OF_A_MEMBER,
    MAX_TRACK_FILES_OF_A_TEAM,
)
from nutikas_live.maps.model.tracks import Tracker, TrackFile
from nutikas_live.maps.rules.gps_punches import Punches
from nutikas_live.maps.rules.track_parts import in_chains
from nutikas_live.maps.shapes.tracks import OwnTrack, TrackSize, TrackWithPasses, pass_items
from nutikas_live.maps.store import trackers, tracks
from nutikas_live.maps.store.trackers import TRACKERS
from nutikas_live.maps.store.tracks import TRACK_FILES
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.entries import held_user_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.audit import AUDIT
from nutikas_live.rogaine.store.contests import CONTESTS, note_tracks_changed
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.backup import BACK_UP_NOW

TEAMS_WAITING = 100
WAITING_IN_A_TEAM = 9
TRIES = 3


def team_of_member(tx: Tx, holder_id: str, user_team_id: str, *, even_if_shut_out: bool = False) -> Team:
    return TEAMS.require(tx, held_user_team(tx, holder_id, user_team_id, even_if_shut_out=even_if_shut_out).team_id)


def refuse_if_erased(tx: Tx, user_team_id: str | None) -> None:
    if USER_TEAMS.count(tx, "id = ? AND is_erased", user_team_id):
        raise Forbidden(N_("An organiser has erased your details, so your positions are no longer kept."))


def _files_of(tx: Tx, team: Team, member: str | None, owner_id: str | None) -> list[TrackFile]:
    """One login's, or with neither the organisers'."""
    return [each for each in tracks.files_of(tx, team.id) if (each.user_team_id, each.owner_id) == (member, owner_id)]


@dataclass(frozen=True, slots=True)
class _Sender:
    """A member's login, or with neither of those an organiser."""

    team: Team
    member: str | None = None
    owner_id: str | None = None
    actor: Actor | None = None


def _member(holder_id: str, user_team_id: str, tx: Tx) -> _Sender:
    return _Sender(team_of_member(tx, holder_id, user_team_id), user_team_id, holder_id)


def _organiser(actor: Actor, team_id: str, tx: Tx) -> _Sender:
    return _Sender(permissions.team(tx, actor, team_id), actor=actor)


def _setting(tx: Tx, sender: _Sender) -> Setting:
    contest = CONTESTS.require(tx, sender.team.contest_id)
    so_far = gps_visits.before_file(tx, sender.team.id, sender.member) if contest.gps_punching else None
    return Setting(checkpoints.of_contest(tx, contest.id), contest.gps_radius, so_far)


def _check_share(tx: Tx, sender: _Sender, sent: Sequence[TrackFile], fixes: int) -> None:
    """`sent` are the sender's own files. Members cannot use up the organisers' share."""
    if len(sent) >= MAX_TRACK_FILES_OF_A_MEMBER:
        raise Conflict(N_("A track can have %(limit)s files. Delete it first."), limit=MAX_TRACK_FILES_OF_A_MEMBER)
    limit = MAX_FIXES_OF_A_MEMBER if sender.member else MAX_FIXES_OF_A_TEAM
    if fixes + sum(each.fixes for each in sent) > limit:
        raise Conflict(N_("A track's files can have %(limit)s positions together. Delete it first."), limit=limit)
    of_members = [each.fixes for each in tracks.files_of(tx, sender.team.id) if each.user_team_id]
    if sender.member and (
        len(of_members) >= MAX_TRACK_FILES_OF_A_TEAM or fixes + sum(of_members) > MAX_FIXES_OF_A_TEAM
    ):
        raise Conflict(N_("The team has no room for more tracks. Ask an organiser to delete some."))


def _store(tx: Tx, who: Callable[[Tx], _Sender], setting: Setting, reading: TrackReading, found: Punches) -> bool:
    """No file replaces another, but the same positions are kept only once.

    It stores nothing, and says so, if the visits were worked out for a race that has since moved on.
    """
    sender = who(tx)
    refuse_if_erased(tx, sender.member)
    current = _setting(tx, sender)
    if current.so_far and current != setting:
        return False
    team, sent = sender.team, _files_of(tx, sender.team, sender.member, sender.owner_id)
    if not any(tracks.is_same(tx, each, reading.packed) for each in sent):
        _check_share(tx, sender, sent, reading.fixes)
        size = reading.fixes, reading.metres, reading.first_dt, reading.last_dt
        tracks.add(tx, TrackFile(new_id(), team.id, sender.member, *size, sender.owner_id), reading.packed)
        note_tracks_changed(tx, team.contest_id)
    if current.so_far:
        gps_visits.from_file(tx, team.id, sender.member, found)
    if sender.actor:
        audit.record(tx, sender.actor, team.contest_id, "team.track", None, {"fixes": reading.fixes}, team.id)
    return True


class TrackUploads:
    """Members have a queue of their own, so that a crowd at the finish keeps no organiser waiting.

    A team has one place in it at a time, so its files delay another team's by no more than one.
    """

    def __init__(self, db: Database, of_organisers: FileQueue) -> None:
        self._db, self._of_organisers = db, of_organisers
        self._of_members = FileQueue(TEAMS_WAITING)
        self._of_team = QueueForEach(partial(FileQueue, WAITING_IN_A_TEAM))

    async def _take(self, who: Callable[[Tx], _Sender], path: Path) -> TrackReading:
        for _ in range(TRIES):
            setting = await self._db.read(lambda tx: _setting(tx, who(tx)))
            reading, found = await in_process(read_and_punch, path, setting)
            self._db.require_room(len(reading.packed))
            if await self._db.write(_store, who, setting, reading, found):
                return reading
        raise Conflict(N_("The team's visits kept changing while the track was read. Send it again."))

    async def own(self, holder_id: str, user_team_id: str, path: Path) -> TrackSize:
        who = partial(_member, holder_id, user_team_id)
        async with self._of_team.slot(self._db.peek(who).team.id), self._of_members.slot():
            reading = await self._take(who, path)
        return {"fixes": reading.fixes, "metres": reading.metres}

    async def for_team(self, actor: Actor, team_id: str, path: Path) -> TrackWithPasses:
        async with self._of_organisers.slot():
            reading = await self._take(partial(_organiser, actor, team_id), path)
        return {"fixes": reading.fixes, "metres": reading.metres, "passes": pass_items(reading.passes)}


TRACK_UPLOADS = web.AppKey("track_uploads", TrackUploads)


def sent_by(tx: Tx, holder_id: str, user_team_id: str) -> tuple[Team, list[TrackFile], list[Tracker]]:
    """A login's team, files and trackers. They stay its own after it is shut out."""
    team = team_of_member(tx, holder_id, user_team_id, even_if_shut_out=True)
    return team, _files_of(tx, team, user_team_id, holder_id), trackers.of_login(tx, user_team_id, holder_id)


def own(tx: Tx, team: Team, files: Sequence[TrackFile], sending: Sequence[Tracker]) -> OwnTrack:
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
    team, files, sending = sent_by(tx, holder_id, user_team_id)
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
