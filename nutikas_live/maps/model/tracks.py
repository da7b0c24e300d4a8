"""Where a team has been, by GPS. A fix is one position with its time."""

import struct
import zlib
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import sub
from typing import NamedTuple

# Positions are whole millionths of a degree, which is about 11 cm.
MILLION = 1_000_000
# A fix that may be farther off than this is rough.
ROUGH_METRES = 50


class Fix(NamedTuple):
    dt: int
    lat: int
    lon: int
    rough: bool = False


def fix_of(dt: int, lat: float, lon: float, accuracy: float | None = None) -> Fix | None:
    """None if that is no place. Receivers that have no position yet say 0, 0."""
    if not (abs(lat) <= 90 and abs(lon) <= 180) or lat == lon == 0:
        return None
    return Fix(dt, round(lat * MILLION), round(lon * MILLION), (accuracy or 0) > ROUGH_METRES)


@dataclass(frozen=True, slots=True)
class Track:
    """Fixes in order of time. They are kept by column, since a day has 86,400 and most work is on slices."""

    times: Sequence[int] = ()
    lats: Sequence[int] = ()
    lons: Sequence[int] = ()

    @classmethod
    def of(cls, fixes: Iterable[Sequence[int]]) -> "Track":
        """They must be in order."""
        return cls(*list(zip(*fixes, strict=True))[:3])

    @classmethod
    def joined(cls, parts: Iterable["Track"]) -> "Track":
        """Where two overlap, the earlier one stands."""
        whole: tuple[list[int], list[int], list[int]] = [], [], []
        for part in parts:
            new = bisect_right(part.times, whole[0][-1]) if whole[0] else 0
            for column, more in zip(whole, part.columns, strict=True):
                column.extend(more[new:])
        return cls(*whole)

    @classmethod
    def unpacked(cls, packed: bytes) -> "Track":
        data = zlib.decompress(packed)
        count = len(data) // 24
        steps = (struct.unpack_from(f"<{count}q", data, 8 * count * column) for column in range(3))
        return cls(*(array("q", accumulate(each)) for each in steps))

    def packed(self) -> bytes:
        """The steps from fix to fix are small, and compress to a few bytes each."""
        steps = [step for column in self.columns for step in map(sub, column, [0, *column])]
        return zlib.compress(struct.pack(f"<{len(steps)}q", *steps))

    @property
    def columns(self) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
        return self.times, self.lats, self.lons

    def __len__(self) -> int:
        return len(self.times)

    def __iter__(self) -> Iterator[tuple[int, int, int]]:
        return zip(self.times, self.lats, self.lons, strict=True)

    def between(self, first: int, last: int) -> "Track":
        part = slice(bisect_left(self.times, first), bisect_right(self.times, last))
        return Track(*(column[part] for column in self.columns))

    def at_most(self, count: int) -> "Track":
        """Evenly thinned to about so many fixes, with the last one."""
        if len(self) <= count:
            return self
        step = -(-len(self) // max(1, count))
        return Track(*([*column[:-1:step], column[-1]] for column in self.columns))

    def every(self, seconds: int) -> "Track":
        """Fixes at least so far apart, and the last one."""
        kept, place, last = [], 0, len(self) - 1
        while place <= last:
            kept.append(place)
            place = bisect_left(self.times, self.times[place] + seconds, place + 1, max(last, place + 1))
        return Track(*([column[each] for each in kept] for column in self.columns))


@dataclass(frozen=True, slots=True)
class TrackFile:
    """An uploaded track, without its fixes. `owner_id` is the login that sent it.

    One that an organiser uploaded has neither that nor a `user_team_id`.
    """

    id: str
    team_id: str
    user_team_id: str | None
    fixes: int
    metres: int
    first_dt: int
    last_dt: int
    owner_id: str | None = None


@dataclass(slots=True)
class Tracker:
    """One login of a member, `owner_id`, that sends positions. `token` is the secret in its address.

    While a pass that began at `review_from` is not over, `review_at` is when to look at it again.
    """

    id: int
    contest_id: str
    team_id: str
    user_team_id: str
    owner_id: str | None
    token: str
    fixes: int = 0
    review_at: int | None = None
    review_from: int | None = None
