"""A person's details as one types them. No message here repeats the value, which is private."""

import re
from datetime import date

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import YEARS

NOT_A_BIRTH = N_("Must be a year or a date, such as 1984 or 9.3.1984.")
NOT_YET_BORN = N_("Must not be in the future.")
_AMBIGUOUS = N_("This date can be read in two ways. Write it with dots, the day first: 9.3.1984.")

_YEAR_FIRST = re.compile(r"(\d{4})(?:[-./ ]+(\d{1,2})[-./ ]+(\d{1,2}))?\.?", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})([-./ ])\s*(\d{1,2})[-./ ]+(\d{4})\.?", re.ASCII)
_NUMBER = re.compile(r"\+?\(?\+?\d(?:[ .()\u00a0\u2010-\u2013-]{0,3}\d|(?<!\d{6})/\d)+", re.ASCII)
# From the shortest national numbers to the longest international one with its prefix.
_DIGITS = range(5, 20)


def birth(text: str) -> str:
    """As it is stored: `1984` or `1984-03-09`. Raises `ValueError`."""
    if found := _YEAR_FIRST.fullmatch(text := text.strip()):
        year, month, day = map(int, found.groups("0"))
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        if found[2] == "/" and day != month and max(day, month) <= 12:
            raise ValueError(_AMBIGUOUS)
        if found[2] == "/" and month > 12:
            day, month = month, day
    if not found or year not in YEARS:
        raise ValueError(NOT_A_BIRTH)
    try:
        return str(year) if found[2] is None else date(year, month, day).isoformat()
    except ValueError:
        raise ValueError(NOT_A_BIRTH) from None


def is_born_by(born: str, day: date) -> bool:
    return born <= day.isoformat()


def phone_numbers(text: str) -> list[re.Match[str]]:
    """Where a text such as "Ema, +372 5123 4567" has numbers that can be rung."""
    return [each for each in _NUMBER.finditer(text) if sum(map(str.isdigit, each[0])) in _DIGITS]
