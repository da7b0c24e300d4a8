"""Dating punches. A card holds only what a station's clock showed, so its times are worked back from the read-out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache, partial
from itertools import pairwise
from zoneinfo import ZoneInfo

from nutikas_live.core.validation import EARLIEST
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.sportident.model import DAY, HALF_DAY, Content, Punch

# Stations' clocks differ, so a punch may show a time this much later than the one after it.
SLACK_SECONDS = 3600

# In the careful walk, a punch is dated from the latest of so many stations after it, so that a wrong one cannot mislead
# it. Their legs must fit in one turn of the card's clock.
WITNESSES = {DAY: 3, HALF_DAY: 2}
# A longer gap between two punches is more likely a station whose clock was behind.
LONGEST_GAP_SECONDS = 14 * 3600

# The seconds to add to a punch of this kind.
Correction = Callable[[Punch, Kind], int]


@lru_cache(maxsize=4096)
def _offset_in_quarter(quarter: int, zone: str) -> int:
    offset = datetime.fromtimestamp(quarter * 900, ZoneInfo(zone)).utcoffset()
    return int(offset.total_seconds()) if offset else 0


def _offset(instant: int, zone: str) -> int:
    """Clocks change on a quarter of an hour."""
    return _offset_in_quarter(instant // 900, zone)


def wall_of(instant: int, zone: str) -> int:
    """What a wall clock shows, in seconds since it showed 1970."""
    return instant + _offset(instant, zone)


def weekday_of(instant: int, zone: str) -> int:
    return (wall_of(instant, zone) // DAY + 4) % 7


def _shows(instant: int, offset: int, zone: str) -> bool:
    """A station that is out while the clocks go forward also shows the hour that they skip."""
    skipped = _offset(instant, zone) - offset
    return not skipped or (skipped > 0 and _offset(instant - skipped, zone) == offset)


def latest_showing(seconds: int, period: int, reference: int, zone: str) -> int:
    """The latest instant, up to the slack after `reference`, at which a clock with that period shows `seconds`."""
    limit, options = reference + SLACK_SECONDS, []
    for offset in {_offset(limit, zone), _offset(limit - 2 * DAY, zone)}:
        latest = limit - (limit + offset - seconds) % period
        options += [(_shows(each, offset, zone), each) for each in (latest, latest - period)]
    return max(options)[1]


def instant_of(wall: int, zone: str, latest: int | None = None) -> int:
    """Of the two in the hour that autumn repeats, the later, unless that is after `latest`."""
    options = [(wall - offset, offset) for offset in {_offset(wall - DAY, zone), _offset(wall + DAY, zone)}]
    return max((_shows(each, offset, zone), latest is None or each <= latest, each) for each, offset in options)[2]


def dated(
    content: Content, zone: str, correction: Correction = lambda punch, kind: 0, earliest: int = EARLIEST
) -> Content:
    """The same with instants, as the stations' clocks had them. A wrong clock is allowed for in finding its day.

    Dating each punch from the next can bridge the longest gaps, but one wrong clock then throws all earlier punches a
    day back. So that walk is believed only if it fits the weekdays, and does not lead to before `earliest`.
    """
    read_at = instant_of(content.read_at, zone) if content.is_local else content.read_at
    punches = list(timeline(content))
    if content.period:
        timed = [(punch, correction(punch, kind)) for kind, punch in reversed(punches) if punch.time is not None]
        in_one_turn = 0 < read_at - earliest < content.period - SLACK_SECONDS
        witnesses = len(timed) + 1 if in_one_turn else WITNESSES[content.period]
        plain, careful = (_walk_back(timed, content.period, read_at, zone, each) for each in (1, witnesses))
        times = iter(reversed(_likelier(plain, careful, [punch for punch, _ in timed], zone, earliest)))
    else:
        own = (punch.time for _, punch in punches if punch.time is not None)
        times = (instant_of(each, zone) if content.is_local else each for each in own)
    new = [punch if punch.time is None else punch._replace(time=next(times)) for _, punch in punches]
    start, finish = content.start and new.pop(0), content.finish and new.pop()
    return replace(content, read_at=read_at, punches=tuple(new), start=start, finish=finish, period=0, is_local=False)


def timeline(content: Content) -> Iterator[tuple[Kind, Punch]]:
    if content.start:
        yield Kind.START, content.start
    yield from ((Kind.REGULAR, punch) for punch in content.punches)
    if content.finish:
        yield Kind.FINISH, content.finish


def fits_weekday(punch: Punch, time: int, zone: str) -> bool:
    return punch.weekday in (None, weekday_of(time, zone))


def _walk_back(timed: Sequence[tuple[Punch, int]], period: int, read_at: int, zone: str, witnesses: int) -> list[int]:
    """Takes and gives them from the last to the first. Each comes with the seconds to add to it."""
    references, times, has_todays, code = [read_at], list[int](), False, None
    for punch, error in timed:
        reference = max(references[-witnesses:])
        if punch.code and punch.code == code:
            references.pop()
        code = punch.code
        references.append(latest_showing((punch.time or 0) + error, period, reference, zone))
        time = references[-1] - error
        fits = fits_weekday(punch, time, zone)
        # A clock that is hours ahead. If all of them seem to be, the card holds another day's race.
        if witnesses > 1 and has_todays and not fits and fits_weekday(punch, time + period, zone):
            time += period
        has_todays |= fits
        times.append(time)
    return times


def _likelier(plain: list[int], careful: list[int], punches: Sequence[Punch], zone: str, earliest: int) -> list[int]:
    if plain == careful:
        return plain
    fitting = [sum(map(partial(fits_weekday, zone=zone), punches, each)) for each in (plain, careful)]
    if fitting[0] != fitting[1]:
        return plain if fitting[0] > fitting[1] else careful
    is_plausible = min(plain) >= earliest and all(a - b <= LONGEST_GAP_SECONDS for a, b in pairwise(plain))
    return plain if is_plausible else careful
