"""Gives a simulated race its map, and most of its teams a phone that sends positions."""

import asyncio
import random
from bisect import bisect_right
from operator import itemgetter

import aiohttp

from nutikas_live.core.clock import Clock
from nutikas_live.demo import invented, terrain, wandering
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import ORGANISER, SimulatedRace
from nutikas_live.demo.wandering import Step
from nutikas_live.maps.limits import MAX_FIXES_IN_A_BATCH

DELAY_SECONDS = 30
SEND_SECONDS = 6
# The others move from punch to punch in the replay.
ONE_UNTRACKED_IN = 6


async def add_map(organiser: Client, race: SimulatedRace) -> None:
    form = aiohttp.FormData()
    form.add_field("file", await asyncio.to_thread(terrain.map_as_kmz, race.spots, race.start), filename="map.kmz")
    await organiser.call("POST", f"{ORGANISER}/contests/{race.contest_id}/map", form)


class Phones:
    """Each has its team's whole track in advance, and sends what has happened by now."""

    def __init__(self, client: Client, race: SimulatedRace, clock: Clock) -> None:
        self._client, self._clock = client, clock
        chance, ponds = random.Random(race.start), invented.ponds(race.spots)
        routes: dict[str, list[Step]] = {}
        for visit in race.visits:
            routes.setdefault(visit.user_team_id, [(race.start, 0j)]).append((visit.dt, visit.spot.point))
        tracked = (each for number, each in enumerate(routes, 1) if number % ONE_UNTRACKED_IN)
        self._unsent = {each: list(wandering.track(chance, routes[each], ponds)) for each in tracked}

    async def send(self) -> None:
        for user_team_id, steps in self._unsent.items():
            while count := min(MAX_FIXES_IN_A_BATCH, bisect_right(steps, self._clock.now(), key=itemgetter(0))):
                body = {"positions": wandering.as_positions(steps[:count])}
                await self._client.call("POST", f"/api/v1/userteams/{user_team_id}/positions", body)
                del steps[:count]

    async def keep_sending(self) -> None:
        await self.send()
        while any(self._unsent.values()):
            await self._clock.sleep(SEND_SECONDS)
            await self.send()


async def show_positions(organiser: Client, race: SimulatedRace) -> None:
    await organiser.call("PATCH", f"{ORGANISER}/contests/{race.contest_id}/settings", {"trackingDelay": DELAY_SECONDS})
