"""Whom to ring about a team, and in which order."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.visits import MemberKey
from nutikas_live.rogaine.rules.details import dialled, phone_numbers


@dataclass(frozen=True, slots=True, repr=False)
class Contact:
    """`parts` are its text as it was typed, each piece with what to dial if it is a number."""

    whose: Sequence[str]
    parts: Sequence[tuple[str, str | None]]
    is_emergency: bool
    is_missing: bool


def _parts(text: str) -> list[tuple[str, str | None]]:
    parts: list[tuple[str, str | None]] = []
    done = 0
    for number in phone_numbers(text):
        parts += (text[done : number.start()], None), (number[0], dialled(number[0]))
        done = number.end()
    parts.append((text[done:], None))
    # Each number is drawn apart, so the commas and strokes that only divide are left out.
    return [(piece.strip(" ,;\n"), number) for piece, number in parts if piece.strip(" ,;/-.\n")]


def of_team(people: Sequence[Person], missing: Collection[MemberKey]) -> list[Contact]:
    """The team's own numbers and then its emergency contacts, the missing people's first. A shared one comes once."""
    sharing: dict[tuple[bool, str], list[Person]] = {}
    for person in sorted(people, key=lambda each: each.id not in missing):
        for is_emergency, text in ((False, person.phone), (True, person.emergency_contact)):
            if text:
                sharing.setdefault((is_emergency, text), []).append(person)
    contacts = [
        Contact([each.name for each in whose], _parts(text), is_emergency, whose[0].id in missing)
        for (is_emergency, text), whose in sharing.items()
    ]
    return sorted(contacts, key=lambda each: each.is_emergency)
