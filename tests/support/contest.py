"""A contest set up through the API, and its teams."""

from dataclasses import dataclass

from nutikas_live.core.ids import new_id
from tests.support.clock import at

ORGANISER = "/api/v1/organiser"
HOUR = 3600

# Code: type, points, latitude. A checkpoint's QR text is "QR-" and its code.
COURSE = {
    "S": (3, 0, "59.4000"),
    "F": (2, 0, "59.4000"),
    "31": (1, 10, "59.4010"),
    "42": (1, 20, "59.4020"),
    "53": (1, 30, "59.4500"),
    "W": (4, 5, "59.4005"),
}
CLASS = {"name": "Open", "orderNr": 1, "duration": HOUR, "maxDuration": 2 * HOUR}
CLASS |= {"overDurationUnit": 60, "overDurationPenalty": 1}


class Contest:
    """Opened an hour before the test begins, and closes five hours after."""

    @classmethod
    async def create(cls, organiser, course=COURSE, **fields):
        self = cls()
        self.organiser, self.site, self.checkpoints = organiser, organiser.site, {}
        [organisation] = await organiser.get(f"{ORGANISER}/organisations")
        times = {"visibleFrom": at(-24 * HOUR), "openFrom": at(-HOUR), "openTo": at(5 * HOUR)}
        self.fields = {"name": "Spring Rogaine", "organisationId": organisation["id"], **times, **fields}
        self.id = (await organiser.post(f"{ORGANISER}/contests", self.fields))["id"]
        self.path, self.public = f"{ORGANISER}/contests/{self.id}", f"/api/v1/contests/{self.id}"
        self.class_id = await self.add_class()
        for code, (kind, score, lat) in course.items():
            await self.add_checkpoint(code, checkPointType=kind, score=score, lat=lat, lon="24.7000")
        return self

    async def add_class(self, **fields):
        return (await self.organiser.post(f"{self.path}/contest-classes", CLASS | fields))["id"]

    async def add_checkpoint(self, code, **fields):
        body = {"cpid": f"QR-{code}", "cpCode": code, **fields}
        self.checkpoints[code] = await self.organiser.post(f"{self.path}/check-points", body)
        return self.checkpoints[code]

    async def edit(self, query="", **fields):
        self.fields |= fields
        return await self.organiser.put(self.path + query, self.fields)

    async def settings(self, **fields):
        return await self.organiser.patch(f"{self.path}/settings", fields)

    async def rules(self, class_id=None, expect=200, **rules):
        path = f"{ORGANISER}/contest-classes/{class_id or self.class_id}/rules"
        return await self.organiser.put(path, rules, expect=expect)

    async def team(self, name="Foxes", *codes, class_id=None, person=None):
        """Enters a team, and scans `codes` for it."""
        person = person or await self.site.user()
        entry = {"teamName": name, "teamMembers": "Mari; Jüri", "contestClassId": class_id or self.class_id}
        item = await person.post(f"{self.public}/teams", entry, expect=201)
        team = Team(self, person, item["teamId"], item["id"])
        for code in codes:
            assert (await team.scan(code))["statusOk"]
        return team

    async def results(self):
        return await self.site.nobody.get(f"{self.public}/results")

    async def markings(self):
        """Newest first."""
        return (await self.organiser.get(f"{self.path}/markings?pageSize=100"))["items"]

    async def held(self):
        return await self.organiser.get(f"{self.path}/held-scans")

    async def spectator(self, query=""):
        return await self.site.nobody.listen(f"/ws/contests/{self.id}{query}")

    async def feed(self, query=""):
        return await self.organiser.listen(f"/ws/organiser/contests/{self.id}{query}")


def queued(code, seconds, **fields):
    """A scan for a batch."""
    return {"id": new_id(), "checkPointId": f"QR-{code}", "dt": at(seconds), **fields}


@dataclass
class Team:
    contest: Contest
    person: object
    id: str
    user_team_id: str

    @property
    def path(self):
        return f"{ORGANISER}/teams/{self.id}"

    async def scan(self, code, seconds=None, **fields):
        body = {"userTeamId": self.user_team_id, "checkPointId": f"QR-{code}"}
        body["dt"] = None if seconds is None else at(seconds)
        return await self.person.post("/api/v1/markings", body | fields)

    async def batch(self, *scans, **fields):
        body = {"userTeamId": self.user_team_id, "scans": scans, **fields}
        return await self.person.post("/api/v1/markings/batch", body)

    async def activation(self):
        return await self.person.get(f"/api/v1/userteams/{self.user_team_id}")

    async def details(self):
        return await self.contest.organiser.get(self.path)

    async def totals(self):
        details = await self.details()
        return details["score"], details["bonus"], details["penalty"], details["finalScore"]

    async def run(self, *codes, start=0, finish=None):
        """One batch: the start, then a checkpoint every five minutes, and the finish if it has a time."""
        visits = [queued(code, start + 300 * place) for place, code in enumerate(("S", *codes))]
        await self.batch(*visits, *([] if finish is None else [queued("F", finish)]))
        return self

    async def visit_often(self, count):
        """One checkpoint, a second apart."""
        visits = [queued("31", second) for second in range(1, count + 1)]
        for first in range(0, count, 300):
            await self.batch(*visits[first : first + 300])

    async def markings(self):
        """By time."""
        page = await self.contest.organiser.get(f"{self.contest.path}/markings?pageSize=100&teamId={self.id}")
        return sorted(page["items"], key=lambda marking: marking["dt"])

    async def explanation(self):
        return await self.contest.organiser.get(f"{self.path}/explanation")

    async def edit(self, query="", **fields):
        return await self.contest.organiser.put(self.path + query, await self.details() | fields)

    async def mate(self, person=None):
        """The same team on another person's phone."""
        person = person or await self.contest.site.user("Jüri", "Järv")
        item = await person.post("/api/v1/userteams/join", {"code": (await self.activation())["joinCode"]})
        return Team(self.contest, person, self.id, item["id"])
