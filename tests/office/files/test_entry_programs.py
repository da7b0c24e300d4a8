"""The entry lists of SportOrg and Geco, and tables without headers that are neither."""

import pytest

from nutikas_live.formats.reading import texts
from nutikas_live.formats.shapes import FileOptions
from nutikas_live.office.files.entries import read_teams
from tests.support.files import upload, workbook
from tests.support.shared_data import shared_file

WINORIENT = """W21;Mets Mari;Ilves, Tartu;Tamm Tiit;7;11;1996;2045678;;
M21;O'Neill Jüri;Ilves, Tartu;Tamm Tiit;7;12;1993;51072;late;
M21;Oja Ott;Ilves, Tartu;;0;0;0;;;
"""
COMPETITORS = """11;2045678;Mari;Mets;Ilves;6 h;false;W21;0:46:00;;;false;
12;51072;Jüri;O'Neill;Ilves;6 h;true;M21;;;;false;1044
13;;null;Oja;[None];3 h;false;[None];;;;true;
"""
HEATS = """Nº Start;Ecard;Id archive;Last name;First name;Birth year;Sex;Slot;NC;Start time;Finish time;\
Time/'Geco-course';Eval/Course;Nº club;Short club;Long club;Nat;N° cat;Short cat;Long cat
;2045678;;Mets;Mari;;;;false;00:46:00;;Geco-course;6 h;;IL;Ilves;;;W21;Women 21;
;51072;;O'Neill;Jüri;;;;false;--:--;;Geco-course;6 h;;IL;Ilves;;;M21;Men 21;
"""
START_LIST = """N° dép.;Puce;Ident. base de données;Nom;Prénom;Né;S;Plage;nc;Départ;Arrivée;Temps;Evaluation;N° club;\
Nom;Ville;Nat;N° cat.;Court;Long;Num1;Num2
11;2045678;N/A;Mets;Mari;N/A;;;;10:46:00;;;;;IL;Ilves;;;W21
12;51072;N/A;O&#39;Neill;Jüri;N/A;;;;--:--;;;;;IL;Ilves &amp; Co;;;M21
"""


def read(content, classes=("W21", "M21"), **options):
    return read_teams(content.encode() if isinstance(content, str) else content, FileOptions(**options), classes)


def teams(content, *classes, **options):
    reading = read(content, *classes, **options)
    assert not reading.errors
    assert all(row.name == row.members for row in reading.rows)
    return [(row.number, row.name, row.class_name, *(card.number for card in row.cards)) for row in reading.rows]


@pytest.mark.parametrize(
    "content",
    [
        WINORIENT,
        WINORIENT.replace("Tamm Tiit;", "").replace("Tartu;;", "Tartu;"),
        WINORIENT.replace("2045678", "2 045 678").replace(";1996;", ";31.01.1996;").replace(";7;", ";7.0;"),
        WINORIENT.replace("late", "Team").replace("Ilves, Tartu", "Club"),
        "Entries\nSpring Rogaine\n\n" + WINORIENT.replace("199", "1,99"),
        workbook([line.split(";") for line in WINORIENT.replace("late", "").splitlines()]),
    ],
    ids=["today's", "older", "from a spreadsheet", "with a header's words", "with a title", "xlsx"],
)
def test_winorient_has_a_team_for_each_person_whatever_their_club_and_grade(content):
    assert teams(content, ()) == [
        (11, "Mets Mari", "W21", 2045678),
        (12, "O'Neill Jüri", "M21", 51072),
        (None, "Oja Ott", "M21"),
    ]
    assert "The columns were read in the order of SportOrg (WinOrient)." in texts(read(content).warnings)


def test_gecos_competitors_are_read_without_their_starts_which_count_from_its_zero_hour():
    expected = [(11, "Mari Mets", "W21", 2045678), (12, "Jüri O'Neill", "M21", 51072), (13, "Oja", "")]
    assert teams(COMPETITORS) == teams(COMPETITORS.replace("false", "FALSE")) == expected
    assert teams(COMPETITORS.removeprefix("11"))[0] == (None, "Mari Mets", "W21", 2045678)
    assert [row.start for content in (COMPETITORS, HEATS) for row in read(content).rows] == [None] * 5


def test_gecos_start_lists_are_read():
    assert teams(HEATS) == [(None, "Mari Mets", "W21", 2045678), (None, "Jüri O'Neill", "M21", 51072)]
    assert teams(START_LIST) == [(11, "Mari Mets", "W21", 2045678), (12, "Jüri O'Neill", "M21", 51072)]
    assert [row.start and str(row.start.clock) for row in read(START_LIST).rows] == ["10:46:00", None]


def test_gecos_archive_is_read():
    header = "Id archive;Ecard;Last name;First name;Birth year;Sex;Nº club;Short club;Long club;Short cat;Long cat"
    content = f"{header}\n1044;51072;Oja;Ott;1970;M;1;IL;Ilves;M21;Men 21"
    assert teams(content) == [(None, "Ott Oja", "M21", 51072)]


@pytest.mark.parametrize("content", [COMPETITORS, HEATS])
def test_gecos_course_is_the_class_if_the_contests_classes_are_named_so(content):
    assert [row.class_name for row in read(content, ["3 H", "6 H"]).rows][:2] == ["6 h", "6 h"]


def test_a_programs_columns_can_be_chosen_otherwise():
    [team] = read(WINORIENT.replace("W21", "M21"), header_row=0, columns="class,person,team").rows
    assert (team.name, team.members) == ("Ilves, Tartu", "Mets Mari; O'Neill Jüri; Oja Ott")


def test_a_bad_cell_in_a_programs_list_is_an_error_of_its_row():
    [error] = texts(read(WINORIENT.replace(";11;", ";x;")).errors)
    assert error.startswith("Row 1: The team's number")


def test_a_column_that_was_wrongly_guessed_to_hold_numbers_is_named_as_the_cause():
    [error] = texts(read("M21;Mari Mets;Ilves;7\nM21;Ott Oja;Kobras;7").errors)
    assert error.startswith("Row 2: 7 was guessed to be a team's number")


@pytest.mark.slow
async def test_the_winorient_sample_imports_and_imports_again_unchanged(contest):
    for name in ("Ж21", "М21"):
        await contest.add_class(name=name)
    data = shared_file("field/10-winorient.csv").read_bytes()
    await upload(contest, "teams", data)
    stored = await contest.organiser.get(f"{contest.path}/teams")
    assert [(team["contestClassName"], *(card["number"] for card in team["siCards"])) for team in stored] == [
        *(("Ж21", card) for card in (2010001, 1420002)),
        *(("М21", card) for card in (8000003, 1000004, 2000005)),
    ]
    assert (await upload(contest, "teams", data))["unchanged"] == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Open;Mari Mets;Ilves;7\nOpen;Ott Oja;Kobras;7", "The file has no headers"),
        ("1;Foxes;Long\n2;Owls;Long", "The file has no headers"),
        ("Foxes;Mari Mets;Long\nOwls;Ott Oja;Long", "No header is known on row 1. If the file has no headers"),
    ],
)
async def test_a_refusal_of_an_unknown_table_without_headers_begins_with_that_cause(contest, content, cause):
    await contest.add_class(name="Short")
    assert (await upload(contest, "teams", content, 400))["message"].startswith(cause)
