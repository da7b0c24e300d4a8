"""Headers and type words in each language."""

from collections import defaultdict

import pytest

from nutikas_live.formats.vocabulary import header_key, languages
from nutikas_live.office.files.courses import read_checkpoints
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.shapes import CheckpointOptions

# The headers of a list of people and of a course, and the words for a start, a checkpoint and a finish.
SPOKEN = {
    "en": ("Bib;Team;First name;Surname;Class;Start time", "Code;Points;Type;Lat;Lon", "Start;Control;Finish"),
    "et": ("Nr;Võistkonna nimi;Eesnimi;Perenimi;Klass;Stardiaeg", "KP;Punktid;Tüüp;Laius;Pikkus", "Start;KP;Finiš"),
    "fi": ("Nro;Joukkue;Etunimi;Sukunimi;Sarja;Lähtöaika", "Rasti;Pisteet;Tyyppi;Leveys;Pituus", "Lähtö;Rasti;Maali"),
    "sv": ("Startnr;Lag;Förnamn;Efternamn;Klass;Starttid", "Kod;Poäng;Typ;Latitud;Longitud", "Start;Kontroll;Mål"),
    "lv": ("Numurs;Komanda;Vārds;Uzvārds;Grupa;Starts", "Kods;Punkti;Tips;Platums;Garums", "Starts;KP;Finišs"),
    "cs": ("Číslo;Tým;Jméno;Příjmení;Kategorie;Čas startu", "Kód;Body;Typ;Šířka;Délka", "Start;Kontrola;Cíl"),
    "pl": ("Numer;Zespół;Imię;Nazwisko;Kategoria;Start", "PK;Punkty;Typ;Szerokość;Długość", "Start;PK;Meta"),
    "de": ("Stnr;Team;Vorname;Name;Klasse;Startzeit", "Posten;Punkte;Art;Breite;Länge", "Start;Posten;Ziel"),
    "fr": ("N°;Équipe;Prénom;Nom;Catégorie;Départ", "Balise;Points;Type;Latitude;Longitude", "Départ;Balise;Arrivée"),
    "es": ("Dorsal;Equipo;Nombre;Apellidos;Categoría;Salida", "Código;Puntos;Tipo;Lat;Lon", "Salida;Baliza;Meta"),
    "ru": ("№;Команда;Имя;Фамилия;Группа;Время старта", "КП;Очки;Тип;Широта;Долгота", "Старт;КП;Финиш"),
}


@pytest.mark.parametrize("language", languages())
def test_a_list_of_people_and_a_course_are_read(language):
    people, course, kinds = SPOKEN[language]
    teams = read_teams(
        f"{people}\n7;Foxes;Mari;Mets;Open;10:30\n7;Foxes;Ott;Oja;Open;10:30".encode(), CheckpointOptions()
    )
    [team] = teams.rows
    assert (team.number, team.name, team.members, team.class_name) == (7, "Foxes", "Mari Mets; Ott Oja", "Open")
    assert (team.start.clock.minute, teams.warnings) == (30, [])
    lines = [f"{code};3;{kind};59.4;24.7" for code, kind in enumerate(kinds.split(";"))]
    rows = read_checkpoints("\n".join([course, *lines]).encode(), CheckpointOptions()).rows
    assert [(row.kind, row.score, row.lat, row.lon) for row in rows] == [
        (kind, 3, "59.4", "24.7") for kind in (3, 1, 2)
    ]


@pytest.mark.parametrize("section", ["teams", "checkpoints", "types"])
def test_no_word_has_two_meanings_and_english_explains_every_key(section):
    meanings = defaultdict(set)
    for language in languages().values():
        assert set(language[section]) <= set(languages()["en"][section])
        for meaning, spellings in language[section].items():
            for spelling in spellings.split(","):
                meanings[header_key(spelling)].add(meaning)
    assert {key: found for key, found in meanings.items() if len(found) > 1 or not key} == {}
