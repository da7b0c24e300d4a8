import pytest

from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.rules import contacts


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("+372 (0)5123 4567", ["+37251234567"]),
        ("+44 (0) 7700 900123", ["+447700900123"]),
        ("(+372) 5123-4567", ["+37251234567"]),
        ("(020) 7946 0958", ["02079460958"]),
        ("+1 (555) 010-0199", ["+15550100199"]),
        ("06.12.34.56.78", ["0612345678"]),
        ("030/1234567", ["0301234567"]),
        ("0171 / 1234567", ["01711234567"]),
        ("+49 30 123/4567890", ["+49301234567890"]),
        ("0049 171 1234 5678", ["004917112345678"]),
        ("5123 4567 / 5234 5678", ["51234567", "52345678"]),
        ("5123 4567/5234 5678", ["51234567", "52345678"]),
        ("5123 4567 - 5234 5678", ["51234567", "52345678"]),
        ("5123 4567 5234 5678", ["51234567", "52345678"]),
        ("5123456 5234567 5345678", ["5123456", "5234567", "5345678"]),
        ("+372 5123 4567 5234 5678", ["+37251234567", "52345678"]),
        ("+372 5123 4567 +358 40 1234567", ["+37251234567", "+358401234567"]),
        ("Ema (5123 4567), isa 5234 5678.", ["51234567", "52345678"]),
        ("5123 4567 (24h)", ["51234567"]),
        ("5123 4567 (2)", ["51234567"]),
        ("5123 4567 18:00 onwards", ["51234567"]),
        ("Ask at house 12", []),
    ],
)
def test_each_number_in_a_text_can_be_dialled(text, numbers):
    [contact] = contacts.of_team([Person("p", "t", "Mari", emergency_contact=text)], ())
    assert [number for _, number in contact.parts if number] == numbers
    assert [*filter(str.isalnum, "".join(piece for piece, _ in contact.parts))] == [*filter(str.isalnum, text)]


def test_a_shared_contact_comes_once_with_the_missing_person_first():
    people = [Person(name, "t", name, emergency_contact="Ema 5123 4567") for name in ("Mari", "Jüri")]
    assert [each.whose for each in contacts.of_team(people, {"Jüri"})] == [["Jüri", "Mari"]]
