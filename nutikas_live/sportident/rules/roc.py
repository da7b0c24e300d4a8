"""ROC, a service that collects punches from radios: what it answers, and which of that is this contest's."""

import re
from calendar import timegm
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from nutikas_live.rogaine.limits import HIGHEST_CARD_NUMBER
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.rules.times import is_left_over

# Stragglers still punch for a while after the close.
AFTER_CLOSE_SECONDS = 3 * 3600

_LINE = re.compile(r"([0-9]{1,18});([0-9]{1,5});([0-9]{1,8});((?:19[7-9]|2[0-9]{2})[0-9]-[-0-9]{5} [:0-9]{8});?")


class Line(NamedTuple):
    """`wall` is local time, in seconds since the clock showed 1970."""

    id: int
    code: str
    card: int
    wall: int


def read_reply(text: str) -> tuple[list[Line], int]:
    """The punches, and the number of lines that are none."""
    lines, written = [], [each for line in text.lstrip("\ufeff").splitlines() if (each := line.strip())]
    for each in written:
        if (found := _LINE.fullmatch(each)) and 0 < int(found[3]) <= HIGHEST_CARD_NUMBER:
            with suppress(ValueError):
                wall = timegm(datetime.fromisoformat(found[4]).timetuple())
                lines.append(Line(int(found[1]), str(int(found[2])), int(found[3]), wall))
    return lines, len(written) - len(lines)


def belongs_to(contest: Contest, dt: int) -> bool:
    """A unit's list also holds its other events."""
    return not is_left_over(dt, contest) and dt <= contest.open_to + AFTER_CLOSE_SECONDS
