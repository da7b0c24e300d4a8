"""The demo's challenges: one that follows the races, and one in which a club reports its own kilometres."""

import random
import secrets
from typing import Any

import aiohttp

from nutikas_live.core.validation import iso
from nutikas_live.demo.client import Client
from nutikas_live.demo.stage import Stage

API = "/api/challenges/v1"
DAY = 86400
# Each tier's name, threshold and colour.
HUNT_TIERS = [("Bronze", 5, "#b8733a"), ("Silver", 15, "#8a94a0"), ("Gold", 30, "#e0a400")]
KM_TIERS = [("Trail", 100, "#3f9b56"), ("Bog", 250, "#2f7fb8"), ("Wilderness", 500, "#a1198f")]
HUNTERS = ["Kadri", "Tõnu", "Liis", "Märt", "Oskar", "Piret", "Ülo", "Sofia"]


def _medal(threshold: int, colour: str) -> bytes:
    return f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96">
<path d="M24 2h48L60 34H36z" fill="#ff7a1a"/><path d="M42 2h12l-2 32h-8z" fill="#fff"/>
<circle cx="48" cy="60" r="34" fill="{colour}"/>
<circle cx="48" cy="60" r="27" fill="none" stroke="#fff" stroke-width="2"/>
<text x="48" y="69" font-family="sans-serif" font-size="24" font-weight="800"
 text-anchor="middle" fill="#fff">{threshold}</text>
</svg>""".encode()


async def _create(
    stage: Stage, about: dict[str, str], configuration: dict[str, Any], tiers: list[tuple[str, int, str]]
) -> str:
    now = int(stage.clock.now()) // DAY * DAY
    configuration |= {
        "tiers": [{"id": name.lower(), "name": name, "threshold": threshold} for name, threshold, _ in tiers],
        "qualificationCriteria": {"dateRange": {"start": iso(now - 30 * DAY), "end": iso(now + 60 * DAY)}},
    }
    body = {"author": "Demo Orienteering Club", "category": "club", "configuration": configuration, **about}
    challenge_id: str = (await stage.organiser.call("POST", f"{API}/admin/challenges", body))["data"]["id"]
    for name, threshold, colour in tiers:
        form = aiohttp.FormData({"name": name, "tierId": name.lower()})
        form.add_field("image", _medal(threshold, colour), filename="badge.svg")
        await stage.organiser.call("POST", f"{API}/admin/challenges/{challenge_id}/badges", form)
    return challenge_id


async def _kilometres(stage: Stage) -> None:
    about = {"name": "500 km in the forest", "type": "cumulative"}
    about["description"] = "Every kilometre off the road counts. Report your total as it grows."
    challenge_id = await _create(stage, about, {"goals": {"targetValue": 500, "unit": "km"}}, KM_TIERS)
    chance, session = random.Random(500), stage.organiser.session
    for name in HUNTERS:
        async with session.post(f"{API}/challenges/{challenge_id}/join", json={"callsign": name}) as joined:
            headers = {"Authorization": f"Bearer {(await joined.json())['data']['deviceToken']}"}
        report = {"currentValue": chance.randint(40, 420)}
        await session.post(
            f"{API}/challenges/{challenge_id}/progress", json=report, headers=headers, raise_for_status=True
        )


async def _hunt(stage: Stage) -> str:
    about = {"name": "Checkpoint hunt", "type": "collection"}
    about["description"] = (
        "Find every checkpoint from 30 to 79 this season. Your team's scans in the club's races count."
    )
    races = (stage.past.contest_id, stage.live.contest_id)
    goals = {"items": [{"id": str(code), "name": str(code)} for code in range(30, 80)]}
    challenge_id = await _create(stage, about, {"goals": goals, "sourceContests": races}, HUNT_TIERS)
    entries = await stage.phones.call("GET", "/api/v1/userteams")
    racing = [entry for entry in entries if entry["contestId"] == stage.live.contest_id]
    for number, (name, entry) in enumerate(zip(HUNTERS, racing[:: len(racing) // len(HUNTERS)], strict=False)):
        hunter = Client(stage.organiser.session, f"hunter{number}@example.org", secrets.token_urlsafe(16))
        await hunter.register(name, "Demo")
        team = await stage.phones.call("GET", f"/api/v1/userteams/{entry['id']}")
        await hunter.call("POST", "/api/v1/userteams/join", {"code": team["joinCode"]})
        await hunter.call("POST", f"{API}/challenges/{challenge_id}/join", {"callsign": name})
    await stage.runner.call("POST", f"{API}/challenges/{challenge_id}/join", {"callsign": "Demo Runner"})
    return challenge_id


async def prepare(stage: Stage) -> dict[str, str]:
    """Returns the links to print: a label, and a path."""
    await _kilometres(stage)
    return {"Season challenge": f"/challenges/{await _hunt(stage)}"}
