"""Giving a contest its map. Tiles are stored a few at a time, and the contest turns to them once all are there."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import orjson
from aiohttp import web

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields
from nutikas_live.core.geography import Place
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.formats.worker import FileQueue, in_large_process
from nutikas_live.maps.files.map_uploads import MapUpload
from nutikas_live.maps.model.maps import Map, Pin
from nutikas_live.maps.shapes.maps import PinRequest
from nutikas_live.maps.store import maps
from nutikas_live.maps.store.maps import MAPS, TILES_AT_ONCE
from nutikas_live.rogaine.actions import contests, refusals
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.storage import Database, Tx

# One can take minutes, and whoever would wait longer is told at once.
MAPS_WAITING = 2
DRAFTS_KEPT = 4


def _places(tx: Tx, contest_id: str, pins: Sequence[PinRequest]) -> tuple[list[Pin], list[Place]]:
    course, errors, found = Course(checkpoints.of_contest(tx, contest_id)), list[FieldError](), []
    for number, pin in enumerate(pins):
        checkpoint = refusals.by_code(course, pin.cp_code, f"pins.{number}.cpCode", errors)
        if checkpoint and checkpoint.place:
            found.append(Pin(pin.x, pin.y, checkpoint.place))
        elif checkpoint:
            errors.append(FieldError(f"pins.{number}.cpCode", N_("This checkpoint has no position.")))
    if errors:
        raise InvalidFields(errors)
    return found, [place for each in course.by_id.values() if (place := each.place)]


@dataclass(frozen=True, slots=True)
class Draft:
    """A picture that waits for its pins. Its file stays among the uploads, so a restart forgets it."""

    id: str
    path: Path
    preview: bytes


class MapUploads:
    """Maps have a queue of their own, since one can take a minute."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._queue = FileQueue(MAPS_WAITING)
        self._being_stored: str | None = None
        self.drafts: dict[str, Draft] = {}

    async def place(self, actor: Actor, contest_id: str, file: MapUpload, pins: Sequence[PinRequest] = ()) -> Map:
        async with self._queue.slot():
            stored = await self._store(actor, contest_id, file, pins)
            self._forget(contest_id)
            return stored

    async def keep_for_pinning(self, contest_id: str, file: MapUpload) -> None:
        async with self._queue.slot():
            small = await in_large_process(file.preview)
            draft = Draft(new_id(), file.path.rename(f"{file.path}-draft"), small)
            self._forget(contest_id)
            self.drafts[contest_id] = draft
            if len(self.drafts) > DRAFTS_KEPT:
                self._forget(next(iter(self.drafts)))

    def draft(self, contest_id: str, draft_id: str | None = None) -> Draft:
        draft = self.drafts.get(contest_id)
        if draft is None or draft_id not in (None, draft.id):
            raise Conflict(N_("The server no longer has that picture. Upload it again."))
        return draft

    async def pin(self, actor: Actor, contest_id: str, draft_id: str, pins: Sequence[PinRequest]) -> Map:
        """The draft stays, so that a bad fit can be pinned again."""
        async with self._queue.slot():
            return await self._store(actor, contest_id, MapUpload(self.draft(contest_id, draft_id).path), pins)

    def _forget(self, contest_id: str) -> None:
        if draft := self.drafts.pop(contest_id, None):
            draft.path.unlink(missing_ok=True)

    async def _store(self, actor: Actor, contest_id: str, file: MapUpload, pins: Sequence[PinRequest]) -> Map:
        reading = await in_large_process(file.read, *await self._db.read(_places, contest_id, pins))
        self._db.require_room(sum(len(image) for *_, image in reading.tiles))
        corners = orjson.dumps([(round(lat, 7), round(lon, 7)) for lat, lon in reading.corners]).decode()
        stored = Map(new_id(), corners, reading.min_zoom, reading.max_zoom)
        self._being_stored = stored.id
        try:
            await self._db.write(MAPS.insert, stored)
            for first in range(0, len(reading.tiles), TILES_AT_ONCE):
                await self._db.write(maps.add_tiles, stored.id, reading.tiles[first : first + TILES_AT_ONCE])
            await self._db.write(contests.set_map, actor, contest_id, stored.id)
        finally:
            self._being_stored = None
        return stored

    async def sweep(self) -> None:
        """Removes the maps that no contest has: replaced, deleted, or cut off while they were being stored."""
        for map_id in [each for each in self._db.peek(maps.unused) if each != self._being_stored]:
            while await self._db.write(maps.discard_some, map_id):
                pass


MAP_UPLOADS = web.AppKey("map_uploads", MapUploads)
