"""A challenge set up through the API, and its participants."""

import io

import aiohttp
from PIL import Image

from nutikas_live.challenges.tasks import FOLLOWER
from tests.support.site import Person

API = "/api/challenges/v1"
ADMIN = f"{API}/admin"
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="4" fill="teal"/></svg>'
GOALS = {"items": [{"id": name, "name": f"Goal {name}", "points": 10 * n} for n, name in enumerate("ABCD", 1)]}
TIERS = [{"id": "half", "name": "Half", "threshold": 2}, {"id": "all", "name": "All", "threshold": 4}]

CODES = {"items": [{"id": code} for code in ("31", "42", "53")]}
BY_POINTS = {"scoring": {"method": "points"}}
FORM = {"name": "Club hunt", "category": "club", "kind": "collection", "method": "count", "isActive": "on"}
FORM |= {"historical": "on", "goals": "", "tiers": "", "start": "", "end": "", "targetValue": ""}


def png():
    file = io.BytesIO()
    Image.new("RGB", (4, 4), "orange").save(file, "PNG")
    return file.getvalue()


def bearer(site, token):
    return Person(site, tokens={"jwt": token, "refreshToken": None})


def between(start=None, end=None):
    return {"qualificationCriteria": {"dateRange": {"start": start, "end": end}}}


def badge_form(image, **fields):
    form = aiohttp.FormData({"name": "Medal", **fields})
    form.add_field("image", image, filename="badge.png", content_type="image/png")
    return form


async def refusal(person, method, path, body=None, **options):
    """The status and code of an error, once its envelope and headers have been checked."""
    reply = await person.request(method, path, body, **options)
    assert reply.status >= 400
    error = (await reply.json())["error"]
    assert set(error) == {"code", "message", "details"}
    assert error["message"]
    assert {"X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset"} <= set(reply.headers)
    return reply.status, error["code"]


async def save_form(visitor, path, *races, **fields):
    """Posts the editor's form, with those races ticked."""
    values = [*(FORM | fields).items(), *(("source", race.id) for race in races)]
    return await visitor.request("POST", path, data=[("csrf", await visitor.form_token()), *values])


class Challenge:
    @classmethod
    async def from_form(cls, admin, visitor, home, *races, **fields):
        reply = await save_form(visitor, f"{home}/new", *races, **fields)
        assert reply.status == 303, await reply.text()
        return cls(admin, reply.headers["Location"].rpartition("/")[2])

    @classmethod
    async def create(cls, admin, kind="collection", about=None, **configuration):
        body = {"name": "Summer hunt", "description": "Find them all", "category": "club", "type": kind}
        body |= {"configuration": {"goals": GOALS, "tiers": TIERS} | configuration, **(about or {})}
        return cls(admin, (await admin.post(f"{ADMIN}/challenges", body, expect=201))["data"]["id"])

    def __init__(self, admin, challenge_id):
        self.admin, self.site, self.id = admin, admin.site, challenge_id
        self.path, self.admin_path = f"{API}/challenges/{self.id}", f"{ADMIN}/challenges/{self.id}"
        self.page = f"/challenges/{self.id}"

    async def get(self, path="", person=None):
        return (await (person or self.site.nobody).get(self.path + path))["data"]

    async def edit(self, **configuration):
        body = await self.get()
        body["configuration"] |= configuration
        return (await self.admin.put(self.admin_path, body))["data"]

    async def give_to(self, organisation_id):
        sql = "UPDATE challenges SET organisation_id = ? WHERE id = ?"
        await self.site.db.write(lambda tx: tx.run(sql, organisation_id, self.id))

    async def join(self, callsign, *goals, person=None, **fields):
        """Returns a person who holds the device token."""
        reply = await (person or self.site.nobody).post(
            f"{self.path}/join", {"callsign": callsign, **fields}, expect=201
        )
        device = bearer(self.site, reply["data"]["deviceToken"])
        if goals:
            await self.report(device, *goals)
        return device

    async def refuses(self, callsign, **fields):
        return await refusal(self.site.nobody, "POST", f"{self.path}/join", {"callsign": callsign, **fields})

    async def report(self, device, *goals, **fields):
        return (await device.post(f"{self.path}/progress", {"completedGoals": goals, **fields}))["data"]

    async def board(self, query=""):
        return [(row["callsign"], row["score"]) for row in (await self.get(f"/leaderboard{query}"))["leaderboard"]]

    async def caught_up(self):
        """The board, once it has followed the races."""
        await self.site.app[FOLLOWER].catch_up()
        return await self.board()

    async def goals(self):
        await self.caught_up()
        items = (await self.get())["configuration"]["goals"].get("items", [])
        return [(goal.get("name", goal["id"]), goal.get("points")) for goal in items]

    async def badge(self, image=SVG, **fields):
        return (await self.admin.post(f"{self.admin_path}/badges", data=badge_form(image, **fields), expect=201))[
            "data"
        ]["id"]

    async def invite(self, **fields):
        return (await self.admin.post(f"{self.admin_path}/invites", fields, expect=201))["data"]

    async def end(self):
        return (await self.admin.post(f"{self.admin_path}/end"))["data"]

    async def all_that_is_public(self):
        paths = [self.page, f"{self.page}?offset=1", "/challenges", f"{API}/challenges", self.path]
        paths += [f"{self.path}/leaderboard", f"{self.path}/snapshot"]
        texts = [await (await self.site.nobody.request("GET", path)).text() for path in paths]
        return "".join(texts) + str(await (await self.listen()).news())

    async def listen(self, query=""):
        return await self.site.nobody.listen(f"/ws/challenges/{self.id}{query}")
