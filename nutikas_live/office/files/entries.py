"""Reads a file of teams, which has one row a team or one row a person."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Annotated
from xml.etree.ElementTree import Element

from pydantic import Field

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, Name, NoNul, text
from nutikas_live.formats.cells import folded
from nutikas_live.formats.clock_times import ClockTime
from nutikas_live.formats.decoding import withhold
from nutikas_live.formats.format_detection import Features, open_file
from nutikas_live.formats.reading import BadFile, Note, Reading, listed, note
from nutikas_live.formats.shapes import FileOptions
from nutikas_live.formats.tables import records
from nutikas_live.office.files import entry_formats
from nutikas_live.office.files.entry_cards import warn_of_joined
from nutikas_live.office.files.entry_columns import PEOPLE, could_be_the_class, layout, lists_people
from nutikas_live.office.files.entry_details import Entrant
from nutikas_live.office.files.entry_formats import RawEntry
from nutikas_live.office.files.entry_people import PeopleColumns, with_captain
from nutikas_live.rogaine.limits import MAX_CATEGORIES_OF_A_TEAM, MAX_PEOPLE_OF_A_TEAM, MAX_PERSON_NAME, MAX_TEAMS
from nutikas_live.rogaine.model.people import DETAILS, PRIVATE_DETAILS
from nutikas_live.rogaine.model.teams import SiCard
from nutikas_live.rogaine.rules.categories import with_implied
from nutikas_live.rogaine.shapes.requests import Category, MemberNamesSentBack

TOO_MANY = N_("A contest has a limit of %(limit)s teams.")

_LABELS = {
    "name": N_("Team name"),
    "members": N_("Members"),
    "people": N_("Members"),
    "categories": N_("Categories"),
    "className": N_("Class"),
}

_PRIVATE = [role for role, name in DETAILS.items() if name in PRIVATE_DETAILS]

# The rows that name the same people, by all that each says.
Alike = dict[str, int]


class _Texts(Model):
    name: Name
    members: MemberNamesSentBack
    people: list[Annotated[str, text(MAX_PERSON_NAME), NoNul]]
    class_name: Name | None = None
    categories: list[Category] = Field(max_length=MAX_CATEGORIES_OF_A_TEAM)


@dataclass(frozen=True, slots=True)
class TeamRow:
    """`members`, `people` and `cards` are empty, and `categories` and `start` None, where the file does not say.

    `members` is the file's own list if it has them all in one cell, and else the people's names as the race joins them.
    """

    row: int
    number: int | None
    name: str
    members: str
    class_name: str
    categories: list[str] | None
    start: ClockTime | None
    identity: str
    cards: tuple[SiCard, ...] = ()
    people: tuple[Entrant, ...] = ()


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", folded(text))


def identity(name: str, members: str) -> str:
    """The same for a team whatever the case, the punctuation between its members, and their order."""
    return folded(name) + "\n" + " ".join(sorted(_words(members)))


def read_teams(
    data: bytes, options: FileOptions, class_names: Collection[str] = (), today: date | None = None
) -> Reading[TeamRow]:
    """The contest's `class_names` help to read a table that has no headers, and `today` a birth in the year 84."""
    today = today or datetime.now(UTC).date()
    reading: Reading[TeamRow] = Reading()
    source = open_file(data, options.encoding, reading)
    if isinstance(source, Features):
        raise BadFile(note(N_("This is GeoJSON, which holds places. Teams come from xlsx, CSV or IOF XML.")))
    if isinstance(source, Element):
        entries = _gather(entry_formats.from_xml(source, today, reading), False, reading)
    else:
        table = records(source, layout(class_names), options, reading)
        roles = [column.role for column in reading.columns]
        withhold((cell for each in table for role in _PRIVATE for cell in each.cells.get(role, ())), data, reading)
        if "team" not in roles and not PEOPLE.intersection(roles):
            reading.errors = [_no_names(reading, options)]
            return reading
        _warn_of_rival_classes(reading)
        warn_of_joined(table, reading)
        by_person = lists_people(roles)
        columns = PeopleColumns(reading.columns, table, today)
        rows = [entry_formats.from_record(each, columns, by_person, reading) for each in table]
        entries = _gather(rows, by_person, reading)
        reading.warnings += columns.details.warnings()
    if len(entries) > MAX_TEAMS:
        raise BadFile(note(TOO_MANY, limit=MAX_TEAMS))
    _warn_of_split_teams(entries, reading)
    _keep_distinct([(entry, row) for entry in entries if (row := _judge(entry, reading))], reading)
    if bare := [row.name for row in reading.rows if not row.people]:
        reading.warnings.append(note(N_("The file names no members for: %(names)s."), names=listed(bare)))
    reading.conclude(N_("The file holds no teams."))
    return reading


def _no_names(reading: Reading[TeamRow], options: FileOptions) -> Note:
    if reading.header_row and options.columns is None and not any(column.role for column in reading.columns):
        message = N_(
            "No header is known on row %(row)s. If the file has no headers, give 0 as their row. "
            "Otherwise head a column 'Team', or choose the columns yourself."
        )
        return note(message, row=reading.header_row)
    return note(N_("No column holds the teams' names. Head one 'Team', or choose the columns yourself."))


def _warn_of_rival_classes(reading: Reading[TeamRow]) -> None:
    rivals = could_be_the_class(reading.columns)
    if len(rivals) > 1 and (taken := next((each.header for each in rivals if each.role == "class"), None)):
        message = N_("Each of these columns could be the class: %(names)s. '%(taken)s' was taken.")
        reading.warnings.append(note(message, names=listed(each.header for each in rivals), taken=taken))


def _warn_of_split_teams(teams: list[RawEntry], reading: Reading[TeamRow]) -> None:
    """As when a column of numbers counts the people, or one member's number is missing."""
    numbered = {(team.name, team.class_name): team.number for team in teams if team.name and team.number}
    for team in teams:
        if not team.number and _is_one_person(team) and (number := numbered.get((team.name, team.class_name))):
            message = N_("This has no number, so it became a team of its own beside team %(number)s of that name.")
            reading.warnings.append(note(message, team.row, number=number))
    if all(len(team.people) == 1 and (team.number or team.group) for team in teams):
        sizes = Counter((team.name, team.class_name) for team in teams if team.name)
        if names := [name for (name, _), size in sizes.items() if size > 1]:
            message = N_(
                "People of these teams have different numbers, so each became a team: %(names)s. "
                "To keep them together, leave the numbers' column unused."
            )
            reading.warnings.append(note(message, names=listed(names)))


def _differ(ours: str, theirs: str) -> bool:
    return bool(ours and theirs) and folded(ours) != folded(theirs)


def _details(entry: RawEntry) -> tuple[str, str, str]:
    return entry.name, entry.class_name, entry.captain


def _gather(rows: list[RawEntry], by_person: bool, reading: Reading[TeamRow]) -> list[RawEntry]:
    """Rows with one number are one team. So, unless they disagree, are those with one id, or one team's name."""
    teams: list[RawEntry] = []
    known: dict[object, RawEntry] = {}
    seen: dict[tuple[int, str], Alike] = {}
    last: RawEntry | None = None
    for row in rows:
        key = row.number or row.group or (by_person and row.name and (folded(row.name), folded(row.class_name)))
        team = known.setdefault(key, row) if key else row
        if not row.number and any(map(_differ, _details(team), _details(row))):
            team = known.setdefault((key, *map(folded, _details(row))), row)
        # Merged cells leave a team's details on its first row only.
        if by_person and last and not (row.number or row.group or row.class_name or _differ(row.captain, last.captain)):
            repeats = row.name and folded(row.name) == folded(last.name)
            if repeats or (not row.name and (last.name or last.number or last.group)):
                team = last
        namesakes = seen.setdefault((team.row, folded("\n".join(row.people))), {})
        if team is row:
            teams.append(row)
            namesakes[row.everything] = row.row
        elif _agree(team, row, reading):
            if team is not last and not (row.number or row.group):
                message = N_("This was joined to the team of the same name on row %(first)s. Numbers would part them.")
                reading.warnings.append(note(message, row.row, first=team.row))
            _join(team, row, namesakes, reading)
        last = team
    return teams


def _agree(team: RawEntry, row: RawEntry, reading: Reading[TeamRow]) -> bool:
    for ours, theirs in zip(_details(team), _details(row), strict=True):
        if _differ(ours, theirs):
            message = (
                N_(
                    "%(number)s was guessed to be a team's number, but '%(here)s' here and '%(there)s' on row "
                    "%(first)s both have it. Add a row of headers, or choose the columns yourself."
                )
                if reading.columns_warning
                else N_("Team %(number)s has '%(here)s' here, but '%(there)s' on row %(first)s.")
            )
            reading.errors.append(note(message, row.row, number=row.number, here=theirs, there=ours, first=team.row))
            return False
    return True


def _join(team: RawEntry, row: RawEntry, alike: Alike, reading: Reading[TeamRow]) -> None:
    team.name, team.class_name = team.name or row.name, team.class_name or row.class_name
    team.captain, team.start = team.captain or row.captain, team.start or row.start
    if row.people and _is_new(row, alike, _is_one_person(row), reading):
        team.people += row.people
        team.entrants += row.entrants
    if team.leader and row.leader and team.leader not in team.entrants:
        team.leader.details = row.leader.details | team.leader.details
    team.leader = team.leader or row.leader
    team.cards += row.cards
    if team.categories is not None:
        team.categories += row.categories or []


def _is_one_person(entry: RawEntry) -> bool:
    return len(entry.people) == 1 and not re.search(r"\w \w+[,;]", entry.people[0])


def _is_new(entry: RawEntry, alike: Alike, is_person: bool, reading: Reading[TeamRow]) -> bool:
    """Whether it is no repeat of the entries that name the same people. Another club, card or age makes a namesake."""
    first = next(iter(alike.values()), None)
    if first and (entry.everything in alike or not is_person):
        message = N_("This repeats row %(first)s, and was left out.")
        reading.warnings.append(note(message, entry.row, first=alike.get(entry.everything, first)))
        return False
    if first:
        message = N_("%(name)s is also on row %(first)s, with other details, and was taken for another person.")
        reading.warnings.append(note(message, entry.row, name=entry.people[0], first=first))
    alike[entry.everything] = entry.row
    return True


def _judge(entry: RawEntry, reading: Reading[TeamRow]) -> TeamRow | None:
    people = with_captain(entry.entrants, entry.leader)
    if len(people) > MAX_PEOPLE_OF_A_TEAM:
        reading.errors.append(
            note(N_("A team has a limit of %(limit)s people."), entry.row, limit=MAX_PEOPLE_OF_A_TEAM)
        )
        return None
    written = [entry.captain, *entry.people] if len(people) > len(entry.entrants) else entry.people
    as_one = ("; " if any("," in name for name in written) else ", ").join(written)
    name, names = entry.name or as_one[:128], [each.name for each in people]
    members = as_one if len(written) == 1 else "; ".join(names)
    values = {"name": name, "members": members or "-", "people": names, "class_name": entry.class_name}
    texts = reading.checked(_Texts, entry.row, _LABELS, **values, categories=with_implied(entry.categories or ()))
    if texts is None:
        return None
    categories = None if entry.categories is None else texts.categories
    known_by = identity(name, members or name)
    cards = tuple({card.number: SiCard(card.number, card.name and card.name[:128]) for card in entry.cards}.values())
    return TeamRow(
        entry.row,
        entry.number,
        texts.name,
        members,
        entry.class_name,
        categories,
        entry.start,
        known_by,
        cards,
        tuple(people),
    )


def _keep_distinct(rows: list[tuple[RawEntry, TeamRow]], reading: Reading[TeamRow]) -> None:
    seen: dict[tuple[int | None, str, str], Alike] = {}
    for entry, row in rows:
        alike = seen.setdefault((row.number, row.identity, folded(row.class_name)), {})
        if _is_new(entry, alike, not entry.name and _is_one_person(entry), reading):
            reading.rows.append(row)
