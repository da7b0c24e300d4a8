import pytest

from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.rules import names

PEOPLE = [Person(name, "team", name) for name in ("Mari Kask", "Mari Tamm", "Jüri Järv", "Liis")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mari, Jüri", ["Mari", "Jüri"]),
        ("Kask, Mari;  Järv, Jüri ;", ["Kask, Mari", "Järv, Jüri"]),
        (" ; ", []),
    ],
)
def test_a_list_is_split_at_semicolons_or_else_at_commas(text, expected):
    assert names.split(text) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("kask,  MARI", ["Mari Kask"]),
        ("Mari", ["Mari Kask", "Mari Tamm"]),
        ("Mari T.", ["Mari Tamm"]),
        ("Juri", ["Jüri Järv"]),
        ("Mari Saar", []),
        ("Mar", []),
        ("M", []),
        ("🦊", []),
    ],
)
def test_whom_a_name_means(name, expected):
    assert [each.name for each in names.meant_by(name, PEOPLE)] == expected


@pytest.mark.parametrize(
    ("team", "expected"),
    [
        *((name, True) for name in ("Mari Kask", "Mari's Foxes", "Kaskide tiim", "ULO & co")),
        *((name, False) for name in ("Foxes", "Marinated Moose", "Üloote", "Team K")),
    ],
)
def test_a_team_is_named_after_a_person(team, expected):
    assert names.is_named_after(team, ["Mari Kask", "Ülo K"]) is expected
