"""The last of the database's disk is kept for scans. Maps, tracks and positions are refused before it."""

import shutil
from pathlib import Path

from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.storage.faults import outage

# Or a tenth of a small disk.
RESERVE_BYTES = 256 * 1024 * 1024


def spare_bytes(database: Path) -> int:
    try:
        total, _, free = shutil.disk_usage(database)
    except OSError:
        raise outage() from None
    return free - min(RESERVE_BYTES, total // 10)


def no_room() -> Unavailable:
    message = N_("The server's disk has no room for this, so nothing was stored. Tell whoever runs the server.")
    return Unavailable(message, seconds=60)


def require_room(database: Path, size: int) -> None:
    if spare_bytes(database) < size:
        raise no_room()
