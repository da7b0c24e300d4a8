"""Finds the table in a CSV file or a workbook: its separator, its header, and what each column holds."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from io import StringIO
from itertools import islice
from typing import Any
from unicodedata import normalize

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.files.cells import folded, trimmed
from nutikas_live.rogaine.files.format_detection import Workbook
from nutikas_live.rogaine.files.reading import BadFile, Column, Reading, listed, note
from nutikas_live.rogaine.shapes.files import MAX_COLUMNS, FileOptions

MAX_ROWS = 100_000
_ROWS_SEARCHED = 30
_SEPARATORS = ("\t", ";", ",", "|")
_SEP_LINE = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_END = "\0"
_TOTALS = {"total", "totals", "sum", "grand total", "kokku", "summa"}

Line = tuple[int, list[str]]


@dataclass(frozen=True, slots=True)
class Layout:
    """One kind of table. `labels` names each role; `recognise` gives each header's role, or "" for none."""

    labels: Mapping[str, str]
    recognise: Callable[[Sequence[str]], list[str]]
    repeatable: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Record:
    row: int
    cells: Mapping[str, list[str]]

    def get(self, role: str) -> str:
        return self.cells[role][0] if role in self.cells else ""


def header_key(header: str) -> str:
    """Only the letters, without accents or a remark in brackets: "Võistkonna nimi (kohustuslik)" is voistkonnanimi."""
    plain = normalize("NFKD", re.sub(r"\([^()]*\)|\[[^][]*\]", "", header[:200]).casefold().replace("#", "nr"))
    return re.sub(r"[\W\d_]", "", plain)


def by_header(words: Mapping[str, str]) -> dict[str, str]:
    """Turns each role's space-separated header keys into a lookup."""
    return {word: role for role, spellings in words.items() for word in spellings.split()}


def records(source: Workbook | str, layout: Layout, options: FileOptions, reading: Reading[Any]) -> list[Record]:
    """Fills in the reading's columns. Rows keep the numbers that a spreadsheet would show."""
    lines = _csv(source, layout) if isinstance(source, str) else _sheet(source, layout, options.sheet, reading)
    if not lines:
        raise BadFile(note(N_("The file is empty.")))
    if len(lines) > MAX_ROWS:
        raise BadFile(note(N_("The file has more than the limit of %(limit)s rows."), limit=MAX_ROWS))
    reading.header_row = _header_row(lines, layout) if options.header_row is None else options.header_row
    header = next((cells for row, cells in lines if row == reading.header_row), [])
    body = [(row, cells) for row, cells in lines if row > reading.header_row and cells != header]
    width = min(MAX_COLUMNS, len(header) or max((len(cells) for _, cells in body), default=0))
    headers = _padded(header, width)
    roles = _roles(headers, layout, options.columns)
    for place, (name, role) in enumerate(zip(headers, roles, strict=True)):
        example = next((cells[place] for _, cells in body[:200] if any(cells[place : place + 1])), "")
        reading.columns.append(Column(name[:80], role, example[:80]))
    for role, count in Counter(roles).items():
        if role and count > 1 and role not in layout.repeatable:
            same = listed(headers[place] or place + 1 for place, each in enumerate(roles) if each == role)
            reading.errors.append(note(N_("These columns hold the same thing: %(names)s. Choose one."), names=same))
    return list(_records(body, roles, reading))


def _records(body: list[Line], roles: list[str], reading: Reading[Any]) -> Iterator[Record]:
    for row, cells in body:
        if any(cells[len(roles) :]) and len(roles) < MAX_COLUMNS:
            message = N_("There are more cells than headers. Put quotes around a cell that holds the separator.")
            reading.errors.append(note(message, row))
        elif row == body[-1][0] and len(body) > 1 and _is_total(cells):
            reading.warnings.append(note(N_("This looks like a total, and was left out."), row))
        else:
            by_role = defaultdict(list)
            for role, cell in zip(roles, _padded(cells, len(roles)), strict=True):
                if role:
                    by_role[role].append(cell)
            if any(map(any, by_role.values())):
                yield Record(row, by_role)


def _is_total(cells: list[str]) -> bool:
    first, *rest = filter(None, cells)
    return folded(first).rstrip(":") in _TOTALS and not any(letter.isalpha() for cell in rest for letter in cell)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells[:width] + [""] * (width - len(cells))


def _roles(headers: list[str], layout: Layout, chosen: str | None) -> list[str]:
    if chosen is None:
        return layout.recognise(headers)
    spelled = {role.lower(): role for role in ("", *layout.labels)}
    wanted = [role.strip().lower() for role in chosen.split(",")]
    if unknown := [role for role in wanted if role not in spelled]:
        message = N_("A column cannot hold '%(role)s'. Use one of: %(roles)s.")
        raise BadFile(note(message, role=unknown[0], roles=listed(layout.labels)))
    return _padded([spelled[role] for role in wanted], len(headers))


def _known(cells: list[str], layout: Layout) -> int:
    return len(set(layout.recognise(cells[:MAX_COLUMNS])) - {""})


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _header_row(lines: list[Line], layout: Layout) -> int:
    """The row with the most known headers. Failing that the first full one, unless it has numbers and so is data."""
    top = lines[:_ROWS_SEARCHED]
    usual = Counter(_filled(cells) for _, cells in top).most_common(1)[0][0]
    first_full = next(line for line in top if _filled(line[1]) >= usual)
    row, cells = max(top, key=lambda line: (_known(line[1], layout), _filled(line[1])))
    # One known word further down is more likely a team called "Team 1" than a header.
    if _known(cells, layout) > (row > first_full[0] and usual > 1):
        return row
    return 0 if any(re.fullmatch(r"-?[0-9][0-9.,]*", cell) for cell in first_full[1]) else first_full[0]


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
