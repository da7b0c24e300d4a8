"""Faults, against a real server process."""

import asyncio
import itertools
import random
import signal
import sqlite3
import sys
from contextlib import closing, suppress

import aiohttp
import pytest

from nutikas_live.live.subscriber import MAX_UNREAD_BYTES
from tests.support.contest import queued
from tests.support.process import Running
from tests.support.site import PATIENCE, Person
from tests.support.watcher import BareSocket, Watcher

pytestmark = pytest.mark.slow


def query(server, sql):
    with closing(sqlite3.connect(server.db_path)) as connection:
        return connection.execute(sql).fetchall()


def stored(server):
    return {marking_id for (marking_id,) in query(server, "SELECT id FROM markings")}


async def figure(contest, name):
    [line] = [line for line in (await contest.organiser.get("/metrics")).splitlines() if line.startswith(name + " ")]
    return float(line.split()[1])


async def raw_scan(team, code):
    body = {"userTeamId": team.user_team_id, "checkPointId": f"QR-{code}"}
    return await team.person.request("POST", "/api/v1/markings", body)


class Rush:
    """Teams that scan as fast as they can until the server goes away."""

    def __init__(self, teams, chance):
        self.acknowledged = set()
        self.teams, self._chance = teams, chance

    async def until(self, count, interrupt):
        replies = itertools.count(1)

        async def race(team):
            with suppress(aiohttp.ClientError):
                while (reply := await raw_scan(team, self._chance.choice(["31", "42", "53"]))).status == 200:
                    self.acknowledged.update(each["id"] for each in (await reply.json())["result"]["markings"])
                    if next(replies) == count:
                        interrupt()

        await asyncio.wait_for(asyncio.gather(*map(race, self.teams)), PATIENCE)
        assert next(replies) > count, "the scans ended before the interruption"


async def test_twenty_kills_under_load_lose_no_acknowledged_scan(server):
    chance = random.Random(9)
    contest = await server.contest()
    rush, watcher = Rush([], chance), Watcher(contest)
    await watcher.connect()
    for turn in range(20):
        rush.teams += [await contest.team(f"Team {turn}", "S")]
        following = asyncio.create_task(watcher.follow())
        await rush.until(chance.randint(1, 60), server.process.kill)
        await server.kill()
        await following
        await server.start()
        assert stored(server) >= rush.acknowledged | watcher.markings
        await watcher.connect()
    await watcher.until_equal_to_rest(stored(server))
    assert query(server, "PRAGMA integrity_check") == [("ok",)]
    totals = query(
        server,
        """SELECT final_score, score, (SELECT sum(score) FROM markings WHERE team_id = teams.id),
                  (SELECT total(score) FROM checkpoints WHERE id IN
                      (SELECT checkpoint_id FROM markings WHERE team_id = teams.id)) FROM teams""",
    )
    assert [len(set(row)) for row in totals] == [1] * 20


async def test_sigterm_finishes_queued_writes_closes_with_1001_and_exits(server):
    contest = await server.contest()
    rush = Rush([await contest.team(f"Team {number}", "S") for number in range(20)], random.Random(1))
    spectators = [await contest.spectator() for _ in range(20)]
    async with BareSocket(contest):
        await rush.until(100, lambda: server.process.send_signal(signal.SIGTERM))
        assert await asyncio.wait_for(server.process.wait(), 10) == 0
    assert {await spectator.close_code() for spectator in spectators} == {1001}
    assert stored(server) == rush.acknowledged


async def test_a_spectator_that_stops_reading_is_dropped_within_its_budget_and_delays_nobody(server):
    contest = await server.contest()
    reader, sent = await contest.spectator(), 0
    await reader.frame()
    async with BareSocket(contest):
        while not await figure(contest, "nutikas_sockets_dropped_total"):
            assert sent < 1.5 * MAX_UNREAD_BYTES
            team = await contest.team("Long name " * 12)
            await team.batch(queued("S", 0), *(queued("31", second) for second in range(200)))
            sent += len(await reader.socket.receive_str(timeout=PATIENCE))
    assert sent > MAX_UNREAD_BYTES
    assert await figure(contest, "nutikas_sockets") == 1


async def scans_during(team, crowd):
    """Scans one after another for as long as the crowd is being served, and counts them."""
    task, count = asyncio.ensure_future(crowd), 0
    while not task.done() and count < 1500:
        assert (await team.scan("31"))["statusOk"]
        count += 1
    return count, await task


async def test_scans_are_served_while_every_spectator_reconnects(server):
    contest = await server.contest()
    team = await contest.team("Foxes", "S")
    watchers = [Watcher(contest) for _ in range(400)]
    await asyncio.gather(*(watcher.connect() for watcher in watchers))
    await server.kill()
    await asyncio.gather(*(watcher.follow() for watcher in watchers))
    await server.start()
    firsts, scans = [], []
    for place, watcher in enumerate(watchers):
        firsts.append(asyncio.create_task(watcher.connect()))
        if place % 20 == 10:  # A scan comes in the middle of each twenty spectators.
            scans.append(asyncio.create_task(raw_scan(team, "31")))
    assert {frame["type"] for frame in await asyncio.gather(*firsts)} == {"update"}
    assert [reply.status for reply in await asyncio.gather(*scans)] == [200] * 20
    everything = stored(server)
    assert len(everything) == 1 + 20
    for watcher in watchers[::20]:
        await watcher.until_equal_to_rest(everything)


async def test_scans_are_served_while_two_hundred_people_sign_in(tmp_path):
    async with Running(tmp_path, env={"NUTIKAS_PASSWORD_MEMORY_KIB": "16384"}) as server:
        team = await (await server.contest()).team("Foxes", "S")
        crowd = asyncio.gather(*(Person(server, team.person.email).sign_in() for _ in range(200)))
        count, people = await scans_during(team, crowd)
    assert count >= 20  # Hashing on the event loop would let through only the one or two that came first.
    assert len({person.refresh_token for person in people}) == 200


async def assert_outage_then_recovery(server, team, end_outage):
    before = stored(server)
    for reply in await asyncio.gather(*(raw_scan(team, "31") for _ in range(3))):
        assert (reply.status, reply.headers["Retry-After"]) == (503, "2")
    await server.nobody.get("/healthz", expect=503)
    assert (await team.contest.results())["teams"][0]["score"] == 0
    end_outage()
    assert stored(server) == before
    await server.nobody.get("/healthz")
    assert (await team.scan("31"))["result"]["score"] == 10


async def test_a_locked_database_gives_503_and_the_server_recovers(server):
    team = await (await server.contest()).team("Foxes", "S")
    with closing(sqlite3.connect(server.db_path, isolation_level=None)) as intruder:
        intruder.execute("BEGIN EXCLUSIVE")
        await assert_outage_then_recovery(server, team, intruder.rollback)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can set another process's limits")
async def test_a_full_disk_gives_503_and_the_server_recovers(server):
    import resource

    def room(size):
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    team = await (await server.contest()).team("Foxes", "S")
    room(server.db_path.with_name("live.db-wal").stat().st_size + 1000)  # Not enough for even one more page.
    await assert_outage_then_recovery(server, team, lambda: room(resource.RLIM_INFINITY))
