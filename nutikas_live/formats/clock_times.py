"""A time of day as a file writes it, with or without a date, and the instant that it means in a zone."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from nutikas_live.core.validation import YEARS, instants, local

_WRITTEN = re.compile(
    r"(?:(?P<date>\d{1,4}[-./] ?\d\d?[-./] ?\d{1,4})\.?,?[ T]+)?"
    r"(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)? ?(?P<half>[AP]M)?"
    r"(?P<offset>Z|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)


@dataclass(frozen=True, slots=True)
class ClockTime:
    """`days` is empty if the file gives no date, and has two for one such as 05/06/2026."""

    days: tuple[date, ...]
    clock: time

    def instant(self, zone: str, window: range, current: int | None = None) -> int | None:
        """Of those that it can mean: the `current` one, else the first in the `window`, else the first.

        None if the clocks skip it.
        """
        opening = local(window.start, zone).date()
        days = self.days or [opening, opening + timedelta(days=1)]
        if current is not None and not self.days:
            days = [*days, local(current, zone).date()]
        walls = [datetime.combine(day, self.clock) for day in days]
        options = [
            each for wall in walls for each in ([int(wall.timestamp())] if wall.tzinfo else instants(wall, zone))
        ]
        return min(options, key=lambda each: (each != current, each not in window), default=None)


def clock_time(text: str) -> ClockTime | None:
    if not (found := _WRITTEN.fullmatch(text.upper())):
        return None
    hour, days = int(found["hour"]), _days(found["date"] or "")
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "PM")
    try:
        clock = time.fromisoformat(f"{hour:02}:{found['minute']}:{found['second'] or '00'}{found['offset'] or ''}")
    except ValueError:
        return None
    return ClockTime(days, clock) if days or not found["date"] else None


def _days(text: str) -> tuple[date, ...]:
    """Only with slashes can the month come before the day."""
    parts = re.findall(r"\d+", text)
    orders = [parts] if text[:4].isdigit() else [parts[::-1]]
    if "/" in text and not text[:4].isdigit():
        orders.append([parts[2], *parts[:2]])
    days = []
    for order in filter(None, orders):
        year, month, day = map(int, order)
        with suppress(ValueError):
            days.append(date(year + 2000 * (len(order[0]) == 2), month, day))
    return tuple(day for day in days if day.year in YEARS)
