"""Asks ROC for the new punches of each unit that an organiser has named, and notes which reads have warnings."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from functools import partial

import aiohttp
from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Problem
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.sportident.actions import radios, read_lists
from nutikas_live.sportident.model import RocUnit
from nutikas_live.sportident.rules import roc
from nutikas_live.sportident.store import ROC_UNITS
from nutikas_live.storage import Database, Tx
from nutikas_live.web.app_keys import CLOCK, DB, SETTINGS

log = logging.getLogger(__name__)

POLL_SECONDS = 5
SELDOM_SECONDS = 60
NEAR_SECONDS = 7 * 86_400
PATIENCE_SECONDS = 20
# The rest of a longer reply comes with the next.
MAX_REPLY_BYTES = 1024 * 1024
# Scans wait for no more than this many punches.
LINES_AT_ONCE = 100

_SILENT = N_("ROC does not answer. The server keeps trying.")
_GARBLED = N_("ROC's answer is not a list of punches. Check the id.")
_NOT_STORED = N_("The punches could not be stored. The server keeps trying.")


@dataclass(frozen=True, slots=True)
class Contact:
    """How the last question about a unit went. `has_more` if it brought punches, and so others may follow."""

    at: float
    trouble: str = ""
    has_more: bool = False


def _units(tx: Tx) -> list[tuple[RocUnit, Contest]]:
    units = ROC_UNITS.where(tx, "contest_id IN (SELECT id FROM contests WHERE deleted_at IS NULL)")
    contests = CONTESTS.by_key(tx, {each.contest_id for each in units})
    return [(each, contests[each.contest_id]) for each in units]


class RocPoller:
    """Each unit is asked by itself, so a slow answer holds up no other. `contacts` are by the id of the unit's row."""

    def __init__(self, db: Database, clock: Clock, address: str) -> None:
        self._db, self._clock, self._address = db, clock, address
        self.contacts: dict[str, Contact] = {}
        self.asking: dict[str, asyncio.Task[None]] = {}
        self.task = BackgroundTask("Asking ROC", clock, self._step)

    async def _step(self) -> float | None:
        now, due = self._clock.now(), []
        for unit, contest in self._db.peek(_units):
            if unit.id not in self.asking and (moment := self._due(unit, contest, now)) is not None:
                if moment <= now:
                    self.asking[unit.id] = asyncio.create_task(self._poll(unit))
                else:
                    due.append(moment)
        return min(due, default=None)

    def _due(self, unit: RocUnit, contest: Contest, now: float) -> float | None:
        """Outside its contest's hours a unit is asked seldom, so that it can be tried, and after a week not at all."""
        contact = self.contacts.get(unit.id)
        is_near = contest.open_from - NEAR_SECONDS <= now <= contest.open_to + NEAR_SECONDS
        if contact is None:
            return now if is_near or not unit.last_id else None
        if contact.has_more or roc.belongs_to(contest, int(now)):
            return contact.at + POLL_SECONDS
        return contact.at + SELDOM_SECONDS if is_near else None

    async def _poll(self, unit: RocUnit) -> None:
        trouble, lines = _NOT_STORED, list[roc.Line]()
        try:
            lines, trouble = await self._ask(unit)
            for first in range(0, len(lines), LINES_AT_ONCE):
                await self._db.write(radios.take_from_roc, unit.id, lines[first : first + LINES_AT_ONCE])
        except Problem:
            trouble, lines = _NOT_STORED, []
        except Exception:
            trouble, lines = _NOT_STORED, []
            log.exception("Punches from ROC could not be taken")
        finally:
            last = self.contacts.get(unit.id)
            if trouble and not (last and last.trouble == trouble):
                log.warning("Unit %s: %s", unit.unit, trouble)
            self.contacts[unit.id] = Contact(self._clock.now(), trouble, bool(lines))
            del self.asking[unit.id]
            self.task.wake()

    async def _ask(self, unit: RocUnit) -> tuple[list[roc.Line], str]:
        """The new punches in their order, and any trouble."""
        try:
            async with asyncio.timeout(None) as deadline:
                timer = self._clock.call_later(PATIENCE_SECONDS, lambda: deadline.reschedule(0))
                try:
                    body = await self._fetch(unit)
                finally:
                    timer.cancel()
        except (aiohttp.ClientError, OSError):
            return [], _SILENT
        lines, others = await asyncio.to_thread(roc.read_reply, body.decode(errors="replace"))
        return sorted(line for line in lines if line.id > unit.last_id), _GARBLED if others and not lines else ""

    async def _fetch(self, unit: RocUnit) -> bytes:
        """Follows no redirect: only the setting says where the server connects."""
        query, body = {"unitId": unit.unit, "lastId": str(unit.last_id)}, bytearray()
        async with aiohttp.request("GET", self._address, params=query, allow_redirects=False) as reply:
            if reply.status != 200:
                raise aiohttp.ClientError
            while len(body) < MAX_REPLY_BYTES and (piece := await reply.content.read(MAX_REPLY_BYTES - len(body))):
                body += piece
        return bytes(body)


ROC = web.AppKey("roc", RocPoller)


async def poll_roc(app: web.Application) -> AsyncIterator[None]:
    poller = app[ROC]
    app[DB].listen(lambda topic: poller.task.wake() if topic == radios.ROC_TOPIC else None)
    async with running(poller.task.run()):
        yield
    unfinished = list(poller.asking.values())
    for task in unfinished:
        task.cancel()
    await asyncio.gather(*unfinished, return_exceptions=True)


async def check_reads(app: web.Application) -> None:
    while app[DB].peek(read_lists.any_unchecked):
        await app[DB].write(read_lists.check_some)


def keep_reads_checked(app: web.Application) -> AbstractAsyncContextManager[None]:
    return running(BackgroundTask("Checking reads", app[CLOCK], partial(check_reads, app)).run())


def setup(app: web.Application) -> None:
    app[ROC] = RocPoller(app[DB], app[CLOCK], app[SETTINGS].roc_url)
    app.cleanup_ctx.extend([poll_roc, keep_reads_checked])
