"""The demo's pools: one on a club cup with some results in, and one on duels that the live race will decide."""

import asyncio
import random
import secrets
from itertools import combinations
from typing import Any

from nutikas_live.core.validation import iso
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import ORGANISER
from nutikas_live.demo.stage import Stage

API = "/api/predictions"
CLUBS = ["Aegviidu Elks", "Kõrvemaa Cranes", "Nelijärve Otters", "Jäneda Lynxes"]
PLAYERS = ["Compass", "Contour", "Boulder", "Marsh"]
PLAYED = 3
DUELS = 6


async def prepare(stage: Stage) -> dict[str, str]:
    """Returns the links to print: a label, and a path."""
    chance = random.Random(9)
    others = [Client(stage.runner.session, f"{name.lower()}@example.org", secrets.token_urlsafe()) for name in PLAYERS]
    await asyncio.gather(*(player.register("Simulated", name) for player, name in zip(others, PLAYERS, strict=True)))
    players = [stage.runner, *others]
    await _race_pool(stage, players, chance)
    return {"Prediction pool": f"/pools/{await _cup_pool(stage, players, chance)}"}


async def _gather(host: Client, players: list[Client], instance_id: str, name: str) -> str:
    settings = {"name": name, "timeZone": "Europe/Tallinn", "deadlineMinutesBeforeKickoff": 0}
    created = await host.call("POST", f"{API}/pools", {"tournamentInstanceId": instance_id, **settings})
    for player in players:
        await player.call("POST", f"{API}/pools/join", {"code": created["firstInviteCode"]})
    return str(created["pool"]["id"])


def _cup(now: int) -> dict[str, Any]:
    """Picks cannot be made late, so the matches that get results kick off a minute from now."""
    delays = [60] * PLAYED + [45 * 60, 5 * 3600, 50 * 3600]
    return {
        "teams": [{"id": name, "name": name} for name in CLUBS],
        "phases": [{"id": "league", "name": "League"}],
        "matches": [
            {"id": f"m{n}", "phaseId": "league", "kickoffUtc": iso(now + delay), "homeTeamId": home, "awayTeamId": away}
            for n, (delay, (home, away)) in enumerate(zip(delays, combinations(CLUBS, 2), strict=True), 1)
        ],
    }


async def _cup_pool(stage: Stage, players: list[Client], chance: random.Random) -> str:
    call, name = stage.organiser.call, "Winter Floorball Cup"
    template = await call("POST", f"{API}/admin/templates", {"key": "winter_cup", "name": name})
    base = f"{API}/admin/templates/{template['id']}"
    version = await call("POST", f"{base}/versions", {"dataJson": _cup(int(stage.clock.now()))})
    await call("POST", f"{base}/versions/{version['id']}/publish")
    instance = await call("POST", f"{base}/instances", {"templateVersionId": version["id"], "name": name})
    await call("POST", f"{API}/admin/instances/{instance['id']}/activate")
    pool_id = await _gather(stage.organiser, players, instance["id"], "Clubhouse Sofa")

    def score() -> dict[str, int]:
        return {"homeGoals": chance.randint(1, 3), "awayGoals": chance.randint(0, 2)}

    for number in range(1, PLAYED + 1):
        for player in (stage.organiser, *players):
            await player.call("PUT", f"{API}/pools/{pool_id}/picks/m{number}", {"pick": {"type": "SCORE", **score()}})
        await call("PUT", f"{API}/pools/{pool_id}/results/m{number}", score())
    correction = {"homeGoals": 2, "awayGoals": 1, "reason": "The last goal came after the whistle."}
    await call("PUT", f"{API}/pools/{pool_id}/results/m1", correction)
    return pool_id


async def _race_pool(stage: Stage, players: list[Client], chance: random.Random) -> None:
    """The race is already on, so its opening is put off while the picks are made, and then put back."""
    call, contest_id = stage.organiser.call, stage.live.contest_id
    path = f"{ORGANISER}/contests/{contest_id}"
    contest = await call("GET", path)
    await call("PUT", path, contest | {"openFrom": iso(int(stage.clock.now()) + 300)})
    teams = (await call("GET", f"/api/v1/contests/{contest_id}/results"))["teams"][: 2 * DUELS]
    duels = [{"homeTeamId": a["id"], "awayTeamId": b["id"]} for a, b in zip(teams[::2], teams[1::2], strict=True)]
    instance = await call("POST", f"{API}/contests/{contest_id}/duels", {"duels": duels})
    pool_id = await _gather(stage.organiser, players, instance["id"], "Finish Line Pundits")
    for match in instance["dataJson"]["matches"]:
        for player in (stage.organiser, *players):
            pick = {"type": "OUTCOME", "outcome": chance.choice(["HOME", "AWAY"])}
            await player.call("PUT", f"{API}/pools/{pool_id}/picks/{match['id']}", {"pick": pick})
    await call("PUT", path, contest)
