"""Uploaded tracks: who sees which part, deleting one, and a pass with no scan."""

import re

import pytest

from nutikas_live.maps.actions import tracks
from nutikas_live.maps.actions.maps import MAP_UPLOADS
from nutikas_live.maps.model.tracks import Track, fix_of
from nutikas_live.maps.store.tracks import TRACK_FILES
from nutikas_live.rogaine import tasks
from tests.support.clock import START, at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.files import csv_rows, fetch
from tests.support.gps import (
    Tracker,
    astray,
    fit,
    gpx,
    metres_between,
    own,
    park,
    place,
    run,
    tcx,
    upload_map,
    upload_track,
)
from tests.support.site import PASSWORD

pytestmark = pytest.mark.slow

# From home to the start at 0, round the park to the finish at 341, and home again.
OUTING = run(-900j, "S", "31", "42", "F", 900 + 0j, start=-300)


@pytest.fixture
async def team(organiser):
    team = await (await park(organiser)).team()
    await team.batch(queued("S", 0), queued("31", 100), queued("F", 341))
    return team


async def public_track(team, expect=200):
    return await team.contest.site.nobody.get(f"{team.contest.public}/teams/{team.id}/track", expect=expect)


async def test_a_track_alone_scores_nothing_and_the_organiser_is_told_its_passes(team):
    assert await upload_track(team, tcx(OUTING)) == {"fixes": 190, "metres": pytest.approx(2824, abs=5)}
    reply = await upload_track(team, fit(OUTING), by_organiser=True)
    passes = {each["cpCode"]: each["dt"] for each in reply["passes"]}
    assert passes == {"64": at(-133), "S": at(0), "F": at(0), "31": at(100), "42": at(200)}
    assert (await team.totals(), len(await team.markings())) == ((3, 0, 0, 3), 3)


async def test_the_public_sees_only_from_the_start_to_the_finish_and_only_once_revealed(team, clock):
    await upload_track(team, gpx(OUTING))
    await public_track(team, 404)
    clock.advance(5 * HOUR)
    track = await public_track(team)
    assert (track["startDT"], track["points"][0][0], track["points"][-1][0]) == (at(0), 0, 340)
    assert track["metres"] == pytest.approx(1020, abs=5)
    assert max(metres_between(point[1:], place(0j)) for point in track["points"]) < 430

    await team.edit("?rescore=true", finishDT=None)
    await team.contest.organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}?rescore=true")
    assert (await public_track(team))["points"][-1][0] == 100


async def test_a_second_watchs_file_that_overlaps_the_first_joins_it(team, clock):
    await upload_track(team, gpx(run("S", "31", 5)))
    for _ in range(2):
        await upload_track(team, gpx(run("31", "42", "F", start=100)))
    assert "no times" in (await upload_track(team, re.sub(rb"<time>.*?</time>", b"", gpx(OUTING)), 400))["message"]
    stored = await team.person.get(own(team, "track"))
    assert (stored["fixes"], stored["metres"]) == (22 + 50, 1024)
    clock.advance(5 * HOUR)
    assert (await public_track(team))["metres"] == pytest.approx(1024, abs=3)


async def test_an_organiser_keeps_both_members_watches_and_can_delete_one(team):
    await upload_track(team, gpx(run("S", "31", "42", "F")), by_organiser=True)
    await upload_track(team, gpx(run("S", "53", "64", "F")), by_organiser=True)
    console, page = await Console.of(team.contest), f"/teams/{team.id}/track"
    assert re.findall(r"Passed (\w+) at", await console.text(page)) == ["53", "42", "64"]
    form = await console.form(page, "delete_one")
    await console.send(page, form)
    assert re.findall(r"Passed (\w+) at", await console.text(page)) == ["53", "64"]
    assert "One track deleted" in await console.text("/audit")
    assert "already been deleted" in await console.send(page, form, expect=404)


async def test_a_member_can_have_only_so_many_files(team, monkeypatch):
    monkeypatch.setattr(tracks, "MAX_TRACK_FILES_OF_A_MEMBER", 1)
    await upload_track(team, gpx(run("S", "31")))
    assert "Delete it first" in (await upload_track(team, gpx(run("S", "31", start=900)), 409))["message"]
    await upload_track(team, gpx(run("S", "31")))


async def test_a_member_deletes_their_own_track_and_neither_a_mates_nor_the_organisers(team, clock):
    mate = await team.mate()
    await upload_track(mate, gpx(run("S", "31")))
    await upload_track(team, gpx(OUTING))
    await upload_track(team, gpx(run("31", "42", start=100)), by_organiser=True)
    await (await Tracker.of(team)).send(OUTING[60:130])
    clock.advance(5 * HOUR)
    assert (await public_track(team))["metres"] > 1000
    await mate.person.delete(own(team, "track"), expect=403)

    for _ in range(2):
        await team.person.delete(own(team, "track"))
    assert (await public_track(team))["metres"] == 300
    left = await team.person.get(own(team, "track"))
    assert (left["fixes"], left["liveFixes"], left["lastFixDT"]) == (0, 0, None)
    console = await Console.of(team.contest)
    assert "Uploaded by an organiser" in await console.text(f"/teams/{team.id}/track")
    trail = (await team.contest.organiser.get(f"{team.contest.path}/audit"))["items"]
    noted = [(each["who"], each["before"]) for each in trail if each["what"] == "team.ownTrackDelete"]
    assert noted == [(team.person.email, {"fixes": 190 + 70})]

    await team.contest.organiser.delete(f"{team.path}/track")
    await public_track(team, 404)


async def test_a_member_who_is_shut_out_is_hidden_at_once_and_can_still_delete_their_own(site, team, clock):
    await upload_track(team, gpx(OUTING))
    tracker = await Tracker.of(team)
    clock.advance(5 * HOUR)
    await public_track(team)
    await team.contest.organiser.post(f"{ORGANISER}/user-teams/{team.user_team_id}/revoke")
    await public_track(team, 404)
    await upload_track(team, gpx(OUTING), 403)
    assert f"/race/{team.user_team_id}" in await (await team.person.with_cookie()).get("/race")
    await team.person.delete(own(team, "track"))
    await team.person.delete(own(team, "tracker"))
    await site.nobody.post(tracker.path, expect=404)
    assert site.db.peek(TRACK_FILES.count, "1") == 0


async def test_tracks_go_with_their_account(site, team, clock):
    await upload_track(team, gpx(OUTING))
    tracker = await Tracker.of(team)
    await tracker.send(OUTING[60:70])
    reply = await (await team.person.with_cookie()).submit("/account/delete", {"password": PASSWORD})
    assert reply.status == 303
    assert site.db.peek(lambda tx: (TRACK_FILES.count(tx, "1"), tx.value("SELECT count(*) FROM fixes"))) == (0, 0)
    await site.nobody.post(tracker.path, expect=404)


async def test_a_pass_with_no_scan_is_counted_with_one_button(team):
    console, page = await Console.of(team.contest), f"/teams/{team.id}"
    assert "no scan" not in await console.text(page)
    await upload_track(team, gpx(OUTING))
    for path in page, f"{page}/track":
        assert re.findall(r"Passed (\w+) at (\S+), no scan", await console.text(path)) == [("42", "09:03")]

    form = await console.form(page, "count_pass")
    await console.send(page, form)
    counted = (await team.markings())[2]
    assert (counted["checkPointCPCode"], counted["dt"], counted["source"]) == ("42", at(200), "track")
    assert (await team.totals())[3] == 7
    assert "track" in csv_rows(await fetch(team.contest.organiser, f"{team.contest.path}/markings.csv"))[2].values()
    assert "Counted from the track" in await console.text("/audit")
    assert "already counts" in await console.send(page, form, expect=404)


@pytest.mark.parametrize("source", ["a file", "a file that was stored with its strays", "a tracker"])
async def test_a_stray_is_no_pass_and_is_neither_drawn_nor_measured(site, team, clock, source):
    fixes = astray(run("S", "31", "42", "F"), 45)
    await ((await Tracker.of(team)).send(fixes) if source == "a tracker" else upload_track(team, gpx(fixes)))
    if "stored" in source:
        packed = Track.of(fix_of(START + time, *place(point)) for time, point in fixes).packed()
        await site.db.write(lambda tx: tx.run("UPDATE track_files SET packed = ?", packed))
    text = await (await Console.of(team.contest)).text(f"/teams/{team.id}/track")
    assert (re.findall(r"Passed (\w+) at", text), "the public sees 1.0 km" in text) == (["42"], True)
    clock.advance(5 * HOUR)
    track = await public_track(team)
    assert (track["metres"], track["breaks"]) == (pytest.approx(1024, abs=3), [])


async def test_a_team_whose_phone_died_gets_its_start_and_finish_from_its_watch(organiser):
    team = await (await park(organiser)).team()
    await upload_track(team, gpx(run("S", "31", "F", "53", "F")), by_organiser=True)
    console, page = await Console.of(team.contest), f"/teams/{team.id}/track"
    assert re.findall(r"Passed (\w+) at", await console.text(page)) == ["S", "31", "53", "F"]
    for _ in range(4):
        await console.submit(page, "count_pass")
    details = await team.details()
    assert (details["startDT"], details["finishDT"], details["finalScore"]) == (at(0), at(400), 8)


async def test_a_lobbys_guests_are_seen_by_organisers_and_never_by_the_public(site, team, clock):
    contest, nobody = team.contest, site.nobody
    await site.db.write(lambda tx: tx.run("UPDATE teams SET from_lobby = 1"))
    await team.edit("?rescore=true", finishDT=None)
    await contest.settings(trackingDelay=0)
    await (await Tracker.of(team)).send(OUTING[60:90])
    assert len(await contest.organiser.get(f"{contest.path}/positions")) == 1
    assert (await nobody.get(f"{contest.public}/positions"))["teams"] == []
    clock.advance(5 * HOUR)
    for what in "track", "best-route":
        await nobody.get(f"{contest.public}/teams/{team.id}/{what}", expect=404)
    assert [(each["stops"], each["hasTrack"]) for each in await nobody.get(f"/contests/{contest.id}/map.json")] == [
        ([], False)
    ]


async def test_a_contest_that_leaves_the_trash_takes_its_tracks_and_its_map_along(site, team, clock):
    await upload_track(team, gpx(OUTING))
    await upload_map(team.contest)
    await (await Tracker.of(team)).send(OUTING[60:70])
    await (await Console.of(team.contest)).submit("/settings", "delete", typedName="Spring Rogaine")
    clock.advance(31 * 24 * HOUR)
    await tasks.clear_away(site.app)
    await site.app[MAP_UPLOADS].sweep()
    tables = "maps", "map_tiles", "track_files", "trackers", "fixes"
    assert site.db.peek(lambda tx: [tx.value(f"SELECT count(*) FROM {each}") for each in tables]) == [0] * 5
