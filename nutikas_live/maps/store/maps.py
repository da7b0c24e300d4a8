"""Maps and their tiles."""

from collections.abc import Iterable

from nutikas_live.maps.model.maps import Map, Tile
from nutikas_live.storage import Table, Tx

MAPS = Table("maps", Map)
# In one transaction. It is under 1 MB, so that scans do not wait long behind it.
TILES_AT_ONCE = 64


def add_tiles(tx: Tx, map_id: str, tiles: Iterable[Tile]) -> None:
    tx.run_many("INSERT INTO map_tiles VALUES (?, ?, ?, ?, ?)", ((map_id, *tile) for tile in tiles))


def tile(tx: Tx, map_id: str, zoom: int, x: int, y: int) -> bytes | None:
    sql = "SELECT image FROM map_tiles WHERE map_id = ? AND zoom = ? AND x = ? AND y = ?"
    return tx.one(bytes, sql, map_id, zoom, x, y)


def unused(tx: Tx) -> list[str]:
    return tx.all(str, "SELECT id FROM maps EXCEPT SELECT map_id FROM contests")


def discard_some(tx: Tx, map_id: str) -> bool:
    """Whether any of it is left."""
    some = "SELECT rowid FROM map_tiles WHERE map_id = ? LIMIT ?"
    if not (removed := tx.run(f"DELETE FROM map_tiles WHERE rowid IN ({some})", map_id, TILES_AT_ONCE)):
        MAPS.delete(tx, map_id)
    return bool(removed)
