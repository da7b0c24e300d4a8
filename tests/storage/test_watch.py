"""A file that goes wrong under a real server process. This one must not open it: that would drop its locks."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.support.contest import queued
from tests.support.process import command
from tests.support.recovery import destroy

pytestmark = pytest.mark.slow


def overwrite(path, at, size):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(b"\xa5" * size)


def copy_by_sqlite(path):
    with closing(sqlite3.connect(path)) as live, closing(sqlite3.connect(path.with_name("copy.db"))) as copy:
        live.backup(copy)
    return path.with_name("copy.db")


FAULTS = {
    "removed": lambda path, backup: path.unlink(),
    "its log removed": lambda path, backup: path.with_name("live.db-wal").unlink(),
    "replaced": lambda path, backup: backup.replace(path),
    "a backup copied over it": lambda path, backup: shutil.copyfile(backup, path),
    "another program's copy copied over it": lambda path, backup: shutil.copyfile(copy_by_sqlite(path), path),
    "emptied": lambda path, backup: path.write_bytes(b""),
    "its header spoilt": lambda path, backup: overwrite(path, 0, 100),
    "its middle spoilt": lambda path, backup: overwrite(path, path.stat().st_size // 8192 * 4096, 20 * 4096),
}


@pytest.mark.parametrize("fault", FAULTS)
async def test_scans_and_the_health_check_give_503(server, fault):
    team = await (await server.contest()).team("Foxes", "S")
    backup = await server.backup()
    await team.scan("31")
    await server.nobody.get("/healthz")
    FAULTS[fault](server.db_path, backup)
    sender = {"userTeamId": team.user_team_id}
    asks = [
        ("POST", "/api/v1/markings", sender | {"checkPointId": "QR-42"}),
        ("GET", "/healthz", None),
        ("POST", "/api/v1/markings/batch", sender | {"scans": [queued("53", 0)]}),
    ]
    assert [(await team.person.request(*ask)).status for ask in asks] == [503] * 3
    assert server.log_path.read_text().count("Stop the server and restore") == 1


async def test_another_programs_write_and_checkpoint_are_no_fault_and_nor_is_moving_it_back(server):
    team = await (await server.contest()).team("Foxes", "S")
    with closing(sqlite3.connect(server.db_path, isolation_level=None)) as other:
        other.execute("CREATE TABLE _its_own (id)")
        assert other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()[0][0] == 0
    assert (await team.scan("31"))["statusOk"]
    away = server.db_path.rename(server.db_path.with_name("away"))
    await server.nobody.get("/healthz", expect=503)
    away.rename(server.db_path)
    await server.nobody.get("/healthz")
    assert (await team.scan("42"))["result"]["score"] == 30


async def test_all_that_a_removed_file_held_is_rescued(server, tmp_path):
    team = await (await server.contest()).team("Foxes", "S", "31", "53")
    destroy(server.db_path)
    server.process.terminate()
    await server.process.wait()
    [rescued] = tmp_path.glob("rescued-*.db")
    assert str(rescued) in server.log_path.read_text()
    assert (await command("restore", rescued, "--db", server.db_path))[0] == 0
    await server.start()
    assert (await team.activation())["score"] == 40
