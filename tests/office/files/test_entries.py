"""Entry lists in their many shapes."""

from datetime import date, time

import pytest

from nutikas_live.formats.clock_times import ClockTime
from nutikas_live.formats.reading import BadFile, texts
from nutikas_live.formats.shapes import FileOptions
from nutikas_live.office.files.entries import read_teams
from tests.support.files import table, workbook
from tests.support.shared_data import shared_file


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_teams(data, FileOptions(**options), class_names=["Open"])


def teams(content, **options):
    reading = read(content, **options)
    assert not reading.errors
    return [(row.number, row.name, ", ".join(each.name for each in row.people), row.class_name) for row in reading.rows]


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
        "Team,Runner 1 surname,Runner 1 name,Runner 2 surname,Runner 2 name,Class\nFoxes,Mets,Mari,Järv,Jüri,Open",
        "Team,Name of 1st member,2nd member's full name,Class\nFoxes,Mari Mets,Jüri Järv,Open",
        "Команда;Фамилия участника 1;Имя участника 1;Фамилия 2;Имя 2;Группа\nFoxes;Mets;Mari;Järv;Jüri;Open",
        "Team,Name,Surname,Class\nFoxes,Mari,Mets,Open\nFoxes,Jüri,Järv,Open",
        "Team,Name,First name,Last name,Class\nFoxes,Mari Mets,Mari,Mets,Open\nFoxes,Jüri Järv,Jüri,Järv,Open",
        "Team,Other members,Captain's name,Member 2,Class\nFoxes,,Mari Mets,Jüri Järv,Open",
        'Team,Captain,Members,Class\nFoxes,Mari Mets,"Mari Mets, Jüri Järv",Open',
        "Team,Captain,Name,Class\nFoxes,Mari Mets,Mari Mets,Open\nFoxes,Mari Mets,Jüri Järv,Open",
        "Team,Name,Member 1,Member 2,Class\nFoxes,Mari Mets,Mari Mets,Jüri Järv,Open",
        "Team,Name,Member 2,Class\nFoxes,Mari Mets,Jüri Järv,Open",
        "Team,Captain,Name,Class\nFoxes,yes,Mari Mets,Open\nFoxes,no,Jüri Järv,Open",
        "Team id,Team,Name,Class\nA7,Foxes,Mari Mets,Open\nA7,,Jüri Järv,",
        "Id,Team,Name,Class\n901,Foxes,Mari Mets,Open\n902,Foxes,Jüri Järv,Open",
        'Entries\nFoxes,"Mari Mets, Jüri Järv",Open\nFoxes,"Mari Mets, Jüri Järv",Open',
        "Open,Foxes,Mari Mets,Jüri Järv,1985,mari@example.org",
        "Foxes;Mari;Mets;Open\nFoxes;Jüri;Järv;Open",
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
    content = "Csapat,Futam,Tagok\nFoxes,Open,Mari\n"
    assert [column.header for column in read(content).columns] == ["Csapat", "Futam", "Tagok"]
    assert teams(content, columns="team,class,members") == [(None, "Foxes", "Mari", "Open")]


def test_other_sheets_are_pointed_out_and_can_be_chosen():
    content = workbook([["Team"], ["Foxes"]], Short=[["Team"], ["Hares"]])
    assert "Only the sheet 'Sheet' was read." in texts(read(content).warnings)
    assert teams(content, sheet="Short") == [(None, "Hares", "", "")]


def test_the_iof_examples_of_people_and_of_teams_are_read():
    assert teams(shared_file("EntryList1.xml").read_bytes())[2] == (None, "Toni Lawson", "Toni Lawson", "Open")
    members = "Samuel Reid, Penny Fisher, Anne Collins, Brent Hall, Allison Jenkins"
    assert teams(shared_file("EntryList2.xml").read_bytes())[0] == (None, "Forest Vagabonds 1", members, "Open")


@pytest.mark.parametrize("bibs", [("5.1", "5.2"), ("5-1", "5-2"), ("5A", "5B"), ("5/1", "5/10"), ("5,1", "5,2")])
def test_a_members_bib_names_the_team(bibs):
    content = "Bib;Name;Class\n{};Mari;Open\n{};Jüri;Open".format(*bibs)
    assert teams(content) == [(5, "Mari, Jüri", "Mari, Jüri", "Open")]


def test_an_id_groups_people_and_parts_teams_of_one_name():
    content = "Entry id,Team,Name\nx1,Lost,Mari\nx2,Lost,Liis\nx1,Lost,Jüri\nx1,Found,Ott"
    assert [(name, members) for _, name, members, _ in teams(content)] == [
        ("Lost", "Mari, Jüri"),
        ("Lost", "Liis"),
        ("Found", "Ott"),
    ]


def test_teams_of_one_name_are_told_apart_by_their_captains():
    content = "Team,Captain,Member 2\nLost,Mari,Jüri\nLost,Liis,Ott"
    assert [members for _, _, members, _ in teams(content)] == ["Mari, Jüri", "Liis, Ott"]


def test_numbers_that_split_a_team_are_pointed_out():
    [warning] = texts(read("No,Team,Name\n1,Foxes,Mari\n2,Foxes,Jüri\n3,Elks,Ott").warnings)
    assert "each became a team: Foxes." in warning


@pytest.mark.parametrize(("team", "members"), [("", ["Mikk Kask"] * 2), ("Kased", ["Mikk Kask; Mikk Kask"])])
def test_namesakes_are_two_people_and_a_copied_row_is_one(team, members):
    reading = read(f"Team,Name,Born\n{team},Mikk Kask,1979\n{team},Mikk Kask,2001\n{team},Mikk Kask,2001")
    assert [row.members for row in reading.rows] == members
    namesake, repeat = texts(reading.warnings)
    assert namesake.startswith("Row 3: Mikk Kask is also on row 2")
    assert repeat.startswith("Row 4: This repeats")


@pytest.mark.parametrize(
    ("headers", "taken"), [("Class,Course", "Class"), ("Sarja,Class", "Class"), ("Long,Short", "Short")]
)
def test_two_columns_that_could_be_the_class_are_named(headers, taken):
    reading = read(f"Team,Members,{headers}\nFoxes,Mari,{headers.lower()}")
    assert reading.rows[0].class_name == taken.lower()
    assert f"could be the class: {headers.replace(',', ', ')}. '{taken}' was taken." in texts(reading.warnings)[-1]


def test_every_unused_column_is_named_however_late_its_content():
    names = [f"Question {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"]
    rows = [
        ["Team", "Members", *names],
        *([f"Crew {number}", "Mari"] for number in range(300)),
        ["Last", "Ott", *names],
    ]
    assert texts(read(table(rows)).warnings) == [f"These columns are not used: {', '.join(names)}."]


def test_a_team_called_after_a_header_is_no_header():
    assert teams("1,Team 1,Mari Mets,Open\n2,Team 2,Ott Oja,Open")[0] == (1, "Team 1", "Mari Mets", "Open")


def test_a_column_of_starts_is_used_only_if_it_holds_times():
    assert str(read("Team,Members,Start\nFoxes,Mari,10.30").rows[0].start.clock) == "10:30:00"
    assert texts(read("Team,Members,Start\nFoxes,Mari,North").warnings) == ["These columns are not used: Start."]
    [error] = texts(read("Team,Start\nFoxes,25:00", columns="team,plannedStart").errors)
    assert error.startswith("Row 2: The planned start must be a time")


PERSON = "<Person><Name><Family>Mets</Family><Given>Mari</Given></Name></Person>"
OLD_PERSON = "<Person><PersonName><Family>Mets</Family><Given>Mari</Given></PersonName></Person>"


@pytest.mark.parametrize(
    "content",
    [
        f"""<StartList><ClassStart><Class><Name>Open</Name></Class><PersonStart><Start/></PersonStart>
        <PersonStart>{PERSON}<Start><BibNumber>7</BibNumber><StartTime>2026-05-07T10:30:00</StartTime></Start>
        </PersonStart></ClassStart></StartList>""",
        f"""<StartList><IOFVersion/><ClassStart><ClassShortName>Open</ClassShortName><PersonStart>{OLD_PERSON}
        <Start><StartNumber>7</StartNumber><StartTime><Clock>10:30:00</Clock><Date>2026-05-07</Date></StartTime></Start>
        </PersonStart></ClassStart></StartList>""",
    ],
    ids=["3.0", "2.0.3"],
)
def test_a_start_list_of_people_gives_numbers_and_starts(content):
    assert teams(content) == [(7, "Mari Mets", "Mari Mets", "Open")]
    assert read(content).rows[0].start == ClockTime((date(2026, 5, 7),), time(10, 30))


def test_people_of_a_team_event_who_cannot_be_grouped_are_pointed_out():
    reading = read(f"<EntryList><Event><Form>Team</Form></Event><PersonEntry>{PERSON}</PersonEntry></EntryList>")
    assert "who is with whom" in texts(reading.warnings)[0]


def test_a_member_whose_number_is_missing_is_pointed_out():
    [warning] = texts(read("Bib,Team,Name\n,Foxes,Mari\n5.2,Foxes,Jüri").warnings)
    assert warning == "Row 2: This has no number, so it became a team of its own beside team 5 of that name."


def test_one_bad_number_in_a_table_without_headers_is_an_error_and_costs_no_other_its_number():
    [error] = texts(read("1,Foxes,Open\nn/a,Owls,Open\n3,Elks,Open").errors)
    assert error.startswith("Row 2: The team's number")


@pytest.mark.parametrize("surnames", ["Apellido 1;Apellido 2", "Primer apellido;Segundo apellido"])
def test_two_surnames_are_one_persons(surnames):
    [(_, _, members, _)] = teams(f"Equipo;Nombre;{surnames}\nZorros;Ana;Ruiz;Gil\nZorros;Eva;Paz;")
    assert members == "Ana Ruiz Gil, Eva Paz"


def test_a_header_may_be_the_name_of_a_class():
    assert teams("Team,Open\nFoxes,x") == [(None, "Foxes", "", "")]
