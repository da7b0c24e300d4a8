"""Tournaments and pools set up through the API."""

import itertools
from dataclasses import dataclass

from tests.support.clock import at
from tests.support.site import Person

API = "/api/predictions"
STRONG = "SecurePass123!"
HOUR = 3600

_numbers = itertools.count(1)


def ms(seconds):
    """The time that many seconds after a test begins, as this API writes it."""
    return at(seconds).replace("Z", ".000Z")


def cup():
    """Three matches, which kick off one, two and three hours after the test begins."""
    teams = [{"id": name[:3].lower(), "name": name, "code": name[:3].upper()} for name in ("Elks", "Cranes", "Otters")]
    matches = [
        {"id": f"m{n}", "phaseId": "league", "kickoffUtc": at(n * HOUR), "homeTeamId": a["id"], "awayTeamId": b["id"]}
        for n, (a, b) in enumerate(itertools.combinations(teams, 2), 1)
    ]
    matches[0] |= {"matchNumber": 1, "roundLabel": "Round 1", "venue": "Town hall"}
    phases = [{"id": "league", "name": "League", "config": {"legs": 1}}]
    return {"meta": {"sport": "floorball"}, "teams": teams, "phases": phases, "matches": matches, "note": None}


async def player(site, name="Mari Mets"):
    """Registers through this API. The person's `id` is their user's."""
    email = f"player{next(_numbers)}@example.org"
    body = {"email": email, "displayName": name, "password": STRONG}
    session = await site.nobody.post(f"{API}/auth/register", body, expect=201)
    person = Person(site, email, {"jwt": session["token"], "refreshToken": None})
    person.id = session["user"]["id"]
    return person


async def template(admin):
    """Returns the new template's path."""
    created = await admin.post(f"{API}/admin/templates", {"key": f"cup_{next(_numbers)}", "name": "Cup"})
    return f"{API}/admin/templates/{created['id']}"


async def instance(admin, data=None, steps=("activate",)):
    """Returns the id of an instance that has taken these steps."""
    path = await template(admin)
    version = await admin.post(f"{path}/versions", {"dataJson": data or cup()})
    await admin.post(f"{path}/versions/{version['id']}/publish")
    created = await admin.post(f"{path}/instances", {"templateVersionId": version["id"], "name": "Winter Cup"})
    await move(admin, created["id"], *steps)
    return created["id"]


async def move(admin, instance_id, *steps):
    for step in steps:
        await admin.post(f"{API}/admin/instances/{instance_id}/{step}")


async def events(admin):
    """The audit trail, oldest first."""
    return (await admin.get(f"{API}/admin/audit?limit=100"))["data"][::-1]


def refusal(code, message):
    return {"error": code, "message": message}


@dataclass
class Pool:
    id: str
    host: Person
    code: str
    instance_id: str

    @classmethod
    async def create(cls, host, instance_id, **fields):
        created = await host.post(f"{API}/pools", {"tournamentInstanceId": instance_id, "name": "Sofa", **fields})
        return cls(created["pool"]["id"], host, created["firstInviteCode"], instance_id)

    @property
    def path(self):
        return f"{API}/pools/{self.id}"

    @property
    def socket(self):
        return f"/ws/pools/{self.id}"

    async def join(self, person, code=None, **options):
        return await person.post(f"{API}/pools/join", {"code": code or self.code}, **options)

    async def member(self, name="Jüri Järv"):
        person = await player(self.host.site, name)
        await self.join(person)
        return person

    async def pick(self, person, match_id, choice, **options):
        """`choice` is an outcome, or a pair of scores."""
        if isinstance(choice, str):
            pick = {"type": "OUTCOME", "outcome": choice}
        else:
            pick = {"type": "SCORE", "homeGoals": choice[0], "awayGoals": choice[1]}
        return await person.put(f"{self.path}/picks/{match_id}", {"pick": pick}, **options)

    async def publish(self, match_id, home, away, reason=None, **options):
        body = {"homeGoals": home, "awayGoals": away, "reason": reason}
        return await self.host.put(f"{self.path}/results/{match_id}", body, **options)

    async def history(self, match_id):
        versions = await self.host.get(f"{self.path}/results/{match_id}/versions")
        return [(each["homeGoals"], each["awayGoals"], each["reason"]) for each in versions]

    async def points(self):
        return points(await self.host.get(f"{self.path}/leaderboard"))


def points(leaderboard):
    return [(row["displayName"], row["totalPoints"]) for row in leaderboard["rows"]]
