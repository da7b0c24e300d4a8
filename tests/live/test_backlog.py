"""Clients that come back after very many markings."""

import pytest

from nutikas_live.live import HUB, backlog
from nutikas_live.live.backlog import FAR_BEHIND
from tests.support.clock import at
from tests.support.watcher import BareSocket, Watcher, marking_times

MANY = 3 * FAR_BEHIND


@pytest.fixture
async def away(contest, clock):
    """A spectator that has missed `MANY` markings, which are a second apart."""
    watcher, team = Watcher(contest), await contest.team("Foxes", "S")
    await watcher.connect()
    await watcher.listener.socket.close()
    clock.advance(MANY)
    await team.visit_often(MANY)
    watcher.team = team
    return watcher


@pytest.mark.parametrize("kind", ["update", "snapshot"])
async def test_all_that_was_missed_comes_in_one_message_and_then_the_live_ones(contest, away, kind):
    if kind == "snapshot":
        await contest.edit(name="Autumn Rogaine")
    first = await away.connect()
    assert (first["type"], marking_times(first)) == (kind, [at(second) for second in range(1, MANY + 1)])
    assert first["data"]["teams"][0]["score"] == 10
    await away.team.scan("42")
    assert [marking["score"] for marking in (await away.listener.frame())["data"]["markings"]] == [20]


async def test_an_organiser_gets_the_same_in_its_own_form(contest, away):
    first = await (await contest.feed(f"?since={away.seq}")).frame()
    assert [marking["checkPointCPCode"] for marking in first["data"]["markings"]] == ["31"] * MANY


@pytest.mark.parametrize("kind", ["update", "snapshot"])
async def test_one_that_asks_for_the_latest_gets_fifty(contest, away, kind):
    if kind == "snapshot":
        await contest.edit(name="Autumn Rogaine")
    first = await (await contest.spectator(f"?since={away.seq}&markings=latest")).frame()
    assert (first["type"], marking_times(first)) == (kind, [at(second) for second in range(MANY - 49, MANY + 1)])


@pytest.fixture
async def long_backlog(contest, away):
    """More than the kernel's buffers hold."""
    for _ in range(2):
        await (await contest.team("Long name " * 12, "S")).visit_often(MANY)
    return 3 * MANY + 2


async def test_a_slow_one_holds_up_nobody_and_then_gets_what_happened_meanwhile(contest, away, long_backlog):
    async with BareSocket(contest, f"?since={away.seq}") as slow:
        await slow.until_readable()
        other = await (await contest.spectator(f"?since={away.seq}")).frame()
        live = await contest.spectator()
        await live.frame()
        await away.team.scan("42")
        update = await live.frame()
        assert (await slow.message(), await slow.message()) == (other, update)
    assert len(other["data"]["markings"]) == long_backlog


async def test_one_that_stops_reading_is_closed(contest, away, long_backlog, clock):
    async with BareSocket(contest, f"?since={away.seq}") as stalled:
        await stalled.until_readable()
        await (await contest.spectator(f"?since={away.seq}")).frame()
        clock.advance(backlog.FRAGMENT_SECONDS)
        while (frame := await stalled.frame())[0] != 0x88:
            assert not frame[0] & 0x80, "the message was finished"
        assert (int.from_bytes(frame[1]), contest.site.app[HUB].dropped) == (1013, 0)


async def test_a_freeze_holds_back_the_markings_of_a_backlog_and_of_the_relays_route(contest, away):
    await contest.settings(freezeAt=at(MANY))
    await away.team.scan("42")
    since, scores = away.seq, []
    assert len((await away.connect())["data"]["markings"]) == MANY
    while since < 10**17:  # Each reply has only some of them.
        route = f"/contests/{contest.id}/missed.json?since={since}&until={10**17}"
        reply = await contest.site.nobody.get(route)
        since, scores = reply["reached"], scores + [marking["score"] for marking in reply["events"]]
    assert scores == [10] + [0] * (MANY - 1)
    await contest.site.nobody.get(route + "x", expect=400)
    await contest.edit(visibleFrom=at(MANY + 60))
    await contest.site.nobody.get(route, expect=404)
