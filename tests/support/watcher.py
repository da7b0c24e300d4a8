"""A spectator's program, written from docs/live.md."""

import asyncio
import json
import socket

from tests.support.site import PATIENCE

HEADER = ("contest", "classes", "timeZone", "frozenAt")


def marking_times(frame):
    return [marking["dt"] for marking in frame["data"]["markings"]]


def categories(teams):
    return {key: [each["name"] for each in team["categories"]] for key, team in teams.items()}


def unranked(teams):
    return {team["id"]: {key: team[key] for key in team if key not in ("rank", "categories")} for team in teams}


class Watcher:
    def __init__(self, contest, wishes="", private=False):
        self.contest = contest
        self._wishes, self._private = wishes, private
        self.header, self.recent = {}, []
        self.seq = None
        self.teams = {}
        self.markings = set()
        self.frames = []

    async def connect(self, site=None):
        """Resumes, if it has been connected before. Returns the first frame."""
        query = f"?{self._wishes}" + ("" if self.seq is None else f"&since={self.seq}")
        public = (site or self.contest.site).nobody.listen
        self.listener = await (
            self.contest.feed(query) if self._private else public(f"/ws/contests/{self.contest.id}{query}")
        )
        return self.take(await self.listener.frame())

    def take(self, frame):
        if frame["type"] == "ping":
            return frame
        assert self.seq is None or frame["seq"] >= self.seq
        ids = [marking["id"] for marking in frame["data"]["markings"]]
        if frame["type"] == "snapshot":
            self.teams, self.recent = {}, []
        else:
            assert self.markings.isdisjoint(ids), "a marking came in an update for the second time"
        for team in frame["data"]["teams"]:
            self.teams[team["id"]] = self.teams.get(team["id"], {}) | team
        self._take_the_rest(frame["data"])
        self.seq = frame["seq"]
        self.markings.update(ids)
        self.frames.append(frame)
        return frame

    def _take_the_rest(self, data):
        self.header |= {key: data[key] for key in HEADER if key in data}
        podiums = {each["id"]: each for each in data.get("podiums", ())}
        self.header["classes"] = [each | podiums.get(each["id"], {}) for each in self.header["classes"]]
        for team_id in data.get("removedTeams", ()):
            del self.teams[team_id]
        edited = {each["id"]: each for each in data.get("editedMarkings", ())}
        kept = [
            edited.get(each["id"], each) for each in self.recent if each["id"] not in data.get("removedMarkings", ())
        ]
        self.recent = (kept + data["markings"])[-50:]

    async def until_equal_to_snapshot(self):
        """After a deletion it has fewer of the latest markings than a snapshot does."""
        fresh = Watcher(self.contest, private=self._private)
        await fresh.connect()
        await fresh.listener.socket.close()
        while self.seq < fresh.seq:
            self.take(await self.listener.frame())
        assert (self.header, unranked(self.teams.values())) == (fresh.header, unranked(fresh.teams.values()))
        assert categories(self.teams) == categories(fresh.teams)
        assert self.recent == fresh.recent[len(fresh.recent) - len(self.recent) :]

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


class BareSocket:
    """A spectator that reads no more than it is asked to, and shows frames as they are on the wire."""

    def __init__(self, contest, query="", headers=""):
        self._port = int(contest.site.url.rpartition(":")[2])
        self._handshake = (
            f"GET /ws/contests/{contest.id}{query} HTTP/1.1\r\nHost: test\r\n"
            "Upgrade: websocket\r\nConnection: Upgrade\r\n"
            f"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n{headers}\r\n"
        )
        self._ahead = b""

    async def __aenter__(self):
        loop, self._peer = asyncio.get_running_loop(), socket.socket()
        self._peer.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self._peer.setblocking(False)
        await loop.sock_connect(self._peer, ("127.0.0.1", self._port))
        await loop.sock_sendall(self._peer, self._handshake.encode())
        head = b""
        while not head.endswith(b"\r\n\r\n"):
            head += await self._read(1)
        assert head.startswith(b"HTTP/1.1 101")
        return self

    async def __aexit__(self, *error):
        self._peer.close()

    async def _read(self, size):
        data, self._ahead = self._ahead, b""
        while len(data) < size:
            chunk = await asyncio.wait_for(asyncio.get_running_loop().sock_recv(self._peer, size - len(data)), PATIENCE)
            assert chunk, "the server hung up"
            data += chunk
        return data

    async def until_readable(self):
        self._ahead = await self._read(1)

    async def frame(self):
        """Its first byte, and its payload."""
        flags, size = await self._read(2)
        if size >= 126:
            size = int.from_bytes(await self._read(2 if size == 126 else 8))
        return flags, await self._read(size)

    async def message(self):
        flags, text = await self.frame()
        while not flags & 0x80:
            flags, more = await self.frame()
            text += more
        return json.loads(text)
