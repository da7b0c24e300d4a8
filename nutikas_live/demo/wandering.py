"""A GPS track for an invented route: legs that bow and waver, ponds that are run around, and the odd miss."""

import random
from bisect import bisect_left
from cmath import rect
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import pi, sin, tau

from nutikas_live.core.validation import iso
from nutikas_live.demo.invented import place_of

SECONDS_APART = 3
_STEPS = 40
_PUNCHING_SECONDS = 4

# A time, and metres east and north of the event centre.
Step = tuple[int, complex]
Pond = tuple[complex, float]


def _ashore(point: complex, ponds: Sequence[Pond]) -> complex:
    for middle, radius in ponds:
        if 0 < (distance := abs(point - middle)) < radius:
            return middle + (point - middle) * radius / distance
    return point


def _leg(chance: random.Random, start: complex, end: complex, pace: float, ponds: Sequence[Pond]) -> list[complex]:
    """`pace` is the leg's seconds a metre against the team's usual. A slow one was a detour, or a miss at its end."""
    misses = pace > 1.2 and chance.random() < 0.45
    aim = end + rect(chance.uniform(40, 75), chance.uniform(0, tau)) if misses else end
    sways = [(waves, chance.gauss(0, 0.1 * pace / waves**1.3)) for waves in (1, 2, 3, 5, 8, 13)]
    shares = [step / _STEPS for step in range(_STEPS + 1)]
    way = [start + (aim - start) * (at + 1j * sum(size * sin(pi * n * at) for n, size in sways)) for at in shares]
    if misses:
        turn = chance.choice((-1, 1)) * chance.uniform(2, 5)
        way += [end + (aim - end) * rect(1 - at**2, turn * at) for at in shares[2::2]]
    return [_ashore(point, ponds) for point in way]


def track(chance: random.Random, stops: Sequence[Step], ponds: Sequence[Pond]) -> Iterator[Step]:
    """It is at each of the `stops` at its time, give or take the error of GPS."""
    legs = [(one, other) for one, other in pairwise(stops) if other[0] > one[0]]
    usual = (stops[-1][0] - stops[0][0]) / sum(abs(other[1] - one[1]) for one, other in legs)
    error = 0j
    for (began, start), (ended, end) in legs:
        way = _leg(chance, start, end, min(1.6, (ended - began) / usual / max(1, abs(end - start))), ponds)
        lengths = [0, *accumulate(abs(other - one) + 1e-6 for one, other in pairwise(way))]
        for dt in range(began, ended, SECONDS_APART):
            gone = lengths[-1] * max(0, dt - began - _PUNCHING_SECONDS) / max(1, ended - began - _PUNCHING_SECONDS)
            at = max(1, bisect_left(lengths, gone))
            share = (gone - lengths[at - 1]) / (lengths[at] - lengths[at - 1])
            error = 0.85 * error + complex(chance.gauss(0, 1.2), chance.gauss(0, 1.2))
            yield dt, _ashore(way[at - 1] + (way[at] - way[at - 1]) * share, ponds) + error
    yield stops[-1]


def as_positions(steps: Sequence[Step]) -> list[dict[str, object]]:
    return [dict(zip(("dt", "lat", "lon"), (iso(dt), *place_of(point)), strict=True)) for dt, point in steps]
