"""From what cards and radios said to visits. The same reads and punches give the same visits in any order."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest, Kind
from nutikas_live.rogaine.rules.times import LEFT_OVER_SECONDS
from nutikas_live.sportident.model import Content, RadioPunch, Readout
from nutikas_live.sportident.rules.card_order import CardRun, understand
from nutikas_live.sportident.rules.card_times import dated, timeline
from nutikas_live.sportident.rules.stations import Stations

# A radio may round a time that the card cuts short.
SAME_PUNCH_SECONDS = (0, -1, 1)
READ_BEFORE_THE_OTHERS_SECONDS = 15 * 60


class CardVisit(NamedTuple):
    """`punched_at` is the station's own time, and `dt` the true one."""

    card: int
    checkpoint: Checkpoint
    punched_at: int
    dt: int
    received_at: int
    counted: bool = False


def is_same_read(one: Content, other: Content, contest: Contest) -> bool:
    """Whenever each was read, and whether from the card or from a file."""

    def punched(content: Content) -> list[tuple[Kind, str | None, int | None]]:
        return [(kind, None if kind in TIMED else punch.code, punch.time) for kind, punch in timeline(content)]

    if len(one.punches) != len(other.punches):
        return False
    if one.period and one.period == other.period:
        return punched(one) == punched(other)
    both = (dated(each, contest.time_zone, earliest=contest.open_from - LEFT_OVER_SECONDS) for each in (one, other))
    return punched(next(both)) == punched(next(both))


def is_trial(readout: Readout, content: Content, contest: Contest) -> bool:
    """Whether a dated read is from before the race, as when a card is only checked. It may hold another event."""
    times = [punch.time for _, punch in timeline(content) if punch.time is not None]
    return max([readout.received_at, *times]) < contest.open_from


def ends_the_race(read_at: int, team_back_at: int | None) -> bool:
    """Whether a read with no finish has its runner in. If the others came in much later, it was made in mid-race."""
    return team_back_at is None or read_at >= team_back_at - READ_BEFORE_THE_OTHERS_SECONDS


def _of_read(run: CardRun, stations: Stations, contest: Contest) -> Iterator[CardVisit]:
    """A punch with no time gets that of the one before it."""
    readout, content = run.readout, run.content
    if readout.set_aside or is_trial(readout, content, contest):
        return
    punches = [
        *([(Kind.START, content.start, run.start)] if content.start and run.start is not None else ()),
        *((Kind.REGULAR, *each) for each in zip(content.punches[run.old :], run.times[run.old :], strict=True)),
        *([(Kind.FINISH, content.finish, run.finish)] if content.finish else ()),
    ]
    times = [(punch.time or 0, dt) for _, punch, dt in punches if dt is not None]
    # The judge forgives a visit that came before its time, for a phone's fast clock. A card is read after all of its.
    following, received_at = iter(times), max([readout.received_at, *run.moments])
    last = times[0] if times else None
    for kind, punch, dt in punches:
        last = last if dt is None else next(following)
        if (place := stations.place(punch.code, kind)) and last:
            yield CardVisit(readout.card, place.checkpoint, *last, received_at, content.counted and kind not in TIMED)


def visits(
    readouts: Iterable[Readout], radio: Iterable[RadioPunch], stations: Stations, contest: Contest
) -> list[CardVisit]:
    """By time. A punch that is in several reads, or in a read and from a radio, is one visit."""
    found: dict[tuple[int, object, int], CardVisit] = {}
    for readout in readouts:
        for visit in _of_read(understand(readout, stations, contest), stations, contest):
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
