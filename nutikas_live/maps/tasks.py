"""Takes in live positions without holding up scans.

A fix is answered at once, waits in memory, and is stored with others in a short transaction now and then. Only one that
may make a visit is stored, and punched, before its answer.
"""

from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice

from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NotFound, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.maps.actions import gps_visits
from nutikas_live.maps.model.tracks import Fix
from nutikas_live.maps.rules import track_parts
from nutikas_live.maps.rules.passes import Circles
from nutikas_live.maps.store import trackers
from nutikas_live.maps.store.trackers import Received, Sender
from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.storage import Database, Tx
from nutikas_live.web.app_keys import CLOCK, DB

# Each tracker's fixes go to a page of their own, so the number of trackers is what a transaction costs.
TRACKERS_AT_ONCE = 32
FIXES_AT_ONCE = 1_000
REST_SECONDS = 0.5
MAX_WAITING = 200_000
_REMEMBERED = 50_000


def _sender(tx: Tx, token: str) -> tuple[Sender, Contest]:
    if sender := trackers.sender(tx, token):
        return sender, CONTESTS.require(tx, sender.contest_id)
    raise NotFound(N_("This is not a tracker's address. Get a new one on the race screen."))


class FixIntake:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db, self._clock = db, clock
        self._waiting: dict[int, list[Received]] = {}
        self._count = 0
        self._is_resting = False
        # Each tracker's last fix, and the checkpoints that the step to it touched.
        self._latest: dict[int, tuple[Fix, set[str]]] = {}
        self._circles: dict[str, tuple[int, Circles]] = {}
        self.task = BackgroundTask("Storing positions", clock, self._step)

    async def take(self, token: str, fixes: Sequence[Fix], *, may_punch: bool) -> int:
        """Returns how many are kept."""
        (sender, contest), now = self._db.peek(_sender, token), int(self._clock.now())
        if sender.revoked_at is not None or contest.deleted_at is not None:
            return 0
        if not (kept := track_parts.kept(fixes, contest, sender.finish_dt, now)):
            return 0
        if self._count >= MAX_WAITING:
            raise Unavailable(N_("The server is too busy just now. Nothing was stored: try again."), seconds=5)
        self._hold(sender.tracker_id, [(fix, now) for fix in kept])
        if may_punch and contest.gps_punching and self._changes_anything(sender, contest, kept):
            with self._handing_over([sender.tracker_id]) as due:
                await self._db.write(gps_visits.from_fixes, sender.tracker_id, due[sender.tracker_id], kept[0].dt)
        if not self._is_resting:
            self.task.wake()
        return len(kept)

    def _hold(self, tracker_id: int, fixes: list[Received]) -> None:
        if fixes:
            self._waiting.setdefault(tracker_id, []).extend(fixes)
            self._count += len(fixes)

    @contextmanager
    def _handing_over(self, tracker_ids: Sequence[int]) -> Iterator[dict[int, list[Received]]]:
        """If the block cannot store them, they wait again, and the tracker's next fix is looked at afresh."""
        due = {each: self._waiting.pop(each, []) for each in tracker_ids}
        self._count -= sum(map(len, due.values()))
        try:
            yield due
        except Unavailable:
            for tracker_id, fixes in due.items():
                self._hold(tracker_id, fixes)
                self._latest.pop(tracker_id, None)
            raise

    def _changes_anything(self, sender: Sender, contest: Contest, fixes: Sequence[Fix]) -> bool:
        """Whether the tracker has come to a checkpoint or left one, or may have done so unseen."""
        near, changes = self._circles_of(contest), False
        for fix in (each for each in fixes if not each.rough):
            before, was_at = self._latest.get(sender.tracker_id, (None, set[str]()))
            if before and fix.dt <= before.dt:
                changes |= fix.dt < before.dt
                continue
            touched = (each.checkpoint for each in near.touched(before or fix, fix))
            is_at = {each.id for each in touched if each.kind != Kind.FINISH or sender.start_dt is not None}
            changes |= before is None or is_at != was_at
            self._latest[sender.tracker_id] = fix, is_at
        return changes

    def _circles_of(self, contest: Contest) -> Circles:
        if len(self._latest) > _REMEMBERED:
            self._latest, self._circles = {}, {}
        revision, near = self._circles.get(contest.id, (None, None))
        if near is None or revision != contest.structure_revision:
            course = self._db.peek(checkpoints.of_contest, contest.id)
            near = Circles((each for each in course if each.kind != Kind.START), contest.gps_radius)
            self._circles[contest.id] = contest.structure_revision, near
        return near

    async def _store_some(self) -> None:
        """Those who have waited longest."""
        chosen, room = [], FIXES_AT_ONCE
        for tracker_id in islice(self._waiting, TRACKERS_AT_ONCE):
            if room > 0:
                chosen.append(tracker_id)
                room -= len(self._waiting[tracker_id])
        with self._handing_over(chosen) as due:
            await self._db.write(trackers.add_fixes, due)

    async def store_all(self) -> None:
        while self._waiting:
            await self._store_some()

    async def _step(self) -> float | None:
        self._is_resting = bool(self._waiting)
        if self._waiting:
            await self._store_some()
        while (tracker := self._db.peek(trackers.next_review)) and (tracker.review_at or 0) <= self._clock.now():
            with self._handing_over([tracker.id]) as due:
                await self._db.write(gps_visits.review_due, tracker.id, due[tracker.id])
        return self._clock.now() + REST_SECONDS if self._is_resting else tracker.review_at if tracker else None


FIXES = web.AppKey("fixes", FixIntake)


def setup(app: web.Application) -> None:
    intake = app[FIXES] = FixIntake(app[DB], app[CLOCK])

    async def storing(app: web.Application) -> AsyncIterator[None]:
        async with running(intake.task.run()):
            yield
        with suppress(Unavailable):
            await intake.store_all()

    app.cleanup_ctx.append(storing)
