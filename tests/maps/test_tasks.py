"""Live positions: what the apps send, who sees them, and how they are stored."""

import asyncio
import sqlite3
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from nutikas_live.maps import tasks
from nutikas_live.maps.actions import fix_commits
from nutikas_live.maps.model.tracks import Fix
from nutikas_live.maps.store import trackers
from nutikas_live.storage import connection
from tests.support.clock import START, at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER
from tests.support.gps import Tracker, own, park, place, reviewed, run

FIELDS = {"id": "k7", "lat": "58.1", "lon": "26.2", "timestamp": str(START - 7), "accuracy": "8.0", "batt": "80"}
TRACCAR = {"timestamp": at(-7).replace("Z", ".000Z"), "coords": {"latitude": 58.1, "longitude": 26.2, "accuracy": -1}}
OWNTRACKS = {"_type": "location", "lat": 58.1, "lon": 26.2, "tst": START - 7, "acc": 8}


@pytest.fixture
async def team(organiser):
    return await (await park(organiser)).team("Foxes", "S")


@pytest.fixture
async def tracker(team):
    return await Tracker.of(team)


async def seen(team):
    await reviewed(team.contest.site)
    return await team.contest.organiser.get(f"{team.contest.path}/positions")


async def shown(team, expect=200):
    return await team.contest.site.nobody.get(f"{team.contest.public}/positions", expect=expect)


def count(site):
    return site.db.peek(lambda tx: tx.value("SELECT count(*) FROM fixes"))


@pytest.mark.parametrize(
    "sent",
    [
        {"params": FIELDS},
        {"data": FIELDS, "params": {"accuracy": "highest"}},
        {"params": {"location": "58.1,26.2", "timestamp": at(-7)}},
        {"json": {"device_id": "k7", "location": TRACCAR}},
        {"json": {"location": [TRACCAR]}},
        {"json": OWNTRACKS, "headers": {"Authorization": "Basic bWFyaTp4"}},
    ],
    ids=["query", "form", "location", "Traccar's JSON", "a list", "OwnTracks"],
)
async def test_each_apps_fix_reaches_the_organiser_with_its_age(site, team, tracker, sent):
    assert await site.nobody.post(tracker.path, **sent) == []
    position = {"teamId": team.id, "userTeamId": team.user_team_id, "dt": at(-7), "lat": 58.1, "lon": 26.2}
    assert await seen(team) == [position | {"age": 7, "rough": False}]


async def test_the_addresses_are_as_the_apps_take_them(site, team, tracker):
    address = tracker.address
    assert address == await team.person.post(own(team, "tracker"))
    assert parse_qs(urlsplit(address["traccarUrl"]).query)["interval"] == ["5"]
    await site.nobody.get(address["osmAndUrl"].format(58.1, 26.2, (START - 3) * 1000 + 250, 70).removeprefix(site.url))
    assert [(each["age"], each["rough"]) for each in await seen(team)] == [(3, True)]


@pytest.mark.parametrize(
    "sent",
    [
        {},
        {"data": {"id": "k7", "timestamp": START}},
        {"json": {"_type": "transition", "lat": 58.1, "lon": 26.2}},
        {"json": {"location": {"coords": {"latitude": [], "longitude": {}}}}},
        {"json": OWNTRACKS | {"tst": "soon"}},
        {"json": OWNTRACKS | {"tst": -1e300}},
        {"data": b"\xff{"},
        *({"params": FIELDS | wrong} for wrong in ({"lat": "nan"}, {"lat": "91"}, {"lat": "0", "lon": "0"})),
        {"params": FIELDS | {"timestamp": START - 26 * HOUR}},
    ],
)
async def test_what_is_dropped_is_answered_like_any_fix(site, team, tracker, sent):
    assert await site.nobody.post(tracker.path, expect=200, **sent) == []
    assert await seen(team) == []


async def test_a_fix_from_the_future_is_dated_by_its_arrival(site, team, tracker):
    await site.nobody.post(tracker.path, json=OWNTRACKS | {"tst": 1e300})
    assert [each["dt"] for each in await seen(team)] == [at(0)]


async def test_an_address_ends_when_the_member_says_so_or_is_shut_out(site, team, tracker):
    await team.person.delete(own(team, "tracker"))
    await site.nobody.post(tracker.path, params=FIELDS, expect=404)
    renewed = await Tracker.of(team)
    await renewed.send([(0, 0j)])
    await team.contest.organiser.post(f"{ORGANISER}/user-teams/{team.user_team_id}/revoke")
    await renewed.send([(5, 9j)])
    assert (count(site), await seen(team)) == (1, [])


async def test_a_tracker_that_is_left_on_stops_being_stored(site, team, tracker):
    await team.scan("F")
    await tracker.send([(6 * HOUR, 0j), (6 * HOUR + 1, 0j)])
    assert count(site) == 1


async def test_a_fix_is_on_disk_when_it_is_answered_and_a_crowd_shares_commits(site, team, tracker):
    await site.nobody.post(tracker.path, params=FIELDS)
    assert count(site) == 1

    async def send(second):
        await site.nobody.post(tracker.path, params=FIELDS | {"timestamp": START - second})
        assert site.db.peek(lambda tx: tx.value("SELECT count(*) FROM fixes WHERE dt = ?", START - second)) == 1

    await asyncio.gather(*(send(10 + number // 2) for number in range(60)))
    assert count(site) == 31
    commits, intake = site.db.writer.commits, site.app[tasks.FIXES]
    fixes = [Fix(START - 100 - second, 58_000_000, 26_000_000) for second in range(2 * fix_commits.REQUESTS_AT_ONCE)]
    await asyncio.gather(*(intake.take(tracker.path.rpartition("/")[2], [fix], may_punch=True) for fix in fixes))
    assert (site.db.writer.commits - commits, count(site)) == (2, 31 + len(fixes))


@pytest.mark.parametrize(("requests", "fixes_in_each"), [(100, 1), (7, 500)])
async def test_commits_rest_only_once_they_have_caught_up(site, team, tracker, monkeypatch, requests, fixes_in_each):
    other = await Tracker.of(await team.contest.team("Owls", "S"))
    tokens, stored_at_rests = [each.path.rpartition("/")[2] for each in (tracker, other)], []

    async def rest(_):
        stored_at_rests.append(count(site))

    monkeypatch.setattr(fix_commits, "asyncio", SimpleNamespace(**vars(asyncio) | {"sleep": rest}))
    fixes = [Fix(START - second, 58_000_000, 26_000_000) for second in range(requests * fixes_in_each)]
    intake = site.app[tasks.FIXES]
    await asyncio.gather(*(intake.take(tokens[n % 2], fixes[n::requests], may_punch=True) for n in range(requests)))
    await intake.commits.finish()
    assert stored_at_rests == [{1: 96, 500: 3000}[fixes_in_each], len(fixes)]


@pytest.mark.parametrize("punching", [False, True])
async def test_a_fix_that_cannot_be_stored_is_refused_and_counts_when_it_is_sent_again(
    start_site, monkeypatch, punching
):
    monkeypatch.setattr(connection, "BUSY_SECONDS", 0.01)
    site = await start_site()
    team = await (await park(await site.organiser(), gpsPunching=punching)).team("Foxes", "S")
    tracker, way = await Tracker.of(team), run("31", "42", start=100)
    site.clock.advance(200)
    with closing(sqlite3.connect(site.settings.db)) as other:
        other.execute("BEGIN IMMEDIATE")
        refused = dict(zip(("lat", "lon"), place(way[0][1]), strict=True), timestamp=START + 100)
        await site.nobody.post(tracker.path, params=refused, expect=503)
        await team.person.post(own(team, "positions"), {"positions": [refused | {"dt": at(1)}]}, expect=503)
    await tracker.send(way[:9])
    assert (count(site), (await team.totals())[0]) == (9, 3 * punching)


async def test_past_their_room_fixes_are_refused(site, tracker, monkeypatch):
    monkeypatch.setattr(fix_commits, "MAX_WAITING", 0)
    await site.nobody.post(tracker.path, params=FIELDS, expect=503)


async def test_a_full_tracker_loses_its_oldest_fixes(site, team, tracker, monkeypatch):
    monkeypatch.setattr(trackers, "MAX_FIXES_OF_A_TRACK", 5)
    await tracker.send(run("S", "31"))
    assert (count(site), (await seen(team))[0]["dt"]) == (5, at(100))


async def test_the_race_screens_positions_are_stored_and_punch_nothing(team):
    await team.contest.settings(gpsPunching=True)
    positions = [
        dict(zip(("dt", "lat", "lon"), (at(time), *place(spot)), strict=True))
        for time, spot in run("S", "31", "42", start=-200)
    ]
    assert await team.person.post(own(team, "positions"), {"positions": positions}) == {"kept": 41}
    assert ((await seen(team))[0]["dt"], await team.totals()) == (at(0), (0, 0, 0, 0))


async def test_the_dashboard_has_each_members_last_position_and_its_age(team, tracker, clock):
    await tracker.send([(100, 300j)])
    await (await Tracker.of(await team.contest.team("Not started"))).send([(100, 0j)])
    clock.advance(420)
    console = await Console.of(team.contest)
    assert "GPS 7 min ago: 58.71520, 25.91350" in await console.text("/live")
    assert (await console.visitor.get(console.home + "/live/panels")).count('"age": 420') == 2


async def test_spectators_see_positions_only_as_late_as_the_organiser_has_chosen(team, tracker, clock):
    await tracker.send(run(-90j, "S", "31", "42", start=-30))
    await shown(team, 404)
    await team.contest.settings(trackingDelay=190)
    reply = await shown(team)
    assert (reply["dt"], reply["delay"], reply["teams"][0]["teamId"]) == (at(10), 190, team.id)
    assert reply["teams"][0]["points"] == [
        pytest.approx([time - 10, *place(spot)], abs=1e-6) for time, spot in run("S", 30j)
    ]

    await team.scan("F")
    clock.advance(189)
    assert (await shown(team))["teams"][0]["points"][-1][0] == -4
    clock.advance(3)
    assert (await shown(team))["teams"] == []
    await team.contest.settings(trackingDelay=None)
    await shown(team, 404)


async def test_a_freeze_holds_the_positions_still_even_against_late_ones(team, tracker, clock):
    await team.contest.settings(trackingDelay=20, freezeAt=at(100))
    way = run("S", "31", "42")
    await tracker.send(way[:12])
    clock.set(at(100))
    frozen = await shown(team)
    assert (frozen["dt"], frozen["teams"][0]["points"][-1][0]) == (at(80), -25)
    await tracker.send(way[12:])
    await team.scan("F")
    clock.advance(6 * HOUR)
    assert await shown(team) == frozen


@pytest.mark.parametrize("end", ["retires", "is past the cut-off"])
async def test_a_team_that_never_finishes_is_not_followed_home(team, tracker, clock, end):
    await team.contest.settings(trackingDelay=0)
    await tracker.send([(5, 0j)])
    assert len((await shown(team))["teams"]) == 1
    if end == "retires":
        await team.contest.organiser.put(f"{team.path}/status", {"status": "retired", "reason": "Ankle"})
    await tracker.send([(10 if end == "retires" else 2 * HOUR, 9000j)])
    assert (await shown(team))["teams"] == []


async def test_showing_positions_shows_nothing_before_the_contest_opens(team):
    await team.contest.settings(trackingDelay=0)
    await team.contest.edit(openFrom=at(1))
    await shown(team, 404)
    await team.contest.site.nobody.get(f"/contests/{team.contest.id}/map", expect=404)
