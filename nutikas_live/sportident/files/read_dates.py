"""When the cards of a file were read, which is written as its computer writes dates."""

import re
from collections.abc import Iterable
from datetime import date, datetime

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.formats.clock_times import ClockTime, clock_time
from nutikas_live.sportident.files.read_rows import seconds_of
from nutikas_live.sportident.model import DAY
from nutikas_live.sportident.shapes import PLAUSIBLE

# Cards are read within this time of their contest.
NEAR_SECONDS = 3 * DAY


def _written(text: str) -> ClockTime | None:
    return clock_time(" ".join(text.split()))


def _wall(day: date, written: ClockTime) -> int:
    return seconds_of(datetime.combine(day, written.clock.replace(tzinfo=None)))


def is_day_first(reads: Iterable[tuple[str, int | None]], window: range) -> bool | None:
    """Of dates such as 07/06/2026, for a whole file. Each comes with its card's last weekday, if that is known.

    A date that can be read only one way decides. Otherwise the contest's dates do, and then the weekdays.
    """
    by_date, by_contest, by_weekday = set[bool](), set[bool](), set[bool]()
    for text, weekday in reads:
        if not (first := re.match(r"([0-9]{1,2})/", text)) or not (written := _written(text)):
            continue
        if len(written.days) == 1:
            by_date.add(int(first[1]) > 12)
        elif len(set(written.days)) == 2:
            walls = [_wall(each, written) for each in written.days]
            near = [window.start - NEAR_SECONDS <= each < window.stop + NEAR_SECONDS for each in walls]
            fitting = [each.isoweekday() % 7 == weekday for each in written.days]
            by_contest.update(near[:1] if near[0] != near[1] else ())
            by_weekday.update(fitting[:1] if fitting[0] != fitting[1] else ())
    return next((each.pop() for each in (by_date, by_contest, by_weekday) if len(each) == 1), None)


def time_of_reading(text: str, day_first: bool | None) -> int:
    """On a wall clock."""
    written = _written(text)
    if written and len(set(written.days)) == 2 and day_first is None:
        raise Invalid(
            N_(
                "The date of reading could have its day or its month first, and the contest's dates do not tell which. "
                "Check those, or write it as 2026-05-07."
            )
        )
    if written and written.days and (wall := _wall(written.days[0 if day_first else -1], written)) in PLAUSIBLE:
        return wall
    raise Invalid(N_("The time of reading must be one such as 2026-05-07 14:10:32."))
