"""Looks after a served database: takes backups, thins them out, and saves what it can if the file is removed."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.server.backup_pace import BackupPace
from nutikas_live.settings import Settings
from nutikas_live.storage import Database, Tx, UnusableDatabase, restore
from nutikas_live.storage.backup import BACK_UP_NOW, latest_backup, note_backup, write_backup
from nutikas_live.storage.backup_folder import PERIODS, BackupFolder
from nutikas_live.storage.backup_space import NoRoom
from nutikas_live.storage.faults import DamagedDatabase
from nutikas_live.storage.files import time_in_name
from nutikas_live.web.app_keys import CLOCK, DB, SETTINGS
from nutikas_live.web.pages import add_globals

log = logging.getLogger(__name__)

# How often the database's disk is looked at while it is short of room.
TIGHT_SECONDS = 1


def _size(tx: Tx) -> int:
    return int(tx.value("PRAGMA page_count") * tx.value("PRAGMA page_size"))


def _version(tx: Tx) -> int:
    """Changes with every commit, also one that `add-user` makes in another process."""
    return int(tx.value("PRAGMA data_version"))


class Backups:
    """The console and the metrics read `is_on`, `shares_disk`, `taken_at`, `is_current`, `failing` and `lacks_room`."""

    def __init__(self, db: Database, settings: Settings, clock: Clock) -> None:
        self.taken_at: int | None = None
        self.failing = False
        self.lacks_room = False
        self.task = BackgroundTask("Looking after the database", clock, self._step)
        self._db = db
        self._path = settings.db
        self._clock = clock
        self._folder = BackupFolder(settings.backup_dir, settings.db) if settings.backup_dir else None
        self._pace = BackupPace()
        self._version_saved: int | None = None
        self._kept_up_to = 0
        self._rescued = False

    @property
    def is_on(self) -> bool:
        return self._folder is not None

    @property
    def longest_kept(self) -> int:
        """In seconds. An older one is deleted when the next is taken."""
        return PERIODS[-1][0]

    @property
    def shares_disk(self) -> bool:
        return self._folder is not None and self._folder.shares_disk

    @property
    def is_current(self) -> bool:
        return self._version_saved is not None and self._version_saved == self._db.peek(_version)

    def hear(self, topic: str) -> None:
        if topic == BACK_UP_NOW and self.is_on and not self._pace.is_asked:
            self._pace.is_asked = True
            self.task.wake()

    async def begin(self) -> None:
        """Runs before the server listens, so that a restored database shows nothing that it should not."""
        times: list[int] = []
        if folder := self._folder:
            with suppress(OSError):  # The first backup will say why.
                await asyncio.to_thread(folder.prepare)
                times = await asyncio.to_thread(folder.times)
                if folder.shares_disk:
                    advice = "It is better to set NUTIKAS_BACKUP_DIR to a folder on another disk"
                    log.warning("Backups go to %s, on the same disk as the database. %s.", folder.path, advice)
                else:
                    log.info("Backups go to %s.", folder.path)
        if self._db.peek(restore.is_copy) or self._is_behind(times):
            await self._db.write(restore.take_note)

    def _is_behind(self, times: list[int]) -> bool:
        """Whether the folder has a backup that this database did not make, which is then a new or an older one."""
        return bool(times) and times[-1] > max(self._db.peek(latest_backup), self._kept_up_to)

    async def _step(self) -> float | None:
        now = self._clock.now()
        await self.look_after(back_up=self._pace.due(now) <= now)
        await self._db.watch.read_through()
        due = self._pace.due(now)
        if self._folder and self._folder.is_tight and not now < due < now + TIGHT_SECONDS:
            return self._clock.now() + TIGHT_SECONDS
        return due if due > now else None

    async def look_after(self, *, back_up: bool) -> None:
        try:
            await self._db.verify()
        except Unavailable:
            if self._db.watch.is_gone and not self._rescued:
                await self._rescue()
            return
        self._rescued = False
        if not self._folder:
            return
        try:
            if back_up and not self.is_current:
                await self._back_up(self._folder)
            elif self._folder.shares_disk:
                await self._give_way(self._folder)
            if self.is_current:
                self._pace.is_asked = False
        except (UnusableDatabase, Unavailable, OSError, NoRoom) as error:
            if isinstance(error, DamagedDatabase):
                await self._db.watch.read_through(even_if_unchanged=True)
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        if (self.failing, self.lacks_room) != (True, isinstance(error, NoRoom)):
            log.error("A backup failed, and will be tried again: %s", error)
        self.failing, self.lacks_room, self._version_saved = True, isinstance(error, NoRoom), None

    async def _give_way(self, folder: BackupFolder) -> None:
        """Comes before every backup too, because nothing may be deleted until a newer one has been put in safety."""
        if self._is_behind(times := await asyncio.to_thread(folder.times)):
            kept = await asyncio.to_thread(folder.keep_for_good, times[-1])
            log.warning("%s is newer than this database. It is kept, in case you need to restore it.", kept)
            self._kept_up_to = times.pop()  # On a full disk the note fails, and no other must be kept for that.
            await self._db.write(note_backup, self._kept_up_to)
        size = self._db.peek(_size)
        left = await asyncio.to_thread(folder.give_way, size, self.taken_at)
        if self.taken_at not in left:
            self.taken_at = self._version_saved = None
        if times and not left:
            log.error("The database's disk is full, so the last backup in %s has been deleted.", folder.path)
            raise await asyncio.to_thread(folder.no_room, size)

    async def _back_up(self, folder: BackupFolder) -> None:
        time, written = int(self._clock.now()), 0
        self._pace.begin(self._clock.now())
        try:
            await asyncio.to_thread(folder.prepare)
            await self._give_way(folder)
            size = self._db.peek(_size)
            await asyncio.to_thread(folder.make_room, size, self.taken_at)
            await self._db.write(note_backup, time)
            version = self._db.peek(_version)
            await self._db.lend_reader(partial(write_backup, target=folder.path_for(time), now=time))
            written = size
        finally:
            self._pace.end(self._clock.now(), written, on_shared_disk=folder.shares_disk)
        self.taken_at, self._version_saved = time, version
        self.failing = self.lacks_room = False
        await asyncio.to_thread(folder.thin_out, time)
        await self._give_way(folder)

    async def _rescue(self) -> None:
        """A removed file lasts for as long as it is open, with every commit in it."""
        now = self._clock.now()
        target = self._path.with_name(f"rescued-{time_in_name(now)}.db")
        self._rescued = True
        try:
            await self._db.lend_reader(partial(write_backup, target=target, now=now))
        except (UnusableDatabase, Unavailable) as error:
            log.error("Nothing could be saved from the removed database: %s", error)
        else:
            log.error("All that the removed database held has been saved as %s. Restore that.", target)


BACKUPS = web.AppKey("backups", Backups)


def setup(app: web.Application) -> None:
    app[BACKUPS] = Backups(app[DB], app[SETTINGS], app[CLOCK])
    app[DB].listen(app[BACKUPS].hear)
    add_globals(app, backups=app[BACKUPS])
    app.cleanup_ctx.append(_looking_after)


async def _looking_after(app: web.Application) -> AsyncIterator[None]:
    await app[BACKUPS].begin()
    async with running(app[BACKUPS].task.run()):
        yield
    await app[BACKUPS].look_after(back_up=True)
