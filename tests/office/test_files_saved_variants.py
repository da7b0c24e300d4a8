"""Files as people save them give what a clean one gives."""

import csv
from dataclasses import replace

import pytest

from nutikas_live.office.files.courses import read_checkpoints
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.shapes import CheckpointOptions
from tests.support.files import table, workbook

COURSE = [
    ["Code", "Points", "Type", "Latitude", "Longitude", "QR text"],
    ["S", 0, "start", 59.4, 24.7, "Jõgi Šokk"],
    [31, 3, "regular", 59.41, -24.71, "AB-31"],
    [105, 10, "no score", 59.42, 24.72, "AB-105"],
]
TEAMS = [
    ["Number", "Team", "Members", "Class", "Categories"],
    [1, "Jõgi Šokk", "Mari Mets, Jüri Järv", "Open", "XV"],
    [2, 'The "Foxes"', "Žanna Õun; Tiit Tamm", "8 h", ""],
]


def each_cell(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def with_commas(cell):
    return f"{float(cell)}".replace(".", ",") if isinstance(cell, int | float) else cell


def titled(rows):
    return [["Spring Rogaine, 2026"], [], *rows]


VARIANTS = {
    **{
        name: lambda rows, name=name: table(rows).encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "semicolons": lambda rows: table(rows, ";"),
    "tabs in UTF-16": lambda rows: table(rows, "\t", "\r\n").encode("utf-16"),
    "decimal commas": lambda rows: table(each_cell(rows, with_commas), ";"),
    "quoted decimal commas": lambda rows: table(each_cell(rows, with_commas)),
    "sep line": lambda rows: "\ufeffsep=;\r\n" + table(rows, ";"),
    "title": lambda rows: table(titled(rows), ";"),
    "padded title": lambda rows: table([["Teams", "", "", "", ""], *rows]),
    "empty rows": lambda rows: table([[], rows[0], [""] * 5, *rows[1:], [], [" ", ""]]),
    "padded cells": lambda rows: table([[f" {cell}\xa0" for cell in row] for row in rows]),
    "CRLF": lambda rows: table(rows, ending="\r\n"),
    "CR": lambda rows: table(rows, ending="\r"),
    "no last line ending": lambda rows: table(rows).rstrip(),
    "all quoted": lambda rows: table(rows, quoting=csv.QUOTE_ALL),
    "31.0": lambda rows: table(each_cell(rows, lambda cell: float(cell) if isinstance(cell, int) else cell)),
    "shouted headers": lambda rows: table([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "reversed columns": lambda rows: table([row[::-1] for row in rows]),
    "another column": lambda rows: table([[*row, "Remark"] for row in rows]),
    "repeated header": lambda rows: table([*rows[:2], rows[0], *rows[2:]]),
    "total": lambda rows: table([*rows, ["Total", 13]]),
    "xlsx": workbook,
    "xlsx with a title": lambda rows: workbook(titled(rows)),
    "xlsx of text": lambda rows: workbook(each_cell(rows, lambda cell: f" {cell} ")),
    "xlsx away from the corner": lambda rows: workbook([[], [], *([None, None, *row] for row in rows)]),
    "xlsx after a cover sheet": lambda rows: workbook([["Read me first"]], Data=rows),
}


def rows_of(reader, content, **options):
    reading = reader(content.encode() if isinstance(content, str) else content, CheckpointOptions(**options))
    assert not reading.errors
    return [replace(row, row=0) for row in reading.rows]


def test_the_clean_files_are_read_as_written():
    start, regular, _ = rows_of(read_checkpoints, table(COURSE))
    assert (start.cpid, start.kind, regular.code, regular.score, regular.lon) == ("Jõgi Šokk", 3, "31", 3, "-24.71")
    first, second = rows_of(read_teams, table(TEAMS))
    assert (first.number, first.name, first.members, first.class_name) == tuple(TEAMS[1][:4])
    assert (first.categories, second.name, second.categories) == (["XV", "XO"], 'The "Foxes"', [])


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(("reader", "rows"), [(read_checkpoints, COURSE), (read_teams, TEAMS)], ids=["course", "teams"])
def test_a_variant_reads_like_the_clean_file(reader, rows, variant):
    assert rows_of(reader, VARIANTS[variant](rows)) == rows_of(reader, table(rows))


@pytest.mark.parametrize("encoding", ["cp1252", "cp1257", "iso-8859-15"])
@pytest.mark.parametrize(("reader", "rows"), [(read_checkpoints, COURSE), (read_teams, TEAMS)], ids=["course", "teams"])
def test_a_code_page_reads_like_the_clean_file_by_the_spelling_that_is_right(reader, rows, encoding):
    data = table(rows).encode(encoding)
    [right] = [name for name, names in reader(data, CheckpointOptions()).spellings.items() if "Jõgi Šokk" in names]
    assert rows_of(reader, data, encoding=right) == rows_of(reader, table(rows))
