"""A database as an earlier format would have held it."""

import shutil
import sqlite3
from contextlib import closing

from nutikas_live.storage.migrate import MIGRATIONS, migrate

SCHEMAS = "main", "newer"


def as_written_in_format(number, path):
    """Replaces the file with one that has only the tables and columns of that format, as far as today's has them."""
    folder, older = path.with_name("migrations"), path.with_name("older.db")
    folder.mkdir()
    for step in sorted(MIGRATIONS.glob("*.sql"))[:number]:
        shutil.copy(step, folder)
    migrate(older, folder)
    with closing(sqlite3.connect(older, isolation_level=None)) as db:
        db.execute("ATTACH ? AS newer", [str(path)])
        for (table,) in db.execute("SELECT name FROM main.sqlite_schema WHERE type = 'table'").fetchall():
            own, newer = ({row[1] for row in db.execute(f"PRAGMA {name}.table_info({table})")} for name in SCHEMAS)
            if columns := ", ".join(f'"{name}"' for name in own & newer):
                db.execute(f"INSERT OR REPLACE INTO main.{table} ({columns}) SELECT {columns} FROM newer.{table}")
    older.replace(path)
