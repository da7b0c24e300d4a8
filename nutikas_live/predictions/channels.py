"""A pool's live feed. Every member gets the same frames, and no frame holds a pick."""

from collections.abc import Collection, Iterable

from nutikas_live.live import Frame, Reading
from nutikas_live.live.feed import QueryFeed
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import leaderboard, memberships
from nutikas_live.predictions.model import Pool, Result
from nutikas_live.predictions.shapes.catalogue import instance_label
from nutikas_live.predictions.shapes.play import match_times, result_summary
from nutikas_live.predictions.store import INSTANCES, RESULTS
from nutikas_live.storage import Database, Tx
from nutikas_live.storage.revisions import can_resume


def feed(db: Database, pool_id: str) -> QueryFeed:
    return QueryFeed(db, store.topic(pool_id), _read, pool_id)


def _read(tx: Tx, pool_id: str, cursors: Collection[int | None]) -> Reading:
    pool = memberships.find_pool(tx, pool_id)
    return Reading(pool.revision, {cursor: [_frame(tx, pool, cursor)] for cursor in cursors})


def _frame(tx: Tx, pool: Pool, cursor: int | None) -> Frame:
    if cursor is None or not can_resume(pool, cursor):
        return Frame.of_snapshot(pool.revision, snapshot(tx, pool))
    if cursor == pool.revision:
        return Frame.of_update(pool.revision, {"results": []}, empty=True)
    missed = RESULTS.where(tx, "pool_id = ? AND revision > ? ORDER BY revision", pool.id, cursor)
    return Frame.of_update(pool.revision, {"results": _results(missed), "leaderboard": leaderboard.of_pool(tx, pool)})


def _results(results: Iterable[Result]) -> list[dict[str, object]]:
    return [{"matchId": result.match_id, **result_summary(result)} for result in results]


def snapshot(tx: Tx, pool: Pool) -> dict[str, object]:
    instance = INSTANCES.require(tx, pool.instance_id)
    fixtures = memberships.fixtures(tx, pool, instance)
    withdrawals = [fixture.withdrawal for fixture in fixtures if fixture.withdrawal]
    return {
        "tournamentInstance": instance_label(instance),
        "matches": list(map(match_times, fixtures)),
        "results": _results(fixture.result for fixture in fixtures if fixture.result),
        "withdrawn": [{"matchId": each.match_id, "reason": each.reason} for each in withdrawals],
        "leaderboard": leaderboard.of_pool(tx, pool),
    }
