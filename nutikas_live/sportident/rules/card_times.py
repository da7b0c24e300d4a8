"""Dating punches. A card holds only what a station's clock showed, so its times are worked back from the read-out."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.sportident.model import DAY, Content, Punch

# Stations' clocks differ, so a punch may show a time this much later than the one after it.
SLACK_SECONDS = 3600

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


def dated(content: Content, zone: str, correction: Correction = lambda punch, kind: 0) -> Content:
    """The same with instants, as the stations' clocks had them. A wrong clock is allowed for in finding its day."""
    reference = read_at = instant_of(content.read_at, zone) if content.is_local else content.read_at

    def date(punch: Punch, kind: Kind) -> Punch:
        nonlocal reference
        if punch.time is None or not (content.period or content.is_local):
            return punch
        if not content.period:
            return punch._replace(time=instant_of(punch.time, zone))
        error = correction(punch, kind)
        reference = latest_showing(punch.time + error, content.period, reference, zone)
        return punch._replace(time=reference - error)

    finish = content.finish and date(content.finish, Kind.FINISH)
    punches = [date(punch, Kind.REGULAR) for punch in reversed(content.punches)]
    start = content.start and date(content.start, Kind.START)
    return replace(
        content, read_at=read_at, punches=tuple(punches[::-1]), start=start, finish=finish, period=0, is_local=False
    )
