import csv
import io

from hypothesis import example, given
from hypothesis import strategies as st

from nutikas_live.formats.cells import guarded, trimmed
from nutikas_live.formats.writing import as_csv

texts = st.text("x1=+-@;,\t\n'\" ", max_size=10).map(str.strip)


@given(texts, st.sampled_from(["comma", "semicolon"]))
@example("x;=1+1;", "comma")
@example("x,=1+1,", "semicolon")
@example('x;"=1+1";', "comma")
def test_no_separator_makes_a_formula_of_a_name(name, separator):
    text = as_csv([[7, name, "Open"]], separator).decode("utf-8-sig")
    for split_on in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=split_on) for cell in row]
        assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@"))]


@given(texts)
def test_an_import_takes_the_guards_off_again(name):
    assert trimmed(guarded(name)) == name


def test_ordinary_names_are_left_alone():
    assert guarded("Mari-Liis O'Hara; Jüri + Rex, 2") == "Mari-Liis O'Hara; Jüri + Rex, 2"
