"""What the order of a card's punches proves.

A card keeps its punches in the order in which they were made, whatever the stations' clocks said. So where the times
step back, either a station's clock was wrong, or the card was not cleared and begins with an older race. Its start and
its finish are kept apart from that order: a punch can truly have been made before the one, or after the other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from math import inf

from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS as TOLERANCE
from nutikas_live.rogaine.rules.times import LEFT_OVER_SECONDS, is_left_over
from nutikas_live.sportident.model import ClockSign, Content, Punch, Readout
from nutikas_live.sportident.rules.card_times import dated, fits_weekday
from nutikas_live.sportident.rules.clock_errors import ClockError
from nutikas_live.sportident.rules.stations import Stations, station_key

# Punches at one station within this time are one stop there.
ONE_STOP_SECONDS = 600
# Punches from before the opening are another race's if the card then rested this long.
REST_SECONDS = 4 * 3600
# A card is not taken to begin with an older race if that leaves its runner idle this long, and one race does not.
LONG_LEG_SECONDS = 3600
# Of the ways to explain a card, the cheapest is taken. Blaming a station costs 1, and more if the card has nothing on
# one side of it. Leaving a stop outside the race costs a little too.
_BLAME_AT_AN_END, _OUTSIDE = 1.5, 0.6
# So many stations in a row can be blamed where a card is taken to hold one race.
_MOST_IN_A_ROW = 12


@dataclass(slots=True)
class _Stop:
    """`places` are among the card's punches. `moved` is by how much its time has been put right."""

    station: str
    places: list[int]
    time: int
    fits_weekday: bool
    moved: int = 0


@dataclass(slots=True)
class CardRun:
    """A read, understood. `content` is dated, and the other times are the true ones.

    The first `old` punches are from an older race. If none are taken to be, `could_be_old` is how many may be all the
    same. `wrong_clocks` has the stations whose punches were dated by their place or by other cards.
    """

    readout: Readout
    content: Content
    start: int | None
    finish: int | None
    times: list[int | None]
    old: int = 0
    could_be_old: int = 0
    wrong_clocks: dict[str, ClockError] = field(default_factory=dict)
    signs: list[ClockSign] = field(default_factory=list)

    @property
    def moments(self) -> list[int]:
        """All that are of this race."""
        return [each for each in (self.start, *self.times[self.old :], self.finish) if each is not None]


def understand(readout: Readout, stations: Stations, contest: Contest, *, with_other_cards: bool = True) -> CardRun:
    """Only a run that is understood without the other cards has all its `signs`."""
    undated, zone = readout.content, contest.time_zone
    content = dated(undated, zone, stations.correction, contest.open_from - LEFT_OVER_SECONDS)

    def time_of(punch: Punch | None, kind: Kind) -> int | None:
        return None if punch is None or punch.time is None else punch.time + stations.correction(punch, kind)

    times = [time_of(each, Kind.REGULAR) for each in content.punches]
    run = CardRun(readout, content, time_of(content.start, Kind.START), time_of(content.finish, Kind.FINISH), times)
    if content.counted:
        return run
    stops = list(_stops(run, zone))
    if with_other_cards and stations.errors:
        _correct_by_other_cards(run, stops, stations, contest, undated.period)
    stops = _of_this_race(run, stops, stations, contest, undated.period)
    for stop in (each for each in stops if each.moved):
        for place in stop.places:
            run.times[place] = (run.times[place] or 0) + stop.moved
    return run


def _stops(run: CardRun, zone: str) -> Iterator[_Stop]:
    stop = None
    for place, (punch, time) in enumerate(zip(run.content.punches, run.times, strict=True)):
        if time is not None:
            station = station_key(punch.code or "")
            if stop and stop.station == station and 0 <= time - stop.time <= ONE_STOP_SECONDS:
                stop.places.append(place)
            else:
                yield (stop := _Stop(station, [place], time, fits_weekday(punch, punch.time or 0, zone)))


def _move(run: CardRun, stop: _Stop, time: int, error: ClockError) -> None:
    stop.moved, stop.time = stop.moved + time - stop.time, time
    run.wrong_clocks.setdefault(stop.station, error)


def _correct_by_other_cards(
    run: CardRun, stops: Sequence[_Stop], stations: Stations, contest: Contest, period: int
) -> None:
    """Only where the error fits this card, since the station may have been replaced or set right during the race."""
    for place, stop in enumerate(stops):
        if (error := stations.errors.get(stop.station)) is None:
            continue
        before = next((each.time for each in reversed(stops[:place]) if each.station not in stations.errors), None)
        after = next((each.time for each in stops[place:] if each.station not in stations.errors), None)
        left, right = run.start if before is None else before, run.finish if after is None else after
        first, last = contest.open_from if left is None else left, inf if right is None else right
        if before is not None and right is not None and first <= stop.time <= last:
            continue
        for shown in (stop.time, stop.time + period, stop.time - period):
            if shown + error.most >= first - TOLERANCE and shown + error.least <= last + TOLERANCE:
                # With no start on the card, only the latest time that is possible is sure not to fall before it.
                likely = shown + (error.most if left is None else error.likely)
                _move(run, stop, int(min(max(likely, first), last)), error)
                break


def _of_this_race(run: CardRun, stops: list[_Stop], stations: Stations, contest: Contest, period: int) -> list[_Stop]:
    """Takes off an older race, and dates between their neighbours the stops that are out of order."""
    decided = run.readout.old_punches
    cut = _plainly_old(run, stops, stations, contest) if decided is None else sum(e.places[0] < decided for e in stops)
    kept = _in_order(run, stops, cut, contest, 1 if decided is None else _MOST_IN_A_ROW)
    if decided is None and kept and kept[0] > cut and not (kept[0] == 1 and _may_blame_the_first(run, stops)):
        as_one_race = _in_order(run, stops, cut, contest, _MOST_IN_A_ROW)
        if _longest_leg(run, stops, kept) > max(LONG_LEG_SECONDS, 3 * _longest_leg(run, stops, as_one_race)):
            kept = as_one_race
        else:
            cut = kept[0]
    if cut or decided:
        run.old = decided or (stops[cut].places[0] if cut < len(stops) else len(run.times))
        run.wrong_clocks = {each.station: run.wrong_clocks[each.station] for each in stops[cut:] if each.moved}
        run.start = None if _is_old_start(run, stops[cut:], contest) else run.start
    elif decided is None and (step := _last_step(stops)) and stops[step].time >= _earliest(run, contest):
        run.could_be_old = stops[step].places[0]
    for before, after in pairwise([cut - 1, *kept, len(stops)]):
        if after - before > 1:
            _date_between(run, stops, cut, before, after, period)
    return stops[cut:]


def _earliest(run: CardRun, contest: Contest) -> int:
    return (contest.open_from if run.start is None else run.start) - TOLERANCE


def _longest_leg(run: CardRun, stops: Sequence[_Stop], kept: Sequence[int]) -> int:
    times = [*(stops[each].time for each in kept), *([] if run.finish is None else [run.finish])]
    return max((later - earlier for earlier, later in pairwise(times)), default=0)


def _last_step(stops: Sequence[_Stop]) -> int:
    """The place of the last stop that is earlier than the one before it, or 0."""
    steps = (place for place, (a, b) in enumerate(pairwise(stops), 1) if a.time > b.time + TOLERANCE)
    return max(steps, default=0)


def _plainly_old(run: CardRun, stops: Sequence[_Stop], stations: Stations, contest: Contest) -> int:
    """How many of the first stops are given away by their weekdays, their times or their codes."""
    other_day = next((place for place, each in enumerate(stops) if each.fits_weekday or each.moved), len(stops))
    if 1 < other_day < len(stops) and all(each.fits_weekday for each in stops[other_day:]):
        return other_day
    early = next((place for place, each in enumerate(stops) if not is_left_over(each.time, contest)), 0)
    if early and stops[early].time - stops[early - 1].time >= REST_SECONDS:
        return early
    if (step := _last_step(stops)) and stops[step].time >= _earliest(run, contest):
        unknown = [place for place, each in enumerate(stops) if not stations.with_code(each.station)]
        if len(unknown) > max(1, step // 3) and unknown[-1] < step:
            return step
    return 0


def _is_old_start(run: CardRun, new: Sequence[_Stop], contest: Contest) -> bool:
    punch = run.content.start
    if run.start is None or punch is None:
        return False
    is_late = bool(new) and run.start > new[0].time + TOLERANCE
    return is_late or is_left_over(run.start, contest) or not fits_weekday(punch, punch.time or 0, contest.time_zone)


def _may_blame_the_first(run: CardRun, stops: Sequence[_Stop]) -> bool:
    return run.start is None or stops[1].time >= run.start - TOLERANCE


def _in_order(run: CardRun, stops: Sequence[_Stop], cut: int, contest: Contest, in_a_row: int) -> list[int]:
    """The places of the stops whose times are believed. They reach as far back as they can, and blame the fewest."""
    count, finish = len(stops), inf if run.finish is None else run.finish + TOLERANCE
    if not _last_step(stops[cut:]):
        return list(range(cut, count))
    # For each stop that can be believed: the cost of it and all after it, and the next that is believed.
    ways: dict[int, tuple[float, int]] = {}
    for place in reversed(range(cut, count)):
        time, rest = stops[place].time, count - place - 1
        options = [
            (ways[then][0] + then - place - 1, then)
            for then in range(place + 1, min(count, place + in_a_row + 2))
            if then in ways and time <= stops[then].time + TOLERANCE
        ]
        if not rest or (rest <= in_a_row and time <= finish):
            options.append((rest * (_BLAME_AT_AN_END if run.finish is None else 1), count))
        if options:
            cost, then = min(options)
            ways[place] = cost + _OUTSIDE * (not _earliest(run, contest) <= time <= finish), then
    may_blame = in_a_row > 1 or (cut == 0 and _may_blame_the_first(run, stops))
    firsts = [each for each in range(cut, cut + 1 + in_a_row * may_blame) if each in ways] or [min(ways)]
    place, kept = min(firsts, key=lambda each: ways[each][0] + (each - cut) * _BLAME_AT_AN_END), []
    while place < count:
        kept.append(place)
        place = ways[place][1]
    return kept


def _date_between(run: CardRun, stops: Sequence[_Stop], cut: int, before: int, after: int, period: int) -> None:
    """The stops between two places, evenly. The first of a card that has no start keep their own times."""

    def time_at(place: int) -> int | None:
        return run.start if place < cut else run.finish if place >= len(stops) else stops[place].time

    left, right = time_at(before), time_at(after)
    if left is None:
        return
    for place in range(before + 1, after):
        stop, end = stops[place], left if right is None else max(left, right)
        least, most = _nearest_to_zero(left - stop.time, end - stop.time, period)
        if right is not None and after - before == 2:
            run.signs += _signs(run, stops, place, cut, (least, most), [time_at(place + by) for by in (-2, 2)])
        _move(run, stop, left + (end - left) * (place - before) // (after - before), ClockError(least, most))


def _nearest_to_zero(least: int, most: int, period: int) -> tuple[int, int]:
    """A clock that goes round in 12 hours cannot tell 9 behind from 3 ahead."""
    turns = round((least + most) / 2 / period) * period if period else 0
    return least - turns, most - turns


def _signs(
    run: CardRun, stops: Sequence[_Stop], place: int, cut: int, error: tuple[int, int], beyond: Sequence[int | None]
) -> list[ClockSign]:
    """If this stop's time would be in order but for one neighbour's, that neighbour's clock may be the wrong one."""
    sign = partial(ClockSign, run.readout.id, run.readout.contest_id, run.readout.card)
    stop, is_behind = stops[place], place > cut and stops[place].time < stops[place - 1].time
    other, far = (place - 1, beyond[0]) if is_behind else (place + 1, beyond[1])
    if far is None or not cut <= other < len(stops) or (far > stop.time if is_behind else far < stop.time):
        return [sign(stop.station, *error)]
    rival, (first, last) = stops[other], sorted((far, stop.time))
    return [
        sign(stop.station, *error, rival.station),
        sign(rival.station, first - rival.time, last - rival.time, stop.station),
    ]
