"""A team that is sent more tracks than any race makes."""

import asyncio

import pytest

from nutikas_live.core.ids import new_id
from nutikas_live.maps.actions import tracks as actions
from nutikas_live.maps.actions import unscanned
from nutikas_live.maps.files import track_punches
from nutikas_live.maps.limits import MAX_FIXES_FOR_THE_CONSOLE, MAX_FIXES_FOR_THE_PUBLIC, MAX_TRACKS_IN_USE
from nutikas_live.maps.model.tracks import Fix, Track, TrackFile
from nutikas_live.maps.rules.passes import Circles
from nutikas_live.maps.rules.track_parts import fair_share
from nutikas_live.maps.store import trackers, tracks
from nutikas_live.maps.store.trackers import TRACKERS
from nutikas_live.web.spool import SPOOL
from tests.support.clock import START
from tests.support.console import Console
from tests.support.contest import HOUR, queued
from tests.support.gps import Tracker, gpx, own, park, run, upload_track
from tests.support.site import PATIENCE

pytestmark = pytest.mark.slow

RACE = run("S", "31", "42", "F")
SHORT = [gpx(run("S", "31", start=start)) for start in (0, 200, 400)]  # Of 21 fixes each.


@pytest.fixture
async def team(organiser):
    team = await (await park(organiser)).team()
    await team.batch(queued("S", 0), queued("31", 100), queued("F", 341))
    return team


async def store_long_files(site, member, count):
    """As an earlier release took them: each has 250,000 fixes within the race, far from the park."""
    packed = Track([START + n // 1000 for n in range(250_000)], [10**6] * 250_000, [10**6] * 250_000).packed()
    for _ in range(count):
        file = TrackFile(new_id(), member.id, member.user_team_id, 250_000, 0, START, START + 249)
        await site.db.write(tracks.add, file, packed)


async def test_a_teams_pages_work_on_only_so_many_fixes_and_keep_its_own_track(site, team, clock, monkeypatch):
    await upload_track(team, gpx(RACE))
    for _ in range(2):
        await store_long_files(site, await team.mate(), 10)
    looked_at, passes = [], Circles.passes
    monkeypatch.setattr(Circles, "passes", lambda self, track: looked_at.append(len(track)) or passes(self, track))
    console = await Console.of(team.contest)
    assert "Passed 42" in await console.text(f"/teams/{team.id}")
    assert (len(looked_at), sum(looked_at) <= MAX_FIXES_FOR_THE_CONSOLE) == (MAX_TRACKS_IN_USE, True)
    assert "Left out of the map and the passes: 9." in await console.text(f"/teams/{team.id}/track")

    clock.advance(5 * HOUR)
    assert (await site.nobody.get(f"{team.contest.public}/teams/{team.id}/track"))["metres"] > 1000
    shown = await site.db.read(tracks.of_team, team.id, START, START + 341, MAX_FIXES_FOR_THE_PUBLIC)
    assert sum(map(len, shown)) <= MAX_FIXES_FOR_THE_PUBLIC


def test_short_tracks_stay_whole_and_the_long_ones_share_the_rest():
    assert [fair_share([10, 500, 900], total) for total in (2000, 1210, 410, 3)] == [900, 700, 200, 1]


async def test_a_long_trackers_fixes_are_thinned_and_keep_the_last(site, team):
    await (await Tracker.of(team)).send(RACE[:10])
    [track] = await site.db.read(tracks.of_team, team.id, START, START + 341, 4)
    assert [dt - START for dt in track.times] == [0, 15, 30, 45]


async def test_counting_a_pass_looks_at_tracks_outside_the_writer_and_counts_once(site, team, monkeypatch):
    await upload_track(team, gpx(RACE))
    console, page = await Console.of(team.contest), f"/teams/{team.id}"
    form, can_write, in_race = await console.form(page, "count_pass"), [], unscanned.tracks_in_race

    def noting(tx, *arguments):
        can_write.append(not tx.value("PRAGMA query_only"))
        return in_race(tx, *arguments)

    monkeypatch.setattr(unscanned, "tracks_in_race", noting)
    data = {name: value for name, [value] in form.items()} | {"reason": "Protest upheld"}
    replies = await asyncio.gather(*(console.visitor.request("POST", console.home + page, data=data) for _ in range(2)))
    assert (sorted(each.status for each in replies), set(can_write)) == ([303, 404], {False})
    assert (await console.text("/audit")).count("Protest upheld") == 1


async def test_a_login_and_a_team_have_only_so_many_fixes_and_organisers_have_their_own(team, monkeypatch):
    monkeypatch.setattr(actions, "MAX_FIXES_OF_A_MEMBER", 30)
    monkeypatch.setattr(actions, "MAX_FIXES_OF_A_TEAM", 50)
    await upload_track(team, SHORT[0])
    assert "30 positions together" in (await upload_track(team, SHORT[1], 409))["message"]
    await upload_track(await team.mate(), SHORT[1])
    third = await team.mate()
    assert "no room for more tracks" in (await upload_track(third, SHORT[2], 409))["message"]
    await upload_track(team, SHORT[2], by_organiser=True)
    await team.person.delete(own(team, "track"))
    await upload_track(third, SHORT[2])


async def test_in_a_full_team_the_fullest_tracker_loses_its_oldest(site, team, monkeypatch):
    monkeypatch.setattr(trackers, "MAX_FIXES_OF_A_TEAM", 500)
    for member in team, await team.mate():
        await Tracker.of(member)
    long, short = site.db.peek(TRACKERS.where, "1 ORDER BY id")
    for tracker, count in (long, 450), (short, 150):
        await site.db.write(trackers.add_fixes, {tracker.id: [(Fix(START + n, 1, 1), START) for n in range(count)]})
    assert [each.fixes for each in site.db.peek(TRACKERS.where, "1 ORDER BY id")] == [350, 150]
    assert site.db.peek(trackers.track_of, long.id).times[0] == START + 100


class Reading:
    """Stands in for the child process, and holds each file until it is let go."""

    def __init__(self, monkeypatch):
        self.waiting = asyncio.Queue()
        monkeypatch.setattr(actions, "in_process", self._read)

    async def _read(self, function, path, setting):
        self.waiting.put_nowait((path.read_bytes(), let_go := asyncio.Event()))
        await let_go.wait()
        return function(path, setting)

    async def next(self):
        return await asyncio.wait_for(self.waiting.get(), PATIENCE)


async def test_one_teams_files_delay_another_teams_by_only_one(site, team, monkeypatch):
    monkeypatch.setattr(actions, "WAITING_IN_A_TEAM", 2)
    await site.restart()
    reading, other = Reading(monkeypatch), await team.contest.team("Owls")
    sent = [asyncio.create_task(team.person.request("POST", own(team, "track"), data=SHORT[0])) for _ in range(4)]
    assert (await next(asyncio.as_completed(sent))).status == 503
    sent.append(asyncio.create_task(upload_track(other, SHORT[1])))
    async with asyncio.timeout(PATIENCE):
        while sum(each.size > 0 and not each.deadline for each in site.app[SPOOL].held) < 4:
            await site.nobody.get("/healthz")
    order = []
    for _ in range(4):
        data, let_go = await reading.next()
        order.append(SHORT.index(data))
        let_go.set()
    await asyncio.gather(*sent)
    assert order == [0, 1, 0, 0]


async def test_a_scan_that_arrives_while_a_file_is_read_is_not_punched_again(organiser, clock, monkeypatch):
    team, reading = await (await park(organiser, gpsPunching=True)).team(), Reading(monkeypatch)
    clock.advance(400)
    sent = asyncio.create_task(upload_track(team, gpx(RACE)))
    _, let_go = await reading.next()
    await team.batch(queued("S", 0), queued("31", 110))
    let_go.set()
    (await reading.next())[1].set()
    await sent
    assert [each["checkPointCPCode"] for each in await team.markings()] == ["S", "31", "42", "F"]


async def test_a_file_that_makes_too_many_visits_is_refused_whole(organiser, clock, monkeypatch):
    team, reading = await (await park(organiser, gpsPunching=True)).team(), Reading(monkeypatch)
    monkeypatch.setattr(track_punches, "MAX_VISITS_OF_A_FILE", 3)
    sent = asyncio.create_task(upload_track(team, gpx(RACE), 400))
    (await reading.next())[1].set()
    assert ("limit of 3 visits" in (await sent)["message"], await team.markings()) == (True, [])
