"""A spectator's program, written from docs/live.md."""

import asyncio

from tests.support.site import PATIENCE


def unranked(teams):
    return {team["id"]: {key: team[key] for key in team if key not in ("rank", "categories")} for team in teams}


class Watcher:
    def __init__(self, contest):
        self.contest = contest
        self.seq = None
        self.teams = {}
        self.markings = set()
        self.frames = []

    async def connect(self, site=None):
        """Resumes, if it has been connected before. Returns the first frame."""
        query = "" if self.seq is None else f"?since={self.seq}"
        self.listener = await (site or self.contest.site).nobody.listen(f"/ws/contests/{self.contest.id}{query}")
        return self.take(await self.listener.frame())

    def take(self, frame):
        if frame["type"] == "ping":
            return frame
        assert self.seq is None or frame["seq"] >= self.seq
        ids = [marking["id"] for marking in frame["data"]["markings"]]
        if frame["type"] == "snapshot":
            self.teams = {}
        else:
            assert self.markings.isdisjoint(ids), "a marking came in an update for the second time"
        for team in frame["data"]["teams"]:
            self.teams[team["id"]] = self.teams.get(team["id"], {}) | team
        self.seq = frame["seq"]
        self.markings.update(ids)
        self.frames.append(frame)
        return frame

    async def follow(self):
        """Until the socket ends, however it does."""
        async for message in self.listener.socket:
            if isinstance(message.data, str):
                self.take(message.json())

    async def until_equal_to_rest(self, marking_ids=()):
        expected = unranked((await self.contest.results())["teams"])
        async with asyncio.timeout(PATIENCE):
            while unranked(self.teams.values()) != expected or not self.markings >= set(marking_ids):
                self.take(await self.listener.frame())
