"""Which stations' clocks are wrong, and by how much, from what several cards agree on."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import orjson

from nutikas_live.sportident.model import ClockSign

CARDS_THAT_MUST_AGREE = 3
_MINUTE, _HOUR = 60, 3600


@dataclass(frozen=True, slots=True)
class ClockError:
    """Between `least` and `most` seconds must be added to the station's times. One more card alone changes nothing."""

    least: int
    most: int
    cards: int = field(default=1, compare=False)

    @property
    def likely(self) -> int:
        """A whole hour if that is possible, as when a station has missed summer time. Otherwise a whole minute."""
        middle = (self.least + self.most) / 2
        hours = round(middle / _HOUR) * _HOUR
        return hours if hours and self.least <= hours <= self.most else round(middle / _MINUTE) * _MINUTE


class Agreement(NamedTuple):
    """The first span of seconds on which the most cards agree."""

    least: int = 0
    most: int = 0
    cards: int = 0

    def joined_by(self, signs: Iterable[ClockSign]) -> "Agreement | None":
        """With the signs of further cards, one each. None unless all agree, since another span may then be better."""
        cards = self.cards
        for sign in signs:
            if not (cards and sign.least <= self.least <= self.most <= sign.most and sign.least < self.most):
                return None
            cards += 1
        return self._replace(cards=cards)


@dataclass(frozen=True, slots=True)
class Tally:
    """What one station's signs add up to.

    `suspected` counts them all. `blamed` leaves out those that could as well blame a rival, unless that rival is
    less suspected. `rivals` says of each whether it is.
    """

    suspected: Agreement
    blamed: Agreement
    rivals: dict[str, bool]

    def as_json(self) -> str:
        return orjson.dumps([*self.suspected, *self.blamed, self.rivals]).decode()

    @staticmethod
    def from_json(text: str) -> "Tally":
        data = orjson.loads(text)
        return Tally(Agreement(*data[:3]), Agreement(*data[3:6]), data[6])


def _agreed(signs: Iterable[ClockSign]) -> Agreement:
    ends = sorted(end for each in signs for end in ((each.least, False, each.card), (each.most, True, each.card)))
    best, inside = Agreement(), defaultdict[int, int](int)
    for (time, closes, card), (until, _, _) in pairwise(ends):
        inside[card] += -1 if closes else 1
        if not inside[card]:
            del inside[card]
        if len(inside) > best.cards:
            best = Agreement(time, until, len(inside))
    return best


def _by_station(signs: Iterable[ClockSign]) -> defaultdict[str, list[ClockSign]]:
    by_station = defaultdict(list)
    for sign in signs:
        by_station[sign.station].append(sign)
    return by_station


def retallied(
    known: Mapping[str, Tally | None], signs_at: Callable[[str], Sequence[ClockSign]], added: Iterable[ClockSign] = ()
) -> dict[str, Tally]:
    """By station. `known` are from before the signs `added`, and None where they must be worked out again.

    `signs_at` gives all the signs that a station now has. A wrong clock leaves one on every card that passes it, so
    they are asked for only where the new ones do not simply agree with the rest.
    """
    new, all_at, suspected = _by_station(added), cache(signs_at), dict[str, Agreement]()
    tallies = dict.fromkeys(new) | dict(known)
    for station, tally in tallies.items():
        suspected[station] = (tally and tally.suspected.joined_by(new[station])) or _agreed(all_at(station))

    def fresh(station: str, tally: Tally | None) -> Tally:
        names = {*tally.rivals, *(each.rival for each in new[station])} if tally else {e.rival for e in all_at(station)}
        cards = suspected[station].cards
        rivals = {name: cards > suspected.get(name, Agreement()).cards for name in names if name is not None}

        def blaming(signs: Iterable[ClockSign]) -> Iterator[ClockSign]:
            return (each for each in signs if each.rival is None or rivals[each.rival])

        blamed = None
        if tally and tally.rivals.items() <= rivals.items():
            blamed = tally.blamed.joined_by(blaming(new[station]))
        return Tally(suspected[station], blamed or _agreed(blaming(all_at(station))), rivals)

    return {station: fresh(station, tally) for station, tally in tallies.items()}


def errors_of(tallies: Mapping[str, Tally]) -> dict[str, ClockError]:
    """By station, and widened to whole minutes."""
    agreed = {station: each.blamed for station, each in tallies.items() if each.blamed.cards >= CARDS_THAT_MUST_AGREE}
    return {
        station: ClockError(least // _MINUTE * _MINUTE, -(-most // _MINUTE) * _MINUTE, cards)
        for station, (least, most, cards) in agreed.items()
    }


def clock_errors(signs: Iterable[ClockSign]) -> dict[str, ClockError]:
    """By station. A card that could blame either of two stations blames the one that more cards do."""
    by_station = _by_station(signs)
    return errors_of(retallied(dict.fromkeys(by_station), by_station.__getitem__))
