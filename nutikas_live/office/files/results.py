"""The public results as every export lists them, and as CSV and xlsx."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from io import BytesIO

from xlsxwriter import Workbook

from nutikas_live.core.errors import Translate
from nutikas_live.core.i18n import N_, translations
from nutikas_live.core.validation import local
from nutikas_live.formats.writing import Cell, as_csv
from nutikas_live.office.shapes import ResultOptions
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.teams import Standing, Status
from nutikas_live.rogaine.shapes.status_in_words import status_in_words

# Each column's header, and its width in a workbook.
_COLUMNS = {
    N_("Rank"): 8,
    N_("Number"): 10,
    N_("Team"): 28,
    N_("Members"): 40,
    N_("Points"): 10,
    N_("Bonus"): 10,
    N_("Penalty"): 10,
    N_("Total"): 10,
    N_("Time"): 10,
    N_("Status"): 16,
    N_("Categories"): 20,
    N_("Start"): 26,
    N_("Finish"): 26,
}
_SHEET_NAME_LENGTH = 31


@dataclass(frozen=True, slots=True)
class Results:
    """`moment` is the time that they are of. `splits` has each team's times and codes, once routes are public."""

    contest: Contest
    now: int
    moment: int
    frozen: bool
    closed: bool
    classes: list[tuple[ContestClass, list[Standing]]]
    splits: dict[str, list[tuple[int | None, str]]] = field(default_factory=dict)

    def did_not_start(self, standing: Standing) -> bool:
        return self.closed and standing.status is Status.NOT_STARTED

    def status(self, standing: Standing, language: str) -> str:
        if self.did_not_start(standing):
            return translations(language).gettext("Did not start")
        return status_in_words(standing.status, standing.team.start_dt, self.moment, self.contest.time_zone, language)


def _header(zone: str, translate: Translate) -> list[Cell]:
    *plain, start, finish = map(translate, _COLUMNS)
    return [*plain, f"{start} ({zone})", f"{finish} ({zone})"]


def _cells(results: Results, standing: Standing, language: str) -> list[Cell]:
    team, zone = standing.team, results.contest.time_zone
    return [
        standing.rank,
        team.number,
        team.name,
        team.member_names,
        team.score,
        team.bonus,
        team.penalty,
        team.final_score,
        None if team.elapsed is None else timedelta(seconds=team.elapsed),
        results.status(standing, language),
        ", ".join(f"{name} {rank}" if rank else name for name, rank in standing.category_ranks.items()),
        *(None if moment is None else local(moment, zone) for moment in (team.start_dt, team.finish_dt)),
    ]


def results_csv(results: Results, options: ResultOptions) -> bytes:
    zone, translate = results.contest.time_zone, translations(options.language).gettext
    rows: list[list[Cell]] = [[translate(N_("Class")), *_header(zone, translate)]]
    rows += (
        [rules.name, *_cells(results, each, options.language)] for rules, table in results.classes for each in table
    )
    return as_csv(rows, options.separator)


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


def results_xlsx(results: Results, options: ResultOptions) -> bytes:
    zone, translate = results.contest.time_zone, translations(options.language).gettext
    output = BytesIO()
    book = Workbook(output, {"in_memory": True, "remove_timezone": True})
    book.set_properties({"title": results.contest.name})
    bold = book.add_format({"bold": True, "bg_color": "#FFEEDD", "bottom": 1})
    span = book.add_format({"num_format": "[h]:mm:ss"})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"})
    tables = [(rules.name, table) for rules, table in results.classes] or [(translate(N_("Results")), [])]
    for name, (_, table) in zip(_sheet_names([name for name, _ in tables]), tables, strict=True):
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        for column, (header, width) in enumerate(zip(_header(zone, translate), _COLUMNS.values(), strict=True)):
            sheet.set_column(column, column, width)
            sheet.write_string(0, column, str(header), bold)
        for row, standing in enumerate(table, 1):
            for column, cell in enumerate(_cells(results, standing, options.language)):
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
