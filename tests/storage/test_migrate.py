import shutil
import sqlite3
from contextlib import closing

import pytest

from nutikas_live.storage.migrate import MIGRATIONS, UnusableDatabase, migrate

FILES = sorted(MIGRATIONS.glob("*.sql"))


def query(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


def schema(path):
    return query(path, "SELECT sql FROM sqlite_schema ORDER BY name"), query(path, "PRAGMA user_version")


def test_migrations_are_numbered_without_gaps():
    assert [int(file.name[:3]) for file in FILES] == list(range(1, len(FILES) + 1))


def test_a_database_of_each_format_reaches_the_same_schema_with_its_rows(tmp_path):
    migrate(tmp_path / "fresh.db")
    (folder := tmp_path / "steps").mkdir()
    for file in FILES:
        shutil.copy(file, folder)
        migrate(old := tmp_path / f"{file.stem}.db", folder)
        query(old, "INSERT INTO organisations VALUES ('1', 'Forest Club')")
        migrate(old)
        assert schema(old) == schema(tmp_path / "fresh.db")
        assert query(old, "SELECT name FROM organisations") == [("Forest Club",)]


def test_a_failed_migration_leaves_the_database_as_it_was(tmp_path):
    migrate(path := tmp_path / "test.db")
    before = schema(path)
    shutil.copytree(MIGRATIONS, tmp_path / "steps")
    (tmp_path / "steps" / "999_broken.sql").write_text("CREATE TABLE half (id TEXT);\nNONSENSE;\n")
    with pytest.raises(UnusableDatabase, match="NONSENSE"):
        migrate(path, tmp_path / "steps")
    assert schema(path) == before


def test_a_newer_database_is_refused_and_left_alone(tmp_path):
    migrate(path := tmp_path / "test.db")
    query(path, "PRAGMA user_version = 9999")
    before = path.read_bytes()
    with pytest.raises(UnusableDatabase, match="newer Nutikas Live"):
        migrate(path)
    assert path.read_bytes() == before


def test_another_programs_file_is_refused_and_left_alone(tmp_path):
    query(foreign := tmp_path / "foreign.db", "CREATE TABLE recipes (name)")
    (text := tmp_path / "notes.txt").write_text("Not a database at all. " * 20)
    for path in (foreign, text):
        before = path.read_bytes()
        with pytest.raises(UnusableDatabase, match=path.name):
            migrate(path)
        assert path.read_bytes() == before


def test_only_its_owner_can_read_a_new_database(tmp_path):
    migrate(path := tmp_path / "test.db")
    assert path.stat().st_mode & 0o077 == 0
