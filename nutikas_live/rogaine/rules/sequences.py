"""How a team's route meets a list of checkpoints, in any order or in the list's own."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple


class Stop(NamedTuple):
    """A visit that counts. `visit` is its place among all the team's visits."""

    dt: int
    code: str
    visit: int
    untimed: bool = False


@dataclass(frozen=True, slots=True)
class Match:
    """`last` is the visit with which the team had the most of the list, if it had any."""

    missed: list[str]
    last: int | None


@dataclass(frozen=True, slots=True)
class _Run:
    """Visits that follow the list's order, from the latest back. `place` is the latest one's place in the list."""

    place: int
    visit: int
    earlier: "_Run | None"


def match(codes: Sequence[str], route: Sequence[Stop], *, in_order: bool) -> Match:
    """`route` is in order of time. Pin punches have an order among themselves, and fit anywhere among the others."""
    if in_order:
        pinned = _in_order(codes, [stop for stop in route if stop.untimed])
        timed = _in_order(pinned.missed, [stop for stop in route if not stop.untimed])
        return Match(timed.missed, pinned.last if timed.last is None else timed.last)
    wanted, last = dict.fromkeys(codes), None
    for stop in route:
        if stop.code in wanted:
            del wanted[stop.code]
            last = stop.visit
    return Match(list(wanted), last)


def _in_order(codes: Sequence[str], route: Sequence[Stop]) -> Match:
    """Finds the longest common subsequence, so that skipping one checkpoint misses only that one.

    Visits with the same time, as on a paper record with whole minutes, are taken to follow the list.
    """
    places: dict[str, list[int]] = defaultdict(list)
    for place, code in enumerate(codes):
        places[code].append(place)
    stops = sorted((stop for stop in route if stop.code in places), key=lambda stop: (stop.dt, places[stop.code][0]))
    # `best[n]` is the run of n + 1 visits that has used up the least of the list.
    best: list[_Run] = []
    for stop in stops:
        for place in reversed(places[stop.code]):
            length = bisect_left(best, place, key=attrgetter("place"))
            if length == len(best) or best[length].place > place:
                best[length : length + 1] = [_Run(place, stop.visit, best[length - 1] if length else None)]
    found, run = set(), best[-1] if best else None
    while run:
        found.add(run.place)
        run = run.earlier
    return Match([code for place, code in enumerate(codes) if place not in found], best[-1].visit if best else None)
