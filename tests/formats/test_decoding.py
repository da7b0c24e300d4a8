"""A guessed encoding is never silent: its reader sees the names, and the right spelling is among those offered."""

import pytest

from nutikas_live.formats.decoding import decode
from nutikas_live.formats.reading import BadFile, Reading, texts


def read(data, wanted=None):
    reading = Reading()
    return decode(data, wanted, reading), reading


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("Jõgi Šokk", name) for name in ("windows-1252", "windows-1257", "iso-8859-15", "cp775")),
        ("ÕÄÖÜ Šž, Öö, Maša", "windows-1257"),
        ("Jānis Bērziņš, Žydrūnas", "windows-1257"),
        ("Françoise Muñoz, João, Søren", "windows-1252"),
        ("Lesní skřítci, Růžena Dvořáková", "windows-1250"),
        ("Łosie, Michał Wiśniewski, Małgorzata Dąbrowska", "windows-1250"),
        ("Łosie, Michał Wiśniewski, Małgorzata Dąbrowska", "iso-8859-2"),
        ("Lesní skřítci, Růžena Dvořáková", "mac-latin2"),
        ("Jörg Müller, Väinö", "mac-roman"),
        ("Søren Kjær\rÅse Løken", "mac-roman"),
        ("Mari’s team – O’Neill", "windows-1252"),
        *(("Лесные ежи, Дарья", name) for name in ("mac-cyrillic", "cp866", "koi8-r")),
        ("Γιώργος Παπαδόπουλος", "windows-1253"),
        ("Лоси", "windows-1251"),
        ("Team 1,Иван Петров,6В-МО", "windows-1251"),
    ],
)
def test_the_right_spelling_of_a_few_words_is_offered(text, encoding):
    _, reading = read(data := text.encode(encoding))
    assert reading.warnings == [reading.encoding_warning]
    assert text in [read(data, offered)[0] for offered in reading.spellings]


def test_the_one_name_with_a_rare_letter_is_shown_among_hundreds():
    rows = [f"Võistkond {number};Jüri Mägi {number}" for number in range(300)]
    _, reading = read("\n".join([*rows, "Viimased;Mari Šmidt"]).encode("cp1257"), "windows-1252")
    assert (reading.spellings["windows-1252"][0], reading.spellings["windows-1257"][0]) == ("Mari Ðmidt", "Mari Šmidt")
    assert (reading.encoding_warning, reading.warnings) == (None, [])


@pytest.mark.parametrize(
    "text", ["Team\nFoxes", "Ö", "Team\n" + "Foxes\n" * 50_000 + "Jüri"], ids=["plain", "short", "late"]
)
def test_utf8_is_no_guess(text):
    decoded, reading = read(text.encode())
    assert (decoded, reading.encoding, reading.warnings, reading.spellings) == (text, "utf-8", [], {})


def test_damaged_utf8_shows_its_garbled_names_and_is_refused_as_utf8():
    data = "Team\nJõgi Šokk\n".encode() + "Jüri".encode("cp1252")
    text, reading = read(data)
    assert text.splitlines()[1] in texts(reading.warnings)[0]
    with pytest.raises(BadFile) as refusal:
        read(data, "utf-8")
    assert refusal.value.text().startswith("Row 3: This is not valid utf-8")
