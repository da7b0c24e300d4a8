"""Making a correction of a few teams a large one, and stopping it between its steps."""

import asyncio

import pytest

from nutikas_live.rogaine.actions import corrections
from tests.support.contest import ORGANISER
from tests.support.site import PATIENCE


def take_one_team_a_step(monkeypatch: pytest.MonkeyPatch):
    monkeypatch.setattr(corrections, "STEP_WEIGHT", 1)


async def set_value(contest, code, score, query="", **options):
    checkpoint = contest.checkpoints[code]
    path = f"{ORGANISER}/check-points/{checkpoint['id']}{query}"
    return await contest.organiser.put(path, checkpoint | {"score": score}, **options)


class Halted:
    """A correction that takes a step only when it is told to."""

    @classmethod
    async def begin(cls, site, monkeypatch, request, steps=1):
        """`request` is the organiser's, not yet awaited. Its first `steps` are taken."""
        self = cls()
        self._has_stopped, self._may_go, self._is_free = asyncio.Event(), asyncio.Semaphore(0), False
        take_one_team_a_step(monkeypatch)
        monkeypatch.setattr(site.db.long_changes, "rest", self._rest)
        self.request = asyncio.create_task(request)
        await asyncio.wait_for(self._has_stopped.wait(), PATIENCE)
        for _ in range(steps):
            assert await self.step()
        return self

    async def _rest(self, seconds):
        if not self._is_free:
            self._has_stopped.set()
            await self._may_go.acquire()

    async def step(self):
        """False if it was the last."""
        self._has_stopped.clear()
        self._may_go.release()
        stopped = asyncio.create_task(self._has_stopped.wait())
        await asyncio.wait([stopped, self.request], timeout=PATIENCE, return_when=asyncio.FIRST_COMPLETED)
        stopped.cancel()
        return self._has_stopped.is_set()

    def let_go(self):
        self._is_free = True
        self._may_go.release()

    async def end(self):
        """The organiser's reply."""
        self.let_go()
        return await asyncio.wait_for(self.request, PATIENCE)
