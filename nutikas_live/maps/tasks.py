"""Takes in live positions, and punches those that reach a checkpoint."""

from collections.abc import AsyncIterator, Sequence

from aiohttp import web

from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NotFound, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.maps.actions import gps_visits
from nutikas_live.maps.actions.arrivals import DropNotes
from nutikas_live.maps.actions.fix_commits import FixCommits
from nutikas_live.maps.model.arrivals import Drop
from nutikas_live.maps.model.tracks import Fix
from nutikas_live.maps.rules import pauses, track_parts
from nutikas_live.maps.rules.passes import Circles
from nutikas_live.maps.rules.strays import StrayFilter
from nutikas_live.maps.store import trackers
from nutikas_live.maps.store.trackers import Sender
from nutikas_live.rogaine.extensions import REMOVED_TOPIC
from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.storage import Database, Tx
from nutikas_live.web.app_keys import CLOCK, DB

_REMEMBERED = 50_000


def sender_of(tx: Tx, token: str) -> tuple[Sender, Contest]:
    if sender := trackers.sender(tx, token):
        return sender, CONTESTS.require(tx, sender.contest_id)
    raise NotFound(N_("This is not a tracker's address. Get a new one on the race screen."))


class FixIntake:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db, self._clock = db, clock
        self.commits, self._drops = FixCommits(db), DropNotes(db)
        # Each tracker's last fix, the checkpoints that the step to it touched, and which fixes are in doubt.
        self._latest: dict[int, tuple[Fix, set[str], StrayFilter]] = {}
        self._circles: dict[str, tuple[int, Circles]] = {}
        self.task = BackgroundTask("Reviewing trackers", clock, self._step)
        db.listen(lambda topic: self._latest.clear() if topic == REMOVED_TOPIC else None)

    async def take(self, token: str, fixes: Sequence[Fix], drops: Sequence[Drop] = (), *, may_punch: bool) -> int:
        """Returns how many are kept, once they are on disk. One that may make a visit is as urgent as a scan."""
        (sender, contest), now = self._db.peek(sender_of, token), int(self._clock.now())
        if not sender.is_welcome or contest.deleted_at is not None:
            return 0
        kept, out_of_time = track_parts.kept(fixes, contest, sender.finish_dt, now)
        if drops or out_of_time:
            await self._drops.note(sender.tracker_id, [*drops, *out_of_time], now)
        if not kept:
            return 0
        tracker_id, received = sender.tracker_id, [(fix, now) for fix in kept]
        try:
            if may_punch and contest.gps_punching and self._changes_anything(sender, contest, kept):
                received += self.commits.waiting_of(tracker_id)
                await self._db.write(gps_visits.from_fixes, tracker_id, received, kept[0].dt)
                self.task.wake()
            else:
                await self.commits.store(tracker_id, received)
        except Unavailable:
            self._latest.pop(tracker_id, None)  # So that they are looked at afresh when they are sent again.
            raise
        return len(kept)

    def _changes_anything(self, sender: Sender, contest: Contest, fixes: Sequence[Fix]) -> bool:
        """Whether the tracker has come to a checkpoint or left one, or may have done so unseen."""
        near, changes = self._circles_of(contest), False
        for fix in (each for each in fixes if not each.rough):
            before, was_at, strays = self._latest.get(sender.tracker_id) or (None, set[str](), StrayFilter())
            if before and fix.dt <= before.dt:
                changes |= fix.dt < before.dt
                continue
            touched = (each.checkpoint for each in near.touched(pauses.step_from(before or fix, fix), fix))
            is_at = {each.id for each in touched if each.kind != Kind.FINISH or sender.start_dt is not None}
            changes |= strays.is_settled_by(fix) or before is None or is_at != was_at
            self._latest[sender.tracker_id] = fix, is_at, strays
        return changes

    def _circles_of(self, contest: Contest) -> Circles:
        if len(self._latest) > _REMEMBERED:
            self._latest, self._circles = {}, {}
        revision, near = self._circles.get(contest.id, (None, None))
        if near is None or revision != contest.reshaped_revision:
            course = self._db.peek(checkpoints.of_contest, contest.id)
            near = Circles((each for each in course if each.kind != Kind.START), contest.gps_radius)
            self._circles[contest.id] = contest.reshaped_revision, near
        return near

    async def _step(self) -> float | None:
        while (tracker := self._db.peek(trackers.next_review)) and (tracker.review_at or 0) <= self._clock.now():
            await self._db.write(gps_visits.review_due, tracker.id, self.commits.waiting_of(tracker.id))
        return tracker.review_at if tracker else None


FIXES = web.AppKey("fixes", FixIntake)


def setup(app: web.Application) -> None:
    intake = app[FIXES] = FixIntake(app[DB], app[CLOCK])

    async def storing(app: web.Application) -> AsyncIterator[None]:
        async with running(intake.task.run()):
            yield
        await intake.commits.finish()

    app.cleanup_ctx.append(storing)
