"""Tables as an xlsx workbook, in which text stays text whatever it begins with."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from io import BytesIO

from xlsxwriter import Workbook

from nutikas_live.formats.writing import Cell

_SHEET_NAME_LENGTH = 31


def _sheet_names(names: list[str]) -> Iterator[str]:
    """Excel's rules: short, distinct in any case, without some characters, and never History."""
    taken = {"history"}
    for name in names:
        plain = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff\U00010000-\U0010ffff]", " ", name)
        chosen = plain = plain[:_SHEET_NAME_LENGTH].strip("' ") or "-"
        copy = 1
        while chosen.lower() in taken:
            copy += 1
            chosen = f"{plain[: _SHEET_NAME_LENGTH - 6]} ({copy})"
        taken.add(chosen.lower())
        yield chosen


def as_xlsx(
    title: str, columns: Sequence[tuple[str, int]], sheets: Sequence[tuple[str, Iterable[Sequence[Cell]]]]
) -> bytes:
    """Every sheet has the same `columns`, each a header and a width."""
    output = BytesIO()
    book = Workbook(output, {"in_memory": True, "remove_timezone": True})
    book.set_properties({"title": title})
    bold = book.add_format({"bold": True, "bg_color": "#FFEEDD", "bottom": 1})
    span = book.add_format({"num_format": "[h]:mm:ss"})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"})
    for name, (_, rows) in zip(_sheet_names([name for name, _ in sheets]), sheets, strict=True):
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        for column, (header, width) in enumerate(columns):
            sheet.set_column(column, column, width)
            sheet.write_string(0, column, header, bold)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells):
                if isinstance(cell, int):
                    sheet.write_number(row, column, cell)
                elif isinstance(cell, timedelta):
                    sheet.write_number(row, column, cell / timedelta(days=1), span)
                elif isinstance(cell, datetime) and cell.year > 1900:
                    sheet.write_datetime(row, column, cell, moment)
                elif cell:
                    sheet.write_string(row, column, str(cell))
    book.close()
    return output.getvalue()
