"""Bringing duels into line with their contest. It compares states, so running it again changes nothing."""

from dataclasses import dataclass

from nutikas_live.core.i18n import N_
from nutikas_live.predictions import contests, store
from nutikas_live.predictions.actions import duels, memberships, results
from nutikas_live.predictions.model import Duel, Instance
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.store import DUELS, INSTANCES, POOLS
from nutikas_live.storage import Tx

# An organiser's own reason is not public, so every erratum has this one. Pages show it in their reader's language.
CORRECTED = N_("The race's standings were corrected.")


@dataclass(frozen=True, slots=True)
class Survey:
    """`next_moment` is when, in seconds, to look again even if nothing is written."""

    has_duels: bool
    is_behind: bool
    next_moment: int | None


def tied_contests(tx: Tx) -> list[str]:
    sql = "SELECT DISTINCT contest_id FROM prediction_instances WHERE contest_id IS NOT NULL AND status != 'ARCHIVED'"
    return [contest_id for (contest_id,) in tx.rows(sql)]


def _overturned(tx: Tx, contest_id: str, instance: Instance) -> list[tuple[Duel, str]]:
    """Each duel whose stored outcome is not the race's, with the race's."""
    listed = DUELS.where(tx, "instance_id = ? ORDER BY rowid", instance.id)
    outcomes = contests.outcomes(tx, contest_id, listed)
    return [(duel, outcomes[duel.id]) for duel in listed if duel.outcome != outcomes[duel.id]]


def survey(tx: Tx, contest_id: str) -> Survey:
    """Only reads. While a race is on this is a few lookups by key, and the writer is not needed."""
    tied = duels.of_contest(tx, contest_id)
    if not tied:
        return Survey(False, False, None)
    is_behind = any(instance.kickoff_at != contests.kickoff(tx, contest_id) for instance in tied)
    if not is_behind and contests.is_decided(tx, contest_id):
        is_behind = any(_overturned(tx, contest_id, each) for each in tied)
    return Survey(True, is_behind, contests.next_moment(tx, contest_id))


def settle(tx: Tx, contest_id: str) -> None:
    for instance in duels.of_contest(tx, contest_id):
        if instance.kickoff_at != (kickoff := contests.kickoff(tx, contest_id)):
            pools = POOLS.where(tx, "instance_id = ?", instance.id)
            POOLS.update(tx, *(memberships.with_lock_kept(tx, pool, instance) for pool in pools), only=("locked_at",))
            instance.kickoff_at, instance.updated_at = kickoff, times.now(tx)
            INSTANCES.update(tx, instance, only=("kickoff_at", "updated_at"))
            store.restructure_pools(tx, instance.id)
        if contests.is_decided(tx, contest_id):
            _publish(tx, contest_id, instance)


def _publish(tx: Tx, contest_id: str, instance: Instance) -> None:
    pools = POOLS.where(tx, "instance_id = ?", instance.id)
    for duel, outcome in _overturned(tx, contest_id, instance):
        reason = None if duel.outcome is None else CORRECTED
        duel.outcome = outcome
        DUELS.update(tx, duel, only=("outcome",))
        for pool in pools:
            results.follow_duel(tx, pool, duel, reason)
