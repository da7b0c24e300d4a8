"""Entry lists in their many shapes."""

import pytest

from nutikas_live.rogaine.files.entries import read_teams
from nutikas_live.rogaine.files.reading import BadFile, texts
from nutikas_live.rogaine.shapes.files import FileOptions
from tests.support.files import workbook
from tests.support.shared_data import shared_file


def read(content, **options):
    return read_teams(content.encode() if isinstance(content, str) else content, FileOptions(**options))


def teams(content, **options):
    reading = read(content, **options)
    assert not reading.errors
    return [(row.number, row.name, row.members, row.class_name) for row in reading.rows]


def test_people_are_grouped_by_number_although_team_names_repeat():
    navlight = '"Team No"," ",Grade,Name,"Team Name","Event Code"\n'
    navlight += "7,A,XV,Mari Mets,Lost,24 hour\n9,A,WO,Liis Luik,Lost,8 hour\n7,B,XV,Jüri Järv,Lost,24 hour\n"
    assert teams(navlight) == [(7, "Lost", "Mari Mets, Jüri Järv", "24 hour"), (9, "Lost", "Liis Luik", "8 hour")]
    assert [row.categories for row in read(navlight).rows] == [["XV", "XO"], ["WO"]]


@pytest.mark.parametrize(
    "content",
    [
        'Team,Members,Class\nFoxes,"Mari Mets\nJüri Järv",Open',
        "Name,Member 1,Member 2,Member 3,Class\nFoxes,Mari Mets,Jüri Järv,,Open",
        "Team,First name 1,Last name 1,First name 2,Last name 2,Category\nFoxes,Mari,Mets,Jüri,Järv,Open",
        "Võistkond;Eesnimi;Perekonnanimi;Klass\nFoxes;Mari;Mets;Open\nfoxes;Jüri;Järv;OPEN",
        "Team,Name,Class\nFoxes,Mari Mets,Open\n,Jüri Järv,",
    ],
)
def test_members_are_found_however_they_are_laid_out(content):
    assert teams(content) == [(None, "Foxes", "Mari Mets, Jüri Järv", "Open")]


def test_teams_of_one_name_stay_apart_when_each_has_a_row():
    reading = read("Team,Members,Class\nLost,Mari,Open\nLost,Jüri,Open\nlost,MARI,Open")
    assert [row.members for row in reading.rows] == ["Mari", "Jüri"]
    assert texts(reading.warnings) == ["Row 4: This repeats row 2, and was left out."]


def test_a_team_without_a_name_is_called_after_its_members():
    assert teams("No,Name,Class\n1,Mari,Open\n1,Jüri,Open") == [(1, "Mari, Jüri", "Mari, Jüri", "Open")]


def test_errors_name_each_row_and_its_cause():
    errors = texts(read(f"No,Team,Members,Class\n1,A,a,Open\n1,B,b,Open\nx,C,c,Open\n4,{'D' * 129},d,Open").errors)
    assert errors[0] == "Row 3: Team 1 has 'B' here, but 'A' on row 2."
    assert errors[1].startswith("Row 4: The team's number")
    assert errors[2:] == ["Row 5, Team name: Use at most 128 characters."]


@pytest.mark.parametrize("last", ["C,c,Open", 'C",c,Open'])
def test_a_stray_quotation_mark_does_not_swallow_teams(last):
    with pytest.raises(BadFile) as refusal:
        read(f'Team,Members,Class\n"A,a,Open\nB,b,Open\n{last}\n')
    assert refusal.value.text().startswith("Row 2: A quotation mark")


def test_unknown_headers_can_be_mapped():
    content = "Joukkue,Sarja,Jäsenet\nFoxes,Open,Mari\n"
    assert [column.header for column in read(content).columns] == ["Joukkue", "Sarja", "Jäsenet"]
    assert teams(content, columns="team,class,members") == [(None, "Foxes", "Mari", "Open")]


def test_other_sheets_are_pointed_out_and_can_be_chosen():
    content = workbook([["Team"], ["Foxes"]], Short=[["Team"], ["Hares"]])
    assert "Only the sheet 'Sheet' was read." in texts(read(content).warnings)
    assert teams(content, sheet="Short") == [(None, "Hares", "", "")]


def test_the_iof_examples_of_people_and_of_teams_are_read():
    assert teams(shared_file("EntryList1.xml").read_bytes())[2] == (None, "Toni Lawson", "Toni Lawson", "Open")
    members = "Samuel Reid, Penny Fisher, Anne Collins, Brent Hall, Allison Jenkins"
    assert teams(shared_file("EntryList2.xml").read_bytes())[0] == (None, "Forest Vagabonds 1", members, "Open")
