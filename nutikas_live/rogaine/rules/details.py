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
# Digits in groups, of which any but the last may be in brackets. A group such as "24h" or "18:00" is not part of it.
_NUMBERS = re.compile(
    r"(?:\+ ?)?(?:\(\+?\d+\)|\d++)(?:[ ./\u00a0\u2010-\u2013-]{0,3}(?:\(\d+\)|(?<!\d)\d++(?!:\d|h\b)))*(?<=\d)",
    re.ASCII,
)
_GAP = re.compile(r"[ ./\u00a0\u2010-\u2013-]+")
_WHOLE = re.compile(r".+")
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
    found = (number for run in _NUMBERS.finditer(text) for number in _apart(text, *run.span()))
    return [each for each in found if _count_digits(each[0]) in _DIGITS]


def _count_digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _apart(text: str, start: int, end: int) -> list[re.Match[str]]:
    """Cuts a run of digits where a whole number is on each side: at a stroke or a wide gap, or at any if it is long."""
    is_international, total = text.startswith(("+", "(+", "00"), start), _count_digits(text[start:end])
    least, most = (9, 16) if is_international else (7, 13)
    cuts = []
    for gap in _GAP.finditer(text, start, end):
        before, is_plain = _count_digits(text[start : gap.start()]), len(gap[0]) == 1 and gap[0] != "/"
        if before >= least and total - before >= 7 and (total > most or not is_plain):
            cuts.append((is_plain, abs(total - 2 * before), *gap.span()))
    if not cuts:
        return list(_WHOLE.finditer(text, start, end))
    *_, first_ends, second_begins = min(cuts)
    return _apart(text, start, first_ends) + _apart(text, second_begins, end)


def dialled(number: str) -> str:
    """For a `tel:` link. The "(0)" after a country's code is dialled only from within that country."""
    if number.startswith(("+", "(+", "00")):
        number = number.replace("(0)", "")
    return re.sub(r"[^+0-9]", "", number)
