"""Ends each timed lobby when its time is up. Deadlines are read from the database, so they outlive a restart."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import suppress

from aiohttp import web

from nutikas_live.errors import Unavailable
from nutikas_live.lobbies import actions, store
from nutikas_live.web.keys import CLOCK, DB

log = logging.getLogger(__name__)

# Timers stand still while a laptop sleeps, and the time of day does not.
LONGEST_WAIT = 30.0
RETRY_SECONDS = 2.0


async def keep(app: web.Application) -> AsyncIterator[None]:
    woken = asyncio.Event()
    app[DB].listen(lambda topic: woken.set() if topic == actions.DEADLINES_TOPIC else None)
    # Before the first request, so that no scan counts for a lobby that ended while the server was down.
    task = asyncio.create_task(_watch(app, woken, await _end_those_due(app)), name="lobby deadlines")
    yield
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task


async def _watch(app: web.Application, woken: asyncio.Event, look_again_at: float) -> None:
    while True:
        if (wait := look_again_at - app[CLOCK].now()) > 0:
            timer = app[CLOCK].call_later(wait, woken.set)
            try:
                await woken.wait()
            finally:
                timer.cancel()
        woken.clear()
        look_again_at = await _end_those_due(app)


async def _end_those_due(app: web.Application) -> float:
    """Returns when to look again."""
    db, clock = app[DB], app[CLOCK]
    try:
        while (lobby := db.peek(store.next_to_end)) and lobby.deadline is not None:
            if lobby.deadline > clock.now():
                return min(lobby.deadline, clock.now() + LONGEST_WAIT)
            await db.write(actions.end_on_time, lobby.id)
    except Exception as error:
        log.error("A lobby could not be ended: %s", error, exc_info=not isinstance(error, Unavailable))
        return clock.now() + RETRY_SECONDS
    return clock.now() + LONGEST_WAIT
