import random

import aiohttp

from nutikas_live.demo import invented
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import CLASSES, SimulatedRace
from tests.support.site import PASSWORD


def test_no_team_comes_near_clearing_the_course():
    chance, longest = random.Random(1), max(duration for _, duration in CLASSES)
    for _ in range(5):
        spots = invented.course(chance)
        assert max(len(invented.route(chance, spots, longest)) for _ in range(20)) < 0.9 * len(spots)


async def test_a_race_has_stepped_penalties_and_a_set_that_only_some_complete(site, organiser, clock):
    async with aiohttp.ClientSession(site.url) as session:
        clients = [Client(session, person.email, PASSWORD) for person in (organiser, await site.user())]
        race = SimulatedRace("Night Rogaine", *clients, clock, random.Random(2026))
        await race.hold_last_week()
    results = await site.nobody.get(f"/api/v1/contests/{race.contest_id}/results")
    assert {len(each["lateSteps"]) for each in results["classes"]} == {3}
    assert {team["bonus"] for team in results["teams"]} == {0, 25}
    assert any(team["penalty"] for team in results["teams"])
