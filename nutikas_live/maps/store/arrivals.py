"""A tracker's last few fixes, and its notes of those that were dropped."""

from collections.abc import Iterable

from nutikas_live.maps.model.arrivals import Arrivals, Drop
from nutikas_live.maps.rules.arrivals import FIXES_LOOKED_AT, flow_of
from nutikas_live.storage import Tx


def drops_of(tx: Tx, tracker_id: int) -> list[tuple[Drop, int]]:
    sql = "SELECT reason, fields, dt, received_at FROM dropped_fixes WHERE tracker_id = ? ORDER BY received_at DESC"
    return [(Drop(reason, fields, dt), received_at) for reason, fields, dt, received_at in tx.rows(sql, tracker_id)]


def note_drops(tx: Tx, tracker_id: int, drops: Iterable[Drop]) -> None:
    """Each takes the place of the last with its reason. The tracker may have gone meanwhile."""
    sql = "INSERT OR REPLACE INTO dropped_fixes SELECT id, ?, ?, ?, ? FROM trackers WHERE id = ?"
    tx.run_many(sql, [(each.reason, each.fields, each.dt, tx.now, tracker_id) for each in drops])


def of_tracker(tx: Tx, tracker_id: int) -> Arrivals:
    sql = "SELECT dt, rough, received_at FROM fixes WHERE tracker_id = ? ORDER BY dt DESC LIMIT ?"
    return Arrivals(flow_of(list(tx.rows(sql, tracker_id, FIXES_LOOKED_AT))), drops_of(tx, tracker_id))
