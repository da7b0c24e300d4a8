"""Looks for the most points within a length, on straight lines. A search proves nothing, so this is the best found."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from nutikas_live.core.geography import Place, metres_between

# In legs compared. Counting those, and not seconds, gives the same question the same answer every time.
EFFORT = 4_000_000
MOST_CONSIDERED = 400
_STUCK_AFTER = 60


@dataclass(frozen=True, slots=True)
class Question:
    """`own` is the team's route from end to end, as indexes of `places`. The answer has the same two ends."""

    places: Sequence[Place]
    points: Sequence[int]
    own: Sequence[int]

    def leg(self, one: int, other: int) -> float:
        return metres_between(self.places[one], self.places[other])

    def length(self, route: Sequence[int]) -> float:
        return sum(self.leg(*leg) for leg in pairwise(route))

    def worth(self, route: Sequence[int]) -> int:
        return sum(self.points[each] for each in set(route))


def best_found(question: Question, effort: int = EFFORT) -> list[int]:
    """Never longer than the team's own route, and never worth less."""
    return _Search(question).run(effort)


class _Search:
    """Takes a stretch out of the route and fills it again, over and over, keeping what is no worse."""

    def __init__(self, question: Question) -> None:
        first, *middle, last = question.own
        self._question, self._limit = question, question.length(question.own) + 1e-6
        self._own = [first, *(each for each in dict.fromkeys(middle) if each not in (first, last)), last]
        detours = {at: question.length([first, at, last]) for at, worth in enumerate(question.points) if worth}
        in_reach = sorted((at for at in detours if detours[at] <= self._limit), key=detours.__getitem__)
        self._wanted = sorted({*in_reach[:MOST_CONSIDERED], *self._own})
        self._legs = {one: {other: question.leg(one, other) for other in self._wanted} for one in self._wanted}
        self._chance = random.Random(0)
        self._spent = 0

    def _length(self, route: Sequence[int]) -> float:
        return sum(self._legs[one][other] for one, other in pairwise(route))

    def _merit(self, route: Sequence[int]) -> tuple[int, float]:
        return self._question.worth(route), -self._length(route)

    def run(self, effort: int) -> list[int]:
        best = current = self._own
        stuck = 0
        while self._spent < effort:
            route = self._improved(self._thinned(current) if stuck < _STUCK_AFTER else self._afresh())
            gain = self._question.worth(route) - self._question.worth(current)
            if gain >= 0 or stuck >= _STUCK_AFTER:
                current = route
            stuck = 0 if gain > 0 or stuck >= _STUCK_AFTER else stuck + 1
            best = max(best, route, key=self._merit)
            self._spent += 500
        return best

    def _afresh(self) -> list[int]:
        """Out to one checkpoint and back, which sends the search to another part of the map."""
        ends, far = [self._own[0], self._own[-1]], self._chance.choice(self._wanted)
        route = [ends[0], far, ends[1]]
        return ends if far in ends or self._length(route) > self._limit else route

    def _thinned(self, route: list[int]) -> list[int]:
        count = self._chance.randint(0, min(len(route) - 2, max(3, len(route) // 3)))
        begin = self._chance.randint(1, len(route) - 1 - count)
        return route[:begin] + route[begin + count :]

    def _improved(self, route: list[int]) -> list[int]:
        self._fill(route)
        while self._untangle(route):
            self._fill(route)
        return route

    def _cheapest(self, spot: int, legs: Sequence[tuple[int, int]]) -> tuple[float, tuple[int, int]]:
        """The metres that it adds, and the leg that it goes into."""
        self._spent += len(legs) + 2
        near, lengths = self._legs[spot], self._legs
        return min((near[one] + near[other] - lengths[one][other], (one, other)) for one, other in legs)

    def _fill(self, route: list[int]) -> None:
        """Adds the checkpoint with most points for each added metre, give or take, until none fits."""
        room, legs, points = self._limit - self._length(route), list(pairwise(route)), self._question.points
        liking = {at: points[at] * self._chance.uniform(0.4, 1.6) for at in self._wanted if at not in route}
        offers = {at: self._cheapest(at, legs) for at in liking if liking[at]}
        while offers := {at: offer for at, offer in offers.items() if offer[0] <= room}:
            chosen = max(offers, key=lambda at: liking[at] / (offers[at][0] + 1))
            added, split = offers.pop(chosen)
            room -= added
            route.insert(legs.index(split) + 1, chosen)
            legs, halves = list(pairwise(route)), [(split[0], chosen), (chosen, split[1])]
            for at, offer in offers.items():
                offers[at] = self._cheapest(at, legs) if offer[1] == split else min(offer, self._cheapest(at, halves))

    def _untangle(self, route: list[int]) -> bool:
        """Turns round every stretch that is shorter the other way, and says whether there was one."""
        legs, before = self._legs, self._length(route)
        self._spent += len(route) ** 2 // 2
        for begin in range(1, len(route) - 2):
            for end in range(begin + 1, len(route) - 1):
                a, b, c, d = route[begin - 1], route[begin], route[end], route[end + 1]
                if legs[a][c] + legs[b][d] < legs[a][b] + legs[c][d] - 1e-6:
                    route[begin : end + 1] = route[end : begin - 1 : -1]
        return self._length(route) < before - 1e-6
