"""Dates and years of birth in their many spellings."""

from datetime import date

import pytest

from nutikas_live.formats.births import Births


def read(cell, *others, header="Born"):
    birth = Births([header], [cell, *others], date(2026, 5, 7)).read(cell)
    return birth and birth.text + "?" * birth.is_ambiguous


@pytest.mark.parametrize(
    "cell",
    [
        *("9.3.1984", "09.03.84", "9. 3. 1984", "09.03.1984.", "09.03.1984 г.", "9-3-1984", "9 3 1984", "84-03-09"),
        *("1984-03-09", "1984/3/9", "19840309", "1984-03-09 00:00:00", "1984-03-09T00:00:00Z", "1984-03-09+02:00"),
        *("30750", "30750.0", "30,750", "9.3.1984 0:00", "9-Mar-84", "March 9th, 1984", "Friday, 9 March 1984"),
        *("9. märts 1984", "9. maaliskuuta 1984", "9 mars 1984", "1984. gada 9. marts", "9. března 1984"),
        *("9 marca 1984 r.", "9. März 1984", "9 de marzo de 1984", "9 марта 1984 г."),
    ],
)
def test_a_date(cell):
    assert read(cell) == "1984-03-09"


@pytest.mark.parametrize(
    "cell", ["1984", "1984.0", "1984,00", "1,984", "1 984", "84", "'84", "1984 г.р.", "March 1984", "1905-06-06"]
)
def test_a_year(cell):
    assert read(cell) == "1984"


def test_two_digits_are_never_in_a_later_year():
    assert [read(each) for each in ("26", "27", "1.2.08", "5")] == ["2026", "1927", "2008-02-01", "2005"]


@pytest.mark.parametrize(
    "cell", ["31.2.1984", "13/13/1984", "9.3.", "9-Mar", "9.3.198", "1884", "840309", "old", "1984, 1990"]
)
def test_no_birth(cell):
    assert read(cell) is None


def test_the_column_or_its_header_says_whether_the_day_comes_first():
    assert read("09/03/1984", "25/12/1990") == read("09/03/1984", header="Born (dd/mm/yyyy)") == "1984-03-09"
    assert read("09/03/1984", "12/25/1990") == read("09/03/1984", header="DOB MM/DD/YYYY") == "1984-09-03"
    assert read("09-03-1984", "12-25-1990") == "1984-09-03"
    assert read("09/03/1984") == read("09/03/1984", "25/12/1990", "12/25/1990") == "1984?"
    assert read("09/03/1984", "25.12.1990") == read("09/03/1984", header="Born (yyyy-mm-dd)") == "1984?"
    assert (read("03/03/1984"), read("12/25/1990")) == ("1984-03-03", "1990-12-25")
