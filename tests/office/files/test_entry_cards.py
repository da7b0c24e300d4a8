"""Cards' numbers as people and spreadsheets write them."""

import pytest

from nutikas_live.formats.reading import texts
from nutikas_live.formats.shapes import FileOptions
from nutikas_live.office.files.entries import read_teams
from tests.support.files import table, upload, workbook
from tests.support.shared_data import shared_file

MARI, JURI = 8123456, 2045678


def read(cell, separator=","):
    content = table([["Team", "Members", "SI card"], ["Foxes", "Mari Mets, Jüri Järv", cell]], separator)
    return read_teams(content.encode(), FileOptions())


def cards(reading):
    assert not reading.errors
    return [card.number for row in reading.rows for card in row.cards]


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize(
    "cell",
    [
        *(f"8{mark}123{mark}456" for mark in ",. '’\xa0\u202f"),
        *("81,23,456", "8123456.0", "8123456,00", "8123456.000", "8,123,456.00", "8.123.456,00", "8 123 456,0"),
        *("8.123456E+06", "8,123456e6", "8.1234560E+06", "08123456", "'8123456", "#8123456", "８１２３４５６"),
        *("SI 8,123,456", "SI8123456", "SIAC-8123456", "8123456 (SI10)", "SI-Card 10: 8123456", "8 123 456, rent"),
    ],
)
def test_one_card_is_one_however_it_is_written(cell, separator):
    reading = read(cell, separator)
    assert (cards(reading), reading.warnings) == ([MARI], [])


@pytest.mark.parametrize(
    "cell",
    [
        *(f"{MARI}{between}{JURI}" for between in (",", ", ", " ", "/", " / ", ";", "\n", " & ", "+", " and ")),
        *("8,123,456, 2,045,678", "8,123,456 2,045,678", "8 123 456,2 045 678", "8.123.456 / 2.045.678"),
        *("8123456.0, 2045678.0", "Mari: 8 123 456, Jüri: 2 045 678"),
    ],
)
def test_a_list_gives_each_member_a_card(cell):
    [team] = read(cell).rows
    assert [(card.number, card.name) for card in team.cards] == [(MARI, "Mari Mets"), (JURI, "Jüri Järv")]


@pytest.mark.parametrize(
    ("cell", "numbers"),
    [("51,072", [51072]), ("235.497", [235497]), ("101, 102", [101, 102]), (f"{MARI} / 7", [MARI, 7])],
)
def test_short_numbers_are_cards_too(cell, numbers):
    reading = read(cell)
    assert (cards(reading), reading.warnings) == (numbers, [])


@pytest.mark.parametrize("cell", ["8.12E+06", "8,12E+06", "8E+06", "8.12346e6", f"{JURI} / 8.12E+06"])
def test_a_number_that_a_spreadsheet_rounded_is_refused(cell):
    [error] = texts(read(cell).errors)
    assert error.startswith(f"Row 2: A spreadsheet has rounded the card's number to '{cell.split()[-1]}'.")


@pytest.mark.parametrize(
    "cell",
    [
        *("8,123,456,2,045,678", "8 123 456 2 045 678", "8123 456", "81 23 456", "8, 123, 456", "8,123.456"),
        *("101,102,103", "8123456.2045678", "8123456-8123458", "8123456/57", "812-3456", "2026-05-07", "8123456,5"),
    ],
)
def test_what_may_be_one_card_or_several_is_refused(cell):
    [error] = texts(read(cell).errors)
    assert error.startswith(f"Row 2: '{cell}' may be one card's number or several.")


def test_numbers_that_could_also_be_two_short_ones_are_named_in_one_warning():
    reading = read_teams(b'Name,Card\nMari,"235,497"\nOtt,411 691\nLiis,"235,007"', FileOptions())
    assert cards(reading) == [235497, 411691, 235007]
    assert texts(reading.warnings) == [
        "Each of these was read as one card: '235,497', '411 691'. If it is two, put / between them."
    ]


@pytest.mark.parametrize("cell", ["1000011469", "rent 2", "2 x hire", "11469a", "-1"])
def test_a_number_that_is_no_card_is_left_out_with_a_warning(cell):
    reading = read_teams(f"Name,Card\nMari,{MARI}\nOtt,{cell}".encode(), FileOptions())
    assert cards(reading) == [MARI]
    [warning] = texts(reading.warnings)
    assert warning == f"Row 3: '{cell}' has a number that is no SPORTident card's, which was left out."


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "#REF!"])
def test_a_formula_that_failed_is_pointed_out(cell):
    reading = read_teams(f"Name,Card\nMari,{MARI}\nOtt,{cell}".encode(), FileOptions())
    assert texts(reading.warnings) == [f"Row 3: The spreadsheet has the error {cell} in place of a card's number."]


def test_numbered_columns_pair_each_card_with_its_member_in_any_order():
    content = f"Team,Member 1,Member 2,Card 2,Card 1\nFoxes,Mari,Jüri,{JURI},{MARI}"
    [team] = read_teams(content.encode(), FileOptions()).rows
    assert [(card.number, card.name) for card in team.cards] == [(MARI, "Mari"), (JURI, "Jüri")]


def test_zero_is_a_card_that_is_yet_to_be_given():
    reading = read_teams(f"Name,Card\nMari,{MARI}\nOtt,0\nLiis,0.0".encode(), FileOptions())
    assert (cards(reading), reading.warnings) == ([MARI], [])


def test_a_number_that_lacks_its_quotes_does_not_spill_into_the_next_columns():
    [error] = texts(read_teams(b"Team,SI card,Club,Note\nFoxes,8,123,456,,", FileOptions()).errors)
    assert error.startswith("Row 2: The card's number 8,123,456 has been cut at its commas.")


def test_workbooks_and_xml_follow_the_same_rule():
    book = workbook([["Name", "Card"], ["Mari", float(MARI)], ["Jüri", "2,045,678"]])
    assert cards(read_teams(book, FileOptions())) == [MARI, JURI]
    xml = "<EntryList><TeamEntry><Name>A</Name><ControlCard>{}</ControlCard></TeamEntry></EntryList>"
    assert cards(read_teams(xml.format("8,123,456").encode(), FileOptions())) == [MARI]
    assert "has rounded" in texts(read_teams(xml.format("8.12E+06").encode(), FileOptions()).errors)[0]


@pytest.mark.slow
async def test_the_sample_with_commas_gives_each_team_one_card(contest):
    await upload(contest, "teams", shared_file("field/11-card-with-commas.csv").read_bytes())
    teams = await contest.organiser.get(f"{contest.path}/teams")
    assert [[card["number"] for card in team["siCards"]] for team in teams] == [[MARI], [JURI]]
