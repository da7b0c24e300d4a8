"""Which checkpoint a station stands at, and how wrong its clock is."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Kind
from nutikas_live.rogaine.rules.course import as_counted
from nutikas_live.sportident.model import Punch, Station
from nutikas_live.sportident.rules.clock_errors import ClockError


class StationSite(NamedTuple):
    """Where a station stands, and the seconds to add to its times."""

    checkpoint: Checkpoint
    offset: int


def station_key(code: str) -> str:
    """031 and 31 are one station."""
    return code.lstrip("0") or "0" if code.isascii() and code.isdigit() else code.casefold()


class Stations:
    """A contest's stations by their codes. A checkpoint's own code goes before another's further one.

    `errors` are those that the cards show, beyond the offsets that organisers have given.
    """

    def __init__(
        self, checkpoints: Iterable[Checkpoint], stations: Iterable[Station], errors: Mapping[str, ClockError]
    ) -> None:
        self.errors = errors
        stations = list(stations)
        offsets = {each.checkpoint_id: each.clock_offset for each in stations if each.code is None}
        own = {each.id: StationSite(each, offsets.get(each.id, 0)) for each in as_counted(checkpoints)}
        self._first = {place.checkpoint.kind: place for place in reversed(own.values())}
        self._by_code: dict[str, list[StationSite]] = defaultdict(list)
        for place in own.values():
            self._by_code[station_key(place.checkpoint.code)].append(place)
        for station in stations:
            if station.code is not None:
                checkpoint, offset = own[station.checkpoint_id]
                # Many cards do not say which station a start or a finish was, so those share their checkpoint's offset.
                offset = station.clock_offset or (offset if checkpoint.kind in TIMED else 0)
                self._by_code.setdefault(station_key(station.code), [StationSite(checkpoint, offset)])

    def with_code(self, code: str | None) -> list[StationSite]:
        return [] if code is None else self._by_code.get(station_key(code), [])

    def place(self, code: str | None, kind: int = Kind.REGULAR) -> StationSite | None:
        """A punch that is known to be a start or a finish needs no code."""
        found = self.with_code(code)
        if kind in TIMED:
            return next((each for each in found if each.checkpoint.kind == kind), self._first.get(kind))
        return found[0] if len(found) == 1 else None

    def correction(self, punch: Punch, kind: Kind) -> int:
        return place.offset if (place := self.place(punch.code, kind)) else 0
