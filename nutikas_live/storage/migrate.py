"""Forward-only migrations: migrations/NNN_name.sql, each applied once, in a transaction of its own."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from nutikas_live.storage.connection import connect
from nutikas_live.storage.faults import DamagedDatabase, UnusableDatabase, damage_in
from nutikas_live.storage.sqlite_version import require_recent

MIGRATIONS = Path(__file__).parent / "migrations"
APPLICATION_ID = int.from_bytes(b"Nuti")


def _steps(folder: Path) -> dict[int, Path]:
    return {int(file.name.partition("_")[0]): file for file in folder.glob("*.sql")}


def migrate(path: Path, folder: Path = MIGRATIONS, *, verify: bool = False) -> None:
    """Creates the file if it is missing, and brings it up to this program's format. `verify` first reads it through."""
    require_recent()
    steps = _steps(folder)
    try:
        # The file holds password hashes and the signing secret. SQLite gives its journal the same mode.
        if not path.exists():
            path.touch(mode=0o600)
        with closing(connect(path, writable=True)) as connection:
            check_format(connection, path, folder)
            if verify and (damage := damage_in(connection)):
                raise DamagedDatabase(damage)
            connection.execute("PRAGMA journal_mode = WAL")
            for number in sorted(steps):
                if number > format_of(connection):
                    _apply(connection, number, steps[number].read_text(encoding="utf-8"))
    except (OSError, sqlite3.Error) as error:
        raise UnusableDatabase(f"Cannot open the database {path}: {error}") from error


def is_ours(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA application_id").fetchall()[0][0] == APPLICATION_ID)


def check_format(connection: sqlite3.Connection, path: Path, folder: Path = MIGRATIONS) -> None:
    if not is_ours(connection) and connection.execute("SELECT 1 FROM sqlite_schema").fetchall():
        raise UnusableDatabase(f"{path} is not a Nutikas Live database.")
    if (version := format_of(connection)) > (newest := max(_steps(folder))):
        raise UnusableDatabase(
            f"{path} was written by a newer Nutikas Live (format {version}; this one reads up to {newest}). "
            "Upgrade the program, or restore a backup made before the upgrade."
        )


def format_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchall()[0][0])


def _apply(connection: sqlite3.Connection, number: int, script: str) -> None:
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        if number <= format_of(connection):  # Another process got there while we waited for the lock.
            return
        for statement in _statements(script):
            connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {number}")


def _statements(script: str) -> Iterator[str]:
    """Splits a script, because `executescript` would commit before it starts."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
    yield statement
