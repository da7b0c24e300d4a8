"""The list of read-outs that SPORTident's Config+ exports. Errors quote no cell: any may hold an owner's details."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from unicodedata import normalize

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.formats.cells import trimmed, whole_number
from nutikas_live.formats.reading import BadFile, Reading, note
from nutikas_live.rogaine.rules.numbers import card_number
from nutikas_live.sportident.files.read_dates import is_day_first, time_of_reading
from nutikas_live.sportident.files.read_rows import ReadRow
from nutikas_live.sportident.model import DAY, HALF_DAY, Content, Punch
from nutikas_live.sportident.rules.si_memory import is_full

OTHER_FILE = N_("Read-outs come from Config+, as a full detail list in CSV, or from an IOF XML 3.0 ResultList.")

# Each column's header today, and in older programs. A punch's code is followed by its weekday and its time.
_HEADERS = {
    "card": ("siid", "si-card"),
    "read_at": ("read on", "read at"),
    "start": ("start cn", "st_cn"),
    "finish": ("finish cn", "fi_cn"),
    "count": ("no. of records", "no. of punches"),
}
_RECORD = re.compile(r"(?:record )?([0-9]{1,3})(?: |\. ?)cn")
_TIME = re.compile(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])[:.]([0-5][0-9])(?:[.,][0-9]+)?")
_WEEKDAYS = {name: number for number, name in enumerate(("su", "mo", "tu", "we", "th", "fr", "sa"))}
_LINES_SEARCHED = 10


@dataclass(frozen=True, slots=True)
class _Columns:
    separator: str
    named: dict[str, int]
    records: list[int]
    weekdays_and_times: dict[int, tuple[int, int]]


def _cells(line: str, separator: str) -> list[str]:
    """A name may begin with a quotation mark that nothing closes."""
    try:
        cells = next(csv.reader([line], delimiter=separator, strict=True))
    except csv.Error:
        cells = line.split(separator)
    return [trimmed(cell) for cell in cells]


def _columns(line: str) -> _Columns | None:
    separator = max(";\t,", key=line.count)
    headers = [" ".join(cell.lower().split()) for cell in _cells(line, separator)]
    if "control time" in headers:
        raise BadFile(note(N_("This is one station's backup, and not a list of cards. Export the read-outs instead.")))
    places = {header: place for place, header in reversed(list(enumerate(headers)))}
    named = {role: places[name] for role, names in _HEADERS.items() for name in names if name in places}
    if not named.keys() >= {"card", "read_at", "count"}:
        return None
    numbered = ((int(found[1]), place) for place, each in enumerate(headers) if (found := _RECORD.fullmatch(each)))
    records = [place for _, place in sorted(numbered)]
    following = {}
    for place in (*records, *(named[role] for role in ("start", "finish") if role in named)):
        stem = headers[place].removesuffix("cn")
        following[place] = places.get(f"{stem}dow", place + 1), places.get(f"{stem}time", place + 2)
    return _Columns(separator, named, records, following)


def read(text: str, reading: Reading[ReadRow], window: range) -> None:
    reading.format = "configplus"
    lines: Iterator[tuple[int, str]] = enumerate(re.split(r"\r\r\n|\r\n?|\n", text), 1)
    columns = next(filter(None, (_columns(line) for row, line in lines if row <= _LINES_SEARCHED)), None)
    if columns is None:
        raise BadFile(note(OTHER_FILE))
    rows = {}
    for row, line in lines:
        cells = {place: cell for place, cell in enumerate(_cells(line, columns.separator)) if cell}
        # Two exports that were put together have the header twice.
        if cells and cells.get(columns.named["card"], "").lower() not in _HEADERS["card"]:
            rows[row] = cells
    dates = ((cells.get(columns.named["read_at"], ""), _last_weekday(cells, columns)) for cells in rows.values())
    day_first = is_day_first(dates, window)
    for row, cells in rows.items():
        try:
            reading.rows.append(_row(row, cells, columns, day_first))
        except Invalid as fault:
            reading.errors.append(note(fault.template, row))


def _weekday(text: str) -> int | None:
    return _WEEKDAYS.get(normalize("NFKC", text)[:2].lower())


def _last_weekday(cells: dict[int, str], columns: _Columns) -> int | None:
    last = columns.named.get("finish")
    return None if last is None else _weekday(cells.get(columns.weekdays_and_times[last][0], ""))


def _row(row: int, cells: dict[int, str], columns: _Columns, day_first: bool | None) -> ReadRow:
    named = {role: cells.get(place, "") for role, place in columns.named.items()}
    if (card := card_number(named["card"])) is None:
        raise Invalid(N_("The card's number is missing or wrong."))
    count = whole_number(named["count"])
    if count is None or count > len(columns.records) or not all(map(cells.get, columns.records[:count])):
        raise Invalid(N_("The row does not have as many punches as it says. The file may be cut short."))
    ends = [columns.named.get(role) for role in ("start", "finish")]
    start, finish = (None if place is None else _punch(cells, place, columns) for place in ends)
    punches = tuple(_punch(cells, place, columns) for place in columns.records[:count])
    if not all(punch.code for punch in punches):
        raise Invalid(N_("A punch's code is not a number."))
    start, finish = (each if each and not _is_blank(each) else None for each in (start, finish))
    has_weekdays = any(cells.get(weekday) for weekday, _ in columns.weekdays_and_times.values())
    is_afternoon = any(each and (each.time or 0) >= HALF_DAY + 3600 for each in (start, finish, *punches))
    period = DAY if has_weekdays or is_afternoon else HALF_DAY
    content = Content(
        time_of_reading(named["read_at"], day_first), punches, start, finish, period, True, is_full(card, count)
    )
    return ReadRow(row, (card,), content)


def _is_blank(end: Punch) -> bool:
    """A start or a finish that was never punched can be written as midnight at no station."""
    return end.time is None or (end.time == 0 and end.code in (None, "0"))


def _punch(cells: dict[int, str], place: int, columns: _Columns) -> Punch:
    code = whole_number(cells.get(place, ""))
    weekday, written = (cells.get(each, "") for each in columns.weekdays_and_times[place])
    time = None
    if found := _TIME.fullmatch(written):
        time = int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3])
    elif written.strip("-:"):
        raise Invalid(N_("A punch's time is not one such as 13:05:00."))
    return Punch(None if code is None else str(code), time, _weekday(weekday))
