"""Stores fixes before they are answered, in commits that come after the scans' and are kept small."""

import asyncio
from collections import deque
from dataclasses import dataclass
from itertools import chain

from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.maps.store import trackers
from nutikas_live.maps.store.trackers import Received
from nutikas_live.storage import Database, Tx

# Each tracker's fixes go to a page of their own, so the number of requests is what a commit costs.
REQUESTS_AT_ONCE = 32
FIXES_AT_ONCE = 1_000
MAX_WAITING = 2_000
# After a commit, fixes rest so many times as long as it took, but no longer than this.
REST_FACTOR = 20
LONGEST_REST_SECONDS = 0.1


@dataclass(frozen=True, slots=True, eq=False)
class _Request:
    tracker_id: int
    fixes: list[Received]
    stored: asyncio.Future[None]


def _store(tx: Tx, requests: list[_Request]) -> None:
    by_tracker: dict[int, list[Received]] = {}
    for each in requests:
        by_tracker.setdefault(each.tracker_id, []).extend(each.fixes)
    trackers.add_fixes(tx, by_tracker)


class FixCommits:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._waiting: deque[_Request] = deque()
        self._storing: asyncio.Task[None] | None = None
        self._last_senders: set[int] = set()

    async def store(self, tracker_id: int, fixes: list[Received]) -> None:
        """Returns once they are on disk."""
        if len(self._waiting) >= MAX_WAITING:
            raise Unavailable(N_("The server is too busy just now. Nothing was stored: try again."), seconds=5)
        self._db.require_room(0)
        self._waiting.append(request := _Request(tracker_id, fixes, asyncio.get_running_loop().create_future()))
        if self._storing is None or self._storing.done():
            self._storing = asyncio.create_task(self._store_all())
        await request.stored

    def waiting_of(self, tracker_id: int) -> list[Received]:
        """For a transaction that needs the tracker's whole track now. Storing a fix twice changes nothing."""
        return list(chain.from_iterable(each.fixes for each in self._waiting if each.tracker_id == tracker_id))

    async def finish(self) -> None:
        if self._storing:
            await self._storing

    async def _store_all(self) -> None:
        while self._waiting:
            await self._db.writer.after_round()
            requests = [self._waiting.popleft() for _ in range(self._next_share())]
            began = self._db.writer.busy_seconds
            await self._commit(requests)
            before, self._last_senders = self._last_senders, {each.tracker_id for each in requests}
            # A rest gathers fixes for the next commit. It gathers nothing from one app that waits for each reply.
            # And once more wait than a commit takes, resting would only leave the trackers ever further behind.
            if len(before | self._last_senders) > 1 and self._next_share() == len(self._waiting):
                await asyncio.sleep(min(LONGEST_REST_SECONDS, REST_FACTOR * (self._db.writer.busy_seconds - began)))

    def _next_share(self) -> int:
        """How many of the waiting requests one commit takes."""
        count, room = 0, FIXES_AT_ONCE
        while count < min(len(self._waiting), REQUESTS_AT_ONCE) and room > 0:
            room -= len(self._waiting[count].fixes)
            count += 1
        return count

    async def _commit(self, requests: list[_Request]) -> None:
        [outcome] = await asyncio.gather(self._db.write(_store, requests), return_exceptions=True)
        for stored in (each.stored for each in requests if not each.stored.done()):
            if outcome is None:
                stored.set_result(None)
            else:
                stored.set_exception(outcome)
