"""Entries as tables and IOF XML hold them, before they are gathered into teams."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest
from typing import Any
from xml.etree.ElementTree import Element

from nutikas_live.core.i18n import N_
from nutikas_live.formats.cells import as_code, folded, one_line
from nutikas_live.formats.clock_times import ClockTime, clock_time
from nutikas_live.formats.format_detection import text_at
from nutikas_live.formats.reading import BadFile, Reading, note
from nutikas_live.formats.tables import Record
from nutikas_live.office.files import iof_people
from nutikas_live.office.files.entry_cards import card_numbers, cards_of
from nutikas_live.office.files.entry_details import DetailReader, Entrant
from nutikas_live.office.files.entry_people import PeopleColumns
from nutikas_live.rogaine.model.teams import SiCard
from nutikas_live.rogaine.rules.categories import INTERNATIONAL
from nutikas_live.rogaine.rules.numbers import team_number

_ENTRIES = ("TeamEntry", "PersonEntry", "Entry", "TeamStart", "PersonStart")
_NUMBERS = ("BibNumber", "Start/BibNumber", "Start/StartNumber", "Person/Extensions/BibNumber")
_MEMBERS_ID = re.compile(r"(\w+)-[0-9]{1,4}")


@dataclass(slots=True, repr=False)
class RawEntry:
    """A team, or one member of it. Rows with one `group` belong together. `everything` tells namesakes apart.

    `people` and `captain` are as they were written, so one text may be a list. `entrants` and `leader` are the persons.
    """

    row: int
    number: int | None
    name: str
    people: list[str]
    class_name: str
    everything: str
    group: str = ""
    captain: str = ""
    start: ClockTime | None = None
    categories: list[str] | None = None
    cards: list[SiCard] = field(default_factory=list)
    entrants: list[Entrant] = field(default_factory=list)
    leader: Entrant | None = None


def _number(text: str, of_member: bool, row: int, reading: Reading[Any]) -> int | None:
    number = team_number(text, of_member)
    if text and number is None:
        message = N_("The team's number must be a whole number from 1 up, such as 1000, not '%(value)s'.")
        reading.errors.append(note(message, row, value=text))
    return number


def _start(text: str, row: int, reading: Reading[Any]) -> ClockTime | None:
    start = clock_time(text)
    if text and start is None:
        message = N_("The planned start must be a time such as 10:30 or 2026-05-07 10:30, not '%(value)s'.")
        reading.errors.append(note(message, row, value=text))
    return start


def from_record(record: Record, columns: PeopleColumns, of_member: bool, reading: Reading[Any]) -> RawEntry:
    cells, row = record.cells, record.row
    first, last = cells.get("firstName", []), cells.get("lastName", [])
    # One first name with several last ones is one person, as in Spain.
    halves = zip_longest(first, [" ".join(last)] if len(first) == 1 else last, fillvalue="")
    names = [line.rstrip(",; ") for cell in cells.get("members", ()) for line in cell.splitlines()]
    names += [*cells.get("person", ()), *map(" ".join, halves)]
    return RawEntry(
        row,
        _number(record.get("number"), of_member, row, reading),
        one_line(record.get("team")),
        list(filter(None, map(one_line, names))),
        as_code(record.get("class")),
        folded("|".join(record.everything)),
        as_code(record.get("group")),
        one_line(record.get("captain")),
        _start(record.get("plannedStart"), row, reading),
        [name for cell in cells["categories"] for name in _categories(cell)] if "categories" in cells else None,
        cards_of(record, [one_line(name) for name in (*cells.get("captain", ()), *names)], reading),
        *columns.read(record),
    )


def _categories(cell: str) -> Iterator[str]:
    """Spaces part only the international ones, since a club's own may be called "Under 23"."""
    for part in filter(None, map(one_line, re.split(r"[,;/|\n]", cell))):
        words = part.upper().split()
        yield from words if all(word in INTERNATIONAL for word in words) else [part]


def from_xml(root: Element, today: date, reading: Reading[Any]) -> list[RawEntry]:
    """An entry's Id is the key of the system that wrote it, and not a number to race under."""
    if root.tag not in ("EntryList", "StartList"):
        message = N_("This XML file holds <%(tag)s>. Teams come from an IOF EntryList or StartList.")
        raise BadFile(note(message, tag=root.tag))
    reading.format = "iof3" if root.find("IOFVersion") is None and root.find("ClubEntry") is None else "iof2"
    classes = {text_at(each, "Id"): text_at(each, "Name") for each in root.iterfind("Event/Class")}
    parents = (root, *root.iterfind("ClubEntry"), *root.iterfind("ClassStart"))
    listed = [(parent, each) for parent in parents for each in parent if each.tag in _ENTRIES]
    for_teams, entries, alone = text_at(root, "Event/Form") in ("Team", "Relay"), [], False
    details = DetailReader({}, {"born": ["".join(each.itertext()) for each in root.iter("BirthDate")]}, today)
    for row, (parent, element) in enumerate(listed, 1):
        entry = _entry(row, element, _class_name(element, classes) or _class_name(parent, classes), reading)
        if for_teams and element.tag.startswith("Person"):
            if member := _MEMBERS_ID.fullmatch(text_at(element, "Person/Id")):
                entry.group, entry.name = member[1], text_at(element, "Organisation/Name")
            alone |= not member and not entry.number
        entry.entrants = iof_people.entrants(element, parent, row, details, is_orgeos=bool(entry.group))
        # A start list keeps vacant places for late entries.
        if entry.name or entry.people or root.tag == "EntryList":
            entries.append(entry)
    if alone:
        message = N_("The event is for teams, but the file does not say who is with whom. Each person is a team.")
        reading.warnings.append(note(message))
    reading.warnings += details.warnings()
    return entries


def _first(element: Element, *paths: str) -> str:
    return next(filter(None, (text_at(element, path) for path in paths)), "")


def _class_name(element: Element, classes: dict[str, str]) -> str:
    """A file that gives only a class's id has its teams in a class of that name, for the preview to place."""
    named = _first(element, "Class/Name", ".//ClassShortName", "*/Class/Name") if element.tag != "ClubEntry" else ""
    class_id = _first(element, "Class/Id", "EntryClass/ClassId", "ClassId")
    return named or (class_id and classes.get(class_id, class_id if element.find("Class") is None else ""))


def _entry(row: int, element: Element, class_name: str, reading: Reading[Any]) -> RawEntry:
    names = (iof_people.name_of(person) for person, _ in iof_people.persons(element))
    starts = (
        one_line(f"{text_at(each, 'Date')} {text_at(each, 'Clock')} {each.text or ''}")
        for each in element.iter("StartTime")
    )
    written = _first(element, *_NUMBERS)
    return RawEntry(
        row,
        _number("" if written == "0" else written, True, row, reading),
        _first(element, "Name", "TeamName"),
        list(filter(None, names)),
        class_name,
        folded(" ".join(element.itertext())),
        start=_start(min(filter(None, starts), default=""), row, reading),
        cards=list(_cards_in(element, row, reading)),
    )


def _cards_in(entry: Element, row: int, reading: Reading[Any]) -> Iterator[SiCard]:
    """A card is that of the person before it. Those of other punching systems are left out."""
    owner, members = None, [person for person, _ in iof_people.persons(entry)]
    for element in entry.iter():
        if element in members:
            owner = iof_people.name_of(element) or None
        elif element.tag in ("TeamEntryPerson", "TeamMemberStart"):
            owner = None
        elif element.tag in ("ControlCard", "CCard"):
            unit = element.find("PunchingUnitType")
            system = element.get("punchingSystem") or (unit is not None and unit.get("value")) or "SI"
            if system.lower().startswith(("si", "sport")):
                written = text_at(element, "CCardId") or text_at(element, ".")
                yield from (SiCard(each, owner) for each in card_numbers(written, row, reading))
