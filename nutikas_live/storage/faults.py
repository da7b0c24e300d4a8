"""What can be wrong with a database, and how to tell."""

import sqlite3

from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_

_OUTAGES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_NOMEM,
}


class UnusableDatabase(Exception):
    pass


class DamagedDatabase(UnusableDatabase):
    def __init__(self, damage: str) -> None:
        super().__init__(f"The database is damaged ({damage}). Restore a backup of it, or an earlier backup.")


def is_damage(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def damage_in(connection: sqlite3.Connection, *, thorough: bool = False) -> str | None:
    """The first fault in the file's structure. `thorough` also compares indexes and references with the tables."""
    try:
        [(verdict,), *_] = connection.execute(f"PRAGMA {'integrity' if thorough else 'quick'}_check(1)").fetchall()
        orphans = connection.execute("PRAGMA foreign_key_check").fetchall() if thorough else []
    except sqlite3.Error as error:
        if is_damage(error):
            return str(error)
        raise
    if verdict != "ok":
        return str(verdict).splitlines()[-1]
    return f"a row of {orphans[0][0]} refers to one of {orphans[0][2]} that is missing" if orphans else None


def is_outage(error: BaseException) -> bool:
    """Whether the disk or a lock is at fault, rather than the job."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _OUTAGES or is_damage(error)


def outage() -> Unavailable:
    return Unavailable(N_("The server cannot use its database just now. Try again shortly."), seconds=2)
