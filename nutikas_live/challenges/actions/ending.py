"""Ending a challenge.

Nothing that is done after the end counts. A race that is open, frozen or hidden may still hold something that was done
before it, so the scores follow the races until each has revealed its routes. Only then are they final.
"""

from contextlib import suppress

import orjson

from nutikas_live.challenges import contests, shapes, store
from nutikas_live.challenges.actions import goals, standings
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.shapes import ChallengeSnapshot, ChallengeStatistics
from nutikas_live.challenges.store import CHALLENGES, PARTICIPANTS
from nutikas_live.core.errors import Invalid, NotFound, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def ended_error() -> Invalid:
    return Invalid(N_("This challenge has ended."), code="CHALLENGE_ENDED")


def _not_ended() -> NotFound:
    return NotFound(N_("This challenge has not ended yet."), code="SNAPSHOT_NOT_FOUND")


def _score(tx: Tx, challenge: Challenge, *, final: bool) -> Challenge:
    if challenge.rules.sources:
        challenge = goals.follow_races(tx, challenge)
        standings.follow_races(tx, challenge, PARTICIPANTS.where(tx, "challenge_id = ?", challenge.id))
    challenge.is_final = final
    if final:
        standings.award(tx, challenge)
        tx.run(
            """UPDATE challenge_participants SET final_rank = ranked.rank
               FROM (SELECT id, row_number() OVER (ORDER BY place) AS rank
                     FROM challenge_participants WHERE challenge_id = ?) AS ranked
               WHERE ranked.id = challenge_participants.id""",
            challenge.id,
        )
    CHALLENGES.update(tx, challenge, only=("ended_at", "is_final"))
    store.begin_change(tx, challenge.id, structure=True)
    return challenge


def _close(tx: Tx, challenge: Challenge, at: int | None) -> Challenge:
    challenge.ended_at = at
    return _score(tx, challenge, final=not contests.awaited(tx, challenge))


def is_due(tx: Tx, challenge: Challenge) -> bool:
    """Whether it is time for the challenge to end, or to become final."""
    if challenge.ended_at is None:
        return challenge.has_ended(tx.now)
    return not challenge.is_final and not contests.awaited(tx, challenge)


def find_and_close_if_due(tx: Tx, challenge_id: str) -> Challenge:
    """Every write that is allowed after the end starts here."""
    challenge = store.find(tx, challenge_id)
    return _close(tx, challenge, challenge.end) if is_due(tx, challenge) else challenge


async def close_if_due(db: Database, challenge_id: str) -> None:
    """For a reader who comes in the instant before the background task."""
    if db.peek(lambda tx: is_due(tx, store.find(tx, challenge_id))):
        await db.write(find_and_close_if_due, challenge_id)


def end(tx: Tx, challenge_id: str) -> None:
    """Ending twice changes nothing."""
    challenge = find_and_close_if_due(tx, challenge_id)
    if challenge.ended_at is None:
        _close(tx, challenge, tx.now)
        tx.announce(BACK_UP_NOW)


def stop_waiting(tx: Tx, challenge_id: str) -> None:
    """For a race that stays open, such as a permanent course. What it does not show now never counts."""
    challenge = find_and_close_if_due(tx, challenge_id)
    if challenge.ended_at is None:
        raise _not_ended()
    if not challenge.is_final:
        _score(tx, challenge, final=True)
        tx.announce(BACK_UP_NOW)


def statistics(tx: Tx, challenge_id: str) -> ChallengeStatistics:
    sql = "SELECT avg(score), avg(completed_at IS NOT NULL) FROM challenge_participants WHERE challenge_id = ?"
    [(score, completed)] = tx.rows(sql, challenge_id)
    return {"averageScore": round(score or 0.0, 4), "completionRate": round(completed or 0.0, 4)}


def _draw_snapshot(tx: Tx, challenge_id: str) -> tuple[bytes, int | None]:
    """Its JSON and, if that is final, the revision that it is of."""
    challenge = store.find(tx, challenge_id)
    if challenge.ended_at is None:
        raise _not_ended()
    everyone = PARTICIPANTS.where(tx, "challenge_id = ? ORDER BY place", challenge_id)
    drawn: ChallengeSnapshot = {
        "challengeId": challenge_id,
        "endedAt": iso(challenge.ended_at),
        "finalStandings": [shapes.position(each, rank) for rank, each in enumerate(everyone, 1)],
        "totalParticipants": len(everyone),
        "statistics": statistics(tx, challenge_id),
    }
    if not challenge.is_final:
        drawn["waitingFor"] = contests.awaited(tx, challenge)
    return orjson.dumps(drawn), challenge.revision if challenge.is_final else None


async def snapshot(db: Database, challenge_id: str) -> bytes:
    """A final one is kept, until the database's trigger drops it with a participant who goes."""
    await close_if_due(db, challenge_id)
    kept: bytes | None = await db.read(
        Tx.value, "SELECT json FROM challenge_snapshots WHERE challenge_id = ?", challenge_id
    )
    if kept:
        return kept
    drawn, revision = await db.read(_draw_snapshot, challenge_id)
    if revision is not None:
        keep = "INSERT OR REPLACE INTO challenge_snapshots SELECT id, ? FROM challenges WHERE id = ? AND revision = ?"
        with suppress(Unavailable):
            await db.write(Tx.run, keep, drawn, challenge_id, revision)
    return drawn
