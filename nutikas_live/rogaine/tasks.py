"""What needs no request: deciding podiums, completing corrections, and clearing away what was deleted or erased."""

import asyncio
from contextlib import AbstractAsyncContextManager
from functools import partial

from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.rogaine.actions import trash
from nutikas_live.rogaine.extensions import DISCARD_SOME, REMOVED_TOPIC
from nutikas_live.rogaine.limits import QUIET_SECONDS
from nutikas_live.rogaine.store import contests, podiums
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.wiping import Wiper
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.cache import LatestCache

WIPER = web.AppKey("wiper", Wiper)


def announce_podiums(app: web.Application) -> AbstractAsyncContextManager[None]:
    """As when the last team that could reach a podium runs out of time."""
    task = BackgroundTask("Deciding podiums", app[CLOCK], partial(_review_those_due, app[DB]))
    return task.caught_up(app[DB].listen, podiums.DUE_TOPIC)


def _due_now(tx: Tx) -> str | None:
    due = podiums.next_due(tx)
    return due[0] if due and due[1] <= tx.now else None


def _review(tx: Tx) -> None:
    if contest_id := _due_now(tx):
        contests.begin_change(tx, contest_id)


async def _review_those_due(db: Database) -> float | None:
    while db.peek(_due_now):
        await db.write(_review)
    due = db.peek(podiums.next_due)
    return due[1] if due else None


def complete_corrections(app: web.Application) -> AbstractAsyncContextManager[None]:
    """Those that nobody waits for, as after a restart or a full disk."""
    db = app[DB]

    async def complete() -> None:
        await asyncio.gather(*map(db.long_changes.finish, db.peek(contests.being_corrected)))

    return running(BackgroundTask("Completing corrections", app[CLOCK], complete).run())


async def clear_away(app: web.Application) -> None:
    if overdue := app[DB].peek(trash.overdue):
        for contest_id in overdue:
            while any(await app[DB].write(DISCARD_SOME, contest_id)):
                pass
        await app[DB].write(trash.empty)


def empty_the_trash(app: web.Application) -> AbstractAsyncContextManager[None]:
    return running(BackgroundTask("Emptying the trash", app[CLOCK], partial(clear_away, app)).run())


def _is_race_on(tx: Tx) -> bool:
    last_scan = tx.value("SELECT received_at FROM facts ORDER BY seq DESC LIMIT 1")
    return last_scan is not None and abs(tx.now - last_scan) < QUIET_SECONDS


def forget_the_erased(app: web.Application) -> None:
    """In the replies that are kept in memory, and in the database's files."""

    def hear(topic: str) -> None:
        for each in app.values() if topic == REMOVED_TOPIC else ():
            if isinstance(each, LatestCache):
                each.clear()

    app[DB].listen(hear)
    app[WIPER] = Wiper(app[DB], app[CLOCK], _is_race_on)
    app.cleanup_ctx.append(lambda app: running(app[WIPER].task.run()))
