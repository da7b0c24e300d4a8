"""Keeping a challenge's goals up with its races."""

from dataclasses import replace

import orjson

from nutikas_live.challenges import contests, store
from nutikas_live.challenges.limits import MAX_GOALS
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.rules.goals import Json, filled_in, more_are_coming
from nutikas_live.challenges.store import CHALLENGES
from nutikas_live.storage import Tx


def listed(challenge: Challenge) -> list[Json]:
    """The goals as the configuration has them. Their keys may have been sent in any letter case."""
    goals = orjson.loads(challenge.configuration_json).get("goals") or {}
    parsed = challenge.rules.configuration.goals.items
    return goals.get("items") or [goal.model_dump(exclude_unset=True) for goal in parsed]


def written(tx: Tx, challenge: Challenge) -> list[Json]:
    stored = tx.value("SELECT json FROM challenge_written_goals WHERE challenge_id = ?", challenge.id)
    return listed(challenge) if stored is None else list(orjson.loads(stored))


def keep_written(tx: Tx, challenge_id: str, goals: list[Json]) -> None:
    tx.run("INSERT OR REPLACE INTO challenge_written_goals VALUES (?, ?)", challenge_id, orjson.dumps(goals).decode())


def from_races(tx: Tx, challenge: Challenge, wanted: list[Json], *, is_edit: bool = False) -> Challenge:
    """The challenge with the `wanted` goals filled in. Only an edit can be refused for having too many."""
    rules, shown = challenge.rules, listed(challenge)
    if not rules.collects:
        return challenge
    races = contests.races(tx, rules.sources)
    goals = filled_in(rules, wanted, races) if is_edit else filled_in(rules, wanted, races, shown)[:MAX_GOALS]
    filled = replace(challenge, awaits_goals=more_are_coming(rules, wanted, races, tx.now))
    if goals != shown:
        configuration = orjson.loads(challenge.configuration_json)
        configuration["goals"] = {**(configuration.pop("goals", None) or {}), "items": goals}
        filled.configuration_json = orjson.dumps(configuration).decode()
    return filled


def are_outdated(tx: Tx, challenge: Challenge) -> bool:
    return from_races(tx, challenge, written(tx, challenge)) != challenge


def follow_races(tx: Tx, challenge: Challenge) -> Challenge:
    wanted = written(tx, challenge)
    new = from_races(tx, challenge, wanted)
    if new != challenge:
        new.version, new.updated_at = challenge.version + 1, tx.now
        keep_written(tx, challenge.id, wanted)
        CHALLENGES.update(tx, new, only=("configuration_json", "awaits_goals", "version", "updated_at"))
        store.mark_stale(tx, challenge.id)
        store.begin_change(tx, challenge.id, structure=True)
    return new
