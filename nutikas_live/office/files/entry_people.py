"""The people of a table's row: which columns name each of them, and whose each column of details is."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import zip_longest

from nutikas_live.formats.cells import one_line
from nutikas_live.formats.reading import Column
from nutikas_live.formats.tables import Record, places_by_role
from nutikas_live.office.files import entry_names
from nutikas_live.office.files.entry_columns import Heading, headings, lists_people
from nutikas_live.office.files.entry_details import CONTACTS, NOBODY, DetailReader, Entrant
from nutikas_live.rogaine.model.people import DETAILS, Detail
from nutikas_live.rogaine.rules.names import as_one, words_of


@dataclass(frozen=True, slots=True)
class _Seat:
    """The columns that make up one name, or one list of names. `number` is the 2 of "Member 2"."""

    role: str
    places: tuple[int, ...]
    number: int | None
    is_captain: bool

    def names(self, cells: Sequence[str]) -> list[str]:
        text = " ".join(cells[place] for place in self.places)
        if self.role != "members":
            return entry_names.in_name(one_line(text))
        lines = [line for each in text.splitlines() if (line := one_line(each).rstrip(",; "))]
        split = entry_names.in_list if len(lines) == 1 else entry_names.in_name
        return [name for line in lines for name in split(line)]


@dataclass(frozen=True, slots=True)
class _Source:
    """A column of details. It is one `seat`'s, or the row's `nth` person's, or with neither the whole team's.

    A column of the team that stands right after one name, and before the others, is `beside` that seat.
    """

    detail: Detail
    place: int
    seat: _Seat | None = None
    nth: int | None = None
    beside: _Seat | None = None


def with_captain(people: list[Entrant], captain: Entrant | None) -> list[Entrant]:
    """A captain who is also listed among the members is one person."""
    if captain is None:
        return people
    if same := _namesake(captain, people):
        same.details = captain.details | same.details
        return people
    return [captain, *people]


def _namesake(person: Entrant, people: Sequence[Entrant]) -> Entrant | None:
    words = sorted(words_of(person.name))
    return next((each for each in people if sorted(words_of(each.name)) == words), None)


def _seats(columns: Sequence[Column], about: Sequence[Heading]) -> list[_Seat]:
    places = places_by_role([each.header for each in columns], [each.role for each in columns])
    first, last = places.get("firstName", []), places.get("lastName", [])
    # One first name with several last ones is one person, as in Spain.
    halves = [(*first, *last)] if len(first) == 1 else zip_longest(first, last)
    groups: list[tuple[str, tuple[int, ...]]] = [
        (role, (place,)) for role in ("captain", "members", "person") for place in places.get(role, ())
    ]
    groups += [("person", tuple(place for place in pair if place is not None)) for pair in halves]
    return [
        _Seat(role, own, about[own[0]].number, role == "captain" or about[own[0]].is_captain) for role, own in groups
    ]


def _before(place: int, seats: Sequence[_Seat]) -> _Seat | None:
    return max((seat for seat in seats if min(seat.places) < place), key=lambda seat: min(seat.places), default=None)


def _numbered(detail: Detail, place: int, heading: Heading, seats: Sequence[_Seat]) -> _Source | None:
    """For a header that says whose it is. If no name has its number, it gets a seat that stays empty."""
    if heading.is_captain:
        return _Source(detail, place, next((seat for seat in seats if seat.is_captain), None), nth=0)
    if heading.number is None:
        return None
    if seat := next((seat for seat in seats if seat.number == heading.number), None):
        return _Source(detail, place, seat)
    if seats and all(seat.number for seat in seats):
        return _Source(detail, place, _Seat("person", (), heading.number, is_captain=False))
    # "Phone 2" in a row of one person is their other phone.
    if len(seats) == 1 and seats[0].role != "members":
        return _Source(detail, place, seats[0])
    return _Source(detail, place, nth=heading.number - 1)


def _repeated(detail: Detail, places: Sequence[int], seats: Sequence[_Seat]) -> list[_Source]:
    """Columns under one header follow each their own name, or else they are in the order of the names."""
    owners = [_before(place, seats) for place in places]
    if None in owners or len(set(owners)) < len(owners):
        if len(seats) < len(places):
            return [_Source(detail, place, nth=nth) for nth, place in enumerate(places)]
        owners = list(sorted(seats, key=lambda seat: min(seat.places))[: len(places)])
    return [_Source(detail, place, seat) for place, seat in zip(places, owners, strict=True)]


def _single(detail: Detail, place: int, seats: Sequence[_Seat], taken: set[_Seat | None], by_person: bool) -> _Source:
    """`taken` are the seats that have a column of their own for this detail."""
    near, free = _before(place, seats), [seat for seat in seats if seat not in taken]
    if taken and len(free) == 1:
        return _Source(detail, place, free[0])
    if near and near.role != "members" and any(min(seat.places) > place for seat in seats):
        return _Source(detail, place, beside=near)
    # The captain is only repeated on each person's row.
    if by_person and seats[-1].number is None:
        return _Source(detail, place, seats[-1])
    return _Source(detail, place)


def _sources(columns: Sequence[Column], about: Sequence[Heading], seats: Sequence[_Seat]) -> list[_Source]:
    """In the order in which they count: a person's own column before the team's, and a mobile before another phone."""
    by_person, sources = lists_people([each.role for each in columns]), []
    for detail in DETAILS:
        alike = defaultdict(list)
        own: list[_Source] = []
        for place in (place for place, column in enumerate(columns) if column.role == detail):
            if source := _numbered(detail, place, about[place], seats):
                own.append(source)
            else:
                alike[about[place].word if about[place].meaning == detail else ""].append(place)
        taken = {each.seat for each in own if each.seat}
        for places in alike.values():
            is_one = len(places) == 1 or (len(seats) == 1 and by_person)
            own += (
                [_single(detail, each, seats, {*taken}, by_person) for each in places]
                if is_one
                else _repeated(detail, places, seats)
            )
        is_joined = detail == "emergencyContact"
        sources += sorted(
            own, key=lambda each: (not each.seat and each.nth is None, 0 if is_joined else about[each.place].rank)
        )
    return sources


class PeopleColumns:
    def __init__(self, columns: Sequence[Column], table: Sequence[Record], today: date) -> None:
        about = headings([each.header for each in columns])
        self._seats = _seats(columns, about)
        self._sources = _sources(columns, about, self._seats)
        headers = {detail: [each.header for each in columns if each.role == detail] for detail in DETAILS}
        cells = {detail: [cell for each in table for cell in each.cells.get(detail, ())] for detail in DETAILS}
        self._rows_of_team = Counter(record.get("team") for record in table)
        self.details = DetailReader(headers, cells, today)

    def read(self, record: Record) -> tuple[list[Entrant], Entrant | None]:
        """The row's members, and its captain, who may be one of them."""
        cells, row = record.everything, record.row
        seated = {seat: [Entrant(name) for name in seat.names(cells) if name] for seat in self._seats}
        members = [each for seat, own in seated.items() if seat.role != "captain" for each in own]
        captain = None
        for seat in (seat for seat, own in seated.items() if seat.role == "captain" and own):
            first, *others = seated[seat]
            members = others + members
            captain = _namesake(first, members) or first
            seated[seat] = [captain]
        if not self._seats:
            members = [Entrant(name) for name in self._in_team_name(record)]
        everyone = with_captain(members, captain)
        if not everyone:
            return self._contact_for(record), None
        for source in self._sources:
            detail, cell = source.detail, cells[source.place]
            if not cell:
                continue
            if source.seat:
                self.details.share(seated.get(source.seat, []), detail, cell, row, None)
            elif source.nth is None:
                near = seated[source.beside] if source.beside else []
                first_of = near[0] if near else captain if detail in CONTACTS else None
                self.details.share(everyone, detail, cell, row, first_of)
            elif 0 <= source.nth < len(everyone):
                self.details.give(everyone[source.nth], detail, cell, row)
            else:
                self.details.warn(detail, NOBODY, cell, row)
        return members, captain

    def _contact_for(self, record: Record) -> list[Entrant]:
        """A row that names nobody may still say whom to ring. The team's name then stands for that person."""
        name = record.get("team")
        contact = Entrant(as_one(one_line(name)), is_unnamed=True)
        for source in self._sources:
            cell = record.everything[source.place]
            if source.detail in CONTACTS and contact.name and self._rows_of_team[name] == 1:
                self.details.give(contact, source.detail, cell, record.row)
            else:
                self.details.warn(source.detail, NOBODY, cell, record.row)
        return [contact] if contact.details else []

    def _in_team_name(self, record: Record) -> list[str]:
        """One full name may be a team's, such as Red Foxes. But a team has no birth, and is not on several rows."""
        name = record.get("team")
        listed = entry_names.full_names(one_line(name))
        is_person = self._rows_of_team[name] == 1 and self.details.is_a_birth(record.get("born"))
        return listed if len(listed) > 1 or is_person else []
