"""GPS punching by trackers, by uploaded tracks and by the race screen's scans."""

import json

import pytest

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.gps import Tracker, astray, gpx, park, run, upload_track


@pytest.fixture
async def team(organiser):
    return await (await park(organiser, gpsPunching=True)).team()


async def visits(team):
    return [(each["checkPointCPCode"], each["dt"]) for each in await team.markings()]


def timed(*pairs):
    return [(code, at(seconds)) for code, seconds in pairs]


async def by_tracker(team, fixes):
    tracker = await Tracker.of(team)
    await tracker.send(fixes)
    await tracker.fall_silent(300)


async def by_backlog(team, fixes):
    """The phone finds signal only afterwards."""
    team.contest.site.clock.advance(fixes[-1][0] + 600)
    await by_tracker(team, fixes)


async def by_file(team, fixes):
    team.contest.site.clock.advance(fixes[-1][0] + 600)
    await upload_track(team, gpx(fixes))


every_way = pytest.mark.parametrize("send", [by_tracker, by_backlog, pytest.param(by_file, marks=pytest.mark.slow)])


@every_way
async def test_a_race_that_passes_the_finish_in_the_middle_ends_only_at_the_end(team, send):
    await send(team, run("S", "31", "F", "53", "F"))
    assert await visits(team) == timed(("S", 0), ("31", 100), ("53", 300), ("F", 400))
    assert ((await team.details())["status"], await team.totals()) == ("finished", (8, 0, 0, 8))
    source = "track" if send is by_file else "tracker"
    assert {(each["source"], *each["flags"]) for each in await team.markings()} == {(source,)}
    assert "QR-" not in json.dumps(await team.activation())


@every_way
async def test_walking_about_before_the_start_and_to_the_car_afterwards_changes_nothing(team, send):
    await send(team, run("64", "S", -120 + 0j, "S", "31", "F", 600, -120 - 120j, "F", -200j, start=12, every=1))
    assert await visits(team) == timed(("S", 225), ("31", 325), ("F", 425))


@every_way
async def test_a_rest_at_the_finish_is_no_finish_if_the_team_goes_out_again(team, send):
    await send(team, run("S", "31", "F", 900, "53", "F"))
    assert await visits(team) == timed(("S", 0), ("31", 100), ("53", 1200), ("F", 1300))
    assert (await team.totals(), await team.contest.held()) == ((8, 0, 0, 8), [])


@every_way
async def test_strolling_through_the_finish_afterwards_does_not_move_it(team, send):
    await send(team, run("S", "31", "F", *[60 + 0j, 60, "F"] * 6, -300j))
    assert await visits(team) == timed(("S", 0), ("31", 100), ("F", 200))


@every_way
async def test_a_long_rest_at_a_checkpoint_is_one_visit(team, send):
    await send(team, run("S", "31", 1200, "F", every=20))
    assert await visits(team) == timed(("S", 0), ("31", 100), ("F", 1400))


@every_way
async def test_a_team_that_waits_at_the_start_for_the_opening_starts_then(team, send):
    await team.contest.edit(openFrom=at(300))
    await send(team, run("S", 290, 9j, 7, "31", "F", every=1))
    assert (await visits(team))[:2] == timed(("S", 300), ("31", 397))


@every_way
async def test_a_track_that_ends_in_the_forest_leaves_the_team_out(team, send):
    await send(team, run("S", "31", "F", "53"))
    assert await visits(team) == timed(("S", 0), ("31", 100), ("53", 300))
    assert (await team.details())["status"] == "running"


@every_way
async def test_nothing_is_punched_while_it_is_off(team, send):
    await team.contest.settings(gpsPunching=False)
    await send(team, run("S", "31", "F"))
    assert await visits(team) == []


@every_way
async def test_the_radius_is_the_contests(team, send):
    await team.contest.settings(gpsRadius=15)
    await send(team, run("S", 280j, "S", -290 + 0j, "F", every=1))
    assert [code for code, _ in await visits(team)] == ["S", "53", "F"]


@every_way
async def test_strays_punch_nothing_and_hide_neither_a_checkpoint_nor_the_finish(team, send):
    fixes = run(30j, "S", "31", "42", "F", 200, every=10)
    # The first fix, the one at 31, three in a row, and two while the team rests at the finish.
    for first, count in (0, 1), (11, 1), (25, 3), (45, 1), (-1, 1):
        fixes = astray(fixes, first, count, to=-400j)
    await send(team, fixes)
    assert await visits(team) == timed(("S", 10), ("31", 110), ("42", 210), ("F", 360))


async def test_a_stray_that_is_the_newest_fix_punches_nothing_however_long_it_stays_so(site, team):
    await team.scan("S")
    tracker = await Tracker.of(team)
    await tracker.send([*run("S", 200 + 0j), (70, -300 + 0j)])
    await site.restart()
    await tracker.fall_silent(600)
    await tracker.send(run(250 + 0j, "42", 600 + 300j, start=700))
    assert await visits(team) == timed(("S", 0), ("42", 800))


async def test_a_trackers_first_fixes_punch_nothing_if_the_next_outvote_them(team):
    await team.scan("S")
    tracker = await Tracker.of(team)
    await tracker.send([(1, -300 + 0j), (2, -275 + 0j), (3, -260 + 0j), (4, -250 + 0j)])
    await tracker.send(run(200 + 0j, 240 + 0j, start=5, every=1))
    await tracker.fall_silent(60)
    assert await visits(team) == timed(("S", 0))


@pytest.mark.parametrize("every", [5, 15, 30])
async def test_a_bicycle_that_sets_off_at_speed_has_its_visit_two_fixes_later(team, every):
    await team.scan("S")
    way = run("S", 300, "31", 900j, speed=10, every=every)
    await (await Tracker.of(team)).send([each for each in way if each[0] <= 330 + 2 * every])
    assert await visits(team) == timed(("S", 0), ("31", 330))


async def test_a_tracker_that_sends_seldom_still_punches_with_one_fix(team):
    await team.scan("S")
    tracker = await Tracker.of(team)
    await tracker.send([(1, 0j), (120, 300j), (240, 300 + 300j)])
    await tracker.fall_silent(30)
    assert await visits(team) == timed(("S", 0), ("31", 120), ("42", 240))


async def test_a_tracker_passing_the_finish_never_shows_the_team_as_finished(team):
    tracker = await Tracker.of(team)
    await tracker.send(run("S", "31", "F", 200 + 0j, 600))
    await tracker.fall_silent(600)
    assert ((await team.details())["status"], await visits(team)) == ("running", timed(("S", 0), ("31", 100)))


async def test_a_checkpoint_after_the_time_is_up_does_not_undo_the_finish(team):
    await by_tracker(team, run("S", "31", "F", 20, every=10) + run("F", "64", -900j, start=HOUR))
    assert await visits(team) == timed(("S", 0), ("31", 100), ("F", 200))


async def test_a_finish_that_waits_for_its_five_minutes_survives_a_restart_and_the_close(site, team, clock):
    await team.contest.edit(openTo=at(260))
    tracker = await Tracker.of(team)
    await tracker.send(run("S", "31", "F"))
    assert (await team.details())["finishDT"] is None
    await site.restart()
    await tracker.fall_silent(300)
    assert (await team.details())["finishDT"] == at(200)


async def test_a_visit_is_told_once_by_all_who_saw_it_and_stays_deleted(team):
    await team.batch(queued("S", 2), queued("31", 130))
    way = run("S", "31", "42", 300 + 0j)
    await (await Tracker.of(team)).send(way)
    assert await visits(team) == timed(("S", 2), ("31", 130), ("42", 200))
    await team.contest.organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}?rescore=true")
    await (await Tracker.of(await team.mate())).send(way)
    assert await visits(team) == timed(("S", 2), ("31", 130))


async def test_rough_fixes_punch_nothing_and_late_ones_fill_their_gap(team):
    await team.scan("S")
    tracker, way = await Tracker.of(team), run("S", "31", "42", 300 + 0j)
    await tracker.send(way[:10])
    await tracker.send(way[30:], accuracy=80)
    await tracker.send(way[10:30][::-1])
    assert [code for code, _ in await visits(team)] == ["S", "31"]


async def test_where_every_member_must_come_each_tracker_speaks_for_its_own(team):
    await team.contest.rules(everyMember={})
    mate = await team.mate()
    await by_tracker(team, run("S", "31", "53", "F"))
    assert ((await team.details())["status"], await team.totals()) == ("running", (0, 0, 0, 0))
    await by_tracker(mate, run("S", "31", "F", start=10))
    assert ((await team.details())["finishDT"], await team.totals()) == (at(341), (3, 0, 0, 3))


@pytest.mark.slow
async def test_after_the_close_a_members_file_is_held_and_an_organisers_counts(team, clock):
    clock.advance(5 * HOUR)
    await upload_track(team, gpx(run("S", "31", "F")))
    assert ([each["reason"] for each in await team.contest.held()], await visits(team)) == (["afterClose"] * 3, [])
    for held in await team.contest.held():
        await team.contest.organiser.post(f"{ORGANISER}/held-scans/{held['id']}/accept")
    assert await visits(team) == timed(("S", 0), ("31", 100), ("F", 200))

    other = await team.contest.organiser.post(
        f"{team.contest.path}/teams", {"name": "Owls", "memberNames": "Kati", "contestClassId": team.contest.class_id}
    )
    team.id = other["id"]
    await upload_track(team, gpx(run("S", "53", "F")), by_organiser=True)
    assert await team.totals() == (5, 0, 0, 5)


def punched(team, code, seconds):
    return {"id": new_id(), "gpsCheckPointId": team.contest.checkpoints[code]["id"], "dt": at(seconds)}


async def test_the_phone_gets_positions_and_never_a_qr_text(team):
    reply = await team.batch(punched(team, "S", 0), punched(team, "31", 9))
    details = await team.activation()
    assert ([each["outcome"] for each in reply["scans"]], details["finalScore"]) == (["accepted"] * 2, 3)
    assert (details["gps"]["radius"], len(details["gps"]["checkPoints"])) == (25, 6)
    assert "QR-" not in json.dumps([reply, details])
    assert [each["source"] for each in await team.markings()] == ["gps"] * 2


async def test_with_gps_punching_off_the_phone_gets_no_positions_and_its_punches_are_held(team):
    await team.scan("S")
    await team.contest.settings(gpsPunching=False)
    reply = await team.batch(punched(team, "31", 9), punched(team, "31", 9) | {"gpsCheckPointId": new_id()})
    assert [(each["outcome"], each["reason"]) for each in reply["scans"]] == [
        ("held", "gpsOff"),
        ("rejected", "unknownText"),
    ]
    await team.scan("53")
    assert ((await team.activation())["gps"], await team.totals()) == (None, (5, 0, 0, 5))


async def test_a_phones_gps_punch_comes_back_with_its_receipt_after_a_restore(site, team, clock):
    scans = [punched(team, "S", 0), punched(team, "31", 9)]
    receipts = [each["receipt"] for each in (await team.batch(*scans))["scans"]]

    def forget(tx):
        for sql in "DELETE FROM facts", "UPDATE teams SET start_dt = NULL, score = 0":
            tx.run(sql)

    await site.db.write(forget)
    await site.restart()
    clock.advance(6 * HOUR)
    await team.batch(*(scan | {"receipt": receipt} for scan, receipt in zip(scans, receipts, strict=True)))
    assert [(each["source"], each["score"]) for each in await team.markings()] == [("gps", 0), ("gps", 3)]
