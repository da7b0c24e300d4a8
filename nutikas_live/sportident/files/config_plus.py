"""The list of read-outs that SPORTident's Config+ exports. Errors quote no cell: any may hold an owner's details."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.formats.cells import trimmed, whole_number
from nutikas_live.formats.clock_times import clock_time
from nutikas_live.formats.reading import BadFile, Reading, note
from nutikas_live.rogaine.rules.numbers import card_number
from nutikas_live.sportident.files.read_rows import ReadRow, seconds_of
from nutikas_live.sportident.model import DAY, HALF_DAY, Content, Punch
from nutikas_live.sportident.rules.si_memory import is_full
from nutikas_live.sportident.shapes import PLAUSIBLE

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


def read(text: str, reading: Reading[ReadRow]) -> None:
    reading.format = "configplus"
    lines: Iterator[tuple[int, str]] = enumerate(re.split(r"\r\r\n|\r\n?|\n", text), 1)
    columns = next(filter(None, (_columns(line) for row, line in lines if row <= _LINES_SEARCHED)), None)
    if columns is None:
        raise BadFile(note(OTHER_FILE))
    for row, line in lines:
        cells = dict(enumerate(_cells(line, columns.separator)))
        # Two exports that were put together have the header twice.
        if any(cells.values()) and cells.get(columns.named["card"], "").lower() not in _HEADERS["card"]:
            try:
                reading.rows.append(_row(row, cells, columns))
            except Invalid as fault:
                reading.errors.append(note(fault.template, row))


def _row(row: int, cells: dict[int, str], columns: _Columns) -> ReadRow:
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
    start, finish = (each if each and each.time is not None else None for each in (start, finish))
    has_weekdays = any(cells.get(weekday) for weekday, _ in columns.weekdays_and_times.values())
    is_afternoon = any(each and (each.time or 0) >= HALF_DAY + 3600 for each in (start, finish, *punches))
    period = DAY if has_weekdays or is_afternoon else HALF_DAY
    content = Content(_read_at(named["read_at"]), punches, start, finish, period, True, is_full(card, count))
    return ReadRow(row, (card,), content)


def _punch(cells: dict[int, str], place: int, columns: _Columns) -> Punch:
    code = whole_number(cells.get(place, ""))
    weekday, written = (cells.get(each, "") for each in columns.weekdays_and_times[place])
    time = None
    if found := _TIME.fullmatch(written):
        time = int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3])
    elif written.strip("-:"):
        raise Invalid(N_("A punch's time is not one such as 13:05:00."))
    return Punch(None if code is None else str(code), time, _WEEKDAYS.get(weekday.lower()))


def _read_at(text: str) -> int:
    written = clock_time(" ".join(text.split()))
    if written and len(set(written.days)) == 1:
        wall = seconds_of(datetime.combine(written.days[0], written.clock.replace(tzinfo=None)))
        if wall in PLAUSIBLE:
            return wall
    raise Invalid(N_("The time of reading must be one such as 2026-05-07 14:10:32."))
