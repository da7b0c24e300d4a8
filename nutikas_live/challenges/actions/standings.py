"""Storing progress, awarding badges, and reading the leaderboard."""

from collections.abc import Iterable
from dataclasses import replace

import orjson

from nutikas_live.challenges import contests, shapes, store
from nutikas_live.challenges.limits import MAX_PAGE
from nutikas_live.challenges.model import Challenge, Participant
from nutikas_live.challenges.rules import Progress, assess
from nutikas_live.challenges.shapes import BoardQuery, ChallengeBoard
from nutikas_live.challenges.store import PARTICIPANTS, ranks
from nutikas_live.core.validation import iso
from nutikas_live.storage import Tx

# How many the live channel carries.
TOP = 100

_PROGRESS = ("place", "goals_json", "value", "score", "completed_at", "qso_count", "last_qso_at")


def _set_progress(participant: Participant, progress: Progress, at: int) -> None:
    participant.goals_json = orjson.dumps(progress.goals).decode()
    participant.value, participant.score = progress.value, progress.score
    participant.completed_at = (participant.completed_at or at) if progress.complete else None


def record(tx: Tx, challenge: Challenge, participant: Participant, progress: Progress, at: int) -> int:
    """Replaces a participant's progress, and returns their rank. An unchanged score keeps its place among equals."""
    old_place, was_complete = participant.place, participant.completed_at is not None
    moved = progress.score != participant.score
    _set_progress(participant, progress, at)
    shown = moved or was_complete != progress.complete
    if shown:
        revision = store.begin_change(tx, challenge.id, top=False)
        if moved:
            participant.place = ranks.place(progress.score, at, revision)
    last_on_top = ranks.page(tx, challenge.id, TOP - 1, 1) if shown else []
    PARTICIPANTS.update(tx, participant, only=_PROGRESS)
    if moved:
        ranks.rebalance(tx, challenge.id, old_place, participant.place)
    if shown and (not last_on_top or min(old_place, participant.place) <= last_on_top[0].place):
        store.begin_change(tx, challenge.id)
    award(tx, challenge, participant)
    return ranks.rank(tx, participant)


def award(tx: Tx, challenge: Challenge, participant: Participant | None = None) -> None:
    """Gives the participant, or everyone, the badges that they have reached and do not have. None is taken back."""
    who, key = ("id", participant.id) if participant else ("challenge_id", challenge.id)
    insert = f"""INSERT OR IGNORE INTO challenge_awards (participant_id, badge_id, awarded_at)
                 SELECT id, ?, ? FROM challenge_participants WHERE {who} = ?"""
    rules = challenge.rules
    if challenge.awaits_goals and not challenge.is_final and rules.configuration.scoring.method == "percentage":
        return  # Every score will fall when the other goals come.
    if rules.sources:  # A stale score may be from before the challenge followed races.
        insert += " AND NOT stale"
    for badge in store.badges_of(tx, challenge.id):
        if badge.tier_id is None:
            tx.run(f"{insert} AND completed_at IS NOT NULL", badge.id, tx.now, key)
        elif tier := rules.tier(badge.tier_id):
            tx.run(f"{insert} AND score >= ?", badge.id, tx.now, key, tier.threshold)


def rescore(tx: Tx, challenge: Challenge) -> None:
    """Scores what everyone has reported under new rules."""
    rules = challenge.rules
    everyone = PARTICIPANTS.where(tx, "challenge_id = ?", challenge.id)
    for participant in everyone:
        _set_progress(participant, assess(rules, participant.goals, participant.value), tx.now)
        participant.place = ranks.with_score(participant.place, participant.score)
    ranks.drop_blocks(tx, challenge.id)
    PARTICIPANTS.update(tx, *everyone, only=_PROGRESS)
    ranks.build_blocks(tx, challenge.id)


def outdated_progress(
    tx: Tx, challenge: Challenge, participants: Iterable[Participant]
) -> list[tuple[Participant, Progress, int]]:
    """Those whose progress is not what the source contests say, with what it should be, the earliest first."""
    rules = challenge.rules
    results = contests.Results(tx, challenge)
    behind = []
    for participant in participants:
        earned = results.earned(participant)
        progress = assess(rules, earned.goals, earned.value)
        if challenge.awaits_goals:
            progress = replace(progress, complete=False)
        stored = Progress(participant.goals, participant.value, participant.score, participant.completed_at is not None)
        if progress != stored or participant.stale:
            behind.append((participant, progress, min(earned.at, tx.now)))
    return sorted(behind, key=lambda each: each[2])


def follow_races(tx: Tx, challenge: Challenge, participants: Iterable[Participant]) -> None:
    for participant, progress, at in outdated_progress(tx, challenge, participants):
        if participant.stale:
            tx.run("UPDATE challenge_participants SET stale = 0 WHERE id = ?", participant.id)
        record(tx, challenge, participant, progress, at)


def board(tx: Tx, challenge: Challenge, query: BoardQuery, holder: Participant | None = None) -> ChallengeBoard:
    limit, offset = min(query.limit, MAX_PAGE), query.offset
    subject = store.with_callsign(tx, challenge.id, query.around) if query.around else holder
    rank = ranks.rank(tx, subject) if subject else 0
    if subject and query.around:
        offset = max(0, min(rank - 1 - limit // 2, challenge.participants - limit))
        rows = ranks.around(tx, subject, rank - 1 - offset, limit)
    else:
        rows = ranks.page(tx, challenge.id, offset, limit)
    return {
        "leaderboard": shapes.entries(challenge.rules, rows, offset + 1),
        "total": challenge.participants,
        "userPosition": shapes.position(subject, rank) if subject else None,
        "lastUpdated": iso(challenge.changed_at),
    }
