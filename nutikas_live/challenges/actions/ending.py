"""Ending a challenge, and its snapshot, which is written once."""

import orjson

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.actions import standings
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.shapes import ChallengeSnapshot
from nutikas_live.challenges.store import CHALLENGES, PARTICIPANTS
from nutikas_live.core.errors import Invalid, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.storage import Database, Tx


def ended_error() -> Invalid:
    return Invalid(N_("This challenge has ended."), code="CHALLENGE_ENDED")


def _close(tx: Tx, challenge: Challenge, at: int) -> None:
    if challenge.rules.sources:
        standings.follow_races(tx, challenge, PARTICIPANTS.where(tx, "challenge_id = ?", challenge.id))
    everyone = PARTICIPANTS.where(tx, "challenge_id = ? ORDER BY place", challenge.id)
    count = len(everyone) or 1
    snapshot: ChallengeSnapshot = {
        "challengeId": challenge.id,
        "endedAt": iso(at),
        "finalStandings": [shapes.position(each, rank) for rank, each in enumerate(everyone, 1)],
        "totalParticipants": len(everyone),
        "statistics": {
            "averageScore": round(sum(each.score for each in everyone) / count, 4),
            "completionRate": round(sum(each.completed_at is not None for each in everyone) / count, 4),
        },
    }
    tx.run("INSERT INTO challenge_snapshots VALUES (?, ?)", challenge.id, orjson.dumps(snapshot))
    challenge.ended_at = at
    CHALLENGES.update(tx, challenge, only=("ended_at",))
    store.begin_change(tx, challenge.id, structure=True)


def find_and_close_if_due(tx: Tx, challenge_id: str) -> Challenge:
    """The challenge, its snapshot taken if that is due. Every write that is allowed after the end starts here."""
    challenge = store.find(tx, challenge_id)
    if challenge.ended_at is None and challenge.ends_at is not None and challenge.ends_at <= tx.now:
        _close(tx, challenge, challenge.ends_at)
    return challenge


def end(tx: Tx, challenge_id: str) -> bytes:
    """Ending twice changes nothing. Returns the snapshot's JSON."""
    challenge = find_and_close_if_due(tx, challenge_id)
    if challenge.ended_at is None:
        _close(tx, challenge, tx.now)
    return stored_snapshot(tx, challenge_id)


def stored_snapshot(tx: Tx, challenge_id: str) -> bytes:
    store.find(tx, challenge_id)
    found: bytes | None = tx.value("SELECT json FROM challenge_snapshots WHERE challenge_id = ?", challenge_id)
    if found is None:
        raise NotFound(N_("This challenge has not ended yet."), code="SNAPSHOT_NOT_FOUND")
    return found


async def close_if_due(db: Database, challenge_id: str) -> None:
    """For a reader who comes in the instant between the end date and the background task."""

    def is_due(tx: Tx) -> bool:
        challenge = store.find(tx, challenge_id)
        return challenge.ended_at is None and challenge.has_ended(tx.now)

    if db.peek(is_due):
        await db.write(find_and_close_if_due, challenge_id)
