"""From what a clock on the wall shows to an instant, across midnight and daylight saving."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta

from nutikas_live.core.validation import instants

# How long after its class's limit a team may plausibly still be punching.
STRAGGLE_SECONDS = 2 * 3600
LONGEST_RACE_DAYS = 14


def along_race(
    punches: Iterable[tuple[date | None, time]], first_day: date, zone: str, start: int | None, limit: int
) -> Iterator[int | None]:
    """Dates the times of a paper record. Yields None for a time that never was.

    Each takes the day that puts it within the race, which lasts `limit` seconds from `start` or else from the first
    punch. Where two days do, as in a 24-hour race, it takes the first that is not before the punch above it.
    """
    # Paper has whole minutes, so a punch may read a little earlier than the start.
    begins = previous = None if start is None else start - 60
    days_to_try = min(limit // 86400, LONGEST_RACE_DAYS) + 2
    for day, clock in punches:
        days = [day] if day else [first_day + timedelta(days=later) for later in range(days_to_try)]
        options = [each for one in days for each in instants(datetime.combine(one, clock), zone)]
        if not options:
            yield None
            continue
        if begins is None or previous is None:
            begins = previous = options[0]
        previous = _likeliest(options, begins, begins + limit + STRAGGLE_SECONDS, previous)
        yield previous


def _likeliest(options: list[int], begins: int, ends: int, previous: int) -> int:
    if within := [each for each in options if begins <= each <= ends]:
        return next((each for each in within if each >= previous), within[-1])
    return min(options, key=lambda each: max(begins - each, each - ends))
