"""Finds the table in a CSV file or a workbook: its separator, its header and its rows."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from io import StringIO
from itertools import islice, takewhile
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.formats.cells import folded, trimmed
from nutikas_live.formats.columns import Layout, Line, assign_roles, padded
from nutikas_live.formats.format_detection import Workbook
from nutikas_live.formats.reading import BadFile, Reading, listed, note
from nutikas_live.formats.shapes import MAX_COLUMNS, FileOptions
from nutikas_live.formats.vocabulary import means_total

MAX_ROWS = 100_000
_ROWS_SEARCHED = 30
_SEPARATORS = ("\t", ";", ",", "|")
_SEP_LINE = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_END = "\0"
_NUMBER = re.compile(r"-?[0-9][0-9.,]*")


@dataclass(frozen=True, slots=True)
class Record:
    """A row's cells by role. `everything` has those of the unused columns too."""

    row: int
    cells: Mapping[str, list[str]]
    everything: list[str]

    def get(self, role: str) -> str:
        return self.cells[role][0] if role in self.cells else ""


def records(source: Workbook | str, layout: Layout, options: FileOptions, reading: Reading[Any]) -> list[Record]:
    """Fills in the reading's columns. Rows keep the numbers that a spreadsheet would show."""
    lines = _csv(source, layout) if isinstance(source, str) else _sheet(source, layout, options.sheet, reading)
    if not lines:
        raise BadFile(note(N_("The file is empty.")))
    if len(lines) > MAX_ROWS:
        raise BadFile(note(N_("The file has more than the limit of %(limit)s rows."), limit=MAX_ROWS))
    if layout.preset and (preset := layout.preset(lines)) and options.header_row in (None, preset.header_row):
        if options.columns is None:
            message = N_("The columns were read in the order of %(program)s.")
            reading.warnings.append(note(message, program=preset.program))
        lines, columns = preset.lines, options.columns or ",".join(preset.roles)
        options = options.model_copy(update={"header_row": preset.header_row, "columns": columns})
    reading.header_row = _header_row(lines, layout) if options.header_row is None else options.header_row
    header = next((cells for row, cells in lines if row == reading.header_row), [])
    body = [(row, cells) for row, cells in lines if row > reading.header_row and cells != header]
    titles = [] if header else [row for row, _ in takewhile(lambda line: _filled(line[1]) == 1, body)]
    rest = body[len(titles) :]
    if titles and len(rest) > len(titles) and all(_filled(cells) > 1 for _, cells in rest):
        reading.warnings += [note(N_("This looks like a title, and was left out."), row) for row in titles]
        body = rest
    width = min(MAX_COLUMNS, len(header) or max((len(cells) for _, cells in body), default=0))
    return records_under(padded(header, width), body, layout, options, reading)


def records_under(
    headers: list[str], body: list[Line], layout: Layout, options: FileOptions, reading: Reading[Any]
) -> list[Record]:
    total = body.pop()[0] if len(body) > 1 and _is_total(body[-1][1]) else None
    contents = [[cells[place] for _, cells in body if any(cells[place : place + 1])] for place in range(len(headers))]
    roles = assign_roles(headers, contents, layout, options.columns, reading)
    if total:
        reading.warnings.append(note(N_("This looks like a total, and was left out."), total))
    if any(any(cells[MAX_COLUMNS:]) for _, cells in body):
        reading.warnings.append(note(N_("Only the first %(limit)s columns were read."), limit=MAX_COLUMNS))
    return list(_records(body, roles, places_by_role(headers, roles), reading))


def places_by_role(headers: list[str], roles: list[str]) -> dict[str, list[int]]:
    """Each role's columns. If all are numbered they go by that, so that Card 2 is Member 2's wherever it stands."""
    places = defaultdict(list)
    for place, role in enumerate(roles):
        places[role].append(place)
    numbers = [[int(each) for each in re.findall("[0-9]{1,3}", header[:200])] for header in headers]
    return {
        role: sorted(own, key=numbers.__getitem__) if all(numbers[place] for place in own) else own
        for role, own in places.items()
        if role
    }


def _records(
    body: list[Line], roles: list[str], places: dict[str, list[int]], reading: Reading[Any]
) -> Iterator[Record]:
    for row, cells in body:
        if any(cells[len(roles) :]) and len(roles) < MAX_COLUMNS:
            message = N_("There are more cells than headers. Put quotes around a cell that holds the separator.")
            reading.errors.append(note(message, row))
            continue
        cells = padded(cells, len(roles))
        by_role = {role: [cells[place] for place in own] for role, own in places.items()}
        if any(map(any, by_role.values())):
            yield Record(row, by_role, cells)


def _is_total(cells: list[str]) -> bool:
    first, *rest = filter(None, cells)
    return means_total(first[:40]) and not any(letter.isalpha() for cell in rest for letter in cell)


def _known(cells: list[str], layout: Layout) -> int:
    """How many roles the row would give as a header. One that begins with a number is data, whatever words follow."""
    cells = ["" if ";" in cell or "\t" in cell else cell for cell in cells[:MAX_COLUMNS]]
    if _NUMBER.fullmatch(next(filter(None, cells), "")):
        return 0
    return len(set(layout.recognise(cells, [()] * len(cells))) - {""})


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _header_row(lines: list[Line], layout: Layout) -> int:
    """The row with the most known headers. Failing that the first full one, unless it looks like data."""
    top = lines[:_ROWS_SEARCHED]
    usual = Counter(_filled(cells) for _, cells in top).most_common(1)[0][0]
    first_full = next(line for line in top if _filled(line[1]) >= usual)
    row, cells = max(top, key=lambda line: (_known(line[1], layout), _filled(line[1])))
    following = next((below for number, below in top if number > first_full[0]), first_full[1])
    pairs = zip(first_full[1], following, strict=False)
    has_values = any(folded(cell) in layout.values and folded(below) in layout.values for cell, below in pairs)
    # One known word further down, or beside values, is more likely a team called "Team 1" than a header.
    if _known(cells, layout) > (usual > 1 and (row > first_full[0] or has_values)):
        return row
    return 0 if has_values or any(map(_NUMBER.fullmatch, first_full[1])) else first_full[0]


def _best_header(lines: list[Line], layout: Layout) -> int:
    return max((_known(cells, layout) for _, cells in lines[:_ROWS_SEARCHED]), default=0)


def _sheet(book: Workbook, layout: Layout, wanted: str | None, reading: Reading[Any]) -> list[Line]:
    sheets = {name: [line for line in enumerate(grid, 1) if any(line[1])] for name, grid in book.sheets.items()}
    scores = {name: _best_header(lines, layout) for name, lines in sheets.items() if lines}
    reading.sheets = list(scores)
    if not scores:
        return []
    if wanted is not None and wanted not in scores:
        raise BadFile(note(N_("There is no sheet '%(name)s'. Use one of: %(all)s."), name=wanted, all=listed(scores)))
    reading.sheet = wanted or max(scores, key=scores.__getitem__)
    if wanted is None and len(scores) > 1:
        reading.warnings.append(note(N_("Only the sheet '%(name)s' was read."), name=reading.sheet))
    return sheets[reading.sheet]


def _split(text: str, separator: str) -> Iterator[Line]:
    row = 0
    try:
        for row, raw in enumerate(
            csv.reader(StringIO(text), delimiter=separator, skipinitialspace=separator != " "), 1
        ):
            if any(_END in cell for cell in raw) and raw != [_END]:
                raise BadFile(note(N_("A quotation mark opens a cell and never closes it."), row))
            # A stray quotation mark that a later one closes turns the rows between them into one cell.
            if any(line.count(separator) >= max(2, len(raw) - 1) for cell in raw for line in cell.split("\n")[1:-1]):
                raise BadFile(note(N_("A quotation mark opens a cell and never closes it."), row))
            if any(cells := [trimmed(cell) for cell in raw]):
                yield row, cells
    except csv.Error:
        raise BadFile(note(N_("A cell is too long, or its quotation mark is never closed."), row + 1)) from None


def _csv(text: str, layout: Layout) -> list[Line]:
    def merit(separator: str) -> tuple[int, int]:
        try:
            top = list(islice(_split(text, separator), _ROWS_SEARCHED))
        except BadFile:
            top = list(islice(_split(text[:20_000].replace('"', ""), separator), _ROWS_SEARCHED))
        widths = Counter(len(cells) for _, cells in top if len(cells) > 1)
        return _best_header(top, layout), max(widths.values(), default=0)

    declared = _SEP_LINE.match(text)
    # The last line shows whether the csv module, which forgives an open quotation mark, ended inside one.
    text = re.sub(r"\r\r\n|\r\n?", "\n", text[declared.end() if declared else 0 :]) + "\n" + _END
    return list(islice(_split(text, declared[1] if declared else max(_SEPARATORS, key=merit)), MAX_ROWS + 1))
