"""People and their details, from entry lists in every shape."""

from datetime import date

import pytest

from nutikas_live.formats.reading import texts
from nutikas_live.formats.shapes import FileOptions
from nutikas_live.formats.vocabulary import languages
from nutikas_live.office.files.entries import read_teams
from tests.office.files.test_entry_programs import COMPETITORS, HEATS, WINORIENT
from tests.support.files import table, workbook
from tests.support.shared_data import shared_file


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    reading = read_teams(data, FileOptions(**options), ["Open"], date(2026, 5, 7))
    assert not reading.errors
    return reading


def people(content, **options):
    return [(each.name, each.details) for row in read(content, **options).rows for each in row.people]


def warnings(content):
    return texts(read(content).warnings)


HEADERS = {
    "en": "Team;Name;Sex;Date of birth;Club;Country;IOF ID;Mobile;Emergency contact;Email;W",
    "et": "Võistkond;Nimi;Sugu;Sünniaeg;Klubi;Riik;EOL kood;Telefon;Hädaabikontakt;E-post;naine",
    "fi": "Joukkue;Nimi;Sukupuoli;Syntymäaika;Seura;Maa;Lisenssi;Puhelin;Lähiomaisen puhelin;Sähköposti;nainen",
    "sv": "Lag;Namn;Kön;Född;Klubb;Land;Eventor-ID;Mobil;Närmast anhörig;E-post;K",
    "lv": "Komanda;Vārds;Dzimums;Dzimšanas datums;Klubs;Valsts;LOF ID;Tālrunis;Ārkārtas kontaktpersona;E-pasts;S",
    "cs": "Tým;Jméno;Pohlaví;Datum narození;Oddíl;Země;Reg. č.;Telefon;Nouzový kontakt;E-mail;žena",
    "pl": "Zespół;Imię i nazwisko;Płeć;Data urodzenia;Klub;Kraj;Licencja;Telefon;Kontakt alarmowy;E-mail;K",
    "de": "Team;Name;Geschlecht;Geburtsdatum;Verein;Land;Lizenz;Handy;Notfallkontakt;E-Mail;weiblich",
    "fr": "Équipe;Nom;Sexe;Né(e) le;Club;Pays;N° licence;Portable;Personne à prévenir;Courriel;F",
    "es": "Equipo;Nombre;Sexo;Fecha de nacimiento;Club;País;Licencia;Móvil;Contacto de emergencia;Correo;Mujer",
    "ru": "Команда;ФИО;Пол;Дата рождения;Клуб;Страна;Лицензия;Телефон;Телефон для экстренной связи;Эл. почта;ж",
}
EVERYTHING = {"sex": "W", "born": "1984-03-09", "club": "Ilves", "country": "EST", "federationId": "4711"}
EVERYTHING |= {"phone": "+372 5123 4567", "emergencyContact": "Ema, 555 0100", "email": "mari@example.org"}


@pytest.mark.parametrize("language", languages())
def test_an_ordinary_list_uses_every_column(language):
    header, _, woman = HEADERS[language].rpartition(";")
    content = f"{header}\nFoxes;Mari Mets;{woman};9.3.1984;" + ";".join(list(EVERYTHING.values())[2:])
    assert (people(content), warnings(content)) == ([("Mari Mets", EVERYTHING)], [])


@pytest.mark.parametrize(
    "content",
    [
        "Team;Name;Sex;Born\nFoxes;Mari Mets;W;1984\nFoxes;Jüri Järv;M;1979",
        "Team;Members;Sex;Born\nFoxes;Mari Mets, Jüri Järv;W, M;1984/1979",
        "Team;Members;Sex;Born\nFoxes;Mari Mets ja Jüri Järv;NM;1984 1979",
        'Team;Members;Sex;Born\nFoxes;"Mari Mets\nJüri Järv";"naine\nmees";"1984\n1979"',
        "Team;Members;Sex 2;Born 2;Sex 1;Born 1\nFoxes;Mari Mets & Jüri Järv;M;1979;W;1984",
        "Team;Name 1;Sex 1;Born 1;Name 2;Sex 2;Born 2;Name 3;Sex 3;Born 3\nFoxes;;;;Mari Mets;W;1984;Jüri Järv;M;1979",
        "Team;Name;Sex;Born;Name;Sex;Born\nFoxes;Mari Mets;W;1984;Jüri Järv;M;1979",
        "Team;Name;Name;Sex;Sex;Born;Born\nFoxes;Mari Mets;Jüri Järv;W;M;1984;1979",
        "Team;Sex;Born;Name;Sex;Born;Name\nFoxes;W;1984;Mari Mets;M;1979;Jüri Järv",
        "Team;Name;Sex;Born (e.g. 9.3.1984);Name 2;Sex 2;Born (2)\nFoxes;Mari Mets;W;1984;Jüri Järv;M;1979",
        "Team;First name;Surname;Sex;Born;First name;Surname;Sex;Born\nFoxes;Mari;Mets;W;1984;Jüri;Järv;M;1979",
        "Team;Member 2;Member 2 sex;Member 2 YOB;Captain;Captain's sex;Captain's YOB\n"
        "Foxes;Jüri Järv;M;1979;Mari Mets;W;1984",
        "Team;Captain;Sex;Born;Member 2;Sex 2;Born 2\nFoxes;Mari Mets;W;1984;Jüri Järv;M;1979",
        "Team;Captain;Members;Sex;Born\nFoxes;Mari Mets;Mari Mets, Jüri Järv;W/M;1984, 1979",
        "Team;Captain;Captain's YOB;Name;Sex;Born\n"
        "Foxes;Mari Mets;1984;Mari Mets;W;\nFoxes;Mari Mets;1984;Jüri Järv;M;1979",
        "name;m1lastname;m1firstname;m1gender;m1birth;m2lastname;m2firstname;m2gender;m2birth\n"
        "Foxes;Mets;Mari;female;1984;Järv;Jüri;male;1979",
        "Equipo;Participante 1;Sexo 1;Año de nacimiento 1;Participante 2;Sexo 2;Año de nacimiento 2\n"
        "Foxes;Mari Mets;M;1984;Jüri Järv;H;1979",
        "Team;Sex;Born\nMari Mets & Jüri Järv;W+M;1984+1979",
        "Foxes;Mari;Mets;W;1984;Open\nFoxes;Jüri;Järv;M;1979;Open",
    ],
)
def test_each_person_gets_their_own_details_however_they_are_laid_out(content):
    assert people(content) == [("Mari Mets", {"sex": "W", "born": "1984"}), ("Jüri Järv", {"sex": "M", "born": "1979"})]


@pytest.mark.parametrize("names", [("Members", "Mari Mets, Jüri Järv"), ("Captain;Member 2", "Mari Mets;Jüri Järv")])
def test_one_value_for_a_team_is_everyones_club_the_first_ones_phone_and_nobodys_birth(names):
    content = "Team;{};Club;Country;Mobile;Email;Emergency contact;Sex;Born\nFoxes;{};".format(*names)
    content += "Ilves;EST;5123 4567;mari@example.org;Ema, 555 0100;W;25/12/1984"
    shared = {"club": "Ilves", "country": "EST"}
    own = {"phone": "5123 4567", "email": "mari@example.org", "emergencyContact": "Ema, 555 0100"}
    assert people(content) == [("Mari Mets", shared | own), ("Jüri Järv", shared)]
    assert [each[:40] for each in warnings(content)] == [
        "Row 2, Sex: There is not one for each me",
        "Row 2, Born: There is not one for each m",
    ]


def test_lists_of_clubs_and_contacts_go_to_the_people_in_order():
    content = "Team;Members;Club;Phone;Email\nFoxes;Mari, Jüri;Ilves / Kobras;-, 5123 4567;m@example.org j@example.org"
    assert people(content) == [
        ("Mari", {"club": "Ilves", "email": "m@example.org"}),
        ("Jüri", {"club": "Kobras", "phone": "5123 4567", "email": "j@example.org"}),
    ]


def test_of_two_columns_the_better_is_taken_and_an_emergency_contacts_are_joined():
    content = "Name;Phone;Mobile;Year of birth;Date of birth;Emergency contact name;Emergency contact phone\n"
    content += "Mari;600 0000;5123 4567;1984;9.3.1984;Ema;555 0100\nOtt;600 0001;;1979;;;"
    assert people(content) == [
        ("Mari", {"born": "1984-03-09", "phone": "5123 4567", "emergencyContact": "Ema, 555 0100"}),
        ("Ott", {"born": "1979", "phone": "600 0001"}),
    ]


def test_a_workbooks_dates_and_numbers_are_read():
    rows = [["Name", "Born", "Phone", "Licence"], ["Mari", date(1984, 3, 9), 37251234567, 4711.0], ["Ott", 1979.0]]
    assert people(workbook(rows)) == [
        ("Mari", {"born": "1984-03-09", "federationId": "4711", "phone": "37251234567"}),
        ("Ott", {"born": "1979"}),
    ]


@pytest.mark.parametrize("cell", ["37251234567.0", "37,251,234,567", "3.7251234567E+10", '="37251234567"'])
def test_a_phone_number_that_became_a_number(cell):
    assert people(table([["Name", "Phone"], ["Mari", cell]])) == [("Mari", {"phone": "37251234567"})]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Born", "31.2.1977", "no year or date"),
        ("Born", "1.1.2031", "in the future"),
        ("Sex", "dragon", "no word for a man or a woman"),
        ("Sexo", "M", "a man or a woman here"),
        ("Email", "mari.example.org", "no email address"),
        ("Phone", "ask Tiina", "no phone number"),
        ("Phone", "3.72512E+11", "dropped digits"),
        ("Club", "x" * 129, "too long"),
    ],
)
def test_a_bad_detail_costs_no_entry_and_its_warning_does_not_repeat_it(header, cell, cause):
    content = f"Team;Name;{header}\nFoxes;Ott Oja;\nFoxes;Mari Mets;{cell}"
    [warning] = warnings(content)
    assert people(content) == [("Ott Oja", {}), ("Mari Mets", {})]
    assert warning.startswith("Row 3, ")
    assert cause in warning
    assert cell not in warning


def test_a_date_that_can_be_read_in_two_ways_keeps_its_year_unless_another_row_settles_it():
    content = "Name,Born\nMari,09/03/1984\n"
    assert people(content) == [("Mari", {"born": "1984"})]
    assert warnings(content)[0].startswith("Row 2, Born: The file does not show whether the day or the month")
    assert people(content + "Ott,12/25/1979")[0] == ("Mari", {"born": "1984-09-03"})


def test_many_rows_with_one_fault_share_a_warning():
    found = warnings("Name,Email\n" + "".join(f"Runner {number},x\n" for number in range(13)))
    assert found[9:] == [
        "Row 11, Email: This is no email address, so it was left out.",
        "Email: The same on rows 12, 13, 14.",
    ]


def test_the_names_to_check_for_a_guessed_encoding_are_no_private_cells():
    content = "Name;Emergency contact;Born\nMari;Tõnu Šokk, 555 0100;9. märts 1984\nJüri Tõnisson;;"
    reading = read(content.encode("cp1257"))
    assert [len(names) for names in reading.spellings.values()] == [1] * len(reading.spellings)
    assert reading.encoding_warning.text().endswith("nisson.")


def test_a_team_name_is_no_person_unless_it_has_a_number_to_ring():
    content = "Team,Phone,Sex\nRed Foxes,5123 4567,M\nSalt & Pepper,,"
    assert people(content) == [("Red Foxes", {"phone": "5123 4567"})]
    assert warnings(content)[0].startswith("Row 2, Sex: The row names no person")
    assert people("Team,Born\nMari Mets,1984") == [("Mari Mets", {"born": "1984"})]
    assert people("Team,Born\nRed Foxes,1984\nRed Foxes,1979\nOwls,1990") == []


def test_the_details_of_a_missing_name_go_to_nobody_else():
    content = "Team,Born 1,Name 2,Born 2,Licence 2\nFoxes,1984,Ott,1979,4 711"
    assert people(content) == [("Ott", {"born": "1979", "federationId": "4711"})]
    assert warnings(content)[0].startswith("Row 2, Born: The row names no person")


def test_a_name_with_a_comma_is_one_person():
    assert [name for name, _ in people('No,Name\n1,"Mets, Mari"\n1,"Ott Oja, Liis Luik"')] == [
        "Mets, Mari",
        "Ott Oja",
        "Liis Luik",
    ]


def test_columns_can_be_chosen_by_hand():
    content = "Csapat,Első,Neme,Második,Másik neme,Egyesület\nFoxes,Mari,W,Ott,M,Ilves"
    found = people(content, columns="team,person,sex,person,sex,club")
    assert found == [("Mari", {"club": "Ilves", "sex": "W"}), ("Ott", {"club": "Ilves", "sex": "M"})]


def test_a_short_header_counts_only_above_cells_that_fit():
    assert people("Name,S,Year\nMari,F,1984") == [("Mari", {"sex": "W", "born": "1984"})]
    assert warnings("Name,S,Year,Licence\nMari,7,7,yes") == ["These columns are not used: S, Year, Licence."]


def test_the_programs_tables_give_what_they_have():
    assert people(WINORIENT)[::2] == [
        ("Mets Mari", {"club": "Ilves, Tartu", "born": "1996"}),
        ("Oja Ott", {"club": "Ilves, Tartu"}),
    ]
    assert people(COMPETITORS)[1:] == [("Jüri O'Neill", {"club": "Ilves", "federationId": "1044"}), ("Oja", {})]
    heats = HEATS.replace(";;Mets;Mari;;;", ";77;Mets;Mari;1996;F;").replace("Ilves;;", "Ilves;EST;")
    assert people(heats)[0][1] == {"club": "Ilves", "country": "EST", "sex": "W", "born": "1996", "federationId": "77"}
    oe = people(shared_file("awkward/oe2010_entries.csv").read_bytes())[0]
    assert oe == ("Tamsin Fernhollow", {"club": "BWO", "country": "GBR", "sex": "W", "born": "1994"})


@pytest.mark.parametrize(
    "content",
    [
        """<EntryList><TeamEntry><Name>Foxes</Name><Organisation><Name>Other</Name></Organisation><TeamEntryPerson>
        <Person sex="F"><Id>4711</Id><Name><Family>Mets</Family><Given>Mari</Given></Name>
        <BirthDate>1984-03-09</BirthDate><Nationality code="EST">Estonia</Nationality>
        <Contact type="PhoneNumber">600 0000</Contact><Contact type="MobilePhoneNumber">+372 5123 4567</Contact>
        <Contact type="EmailAddress">mari@example.org</Contact></Person>
        <Organisation><Name>Ilves</Name><Country code="FIN"/></Organisation></TeamEntryPerson>
        <ContactInformation>Ema, 555 0100</ContactInformation></TeamEntry></EntryList>""",
        """<EntryList><IOFVersion/><ClubEntry><Club><ShortName>Ilves</ShortName><CountryId value="EST"/></Club><Entry>
        <Person sex="F"><PersonName><Family>Mets</Family><Given>Mari</Given></PersonName><PersonId>4711</PersonId>
        <BirthDate><Date>1984-03-09</Date></BirthDate>
        <Tele mobilePhoneNumber="+372 5123 4567" mailAddress="mari@example.org"/></Person>
        <ContactInformation>Ema, 555 0100</ContactInformation></Entry></ClubEntry></EntryList>""",
    ],
    ids=["3.0", "2.0.3"],
)
def test_iof_xml_gives_every_detail(content):
    assert people(content) == [("Mari Mets", EVERYTHING)]
    [warning] = warnings(content.replace("1984-03", "1984-33"))
    assert warning.startswith("Row 1, Born: This is no year")


def test_the_samples_of_iof_xml_give_their_peoples_details():
    relay = people(shared_file("EntryList2.xml").read_bytes())[0]
    assert relay == ("Samuel Reid", {"federationId": "3", "club": "Forest Vagabonds", "country": "GBR"})
    orgeo = people(shared_file("awkward/orgeo_teams.xml").read_bytes())
    assert [details for _, details in orgeo[:2]] == [
        {"sex": "W", "born": "1981-01-01", "country": "RUS", "email": "team1@example.org"},
        {"sex": "M", "born": "1982-01-01", "country": "RUS"},
    ]
