"""Sets a contest up and races it, as an organiser and sixty phones would."""

import asyncio
import logging
import random
from dataclasses import dataclass

import aiohttp

from nutikas_live.core.clock import Clock
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso, local
from nutikas_live.demo import invented
from nutikas_live.demo.client import Client
from nutikas_live.demo.invented import Spot
from nutikas_live.rogaine.model.contests import Kind

log = logging.getLogger(__name__)

ORGANISER = "/api/v1/organiser"
# Each class's name and duration.
CLASSES = [("Open 90 min", 5400), ("Club 60 min", 3600), ("Sprint 30 min", 1800)]
LATE_STEPS = [{"after": 60 * minutes, "unit": 60, "points": points} for minutes, points in ((0, 2), (2, 5), (5, 10))]
HEAD_START = 24 * 60
ZONE = "Europe/Tallinn"
WINDOW = 2 * 3600


@dataclass(frozen=True, slots=True)
class Visit:
    dt: int
    team_id: str
    user_team_id: str
    spot: Spot


class SimulatedRace:
    def __init__(self, name: str, organiser: Client, phones: Client, clock: Clock, chance: random.Random) -> None:
        self.name = name
        self.contest_id = ""
        self.class_ids: list[str] = []
        self.spots: list[Spot] = []
        self.start = 0
        self.visits: list[Visit] = []
        self._organiser = organiser
        self._phones = phones
        self._clock = clock
        self._chance = chance
        self._contest: dict[str, object] = {}
        self._checkpoint_ids: dict[Spot, str] = {}
        self._to_come: list[Visit] = []

    def again(self, name: str) -> "SimulatedRace":
        return SimulatedRace(name, self._organiser, self._phones, self._clock, self._chance)

    async def hold_last_week(self) -> None:
        start = int(self._clock.now()) // 3600 * 3600 - 7 * 86400
        await self._catch_up(await self._set_up(start, team_count=24))
        await self._close(start + WINDOW)

    async def get_under_way(self) -> None:
        now = int(self._clock.now())
        visits = await self._set_up(now // 60 * 60 - HEAD_START, team_count=60)
        self._to_come = [visit for visit in visits if visit.dt > now]
        await self._catch_up([visit for visit in visits if visit.dt <= now])

    async def play(self) -> None:
        """Sends each remaining scan at its time, and closes the contest after the last."""
        last = self._clock.now()
        for visit in self._to_come:
            # While the field is out, no second passes without a scan, even if one has to come a little early.
            gap = 1.0 if visit.dt - last < 20 else visit.dt - last
            await self._clock.sleep(max(0.0, min(visit.dt - self._clock.now(), gap)))
            last = self._clock.now()
            scan = {"checkPointId": visit.spot.cpid, "userTeamId": visit.user_team_id, **self._gps(visit.spot)}
            try:
                await self._phones.call("POST", "/api/v1/markings", scan)
            except aiohttp.ClientResponseError as error:
                log.warning("A simulated scan was refused with %s", error.status)
        await self._close(int(self._clock.now()))

    async def _set_up(self, start: int, team_count: int) -> list[Visit]:
        """Returns every visit of the race, in order."""
        call = self._organiser.call
        self._contest = {
            "name": self.name,
            "visibleFrom": iso(start - 30 * 86400),
            "openFrom": iso(start),
            "openTo": iso(max(start + WINDOW, int(self._clock.now()) + 600)),
            "organisationId": (await call("GET", f"{ORGANISER}/organisations"))[0]["id"],
        }
        self.contest_id = (await call("POST", f"{ORGANISER}/contests", self._contest))["id"]
        base = f"{ORGANISER}/contests/{self.contest_id}"
        await call("PATCH", f"{base}/settings", {"timeZone": ZONE})
        spots = self.spots = invented.course(self._chance)
        for spot in spots:
            body = {"cpid": spot.cpid, "cpCode": spot.code, "checkPointType": spot.kind, "score": spot.score}
            self._checkpoint_ids[spot] = (await call("POST", f"{base}/check-points", body | spot.position()))["id"]
        entries, year = invented.team_names(self._chance, team_count), local(start, ZONE).year
        visits = []
        corner = {"name": "Far corner", "codes": [spot.code for spot in invented.far_corner(spots)], "points": 25}
        rules = {"lateSteps": LATE_STEPS, "sets": [corner]}
        for order, (name, duration) in enumerate(CLASSES):
            details = {"name": name, "orderNr": order, "duration": duration, "maxDuration": duration + 900}
            class_id = (await call("POST", f"{base}/contest-classes", details))["id"]
            self.class_ids.append(class_id)
            await call("PUT", f"{ORGANISER}/contest-classes/{class_id}/rules", rules)
            for team_name in entries[order :: len(CLASSES)]:
                entry = {
                    "teamName": team_name,
                    "people": invented.people(self._chance, year),
                    "contestClassId": class_id,
                }
                team = await self._phones.call("POST", f"/api/v1/contests/{self.contest_id}/teams", entry)
                route = invented.route(self._chance, spots, duration)
                visits += [Visit(start + seconds, team["teamId"], team["id"], spot) for seconds, spot in route]
            await call("POST", f"{ORGANISER}/contest-classes/{class_id}/start", {"dt": iso(start)})
        self.start, self.visits = start, sorted(visits, key=lambda visit: visit.dt)
        return self.visits

    async def _catch_up(self, visits: list[Visit]) -> None:
        """Uploads the past, as phones do when they find a signal. The finish desk enters the finishes."""
        queues: dict[str, list[dict[str, str]]] = {}
        # The last few go one by one, so that the ticker opens with the latest scans and not with one team's.
        for visit in visits[:-20]:
            if visit.spot.kind != Kind.FINISH:
                queues.setdefault(visit.user_team_id, []).append(self._queued(visit))
        await asyncio.gather(*(self._upload(user_team_id, scans) for user_team_id, scans in queues.items()))
        for visit in [visit for visit in visits[:-20] if visit.spot.kind == Kind.FINISH] + visits[-20:]:
            if visit.spot.kind == Kind.FINISH:
                finish = {"checkPointId": self._checkpoint_ids[visit.spot], "dt": iso(visit.dt)}
                await self._organiser.call("POST", f"{ORGANISER}/teams/{visit.team_id}/markings", finish)
            else:
                await self._upload(visit.user_team_id, [self._queued(visit)])

    def _queued(self, visit: Visit) -> dict[str, str]:
        return {"id": new_id(), "checkPointId": visit.spot.cpid, "dt": iso(visit.dt), **self._gps(visit.spot)}

    async def _upload(self, user_team_id: str, scans: list[dict[str, str]]) -> None:
        await self._phones.call("POST", "/api/v1/markings/batch", {"userTeamId": user_team_id, "scans": scans})

    def _gps(self, spot: Spot) -> dict[str, str]:
        return spot.position(stray=self._chance.gauss(0, 8))

    async def _close(self, at: int) -> None:
        await self._organiser.call(
            "PUT", f"{ORGANISER}/contests/{self.contest_id}", self._contest | {"openTo": iso(at)}
        )
