import asyncio
import re
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from nutikas_live.settings import Settings
from tests.releases.record import FOLDER
from tests.support.clock import at
from tests.support.contest import ORGANISER
from tests.support.process import Running, command, read_until
from tests.support.site import IDENTITY, PASSWORD, Person, Visitor


@pytest.mark.slow
async def test_serve_prints_a_first_run_link_that_works(tmp_path):
    async with Running(tmp_path) as server:
        path = (await read_until(server.process, r"(/setup/\S+)"))[1]
        admin = {"email": "chief@example.org", "password": PASSWORD, "organisation": "Forest Club"}
        assert (await Visitor(server).submit(path, admin)).status == 303


@pytest.mark.slow
async def test_add_user_promotes_while_the_server_runs_and_ends_earlier_logins(tmp_path):
    async with Running(tmp_path) as server:
        early = await server.user()
        options = ("--organisation", "Forest Club", "--password-stdin", "--db", server.db_path)
        status, output = await command("add-user", early.email.upper(), *options, typed="a new password\n")
        assert (status, output.split()[0]) == (0, "Updated")
        await early.get("/api/v1/userteams", expect=401)
        await early.post(
            f"{IDENTITY}/refreshTokenData", {"jwt": early.jwt, "refreshToken": early.refresh_token}, expect=400
        )
        tokens = await server.nobody.post(f"{IDENTITY}/login", {"email": early.email, "password": "a new password"})
        assert await Person(server, tokens=tokens).get("/api/v1/organiser/contests") == []


@pytest.mark.parametrize(
    ("arguments", "env", "words"),
    [
        (("add-user", "mari", "--password-stdin"), {}, "email: Must be an email address.; password: Use at least 8"),
        (("serve",), {"NUTIKAS_SECRET": "short"}, "NUTIKAS_SECRET"),
        (("serve",), {"NUTIKAS_BROKER": "localhost"}, "NUTIKAS_BROKER: must be an address"),
        (("serve", "--db", "/no/such/folder/live.db"), {}, "Cannot open the database"),
        (("backup", "copy.db"), {}, "There is no database"),
        (("restore", "copy.db"), {}, "There is no database at copy.db"),
        (("check",), {}, "There is no database"),
    ],
)
@pytest.mark.slow
async def test_a_mistake_gets_one_clear_line(tmp_path, arguments, env, words):
    status, output = await command(*arguments, typed="short\n", env={"NUTIKAS_DB": str(tmp_path / "live.db"), **env})
    assert (status, len(output.splitlines())) == (1, 1), output
    assert words in output
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
async def test_a_backup_made_during_a_race_restores_it(tmp_path):
    copy = tmp_path / "copy.db"
    async with Running(tmp_path) as server:
        contest = await server.contest()
        team = await contest.team("Foxes", "S", "31")
        backing_up = asyncio.create_task(command("backup", copy, "--db", server.db_path))
        for _ in range(1500):
            if not backing_up.done():
                await team.scan("31")
        assert (await backing_up)[0] == 0
        await team.scan("42")
        (notes := tmp_path / "notes.txt").write_text("Mine")
        for precious in (server.db_path, notes):
            assert "not an earlier backup" in (await command("backup", precious, "--db", server.db_path))[1]
        await server.kill()

        for name in tmp_path.glob("live.db*"):
            name.unlink()
        shutil.copy(copy, server.db_path)
        await server.start()
        assert (await team.scan("53"))["result"]["score"] == 40
        assert (await command("backup", copy, "--db", server.db_path))[0] == 0
    with closing(sqlite3.connect(copy)) as connection:
        assert connection.execute("SELECT score FROM teams").fetchall() == [(40,)]


@pytest.mark.slow
async def test_a_served_database_refuses_a_second_server_and_a_restore_until_its_server_is_dead(tmp_path):
    (link := tmp_path / "link.db").symlink_to(tmp_path / "live.db")
    async with Running(tmp_path) as server:
        team = await (await server.contest()).team("Foxes", "S", "31")
        copy = await server.backup()
        for arguments in ("serve", "--port", 0), ("restore", copy):
            status, output = await command(*arguments, "--db", link)
            assert (status, output.startswith("Error: Another server is already using")) == (1, True)
        link.with_name("live.db-lock").unlink()
        assert "another program has" in (await command("restore", copy, "--db", server.db_path))[1]
        assert (await team.scan("42"))["result"]["score"] == 30
        await server.kill()
        status, output = await command("restore", copy, "--db", server.db_path)
        assert (status, str(next(tmp_path.glob("set-aside-*"))) in output) == (0, True)
        assert "Check after a restore" in output
        await server.start()
        assert (await team.activation())["score"] == 10
        assert (await team.contest.organiser.get(f"{team.contest.path}/restore-check"))["pending"]


@pytest.mark.slow
async def test_check_names_the_teams_that_a_rescore_would_change_and_changes_nothing(site, contest):
    await contest.team("Owls", "S", "42")
    typed = await contest.team("Foxes\x1b[2J", "S", "31")
    status, output = await command("check", "--db", site.settings.db)
    assert (status, output.splitlines()[-1]) == (0, "Every team's totals equal a rescore.")
    await typed.edit(score=99, finalScore=99)
    before = site.dump()
    status, output = await command("check", site.settings.db)
    line = r"Team 2 'Foxes\x1b[2J' in 'Spring Rogaine' has score 99, not 10; finalScore 99, not 10."
    assert (status, line in output, "Owls" in output, site.dump()) == (1, True, False, before)
    [start] = [each for each in await typed.markings() if each["checkPointCPCode"] == "S"]
    await contest.organiser.delete(f"{ORGANISER}/markings/{start['id']}")
    assert f"has startDT {at(0)}, not None;" in (await command("check", site.settings.db))[1]


@pytest.mark.slow
async def test_check_reads_the_first_releases_database_without_migrating_it_and_finds_damage(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "old.db")) as connection:
        connection.executescript((FOLDER / "format-6.sql").read_text(encoding="utf-8"))
    before = path.read_bytes()
    assert "'Typed in' in 'Running'" in (await command("check", path))[1]
    assert path.read_bytes() == before
    path.write_bytes(before[:-8192] + b"\xa5" * 8192)
    status, output = await command("check", path)
    assert (status, "damaged" in output, "Traceback" in output) == (1, True, False)


@pytest.mark.slow
async def test_no_log_holds_a_token_a_password_or_a_qr_text(tmp_path):
    async with Running(tmp_path, env={"NUTIKAS_ACCESS_LOG": "on"}) as server:
        contest = await server.contest()
        await contest.team("Foxes", "S", "31")
        await server.nobody.listen(f"/ws/organiser/contests/{contest.id}?access_token={contest.organiser.jwt}")
        await server.nobody.request("GET", "/c/QR-31")
        reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        writer.write(f"GET /c/QR-42?access_token={contest.organiser.jwt} \x01 HTTP/9\r\n\r\n".encode())
        assert b"400" in await reader.read()
        writer.close()
        server.process.terminate()
        await server.process.wait()
    log = server.log_path.read_text()
    assert "POST /api/v1/markings 200" in log
    assert not [secret for secret in (contest.organiser.jwt[:40], "QR-", PASSWORD, "Traceback") if secret in log]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can read another process's limits")
@pytest.mark.slow
async def test_serve_raises_the_open_file_limit_and_keeps_files_back_for_scans(tmp_path):
    import resource

    async with Running(tmp_path) as server:
        await server.kill()
        await server.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (100, 1000)))
        assert resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE) == (1000, 1000)
        await server.nobody.get("/metrics", expect=401)
        await (await server.user()).get("/metrics", expect=403)
        assert "nutikas_sockets_limit 800.0" in await (await server.organiser()).get("/metrics")


@pytest.mark.slow
async def test_the_demo_is_under_way_and_moving_and_its_logins_work(tmp_path):
    async with Running(tmp_path, "demo") as demo:
        password = (await read_until(demo.process, r"organiser@example.org\s+(\S+)"))[1]
        live, past = await demo.nobody.get("/api/v1/contests")
        assert (live["isOpenForParticipation"], past["isOpenForParticipation"]) == (True, False)
        spectator = await demo.nobody.listen(f"/ws/contests/{live['id']}")
        teams = (await spectator.frame())["data"]["teams"]
        assert (len(teams), len({team["contestClassId"] for team in teams})) == (66, 4)
        assert (await spectator.frame())["data"]["markings"]
        await demo.nobody.post(f"{IDENTITY}/login", {"email": "organiser@example.org", "password": password})
    assert "Traceback" not in demo.log_path.read_text()


def test_every_setting_is_documented():
    page = (Path(__file__).parent.parent / "docs" / "settings.md").read_text()
    names = {"PORT" if name == "port" else f"NUTIKAS_{name.upper()}" for name in Settings.model_fields}
    assert set(re.findall(r"^\| `(NUTIKAS_\w+|PORT)`", page, re.MULTILINE)) == names | {"NUTIKAS_UPSTREAM"}
