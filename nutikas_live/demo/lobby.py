"""The demo's lobby: tied to the live race, with a few pupils who are ready and room for the visitor."""

from nutikas_live.demo.race import ORGANISER
from nutikas_live.demo.stage import Stage
from nutikas_live.lobbies.access import TOKEN_HEADER
from nutikas_live.lobbies.api import BASE

PUPILS = ("Liis", "Karl", "Mia")


async def prepare(stage: Stage) -> dict[str, str]:
    """Returns the links to print: a label, and a path."""
    organiser = stage.organiser
    classes = await organiser.call("GET", f"{ORGANISER}/contests/{stage.live.contest_id}/contest-classes")
    sprint = min(classes, key=lambda each: each["duration"])
    terms = {"max_participants": 30, "duration_seconds": sprint["duration"], "contest_class_id": sprint["id"]}
    lobby = await organiser.call("POST", f"{BASE}/sessions", terms)
    for name in PUPILS:
        joined = await organiser.call("POST", f"{BASE}/join", {"team_id": lobby["team_id"], "display_name": name})
        headers = {TOKEN_HEADER: joined["participant_token"]}
        async with organiser.session.post(
            f"{BASE}/participant/ready", json={"is_ready": True}, headers=headers
        ) as reply:
            reply.raise_for_status()
    return {"Join a lobby": f"/join?code={lobby['team_id']}", "Run that lobby": f"/lobbies/{lobby['session_id']}"}
