"""Large uploads wait in files beside the database, so they take no memory, and a slow one takes nobody's turn.

The system's temporary folder would not do: it is often in memory itself.
"""

import asyncio
import glob
import logging
import tempfile
from collections import Counter
from collections.abc import AsyncIterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from aiohttp import web

from nutikas_live.core.errors import Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.storage import disk

log = logging.getLogger(__name__)

MAX_SPOOLED_BYTES = 1024 * 1024 * 1024
# What even an empty upload counts as, which bounds their number.
LEAST_BYTES = 2 * 1024 * 1024
BLOCK_BYTES = 64 * 1024


@dataclass(slots=True, eq=False)
class Spooled:
    """One request's file. It has a `deadline` while it arrives, and `last_block` is higher for a later block."""

    address: str
    path: Path | None = None
    size: int = 0
    last_block: int = 0
    deadline: asyncio.Timeout | None = None

    @property
    def weight(self) -> int:
        return max(LEAST_BYTES, self.size)


class Spool:
    def __init__(self, database: Path) -> None:
        self._database = database.resolve()
        self._prefix = f"{database.name}-upload-"
        self._blocks = 0
        self.held: set[Spooled] = set()

    def clear(self) -> None:
        """Of what a server that was killed has left."""
        for path in self._database.parent.glob(glob.escape(self._prefix) + "*"):
            path.unlink(missing_ok=True)

    @contextmanager
    def place(self, address: str) -> Iterator[Spooled]:
        """The file goes when the block ends. To keep it, rename it with a suffix."""
        spooled = Spooled(address)
        try:
            yield spooled
        finally:
            self._discard(spooled)

    def _discard(self, spooled: Spooled) -> None:
        self.held.discard(spooled)
        if spooled.path:
            spooled.path.unlink(missing_ok=True)

    async def fill(self, spooled: Spooled, chunks: AsyncIterable[bytes], expected: int) -> Path:
        """`expected` is the size that the sender has announced, or 0."""
        self._discard(spooled)
        spooled.size = 0
        disk.require_room(self._database, expected - sum(each.size for each in self.held if each.deadline))
        try:
            async with asyncio.timeout(None) as spooled.deadline:
                self.held.add(spooled)
                self._grow(spooled, 0)
                return await self._write(spooled, chunks)
        except TimeoutError:
            raise _crowded() from None
        except ConnectionError:
            raise
        except OSError as error:
            log.error("An upload could not be written: %s", error.strerror)
            raise disk.no_room() from None
        finally:
            spooled.deadline = None

    async def _write(self, spooled: Spooled, chunks: AsyncIterable[bytes]) -> Path:
        with tempfile.NamedTemporaryFile(dir=self._database.parent, prefix=self._prefix, delete=False) as file:
            spooled.path, block = Path(file.name), bytearray()
            async for chunk in chunks:
                block += chunk
                if len(block) >= BLOCK_BYTES:
                    self._grow(spooled, len(block))
                    await asyncio.to_thread(file.write, block)
                    block = bytearray()
            self._grow(spooled, len(block))
            file.write(block)
        return spooled.path

    def _grow(self, spooled: Spooled, size: int) -> None:
        """If there is no room, another upload makes way, or else this one is refused."""
        self._blocks += 1
        spooled.size, spooled.last_block = spooled.size + size, self._blocks
        if spooled not in self.held:
            raise _crowded()
        spare = disk.spare_bytes(self._database) - size
        while spare < 0 or sum(each.weight for each in self.held) > MAX_SPOOLED_BYTES:
            if (dropped := self._first_to_go()) is spooled:
                raise disk.no_room() if spare < 0 else _crowded()
            spare += dropped.size
            self._drop(dropped)

    def _first_to_go(self) -> Spooled:
        """Of the address that holds most, the upload that has been still for longest.

        Anyone can become many guests, so it is not the login that counts.
        """
        weights = Counter[str]()
        for each in self.held:
            weights[each.address] += each.weight
        arriving = (each for each in self.held if each.deadline)
        return max(arriving, key=lambda each: (weights[each.address], -each.last_block))

    def _drop(self, spooled: Spooled) -> None:
        self.held.discard(spooled)
        if spooled.deadline and not spooled.deadline.expired():
            spooled.deadline.reschedule(0)
        if spooled.path:  # Its room is needed now, and its request ends only in a later turn of the loop.
            with suppress(OSError):
                spooled.path.write_bytes(b"")


def _crowded() -> Unavailable:
    return Unavailable(N_("Very many files are arriving just now. Send this one again in a minute."), seconds=60)


SPOOL = web.AppKey("spool", Spool)
SPOOLED = web.RequestKey("spooled", Spooled)
