"""The background task that keeps duels in step with their contests.

A commit only marks its contest, so a scan never waits for a pool, and a burst of scans costs one look.
"""

from collections.abc import AsyncIterator

from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.predictions import contests
from nutikas_live.predictions.actions import duels, settling
from nutikas_live.storage import Database
from nutikas_live.web.app_keys import CLOCK, DB

AT_ONCE = 0


class Follower:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db = db
        self._clock = clock
        self._contests_by_topic: dict[str, str] = {}
        # When to look at each contest next.
        self._due: dict[str, float] = {}
        self.task = BackgroundTask("Settling duels", clock, self._visit_those_due)

    def follow(self, contest_id: str) -> None:
        self._contests_by_topic[contests.topic(contest_id)] = contest_id
        self._due[contest_id] = AT_ONCE
        self.task.wake()

    def hear(self, topic: str) -> None:
        if topic in self._contests_by_topic:
            self.follow(self._contests_by_topic[topic])
        elif topic.startswith(duels.TOPIC):
            self.follow(topic.removeprefix(duels.TOPIC))

    async def _visit_those_due(self) -> float | None:
        now = self._clock.now()
        for contest_id in [contest_id for contest_id, moment in self._due.items() if moment <= now]:
            del self._due[contest_id]
            try:
                await self._visit(contest_id)
            except Exception:
                # It is now last in line, and so holds up no other contest.
                self._due[contest_id] = AT_ONCE
                raise
        return min(self._due.values(), default=None)

    async def _visit(self, contest_id: str) -> None:
        survey = await self._db.read(settling.survey, contest_id)
        if survey.is_behind:
            await self._db.write(settling.settle, contest_id)
        if contest_id in self._due:  # It changed again meanwhile.
            return
        if survey.next_moment is not None:
            self._due[contest_id] = survey.next_moment
        elif not survey.has_duels:
            del self._contests_by_topic[contests.topic(contest_id)]


FOLLOWER = web.AppKey("duel_follower", Follower)


async def following(app: web.Application) -> AsyncIterator[None]:
    """Begins with every tied contest, since one may have closed while the server was down."""
    follower = app[FOLLOWER] = Follower(app[DB], app[CLOCK])
    app[DB].listen(follower.hear)
    for contest_id in await app[DB].read(settling.tied_contests):
        follower.follow(contest_id)
    async with running(follower.task.run()):
        yield
