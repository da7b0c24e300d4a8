"""Dates and years of birth as people type them and spreadsheets save them. No message here repeats one."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from babel.dates import get_month_names

from nutikas_live.core.search import search_key
from nutikas_live.core.validation import YEARS
from nutikas_live.formats.vocabulary import languages

_TIME = re.compile(r"[ t,]+\d\d?:\d\d.*|(?<=-\d\d-\d\d)(?:z|[+-]\d\d:\d\d)$")
# Perhaps with a short word for "year" after it, as in "1984 г.".
_NUMERIC = re.compile(r"([0-9]{1,4})\s*([-./ ])\s*([0-9]{1,2})[-./ ]+([0-9]{1,4})\.?(?: ?[^\W\d]\.?)?")
_YEAR = re.compile(r"'?([0-9]{1,2}|[12][,.' ]?[0-9]{3})(?:[.,]0{1,2})?\.?(?: ?[^\W\d]\.?){0,2}")
_SERIAL = re.compile(r"([1-9][0-9])[,.' ]?([0-9]{3})(?:[.,][0-9]+)?")
_YEAR_LAST = re.compile(r"(?<![0-9])([0-9]{1,2})([-./])([0-9]{1,2})\2[0-9]{2}")
# As a header asks for it: "dd/mm/yyyy", in the letters of each language.
_DAY, _MONTH = "(?:dd|pp|tt|jj|дд)", "(?:mm|kk|мм)"
_DAY_FIRST, _MONTH_FIRST = re.compile(rf"\b{_DAY}\W{_MONTH}\W\w"), re.compile(rf"(?<![\w/.-]){_MONTH}\W{_DAY}\W\w")
_EXCELS_DAY_0 = date(1899, 12, 30)
_YEARS_AS_DAYS = range(1900, 2100)


@dataclass(frozen=True, slots=True, repr=False)
class Birth:
    """`text` is `1984` or `1984-03-09`. It is only the year if the day could not be told from the month."""

    text: str
    is_ambiguous: bool = False


@cache
def _months() -> dict[str, int]:
    found = defaultdict(set, sept={9})
    for language in languages():
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for month, name in get_month_names(width, context, language).items():
                    found[search_key(name).rstrip(".")].add(month)
    return {name: min(months) for name, months in found.items() if len(months) == 1}


class Births:
    """Reads the cells of a file's columns of births, which together say whether the day or the month comes first."""

    def __init__(self, headers: Iterable[str], cells: Iterable[str], today: date) -> None:
        self._today = today
        # By the sign between the numbers: whether the day came first, in each date that can be read in one way only.
        self._orders: dict[str, set[bool]] = defaultdict(set)
        for found in (each for cell in cells for each in _YEAR_LAST.finditer(cell)):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                self._orders[found[2]].add(first > second)
        asked = " ".join(headers).lower()
        self._asked = {order for order, hint in ((True, _DAY_FIRST), (False, _MONTH_FIRST)) if hint.search(asked)}

    def read(self, cell: str) -> Birth | None:
        """None if it is no birth. It may be in the future."""
        text = _TIME.sub("", " ".join(search_key(cell[:80]).split()))
        try:
            birth = self._read(text)
        except ValueError:  # There is no such day.
            return None
        return birth if birth and int(birth.text[:4]) in YEARS else None

    def _read(self, text: str) -> Birth | None:
        if found := _YEAR.fullmatch(text):
            return Birth(str(self._year(re.sub(r"\D", "", found[1]))))
        if found := _SERIAL.fullmatch(text):
            return Birth((_EXCELS_DAY_0 + timedelta(int(found[1] + found[2]))).isoformat())
        if re.fullmatch("(19|20)[0-9]{2}[01][0-9]{3}", text):
            return self._day(text[:4], int(text[4:6]), int(text[6:]))
        if found := _NUMERIC.fullmatch(text):
            return self._from_numbers(*found.groups())
        return self._with_month_name(text)

    def _year(self, digits: str) -> int:
        """Two digits mean the latest such year that has begun."""
        return int(digits) if len(digits) > 2 else self._today.year - (self._today.year - int(digits)) % 100

    def _day(self, year: str, month: int, day: int) -> Birth:
        born = date(self._year(year), month, day)
        # In a column that is formatted for dates, Excel shows the year 1984 as its day number 1984, which is in 1905.
        serial = (born - _EXCELS_DAY_0).days
        return Birth(str(serial) if serial in _YEARS_AS_DAYS else born.isoformat())

    def _from_numbers(self, first: str, sign: str, second: str, last: str) -> Birth | None:
        if len(first) == 4 or int(first) > 31:
            return self._day(first, int(second), int(last))
        if len(last) not in (2, 4):
            return None
        day, month = int(first), int(second)
        if day == month or max(day, month) > 12:
            return self._day(last, min(day, month), max(day, month))
        # Only with slashes is the month often first.
        orders = self._orders.get(sign) or self._asked or ({True, False} if sign == "/" else {True})
        if len(orders) > 1 and sign != ".":
            return Birth(self._day(last, month, day).text[:4], is_ambiguous=True)
        return self._day(last, month, day) if True in orders else self._day(last, day, month)

    def _with_month_name(self, text: str) -> Birth | None:
        months = {_months()[word] for word in re.findall(r"[^\W\d]+", text) if word in _months()}
        numbers = sorted(re.findall("[0-9]+", text), key=lambda digits: len(digits) > 2)
        if len(months) != 1 or not numbers or len(numbers[-1]) not in (2, 4):
            return None
        if len(numbers) == 2 and len(numbers[0]) <= 2:
            return self._day(numbers[1], months.pop(), int(numbers[0]))
        return Birth(numbers[0]) if len(numbers) == 1 and len(numbers[0]) == 4 else None
