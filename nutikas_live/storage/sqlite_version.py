"""What the SQLite that Python was built with can be trusted to do."""

import logging
import sqlite3
from pathlib import Path

from nutikas_live.storage.faults import UnusableDatabase
from nutikas_live.storage.files import litestream_state

log = logging.getLogger(__name__)

Version = tuple[int, int, int]

# The first with JSON functions built in. STRICT tables and RETURNING are older.
OLDEST = (3, 38, 0)
# https://sqlite.org/wal.html#walresetbug: the release with the fix, and the two older lines that were given it.
WAL_RESET_FIXED = (3, 51, 3)
WAL_RESET_BACKPORTS = ((3, 44, 6), (3, 50, 7))


def _dotted(version: Version) -> str:
    return ".".join(map(str, version))


def require_recent() -> None:
    if (version := sqlite3.sqlite_version_info) < OLDEST:
        raise UnusableDatabase(
            f"This Python has SQLite {_dotted(version)}, and Nutikas Live needs {_dotted(OLDEST)} or later. "
            "Install a newer Python or operating system."
        )


def has_wal_reset_fault(version: Version) -> bool:
    backported = any(version[:2] == fix[:2] and version >= fix for fix in WAL_RESET_BACKPORTS)
    return version < WAL_RESET_FIXED and not backported


def warn_of_litestream(path: Path) -> None:
    """The fault takes two connections that write or checkpoint at one instant. The server has only one that does."""
    version = sqlite3.sqlite_version_info
    if has_wal_reset_fault(version) and litestream_state(path).exists():
        log.warning(
            "Litestream is copying this database, and SQLite %s has the WAL-reset fault, by which the two can on rare "
            "occasions damage it. Use SQLite %s or later, or keep the automatic backups on as well.",
            _dotted(version),
            _dotted(WAL_RESET_FIXED),
        )
