"""Of a team's tracks the public sees only what is on the course, and from someone who was with the team."""

import json

import pytest

from nutikas_live.core.validation import parse_time
from nutikas_live.maps.files.tracks import read_track
from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.track_parts import for_drawing
from tests.support.clock import START, at
from tests.support.console import Console
from tests.support.contest import HOUR, Contest, Team, queued
from tests.support.gps import SPOTS, Tracker, astray, gpx, metres_between, park, place, run, upload_map, upload_track
from tests.support.shared_data import shared_file

# At 31 at 100 s, at 42 at 200, at 53 at 424, at 64 at 591, and at the finish at 724.
ROUTE = "S", "31", "42", "53", "64", "F"
TIMES = 0, 100, 200, 424, 591, 724
HOMES = {"far away": 5000 + 2000j, "on the map": 420 - 330j}


async def raced(contest, times=TIMES, name="Foxes", placed=False):
    team = await contest.team(name)
    where = [dict(zip(("lat", "lon"), place(SPOTS[code]), strict=True)) if placed else {} for code in ROUTE]
    await team.batch(*(queued(code, time, **spot) for code, time, spot in zip(ROUTE, times, where, strict=True)))
    return team


async def shown(team):
    team.contest.site.clock.advance(6 * HOUR)
    reply = await team.contest.site.nobody.request("GET", f"{team.contest.public}/teams/{team.id}/track")
    return (await reply.json())["points"] if reply.status == 200 else []


def nearest(points, spot):
    return min(metres_between(point[1:], place(spot)) for point in points)


def drops_out(home):
    """After the first checkpoint he walks back to the car, drives home, and stays there."""
    driving = run("S", home, start=200, speed=30)
    return [*run("S", "31", "S")[:-1], *driving[:-1], *run(home, 900, start=driving[-1][0])]


@pytest.mark.parametrize("home", HOMES.values(), ids=HOMES)
async def test_a_member_who_drives_home_is_not_followed_and_the_mates_sparser_track_is_the_teams(organiser, home):
    team = await raced(await park(organiser))
    await (await Tracker.of(team)).send(drops_out(home))
    alone = await shown(team)
    assert nearest(alone, SPOTS["31"]) < 20
    assert nearest(alone, home) > 250

    await (await Tracker.of(await team.mate())).send(run(*ROUTE, every=40)[:-2])
    points = await shown(team)
    assert max(nearest(points, SPOTS[code]) for code in ROUTE) < 80


async def test_a_member_who_goes_home_and_comes_back_for_the_finish_is_not_followed_meanwhile(organiser):
    team, home = await raced(await park(organiser)), HOMES["on the map"]
    await (await Tracker.of(team)).send(run("S", "31", home, 190, "F"))
    points = await shown(team)
    assert (points[0][0], points[-1][0]) == (0, pytest.approx(720, abs=5))
    assert nearest(points, home) > 250


async def test_a_leg_that_is_left_out_is_a_break_in_the_line_and_no_distance(organiser, clock):
    team = await raced(await park(organiser))
    await (await Tracker.of(team)).send(run("S", "31", HOMES["on the map"], 190, "F"))
    clock.advance(6 * HOUR)
    track = await team.contest.site.nobody.get(f"{team.contest.public}/teams/{team.id}/track")
    # From the start to 150 m past 31, and the last 150 m.
    assert track["metres"] == pytest.approx(600, abs=30)
    assert [track["points"][each][0] - track["points"][each - 1][0] > 400 for each in track["breaks"]] == [True]


async def test_a_stray_is_in_no_live_position(organiser):
    contest = await park(organiser, trackingDelay=0)
    await (await Tracker.of(await contest.team("Foxes", "S"))).send(astray(astray(run("S", "31"), 12), -1))
    [seen] = (await contest.site.nobody.get(f"{contest.public}/positions"))["teams"]
    assert (seen["points"][-1][0], nearest(seen["points"], SPOTS["53"]) > 290) == (-5, True)


async def test_a_trip_off_the_course_is_left_out_although_the_whole_team_made_it(organiser):
    team = await raced(await park(organiser), (0, 100, 200, 2324, 2491, 2624))
    await (await Tracker.of(team)).send(run("S", "31", "42", 3300 + 300j, "53", "64", "F", every=20))
    points = await shown(team)
    assert nearest(points, 3300 + 300j) > 2400
    assert max(nearest(points, SPOTS[code]) for code in ROUTE) < 80


async def test_wrong_times_of_visits_cost_the_track_nothing(organiser):
    team = await raced(await park(organiser), (0, 500, 510, 520, 530, 724))
    await (await Tracker.of(team)).send(way := run(*ROUTE))
    assert [point[0] for point in await shown(team)] == [time for time, _ in way]


async def unplaced(organiser):
    contest = await Contest.create(organiser, {})
    for code in SPOTS:
        await contest.add_checkpoint(code, checkPointType={"S": 3, "F": 2}.get(code, 1), score=1)
    return contest


async def test_where_checkpoints_have_no_positions_the_scans_tell_where_the_course_is(organiser):
    team = await raced(await unplaced(organiser), placed=True)
    await (await Tracker.of(team)).send(drops_out(HOMES["far away"]))
    points = await shown(team)
    assert nearest(points, SPOTS["31"]) < 20
    assert nearest(points, HOMES["far away"]) > 5000


@pytest.mark.slow
async def test_where_nothing_tells_that_no_track_is_public_until_there_is_a_map(organiser):
    team = await raced(contest := await unplaced(organiser))
    await upload_track(team, gpx(drops_out(HOMES["far away"])))
    assert await shown(team) == []
    assert not (await contest.site.nobody.get(f"/contests/{contest.id}/teams/{team.id}/progress.json"))["hasTrack"]
    console, page = await Console.of(contest), f"/teams/{team.id}/track"
    assert "The public sees none of this" in await console.text(page)

    await upload_map(contest)
    assert nearest(await shown(team), HOMES["far away"]) > 4000
    assert "Once routes are revealed, the public sees 1." in await console.text(page)


@pytest.mark.parametrize("home", HOMES.values(), ids=HOMES)
async def test_live_positions_follow_the_member_who_is_with_the_team(organiser, clock, home):
    contest = await park(organiser, trackingDelay=0)
    team = await contest.team("Foxes", "S")
    runner, driver = await Tracker.of(team), await Tracker.of(await team.mate())
    await runner.send([each for each in run(*ROUTE, every=20) if each[0] <= 440])
    await team.batch(queued("31", 100), queued("53", 424))
    await driver.send([each for each in drops_out(home) if each[0] <= 450])
    [seen] = (await contest.site.nobody.get(f"{contest.public}/positions"))["teams"]
    assert nearest(seen["points"][-1:], SPOTS["53"]) < 60
    assert len(await organiser.get(f"{contest.path}/positions")) == 2


async def test_a_live_position_off_the_course_is_not_shown(organiser):
    contest = await park(organiser, trackingDelay=0)
    tracker = await Tracker.of(await contest.team("Foxes", "S"))
    await tracker.send([(5, 0j), (300, HOMES["far away"])])
    [seen] = (await contest.site.nobody.get(f"{contest.public}/positions"))["teams"]
    assert [point[0] for point in seen["points"]] == [-295]


@pytest.mark.slow
@pytest.mark.parametrize("number", [0, 1])
async def test_a_shared_track_loses_nothing_between_its_first_and_last_visit(organiser, clock, number):
    expected = json.loads(shared_file("maps/expected.json").read_text())
    wanted = expected["tracks"][number]
    times = {each["code"]: parse_time(each["dt"]) - START for each in wanted["visits"]}
    first, last = min(times.values()), max(times.values())
    contest = await Contest.create(organiser, {}, visibleFrom=at(first), openFrom=at(first), openTo=at(last + 1))
    for each in expected["checkpoints"]:
        await contest.add_checkpoint(each["code"], checkPointType=1, score=1, lat=each["lat"], lon=each["lon"])
    entry = {"name": "Foxes", "memberNames": "Mari", "contestClassId": contest.class_id}
    entered = await organiser.post(f"{contest.path}/teams", entry | {"startDT": at(first), "finishDT": at(last)})
    team, file = Team(contest, None, entered["id"], ""), shared_file(f"maps/{wanted['file']}").read_bytes()
    await upload_track(team, file, by_organiser=True)
    clock.set(at(max(last, 0) + 1))
    await organiser.sign_in()
    await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": code, "dt": at(dt)} for code, dt in times.items()]})
    whole = for_drawing(Track.unpacked(read_track(file, [], 25).packed).between(START + first, START + last))
    assert len(await shown(team)) == len(whole) > 100
