"""Spectators that ask for what our own pages ask for. One keeps all that it is sent, and the others a checksum."""

import asyncio
import io
import zlib

import orjson

from benchmarks.load import HANDSHAKE
from benchmarks.servers import OFFER


class _Spectator(asyncio.Protocol):
    def __init__(self, request):
        self._request = request
        self.transport, self.kept, self.checksum = None, bytearray(), 0
        self.greeted = asyncio.Event()

    def connection_made(self, transport):
        self.transport = transport
        transport.write(self._request)

    def data_received(self, data):
        self.checksum = zlib.crc32(data, self.checksum)
        if self.kept is not None:
            self.kept += data
            if not self.greeted.is_set() and next(_frames(self.kept), None):
                self.greeted.set()


def _frames(received):
    """The first byte and the payload of each whole frame after the handshake."""
    stream = io.BytesIO(received.partition(b"\r\n\r\n")[2])
    while len(head := stream.read(2)) == 2:
        size = int.from_bytes(stream.read(2 if head[1] == 126 else 8)) if head[1] >= 126 else head[1]
        if not size or len(payload := stream.read(size)) < size:
            return
        yield head[0], payload


class Crowd:
    def __init__(self):
        self._all = []

    async def gather(self, port, contest_id, size):
        request = HANDSHAKE.format(f"/ws/contests/{contest_id}?patches=true&markings=latest", OFFER).encode()
        for _ in range(size):
            connecting = asyncio.get_running_loop().create_connection(lambda: _Spectator(request), "127.0.0.1", port)
            self._all.append((await connecting)[1])
        await asyncio.wait_for(asyncio.gather(*(each.greeted.wait() for each in self._all)), 60)
        for each in self._all:
            each.checksum, each.kept = 0, each.kept if each is self._all[0] else None

    @property
    def bytes_each(self):
        return len(self._all[0].kept)

    def count_in_step(self):
        """How many are connected, and have had the same bytes as the first since their snapshots."""
        return sum(each.checksum == self._all[0].checksum and not each.transport.is_closing() for each in self._all)

    def teams(self, after_bytes):
        """By their ids, as a page would have them once it had read that much."""
        inflater, teams = zlib.decompressobj(-zlib.MAX_WBITS), {}
        for flags, payload in _frames(self._all[0].kept[:after_bytes]):
            frame = orjson.loads(inflater.decompress(payload + b"\0\0\xff\xff") if flags & 0x40 else payload)
            if frame["type"] == "snapshot":
                teams.clear()
            for team in frame.get("data", {}).get("teams", ()):
                teams.setdefault(team["id"], {}).update(team)
        return teams

    def leave(self):
        for each in self._all:
            each.transport.abort()
