"""From what cards and radios said to visits. The same reads and punches give the same visits in any order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest, Kind
from nutikas_live.rogaine.rules.course import as_counted
from nutikas_live.sportident.model import Content, Punch, RadioPunch, Readout, Station
from nutikas_live.sportident.rules.card_times import dated

# A radio may round a time that the card cuts short.
SAME_PUNCH_SECONDS = (0, -1, 1)
READ_BEFORE_THE_OTHERS_SECONDS = 15 * 60


class StationSite(NamedTuple):
    """Where a station stands, and the seconds to add to its times."""

    checkpoint: Checkpoint
    offset: int


class CardVisit(NamedTuple):
    """`punched_at` is the station's own time, and `dt` the true one."""

    card: int
    checkpoint: Checkpoint
    punched_at: int
    dt: int
    received_at: int
    counted: bool = False


def station_key(code: str) -> str:
    """031 and 31 are one station."""
    return code.lstrip("0") or "0" if code.isascii() and code.isdigit() else code.casefold()


class Stations:
    """A contest's stations by their codes. A checkpoint's own code goes before another's further one."""

    def __init__(self, checkpoints: Iterable[Checkpoint], stations: Iterable[Station]) -> None:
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


def timeline(content: Content) -> Iterator[tuple[Kind, Punch]]:
    if content.start:
        yield Kind.START, content.start
    yield from ((Kind.REGULAR, punch) for punch in content.punches)
    if content.finish:
        yield Kind.FINISH, content.finish


def is_same_read(one: Content, other: Content, zone: str) -> bool:
    """Whenever each was read, and whether from the card or from a file."""

    def punched(content: Content) -> list[tuple[Kind, str | None, int | None]]:
        return [(kind, None if kind in TIMED else punch.code, punch.time) for kind, punch in timeline(content)]

    if len(one.punches) != len(other.punches):
        return False
    if one.period and one.period == other.period:
        return punched(one) == punched(other)
    return punched(dated(one, zone)) == punched(dated(other, zone))


def is_trial(readout: Readout, content: Content, contest: Contest) -> bool:
    """Whether a dated read is from before the race, as when a card is only checked. It may hold another event."""
    times = [punch.time for _, punch in timeline(content) if punch.time is not None]
    return max([readout.received_at, *times]) < contest.open_from


def ends_the_race(read_at: int, team_back_at: int | None) -> bool:
    """Whether a read with no finish has its runner in. If the others came in much later, it was made in mid-race."""
    return team_back_at is None or read_at >= team_back_at - READ_BEFORE_THE_OTHERS_SECONDS


def _of_read(readout: Readout, stations: Stations, contest: Contest) -> Iterator[CardVisit]:
    """A punch with no time gets that of the one before it."""
    content = dated(readout.content, contest.time_zone, stations.correction)
    if readout.set_aside or is_trial(readout, content, contest):
        return
    punches = [(punch, kind, stations.place(punch.code, kind)) for kind, punch in timeline(content)]
    times = [(p.time, p.time + (place.offset if place else 0)) for p, _, place in punches if p.time is not None]
    # The judge forgives a visit that came before its time, for a phone's fast clock. A card is read after all of its.
    following, received_at = iter(times), max([readout.received_at, *(dt for _, dt in times)])
    last = times[0] if times else None
    for punch, kind, place in punches:
        last = last if punch.time is None else next(following)
        if place and last:
            counted = content.counted and kind not in TIMED
            yield CardVisit(readout.card, place.checkpoint, *last, received_at, counted)


def visits(
    readouts: Iterable[Readout], radio: Iterable[RadioPunch], stations: Stations, contest: Contest
) -> list[CardVisit]:
    """By time. A punch that is in several reads, or in a read and from a radio, is one visit."""
    found: dict[tuple[int, object, int], CardVisit] = {}
    for readout in readouts:
        for visit in _of_read(readout, stations, contest):
            found.setdefault((visit.card, _spot(visit.checkpoint), visit.punched_at), visit)
    on_cards = set(found)
    for punch in radio:
        if place := stations.place(punch.code, punch.kind):
            spot = _spot(place.checkpoint)
            if not any((punch.card, spot, punch.dt + off) in on_cards for off in SAME_PUNCH_SECONDS):
                visit = CardVisit(punch.card, place.checkpoint, punch.dt, punch.dt + place.offset, punch.received_at)
                found.setdefault((punch.card, spot, punch.dt), visit)
    return sorted(found.values(), key=lambda visit: visit.dt)


def _spot(checkpoint: Checkpoint) -> object:
    """A radio may know which of two finishes it was, where the card does not."""
    return checkpoint.kind if checkpoint.kind in TIMED else checkpoint.id
