"""An app that stops sending while its owner stands still, at the start or at the finish."""

import pytest

from nutikas_live.core.validation import parse_time
from tests.maps.actions.test_gps_visits import by_tracker, every_way
from tests.support.clock import START, at
from tests.support.contest import queued
from tests.support.gps import park, run


@pytest.fixture
async def team(organiser):
    return await (await park(organiser, gpsPunching=True)).team()


def paused(fixes, wakes_at=120):
    """As Traccar Client's stop detection: nothing after a minute of standing, until so many metres from that spot."""
    sent, since, is_asleep = [], fixes[0], False
    for time, point in fixes:
        if abs(point - since[1]) >= (wakes_at if is_asleep else 1):
            since, is_asleep = (time, point), False
        if not is_asleep:
            sent.append((time, point))
            is_asleep = time - since[0] >= 60
    return sent


async def visits(team):
    return [(each["checkPointCPCode"], parse_time(each["dt"]) - START) for each in await team.markings()]


def about(*pairs):
    return [(code, pytest.approx(time, abs=5)) for code, time in pairs]


@every_way
async def test_a_team_whose_app_paused_at_the_start_starts_when_it_left(team, send):
    await send(team, paused(run(-90 + 0j, "S", 570, "31", "F", 400)))
    assert await visits(team) == about(("S", 600), ("31", 700), ("F", 800))


@pytest.mark.parametrize(("speed", "wakes_at"), [(1, 100), (5, 200), (2, 500)])
async def test_the_time_of_leaving_follows_the_teams_own_speed(team, speed, wakes_at):
    await by_tracker(team, paused(run("S", 600, 600 + 600j, "42", speed=speed), wakes_at))
    assert (await visits(team))[:1] == about(("S", 600))


@every_way
async def test_a_pause_that_began_before_the_opening_does_not_lose_the_start(team, send):
    await team.contest.edit(openFrom=at(600))
    await send(team, paused(run("S", 600, "31", "F")))
    assert await visits(team) == about(("S", 600), ("31", 700), ("F", 800))


async def test_nor_does_one_that_began_before_the_planned_start(team):
    await team.edit(plannedStart=at(600))
    await by_tracker(team, paused(run("S", 600, "31")))
    assert await visits(team) == about(("S", 600), ("31", 700))


@every_way
@pytest.mark.parametrize("before", [(-60j,), ("S", -60j), (60 + 0j,)], ids=["behind", "after a look at it", "beside"])
async def test_a_team_that_waited_near_the_start_went_through_it_unseen(team, send, before):
    await send(team, paused(run(*before, 600 - 20 * len(before), "S", "31")))
    assert await visits(team) == about(("S", 600), ("31", 700))


async def test_a_team_that_has_started_and_stops_to_plan_keeps_its_start(team):
    await by_tracker(team, paused(run("S", 60j, 600, "31")))
    assert await visits(team) == about(("S", 0), ("31", 700))


async def test_a_pause_far_from_the_start_starts_nothing(team):
    await by_tracker(team, paused(run(150 + 0j, 600, "31")))
    assert await visits(team) == []


async def test_a_team_that_scanned_a_checkpoint_during_the_silence_had_left_by_then(team, clock):
    clock.advance(200)
    await team.batch(queued("53", 100))
    await by_tracker(team, [(0, 0j), *run(150j, "31", start=900)])
    assert await visits(team) == about(("S", 0), ("53", 100), ("31", 950))


@every_way
@pytest.mark.parametrize("rests_at", [0j, -45j], ids=["at it", "beyond it"])
async def test_a_finish_is_not_late_or_lost_where_the_next_fix_is_the_one_before_the_pause(team, send, rests_at):
    """The app reports every 75 m, and once more when it has stood for a minute."""
    await send(team, [*run("S", "31", 75j, every=25), (280, rests_at)])
    assert await visits(team) == about(("S", 0), ("31", 100), ("F", 200))


@every_way
async def test_a_long_rest_short_of_the_finish_is_part_of_the_race(team, send):
    await send(team, [*paused(run("S", "31", 90j, 600)), (800, 0j)])
    assert await visits(team) == about(("S", 0), ("31", 100), ("F", 800))


@every_way
async def test_a_pause_at_the_finish_ends_the_race_unless_the_team_goes_out_again(team, send):
    await send(team, paused(run("S", "31", "F", 900, "53", "F", 900, -250j)))
    assert await visits(team) == about(("S", 0), ("31", 100), ("53", 1200), ("F", 1300))
