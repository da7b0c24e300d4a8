"""Which stations' clocks are wrong, and by how much, from what several cards agree on."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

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


def _agreed(signs: Iterable[ClockSign]) -> ClockError:
    """The span on which the most cards agree, widened to whole minutes."""
    ends = sorted(end for each in signs for end in ((each.least, False, each.card), (each.most, True, each.card)))
    best, inside = ClockError(0, 0, 0), defaultdict[int, int](int)
    for (time, closes, card), (until, _, _) in pairwise(ends):
        inside[card] += -1 if closes else 1
        if not inside[card]:
            del inside[card]
        if len(inside) > best.cards:
            best = ClockError(time // _MINUTE * _MINUTE, -(-until // _MINUTE) * _MINUTE, len(inside))
    return best


def clock_errors(signs: Iterable[ClockSign]) -> dict[str, ClockError]:
    """By station. A card that could blame either of two stations blames the one that more cards do."""
    by_station = defaultdict(list)
    for sign in signs:
        by_station[sign.station].append(sign)
    blamed = defaultdict(int, {station: _agreed(own).cards for station, own in by_station.items()})
    errors = {
        station: _agreed(each for each in own if each.rival is None or blamed[station] > blamed[each.rival])
        for station, own in by_station.items()
    }
    return {station: error for station, error in errors.items() if error.cards >= CARDS_THAT_MUST_AGREE}
