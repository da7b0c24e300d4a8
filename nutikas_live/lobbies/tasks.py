"""Ends each timed lobby when its time is up. Deadlines are read from the database, so they outlive a restart."""

from contextlib import AbstractAsyncContextManager
from functools import partial

from aiohttp import web

from nutikas_live.core.background import BackgroundTask
from nutikas_live.lobbies import store
from nutikas_live.lobbies.actions import lobbies
from nutikas_live.web.app_keys import CLOCK, DB


def end_on_time(app: web.Application) -> AbstractAsyncContextManager[None]:
    """Catches up before the first request, so that no scan counts for a lobby that ended while the server was down."""
    task = BackgroundTask("Ending lobbies", app[CLOCK], partial(_end_those_due, app))
    return task.caught_up(app[DB].listen, lobbies.DEADLINES_TOPIC)


async def _end_those_due(app: web.Application) -> float | None:
    """Returns the next deadline."""
    while (lobby := app[DB].peek(store.next_to_end)) and lobby.deadline is not None:
        if lobby.deadline > app[CLOCK].now():
            return lobby.deadline
        await app[DB].write(lobbies.end_on_time, lobby.id)
    return None
