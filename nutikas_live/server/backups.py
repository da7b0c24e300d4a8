"""Looks after a served database: takes backups, thins them out, and saves what it can if the file is removed."""

import asyncio
import logging
from collections.abc import AsyncIterator
from functools import partial

from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Unavailable
from nutikas_live.settings import Settings
from nutikas_live.storage import Database, Tx, UnusableDatabase
from nutikas_live.storage.backup import write_backup
from nutikas_live.storage.backup_folder import BackupFolder
from nutikas_live.storage.faults import DamagedDatabase
from nutikas_live.storage.files import time_in_name
from nutikas_live.web.app_keys import CLOCK, DB, SETTINGS
from nutikas_live.web.pages import add_globals

log = logging.getLogger(__name__)

# Every change is in a backup within a minute: up to 30 s of waiting, and 30 s for a slow disk to write it.
BACKUP_SECONDS = 30


def _note_backup(tx: Tx, time: int) -> int:
    """Returns the time of the latest backup that this database had made before."""
    before = int(tx.value("SELECT value FROM secrets WHERE name = 'latest backup'") or 0)
    tx.run("INSERT OR REPLACE INTO secrets VALUES ('latest backup', ?)", str(max(time, before)))
    return before


class Backups:
    """The console and the metrics read `is_on`, `taken_at`, `is_current` and `failing`."""

    def __init__(self, db: Database, settings: Settings, clock: Clock) -> None:
        self.taken_at: int | None = None
        self.failing = False
        self.task = BackgroundTask("Looking after the database", clock, self._step)
        self._db = db
        self._path = settings.db
        self._clock = clock
        self._folder = settings.backup_dir and BackupFolder(settings.backup_dir, settings.db)
        self._tried_at: int | None = None
        self._commits_saved = -1
        self._rescued = False

    @property
    def is_on(self) -> bool:
        return self._folder is not None

    @property
    def is_current(self) -> bool:
        return self._commits_saved == self._db.writer.commits

    async def _step(self) -> float | None:
        tried_at, now = self._tried_at, self._clock.now()
        await self.look_after(back_up=tried_at is None or not tried_at <= now < tried_at + BACKUP_SECONDS)
        await self._db.watch.read_through()
        due = (self._tried_at or 0) + BACKUP_SECONDS
        return due if due > now else None

    async def look_after(self, *, back_up: bool) -> None:
        try:
            await self._db.verify()
        except Unavailable:
            if self._db.watch.is_gone and not self._rescued:
                await self._rescue()
            return
        self._rescued = False
        if back_up and self._folder and not self.is_current:
            self._tried_at = int(self._clock.now())
            try:
                await self._back_up(self._folder, self._tried_at)
            except (UnusableDatabase, Unavailable, OSError) as error:
                if isinstance(error, DamagedDatabase):
                    await self._db.watch.read_through(even_if_unchanged=True)
                if not self.failing:
                    log.error("A backup failed, and will be tried again: %s", error)
                self.failing = True

    async def _back_up(self, folder: BackupFolder, time: int) -> None:
        await asyncio.to_thread(folder.prepare)
        times = await asyncio.to_thread(folder.times)
        if max(times, default=0) > await self._db.write(_note_backup, time):
            # This database is a new or an older one. Its backups must not push out the last of the one that was lost.
            kept = await asyncio.to_thread(folder.keep_for_good, times[-1])
            await self._db.write(_note_backup, times[-1])
            log.warning("%s is newer than this database. It is kept, in case you need to restore it.", kept)
        commits = self._db.writer.commits
        await self._db.lend_reader(partial(write_backup, target=folder.path_for(time)))
        self.taken_at, self._commits_saved, self.failing = time, commits, False
        await asyncio.to_thread(folder.thin_out, time)

    async def _rescue(self) -> None:
        """A removed file lasts for as long as it is open, with every commit in it."""
        target = self._path.with_name(f"rescued-{time_in_name(self._clock.now())}.db")
        self._rescued = True
        try:
            await self._db.lend_reader(partial(write_backup, target=target))
        except (UnusableDatabase, Unavailable) as error:
            log.error("Nothing could be saved from the removed database: %s", error)
        else:
            log.error("All that the removed database held has been saved as %s. Restore that.", target)


BACKUPS = web.AppKey("backups", Backups)


def setup(app: web.Application) -> None:
    app[BACKUPS] = Backups(app[DB], app[SETTINGS], app[CLOCK])
    add_globals(app, backups=app[BACKUPS])
    app.cleanup_ctx.append(_looking_after)


async def _looking_after(app: web.Application) -> AsyncIterator[None]:
    async with running(app[BACKUPS].task.run()):
        yield
    await app[BACKUPS].look_after(back_up=True)
