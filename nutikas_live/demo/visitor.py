"""A team for the visitor in the simulated race: a few scans behind the leader, and just behind another team."""

import random

from nutikas_live.core.validation import iso, local
from nutikas_live.demo import invented
from nutikas_live.demo.client import Client
from nutikas_live.demo.invented import Spot
from nutikas_live.demo.race import ORGANISER, ZONE, SimulatedRace

PEOPLE = "Kadri", "Oskar"
POINTS_TO_TAP = range(6, 12)
POINTS_BEHIND = 15
METRES_A_SECOND = 4
LAST_VISIT_SECONDS_AGO = 120


def spots_to_tap(race: SimulatedRace) -> list[Spot]:
    return [next(spot for spot in race.spots if spot.score == points) for points in POINTS_TO_TAP]


def _route_worth(race: SimulatedRace, points: int) -> list[tuple[int, Spot]]:
    """Visits and their seconds from the start. They add up to `points`, or to as nearly that as they can."""
    left_out = {*spots_to_tap(race), *invented.far_corner(race.spots)}
    left, route = [spot for spot in race.spots if spot.score and spot not in left_out], [(0, race.spots[0])]
    while fitting := [spot for spot in left if spot.score <= points]:
        seconds, here = route[-1]
        chosen = max(fitting, key=lambda spot: spot.score / here.metres_to(spot))
        route.append((seconds + int(here.metres_to(chosen) / METRES_A_SECOND), chosen))
        left.remove(chosen)
        points -= chosen.score
    return route


async def enter(organiser: Client, race: SimulatedRace, name: str, now: int) -> dict[str, str]:
    """As the race office would: it enters the team, and types in its race so far as a paper record."""
    class_id = race.class_ids[0]
    results = await organiser.call("GET", f"/api/v1/contests/{race.contest_id}/results")
    scores = [team["finalScore"] for team in results["teams"] if team["contestClassId"] == class_id]
    to_pass = max((score for score in scores if score <= max(scores) - POINTS_BEHIND), default=min(scores))
    entry = {"name": name, "memberNames": "; ".join(PEOPLE), "contestClassId": class_id}
    team = await organiser.call("POST", f"{ORGANISER}/contests/{race.contest_id}/teams", entry)
    people = invented.people(random.Random(name), local(now, ZONE).year, PEOPLE)
    await organiser.call("PUT", f"{ORGANISER}/teams/{team['id']}/people", {"people": people})
    route = _route_worth(race, to_pass - 1)
    start = now - route[-1][0] - LAST_VISIT_SECONDS_AGO
    card = [{"cpCode": spot.code, "dt": iso(start + seconds)} for seconds, spot in route]
    await organiser.call("POST", f"{ORGANISER}/teams/{team['id']}/card", {"scans": card})
    return {"id": team["id"], "classId": class_id, "joinCode": team["joinCode"]}
