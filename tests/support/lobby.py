"""A lobby set up through the API, and its participants."""

import re

from tests.support.site import Person, Visitor

BASE = "/api/lobbies"


class Guest(Person):
    def __init__(self, site, code, joined):
        super().__init__(site)
        self.code, self.id, self.token = code, joined["participant_id"], joined["participant_token"]

    @property
    def headers(self):
        return {"X-Participant-Token": self.token}

    async def me(self, **options):
        return await self.get(f"{BASE}/participant/me", **options)

    async def ready(self, is_ready=True, **options):
        return await self.post(f"{BASE}/participant/ready", {"is_ready": is_ready}, **options)

    async def say(self, content, **options):
        return await self.post(f"{BASE}/participant/message", {"content": content}, **options)

    async def leave(self, **options):
        return await self.post(f"{BASE}/participant/leave", **options)

    async def events(self, code=None):
        return await self.site.nobody.listen(f"{BASE}/ws/participant/{code or self.code}?token={self.token}")


class Lobby:
    @classmethod
    async def create(cls, instructor, **terms):
        self = cls()
        self.instructor, self.site = instructor, instructor.site
        self.created = await instructor.post(f"{BASE}/sessions", terms or None, expect=201)
        self.id, self.code = self.created["session_id"], self.created["team_id"]
        self.path, self.page = f"{BASE}/sessions/{self.id}", f"/lobbies/{self.id}"
        return self

    async def knock(self, name, expect=200):
        body = {"team_id": self.code, "display_name": name}
        return await self.site.nobody.post(f"{BASE}/join", body, expect=expect)

    async def join(self, name="Alice"):
        return Guest(self.site, self.code, await self.knock(name))

    async def visitor(self, name):
        """Joins through the page, in a browser without scripts."""
        visitor = Visitor(self.site)
        reply = await visitor.submit("/join", {"team_id": self.code, "display_name": name})
        assert reply.headers["Location"] == f"/lobby/{self.code}"
        return visitor

    async def ask_back(self, name, visitor=None):
        """Another browser asks for the place. Returns it, and the number that it shows."""
        visitor = visitor or Visitor(self.site)
        reply = await visitor.submit("/join", {"team_id": self.code, "display_name": name, "back": "on"})
        shown = re.search(r'id="claim-number".*?>(\d+)&nbsp;(\d+)', await visitor.get(reply.headers["Location"]))
        return visitor, shown[1] + shown[2]

    async def start_with(self, *names):
        guests = [await self.join(name) for name in names]
        for guest in guests:
            await guest.ready()
        await self.start()
        return guests

    async def start(self, **options):
        return await self.instructor.post(f"{self.path}/start", **options)

    async def end(self, **options):
        return await self.instructor.post(f"{self.path}/end", **options)

    async def detail(self):
        return await self.instructor.get(self.path)

    async def participants(self, which="participants"):
        return (await self.instructor.get(f"{self.path}/{which}"))["participants"]

    async def events(self):
        return await self.instructor.listen(f"{BASE}/ws/instructor/{self.id}")
