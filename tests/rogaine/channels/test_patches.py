"""Patches, for clients that ask for them in the place of snapshots."""

import json
import random

import pytest

from nutikas_live.rogaine.public import Board
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.watcher import Watcher

PATCHES = "patches=true"


async def next_frame(watcher):
    return watcher.take(await watcher.listener.news())


async def test_a_corrected_marking_is_a_small_patch_and_still_a_snapshot_for_others(contest):
    for number in range(10):
        await contest.team(f"Team {number}", "S", "31")
    team = await contest.team("Foxes", "S", "31", "42")
    latest, earlier, *_ = await contest.markings()
    ours, released = Watcher(contest, PATCHES), Watcher(contest)
    for watcher in (ours, released):
        await watcher.connect()

    await contest.organiser.delete(f"{ORGANISER}/markings/{latest['id']}?rescore=true")
    assert (await next_frame(ours))["data"] == {
        "teams": [{"id": team.id, "score": 10, "finalScore": 10}],
        "removedTeams": [],
        "markings": [],
        "editedMarkings": [],
        "removedMarkings": [latest["id"]],
    }
    snapshot = await next_frame(released)
    assert (snapshot["type"], snapshot["seq"]) == ("snapshot", ours.seq)

    await contest.organiser.put(f"{ORGANISER}/markings/{earlier['id']}", earlier | {"score": 3})
    patch = await next_frame(ours)
    assert [(each["id"], each["score"]) for each in patch["data"]["editedMarkings"]] == [(earlier["id"], 3)]
    assert len(json.dumps(patch)) < 400


async def test_an_older_marking_that_a_deletion_brings_among_the_latest_is_no_news(contest, clock):
    team, watcher = await contest.team("Foxes", "S"), Watcher(contest, PATCHES)
    clock.advance(60)
    await team.visit_often(60)
    await watcher.connect()
    await contest.organiser.delete(f"{ORGANISER}/markings/{(await contest.markings())[3]['id']}")
    patch = await next_frame(watcher)
    assert (patch["type"], patch["data"]["markings"], len(watcher.recent)) == ("patch", [], 49)


@pytest.mark.parametrize("private", [False, True])
@pytest.mark.parametrize("seed", range(3))
async def test_patches_leave_a_client_with_what_a_snapshot_has(contest, clock, seed, private):
    chance, organiser = random.Random(seed), contest.organiser
    teams = [await contest.team(f"Team {number}", "S", "31") for number in range(6)]
    watcher = Watcher(contest, PATCHES, private=private)
    await watcher.connect()

    async def some_marking():
        return chance.choice([each for each in await contest.markings() if each["checkPointCPCode"] != "S"])

    async def edit_marking():
        marking = await some_marking()
        await organiser.put(f"{ORGANISER}/markings/{marking['id']}", marking | {"score": chance.randrange(9)})

    async def delete_marking():
        await chance.choice(teams).scan("53")
        await organiser.delete(f"{ORGANISER}/markings/{(await some_marking())['id']}?rescore=true")

    async def late_upload():
        await (team := chance.choice(teams)).scan("42")
        await team.batch(queued("42", chance.randrange(HOUR)))

    async def replace_team():
        await teams.pop(0).edit(startDT=None)
        teams.append(await contest.team("Latecomers", "S", "42"))

    changes = [
        edit_marking,
        delete_marking,
        replace_team,
        lambda: chance.choice(teams).scan(chance.choice(["31", "42", "W"])),
        lambda: chance.choice(teams).visit_often(30),
        lambda: organiser.put(f"{chance.choice(teams).path}/categories", {"categories": [chance.choice("AB")]}),
        lambda: contest.add_class(name=str(chance.random())),
        lambda: contest.edit(name=str(chance.random())),
        lambda: contest.settings(freezeAt=chance.choice([None, at(HOUR)])),
        late_upload,
    ]
    clock.advance(HOUR)
    for change in [*chance.sample(changes * 3, 25), lambda: contest.settings(freezeAt=None)]:
        await change()
        await watcher.until_equal_to_snapshot()
    clock.advance(5 * HOUR)
    await watcher.until_equal_to_snapshot()
    kinds = [frame["type"] for frame in watcher.frames]
    assert kinds.count("patch") > 3 * kinds.count("snapshot")


@pytest.fixture
def snapshots(monkeypatch):
    """One entry for each time that the whole standings are built."""
    built, results = [], Board.results
    monkeypatch.setattr(Board, "results", lambda *args: built.append(1) or results(*args))
    return built


@pytest.mark.parametrize("private", [False, True])
async def test_points_that_move_to_an_earlier_visit_need_no_snapshot(contest, clock, snapshots, private):
    team, watcher = await contest.team("Foxes", "S"), Watcher(contest, PATCHES, private=private)
    clock.advance(HOUR)
    for code in ("31", "42"):
        await team.scan(code, 1000)
    await watcher.connect()
    snapshots.clear()
    for code, dt in (("31", 900), ("42", 800), ("31", 700)):
        await team.batch(queued(code, dt))
        patch = await next_frame(watcher)
        scores = ([each["score"] for each in patch["data"][key]] for key in ("markings", "editedMarkings"))
        assert (patch["type"], *scores) == ("patch", [contest.checkpoints[code]["score"]], [0])
    assert snapshots == []
    await watcher.until_equal_to_snapshot()
    # What the patcher knows is still right, so a later patch has only its own difference.
    await contest.organiser.delete(f"{ORGANISER}/markings/{watcher.recent[1]['id']}")
    later = (await next_frame(watcher))["data"]
    assert (later["teams"], later["markings"], later["editedMarkings"]) == ([], [], [])


async def test_those_points_are_still_a_snapshot_for_whoever_takes_no_patches_or_comes_back(contest, clock, snapshots):
    team = await contest.team("Foxes", "S")
    ours, plain, away = Watcher(contest, PATCHES), Watcher(contest), Watcher(contest, PATCHES)
    clock.advance(HOUR)
    await team.scan("31")
    for watcher in (ours, plain, away):
        await watcher.connect()
    await away.listener.socket.close()
    await team.batch(queued("31", 900))
    kinds = [frame["type"] for frame in (await next_frame(ours), await next_frame(plain), await away.connect())]
    assert kinds == ["patch", "snapshot", "snapshot"]
    assert ours.recent == plain.recent == away.recent


async def test_points_that_move_during_a_freeze_are_not_told_to_the_public(contest, clock):
    team, watcher = await contest.team("Foxes", "S"), Watcher(contest, PATCHES)
    clock.advance(HOUR)
    await team.scan("31")
    await contest.settings(freezeAt=at(HOUR))
    await watcher.connect()
    await team.batch(queued("31", 900))
    clock.advance(25)
    assert await watcher.listener.frame() == {"type": "ping"}
    await contest.settings(freezeAt=None)
    await watcher.until_equal_to_snapshot()
    assert [each["score"] for each in watcher.recent] == [0, 0, 10]
