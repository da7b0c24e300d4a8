"""A seq never stands for two things, on any channel."""

import time

import pytest

from nutikas_live.storage import revisions
from tests.support import pools
from tests.support.challenge import Challenge
from tests.support.clock import at
from tests.support.contest import HOUR
from tests.support.lobby import Lobby
from tests.support.recovery import backup_of, go_back_to
from tests.support.watcher import Watcher


@pytest.mark.parametrize("restarts", [0, 1, 2])
@pytest.mark.parametrize("scans_since", [0, 2, 5])
async def test_a_spectator_of_a_lost_history_gets_a_snapshot(site, contest, restarts, scans_since):
    team = await contest.team("Foxes", "S", "31")
    backup, watcher = await backup_of(site), Watcher(contest)
    await team.scan("42")
    await team.scan("53")
    await watcher.connect()
    await go_back_to(site, backup)
    for _ in range(scans_since):
        await team.scan("W")
    for _ in range(restarts):
        await site.restart()
    lost = watcher.seq
    first = await watcher.connect()
    assert (first["type"], first["data"]["teams"][0]["score"]) == ("snapshot", 10)
    assert lost < first["seq"] < 2**53


async def test_one_backup_restored_twice_gives_two_histories(site, contest):
    team = await contest.team("Foxes", "S")
    backup, watcher, tags = await backup_of(site), Watcher(contest), set()
    for code, score in ("31", 10), ("42", 20), ("53", 30):
        await go_back_to(site, backup)
        await team.scan(code)
        assert (await watcher.connect())["type"] == "snapshot"
        assert watcher.teams[team.id]["score"] == score
        tags.add((await site.nobody.request("GET", f"{contest.public}/results")).headers["ETag"])
    assert len({frame["seq"] for frame in watcher.frames}) == len(tags) == 3


async def test_a_restore_onto_a_machine_whose_clock_is_behind_repeats_no_seq(site, contest, monkeypatch):
    team = await contest.team("Foxes", "S")
    await site.restart()
    backup, watcher = await backup_of(site), Watcher(contest)
    await team.scan("53")
    await watcher.connect()
    monkeypatch.setattr(revisions, "time", type("Slow", (), {"time": lambda: time.time() - HOUR}))
    await go_back_to(site, backup)
    await team.scan("31")
    assert (await watcher.connect())["type"] == "snapshot"
    assert watcher.teams[team.id]["score"] == 10


@pytest.mark.parametrize("frozen", [False, True])
async def test_a_plain_restart_costs_a_spectator_only_an_update(site, contest, frozen):
    team, watcher = await contest.team("Foxes", "S"), Watcher(contest)
    if frozen:
        await contest.settings(freezeAt=at(0))
        await team.scan("53")
    await watcher.connect()
    for code in "31", "42":
        await site.restart()
        await team.scan(code)
        first = await watcher.connect()
        assert (first["type"], len(first["data"]["markings"])) == ("update", 0 if frozen else 1)
    await contest.settings(freezeAt=None)
    await watcher.until_equal_to_rest(marking["id"] for marking in await contest.markings())


async def test_a_frozen_board_of_a_lost_history_is_replaced(site, contest):
    team, watcher = await contest.team("Foxes", "S"), Watcher(contest)
    await contest.settings(freezeAt=at(0))
    await team.scan("31")
    backup = await backup_of(site)
    await contest.edit(name="Lost name")
    await watcher.connect()
    await go_back_to(site, backup)
    assert (await watcher.connect())["data"]["contest"]["name"] == "Spring Rogaine"


async def test_seq_grows_when_the_clock_steps_back_over_the_close(contest, clock):
    await contest.team("Foxes", "S")
    watcher = Watcher(contest)
    clock.advance(6 * HOUR)
    closed = await watcher.connect()
    assert closed["data"]["teams"][0]["status"] == "didNotFinish"
    clock.advance(-6 * HOUR)
    assert (await contest.results())["teams"][0]["status"] == "running"
    await watcher.until_equal_to_rest()
    assert watcher.seq > closed["seq"]


async def test_a_podium_that_the_clock_undoes_is_announced_again(contest, clock):
    for name in "Foxes", "Hares", "Wolves":
        await contest.team(name, "S", "31", "F")
    await contest.team("Owls", "S")
    spectator, said = await contest.spectator(), {}

    async def until_decided(wanted):
        while True:
            frame = await spectator.news()
            [podium] = frame["data"].get("podiums") or frame["data"]["classes"]
            assert said.setdefault(frame["seq"], podium["podiumDecided"]) == podium["podiumDecided"]
            if podium["podiumDecided"] == wanted:
                return

    await until_decided(False)
    for step in 3 * HOUR, -3 * HOUR, 3 * HOUR:
        clock.advance(step)
        await contest.site.nobody.get(contest.public)  # Any read notices the step.
        await until_decided(step > 0)
    assert list(said) == sorted(said)


async def test_the_other_competitions_channels_correct_themselves(site, admin):
    challenge, lobby = await Challenge.create(admin), await Lobby.create(admin)
    device = await challenge.join("Mari", "A")
    pool = await pools.Pool.create(admin, await pools.instance(admin))
    paths = f"/ws/challenges/{challenge.id}", pool.socket, f"/ws{lobby.page}"

    async def first_frames(earlier=(None,) * 3):
        queries = [f"?since={frame['seq']}" if frame else "" for frame in earlier]
        cookie = await admin.with_cookie()
        listeners = admin, admin, cookie
        return [
            await (await person.listen(path + query, {"Origin": site.url})).frame()
            for person, path, query in zip(listeners, paths, queries, strict=True)
        ]

    backup = await backup_of(site)
    await challenge.report(device, "A", "B", "C")
    await pool.publish("m1", 1, 0)
    await lobby.join("Alice")
    lost = await first_frames()
    await go_back_to(site, backup)
    await challenge.report(device, "A", "D")
    await pool.publish("m2", 2, 2)
    await lobby.join("Berit")
    resumed = await first_frames(lost)
    assert resumed == await first_frames()
    assert all(new["seq"] > old["seq"] and new["data"] != old["data"] for new, old in zip(resumed, lost, strict=True))
    await site.restart()
    assert [frame["type"] for frame in await first_frames(resumed)][:2] == ["update", "update"]
