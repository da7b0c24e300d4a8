"""A real server, Redis and relay, each a process of its own."""

import asyncio
import json
import re
import signal

import aiohttp
import pytest
import redis.asyncio

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.process import RedisServer, Running, command
from tests.support.site import PATIENCE
from tests.support.watcher import Watcher, marking_times

pytestmark = pytest.mark.slow


@pytest.fixture
async def broker(tmp_path):
    broker = RedisServer(tmp_path)
    await broker.start()
    yield broker
    await broker.kill()


@pytest.fixture
async def server(tmp_path, broker):
    async with Running(tmp_path, env={"NUTIKAS_BROKER": broker.url}) as server:
        yield server
    assert "Traceback" not in server.log_path.read_text()


@pytest.fixture
async def relay(tmp_path, broker, server):
    options = ("relay", "--upstream", server.url, "--broker", broker.url)
    async with Running(tmp_path, *options, env={"NUTIKAS_METRICS_TOKEN": "figures"}) as relay:
        yield relay
    assert "Traceback" not in relay.log_path.read_text()


async def marking_ids(contest):
    return [marking["id"] for marking in await contest.markings()]


async def beats(broker, contest, count=2):
    """Waits until the server has told its seq that many times, by when a relay has heard it too."""
    async with redis.asyncio.from_url(broker.url) as client, client.pubsub() as channel, asyncio.timeout(PATIENCE):
        await channel.subscribe(f"nutikas:contest:{contest.id}")
        async for message in channel.listen():
            if message["type"] == "message" and not (count := count - 1):
                break
    return json.loads(message["data"])


async def handshakes(contest):
    text = await contest.organiser.get("/metrics")
    [line] = [line for line in text.splitlines() if "/ws/contests/" in line and '"101"' in line]
    return float(line.split()[-1])


async def test_a_relay_speaks_the_servers_protocol_and_costs_it_no_connections(server, relay, broker):
    contest = await server.contest()
    foxes, owls = await contest.team("Foxes", "S", "31"), await contest.team("Owls")
    watcher = Watcher(contest)
    assert await watcher.connect(relay) == await (await contest.spectator()).frame()
    assert (await beats(broker, contest))["prev"] == watcher.seq
    before = await handshakes(contest)

    left = Watcher(contest)
    await left.connect(relay)
    for team, code in ((owls, "S"), (owls, "53"), (foxes, "42"), (foxes, "F")):
        await team.scan(code)
    await contest.organiser.put(f"{owls.path}/categories", {"categories": ["XO"]})
    await foxes.edit(name="Red Foxes")
    await watcher.until_equal_to_rest(await marking_ids(contest))
    resumed = await left.connect(relay)
    assert (resumed["type"], len(resumed["data"]["markings"])) == ("update", 4)
    fresh = await Watcher(contest).connect(relay)
    assert await handshakes(contest) == before
    assert fresh == await (await contest.spectator()).frame()

    await contest.edit(name="Autumn Rogaine")
    assert (await watcher.listener.news())["data"]["contest"]["name"] == "Autumn Rogaine"
    await contest.edit(visibleFrom="2199-01-01T00:00:00Z")
    assert await watcher.listener.close_code() == 4404
    for contest_id in (contest.id, new_id()):
        with pytest.raises(aiohttp.WSServerHandshakeError, match="404"):
            await relay.nobody.listen(f"/ws/contests/{contest_id}")
    await relay.nobody.get("/metrics", expect=401)
    assert "nutikas_broker_up 1" in await relay.nobody.get("/metrics", headers={"Authorization": "Bearer figures"})


async def test_a_relay_passes_on_a_decided_podium_and_keeps_shared_places(server, relay):
    contest = await server.contest()
    await contest.rules(ties="shared")
    await contest.team("Foxes", "S", "31", "F")
    last, watcher = await contest.team("Owls", "S", "31"), Watcher(contest)
    await watcher.connect(relay)
    await last.scan("F")
    await watcher.until_equal_to_rest()
    assert watcher.frames[-1]["data"]["podiums"] == [{"id": contest.class_id, "podiumDecided": True}]
    assert await Watcher(contest).connect(relay) == await (await contest.spectator()).frame()


async def test_spectators_catch_up_on_their_open_sockets_when_redis_dies_and_returns(server, relay, broker):
    contest = await server.contest()
    team = await contest.team("Foxes", "S")
    direct, relayed = Watcher(contest), Watcher(contest)
    await direct.connect()
    await relayed.connect(relay)
    await beats(broker, contest)
    await broker.kill()
    for code in ("31", "42"):
        assert (await team.scan(code))["statusOk"]
    await direct.until_equal_to_rest(await marking_ids(contest))
    await broker.start()
    async with asyncio.timeout(10):
        await relayed.until_equal_to_rest(await marking_ids(contest))
    await beats(broker, contest, count=3)
    assert (await relay.nobody.get("/healthz"))["broker"]
    await team.scan("53")
    await relayed.until_equal_to_rest(await marking_ids(contest))

    broker.process.send_signal(signal.SIGSTOP)  # Hung, which no socket error reveals.
    assert (await team.scan("F"))["statusOk"]
    for watcher in (direct, relayed):
        await watcher.until_equal_to_rest(await marking_ids(contest))


async def test_a_relay_that_misses_a_message_resynchronises(server, relay, broker):
    contest = await server.contest()
    team = await contest.team("Foxes", "S")
    watcher = Watcher(contest)
    await watcher.connect(relay)
    await beats(broker, contest)
    relay.process.send_signal(signal.SIGSTOP)
    async with redis.asyncio.from_url(broker.url) as client:
        await client.client_kill_filter(_type="pubsub")
    await team.scan("31")
    relay.process.send_signal(signal.SIGCONT)
    await team.scan("42")
    await watcher.until_equal_to_rest(await marking_ids(contest))
    assert len(watcher.markings) == 3


async def test_a_dead_relay_harms_nobody_and_its_spectators_resume_on_a_new_one(server, relay):
    contest = await server.contest()
    team = await contest.team("Foxes", "S")
    direct, relayed = Watcher(contest), Watcher(contest)
    await direct.connect()
    await relayed.connect(relay)
    await relay.kill()
    for _ in range(60):
        await team.scan("31")
    await direct.until_equal_to_rest(await marking_ids(contest))
    await relay.start()
    await relayed.connect(relay)
    assert relayed.markings == set(await marking_ids(contest))

    await server.kill()
    await Watcher(contest).connect(relay)
    await server.start()
    await team.scan("42")
    await relayed.until_equal_to_rest(await marking_ids(contest))


async def test_a_relays_spectators_follow_a_restore_on_their_open_sockets(server, relay):
    contest = await server.contest()
    team = await contest.team("Foxes", "S", "31")
    backup = await server.backup()
    staying, returning = Watcher(contest), Watcher(contest)
    await staying.connect(relay)
    await team.scan("53")
    await staying.until_equal_to_rest()
    await returning.connect(relay)
    await server.kill()
    assert (await command("restore", backup, "--db", server.db_path))[0] == 0
    await server.start()
    await team.scan("42")
    await staying.until_equal_to_rest()
    assert (await returning.connect(relay))["type"] == "snapshot"
    assert staying.teams[team.id]["score"] == returning.teams[team.id]["score"] == 30
    assert await Watcher(contest).connect(relay) == await (await contest.spectator()).frame()


def without_the_time(page):
    return re.sub(r'data-now="[\d.]+"|"clock">[\d:]+|−\d+ (provisional|esialgu)', "", page)


async def test_a_relay_serves_the_servers_leaderboard_and_all_that_it_loads(server, relay):
    contest = await server.contest()
    await contest.rules(lateSteps=[{"after": 0, "unit": 60, "points": 2}], ties="shared")
    short = await contest.add_class(name="Short", orderNr=2)
    await contest.team("</script>Foxes", "S", "31", "F")
    owls = await contest.team("Öökullid", "S", "42", class_id=short)
    await contest.organiser.put(f"{owls.path}/categories", {"categories": ["XO"]})
    await contest.settings(publicEntries=True)
    await contest.team("Yet to come")
    page = f"/contests/{contest.id}"
    assert "Yet to come" in await relay.nobody.get(page)

    def parts(html):
        before, start, after = (
            re.split(r'(?<=id="start">)(.*?)(?=</script>)', html) if 'id="start"' in html else (html, "{}", "")
        )
        return without_the_time(before + after), json.loads(start)

    for query in ("", f"?class={short}", "?category=XO", "?q=ookull"):
        for headers in ({}, {"Accept-Language": "et"}):
            ours, theirs = [await site.nobody.get(page + query, headers=headers) for site in (relay, server)]
            assert parts(ours) == parts(theirs)
    assets = re.findall(r'"(/static/[^"]+)"', ours)
    assert {asset.rpartition(".")[2] for asset in assets} >= {"css", "js"}
    for asset in assets:
        assert "immutable" in (await relay.nobody.request("GET", asset)).headers["Cache-Control"]

    watcher = Watcher(contest)
    await watcher.connect(relay)
    await owls.scan("53")
    await watcher.until_equal_to_rest()
    await server.kill()
    assert "<b>50</b>" in await relay.nobody.get(page)
    await server.start()
    await contest.edit(visibleFrom="2199-01-01T00:00:00Z")
    assert await watcher.listener.close_code() == 4404
    assert "<h1" in await relay.nobody.get(page, expect=404)


async def test_a_relay_compresses_and_patches(server, relay):
    contest = await server.contest()
    team, watcher = await contest.team("Foxes", "S", "31", "42"), Watcher(contest, "patches=true")
    await watcher.connect(relay)
    async with relay.session.ws_connect(f"{relay.url}/ws/contests/{contest.id}", compress=15) as socket:
        assert (socket.compress, await socket.receive_json(timeout=PATIENCE)) == (15, watcher.frames[0])
    await contest.organiser.delete(f"/api/v1/organiser/markings/{(await marking_ids(contest))[0]}?rescore=true")
    await watcher.until_equal_to_snapshot()
    assert [frame["type"] for frame in watcher.frames[1:]] == ["patch"]
    assert watcher.teams[team.id]["score"] == 10


@pytest.mark.parametrize("was_there", [True, False])
async def test_a_relay_gives_one_that_is_far_behind_everything_or_the_latest(server, relay, was_there):
    contest = await server.contest()
    team, away, staying = await contest.team("Foxes", "S"), Watcher(contest), Watcher(contest)
    await away.connect()
    if was_there:
        await staying.connect(relay)
    await team.visit_often(1200)
    if was_there:
        await staying.until_equal_to_snapshot()
    brief = await relay.nobody.listen(f"/ws/contests/{contest.id}?since={away.seq}&markings=latest")
    assert marking_times(await brief.frame()) == [at(second) for second in range(1151, 1201)]
    first = await away.connect(relay)
    assert first["type"] == ("update" if was_there else "snapshot")
    assert marking_times(first) == [at(second) for second in range(1, 1201)]
