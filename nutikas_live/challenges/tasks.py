"""The background task that keeps challenges up with their source contests, and ends them on time.

A scan only wakes it. It then finds on a reader's thread whose progress differs, and writes just that, a little at a
time, so that scans get their turns at the writer. All that arrives during one round shares the next.
"""

import asyncio
from collections import defaultdict
from contextlib import AbstractAsyncContextManager, suppress
from dataclasses import dataclass, field

from aiohttp import web

from nutikas_live.challenges import contests, store
from nutikas_live.challenges.actions import ending, goals, standings
from nutikas_live.challenges.model import Participant
from nutikas_live.challenges.store import CHALLENGES, PARTICIPANTS
from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import NotFound
from nutikas_live.storage import Database, Tx
from nutikas_live.web.app_keys import CLOCK, DB

PARTICIPANTS_PER_WRITE = 50


@dataclass(slots=True)
class Survey:
    """`changes` are by contest, and `behind` holds participants' ids by challenge. `moments` are when to look again."""

    changes: dict[str, contests.Change] = field(default_factory=dict)
    old_goals: list[str] = field(default_factory=list)
    behind: dict[str, list[str]] = field(default_factory=dict)
    due: list[str] = field(default_factory=list)
    moments: list[int] = field(default_factory=list)


def survey(tx: Tx, before: dict[str, contests.Change]) -> Survey:
    """A contest that was not seen `before`, as at start-up, is checked whole."""
    found = Survey()
    for challenge_id, ends_at, ended_at in tx.rows("SELECT id, ends_at, ended_at FROM challenges WHERE NOT is_final"):
        if ended_at is None and (ends_at is None or ends_at > tx.now):
            found.moments += [ends_at] if ends_at else []
        elif ending.is_due(tx, CHALLENGES.require(tx, challenge_id)):
            found.due.append(challenge_id)
    followed: dict[str, list[str]] = defaultdict(list)
    sources = "SELECT contest_id, id FROM challenge_sources JOIN challenges ON id = challenge_id WHERE NOT is_final"
    for contest_id, challenge_id in tx.rows(sources):
        followed[contest_id].append(challenge_id)
    suspects: dict[str, dict[str, Participant]] = defaultdict(dict)
    candidates = PARTICIPANTS.where(tx, "stale")
    reshaped: set[str] = set()
    if before.keys() - followed.keys():  # A contest may have been deleted, whose goals a challenge was waiting for.
        reshaped.update(tx.all(str, "SELECT id FROM challenges WHERE awaits_goals AND NOT is_final"))
    for contest_id, challenge_ids in followed.items():
        change = found.changes[contest_id] = contests.change_since(tx, contest_id, before.get(contest_id))
        found.moments += [change.next_moment] if change.next_moment else []
        reshaped.update(challenge_ids if change.whole else ())
        if change.user_ids:
            members = PARTICIPANTS.among(tx, "user_id", change.user_ids)
            candidates += [each for each in members if each.challenge_id in challenge_ids]
    found.old_goals = [each.id for each in CHALLENGES.among(tx, "id", reshaped) if goals.are_outdated(tx, each)]
    for participant in candidates:
        suspects[participant.challenge_id][participant.id] = participant
    for challenge_id, participants in suspects.items():
        challenge = CHALLENGES.require(tx, challenge_id)
        if challenge.rules.sources and not challenge.is_final:
            behind = standings.outdated_progress(tx, challenge, participants.values())
            found.behind[challenge_id] = [participant.id for participant, _, _ in behind]
        else:
            found.behind[challenge_id] = [each.id for each in participants.values() if each.stale]
    return found


def _write_goals(tx: Tx, challenge_id: str) -> None:
    if not (challenge := ending.find_and_close_if_due(tx, challenge_id)).is_final:
        goals.follow_races(tx, challenge)


def _write(tx: Tx, challenge_id: str, participant_ids: list[str]) -> None:
    """Works their progress out again, since the contest may have moved on since the survey."""
    challenge = ending.find_and_close_if_due(tx, challenge_id)
    if challenge.rules.sources and not challenge.is_final:
        standings.follow_races(tx, challenge, PARTICIPANTS.among(tx, "id", participant_ids))
    else:
        tx.run_many("UPDATE challenge_participants SET stale = 0 WHERE id = ?", zip(participant_ids))


class Follower:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db = db
        self._seen: dict[str, contests.Change] = {}
        self._topics = {store.PLANS_TOPIC}
        self._one_round = asyncio.Lock()
        # It also runs every few seconds unwoken, since no commit announces that a hidden contest has become visible.
        self.task = BackgroundTask("Following challenges", clock, self.catch_up)

    def hear(self, topic: str) -> None:
        # During a round, a contest that is about to be followed is not among the topics yet.
        if topic in self._topics or (self._one_round.locked() and topic.startswith(contests.topic(""))):
            self.task.wake()

    async def catch_up(self) -> float | None:
        """Returns when to look again."""
        async with self._one_round:
            found = await self._db.read(survey, self._seen)
            for challenge_id in found.old_goals:
                with suppress(NotFound):
                    await self._db.write(_write_goals, challenge_id)
            if found.old_goals:
                found = await self._db.read(survey, self._seen)
            for challenge_id, ids in found.behind.items():
                for first in range(0, len(ids), PARTICIPANTS_PER_WRITE):
                    with suppress(NotFound):
                        await self._db.write(_write, challenge_id, ids[first : first + PARTICIPANTS_PER_WRITE])
            for challenge_id in found.due:
                with suppress(NotFound):
                    await self._db.write(ending.find_and_close_if_due, challenge_id)
            if not found.old_goals:  # Or else they changed again during this round, and the next must see that.
                self._seen = found.changes
            self._topics = {store.PLANS_TOPIC, *map(contests.topic, found.changes)}
            return min(found.moments, default=None)


FOLLOWER = web.AppKey("challenge_follower", Follower)


def following(app: web.Application) -> AbstractAsyncContextManager[None]:
    follower = app[FOLLOWER] = Follower(app[DB], app[CLOCK])
    app[DB].listen(follower.hear)
    return running(follower.task.run())
