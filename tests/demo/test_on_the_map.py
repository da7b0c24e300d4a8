"""The demo's map, tracks and replay."""

import random
from itertools import pairwise

import aiohttp
import pytest

from nutikas_live.demo import on_the_map
from nutikas_live.demo.client import Client
from nutikas_live.demo.invented import place_of
from nutikas_live.demo.race import SimulatedRace
from nutikas_live.maps.model.maps import Corners
from tests.support.gps import metres_between, reviewed
from tests.support.site import PASSWORD


@pytest.mark.slow
async def test_last_weeks_race_has_a_map_and_tracks_that_wander_from_punch_to_punch(site, organiser, clock):
    async with aiohttp.ClientSession(site.url) as session:
        host, phones = (Client(session, each.email, PASSWORD) for each in (organiser, await site.user()))
        race = SimulatedRace("Night", host, phones, clock, random.Random(1))
        await race.hold_last_week()
        await on_the_map.add_map(host, race)
        await on_the_map.Phones(phones, race, clock).keep_sending()
    await reviewed(site)

    public = f"/api/v1/contests/{race.contest_id}"
    corners = Corners(*(await site.nobody.get(f"{public}/map"))["corners"].values())
    assert all(corners.hold(place_of(spot.point)) for spot in race.spots)
    teams = await site.nobody.get(f"/contests/{race.contest_id}/map.json")
    team_id = next(team["id"] for team in teams if team["hasTrack"])
    track, visits = (
        await site.nobody.get(f"{public}/teams/{team_id}/track"),
        [each for each in race.visits if each.team_id == team_id],
    )
    assert 1.05 < track["metres"] / sum(abs(b.spot.point - a.spot.point) for a, b in pairwise(visits)) < 1.6
    for visit in visits:
        nearest = min(track["points"], key=lambda point: abs(race.start + point[0] - visit.dt))
        assert metres_between(nearest[1:], place_of(visit.spot.point)) < 25
