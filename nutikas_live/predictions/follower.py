"""The background task that keeps duels in step with their contests.

A commit only marks its contest, so a scan never waits for a pool, and a burst of scans costs one look.
"""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import suppress
from functools import partial

from aiohttp import web

from nutikas_live.clock import Clock, Timer
from nutikas_live.errors import Unavailable
from nutikas_live.predictions import contests
from nutikas_live.predictions.actions import duels, settling
from nutikas_live.storage import Database
from nutikas_live.web.keys import CLOCK, DB

log = logging.getLogger(__name__)

RETRY_SECONDS = 5
# A timer runs on a clock that stands still while the machine sleeps, so a distant moment is approached in steps.
LONGEST_WAIT = 600


class Follower:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db = db
        self._clock = clock
        self._contests_by_topic: dict[str, str] = {}
        self._marked: dict[str, None] = {}
        self._timers: dict[str, Timer] = {}
        self._woken = asyncio.Event()
        self.idle = asyncio.Event()

    def follow(self, contest_id: str) -> None:
        self._contests_by_topic[contests.topic(contest_id)] = contest_id
        self._marked[contest_id] = None
        self.idle.clear()
        self._woken.set()

    def hear(self, topic: str) -> None:
        if topic in self._contests_by_topic:
            self.follow(self._contests_by_topic[topic])
        elif topic.startswith(duels.TOPIC):
            self.follow(topic.removeprefix(duels.TOPIC))

    async def run(self) -> None:
        try:
            while True:
                while self._marked:
                    contest_id = next(iter(self._marked))
                    del self._marked[contest_id]
                    await self._visit(contest_id)
                self._woken.clear()
                self.idle.set()
                await self._woken.wait()
        finally:
            for timer in self._timers.values():
                timer.cancel()

    async def _visit(self, contest_id: str) -> None:
        try:
            survey = await self._db.read(settling.survey, contest_id)
            if survey.is_behind:
                await self._db.write(settling.settle, contest_id)
        except Exception as error:
            if not isinstance(error, Unavailable):
                log.exception("Duels could not be settled")
            self._return_at(contest_id, self._clock.now() + RETRY_SECONDS)
            return
        if not survey.has_duels:
            self._contests_by_topic.pop(contests.topic(contest_id), None)
        self._return_at(contest_id, survey.next_moment)

    def _return_at(self, contest_id: str, moment: float | None) -> None:
        if timer := self._timers.pop(contest_id, None):
            timer.cancel()
        if moment is None:
            return
        if (wait := moment - self._clock.now()) <= 0:
            self.follow(contest_id)
        else:
            self._timers[contest_id] = self._clock.call_later(min(wait, LONGEST_WAIT), partial(self.follow, contest_id))


FOLLOWER = web.AppKey("duel_follower", Follower)


async def following(app: web.Application) -> AsyncIterator[None]:
    """Begins with every tied contest, since one may have closed while the server was down."""
    follower = app[FOLLOWER] = Follower(app[DB], app[CLOCK])
    app[DB].listen(follower.hear)
    for contest_id in await app[DB].read(settling.tied_contests):
        follower.follow(contest_id)
    task = asyncio.create_task(follower.run(), name="duels")
    yield
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task
