"""A letter for a sex means what its column and its header say."""

import pytest

from nutikas_live.formats.sexes import Sexes


@pytest.mark.parametrize(
    ("header", "cells", "meant"),
    [
        ("Sex", "M F w Male FEMALE", "M W W M W"),
        ("Sugu", "M N mees naine", "M W M W"),
        ("Kön", "H D K", "M W W"),
        ("Dzimums", "V S", "M W"),
        ("Pohlaví", "M Ž", "M W"),
        ("Пол", "м Ж жен. M", "M W W M"),
        ("Sexe", "M", "M"),
        ("", "M", "M"),
        ("Sexo", "H M", "M W"),
        ("Sexo", "V M", "M W"),
        ("Sexo", "M F", "M W"),
        ("Sex", "H M", "M W"),
        ("Sex", "H M F", "M M W"),
        ("Sexo", "M", "MW"),
        ("Sexo del participante 2", "H M F", "M MW W"),
        ("Sex", "X M21 1", "  "),
    ],
)
def test_meanings(header, cells, meant):
    sexes = Sexes([header], cells.split())
    assert " ".join("".join(sorted(sexes.meanings(cell))) for cell in cells.split()) == meant


def test_a_spanish_m_under_another_languages_header_is_a_guess():
    assert [Sexes([header], "HM").guessed_that_m_is_a_woman for header in ("Sex", "Sexo")] == [True, False]
