"""Reads a file of teams, which has one row a team or one row a person."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from xml.etree.ElementTree import Element

from pydantic import Field

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, Name
from nutikas_live.rogaine.files.cells import as_code, folded, one_line, whole_number
from nutikas_live.rogaine.files.format_detection import open_file, text_at
from nutikas_live.rogaine.files.reading import BadFile, Reading, listed, note
from nutikas_live.rogaine.files.row_validation import checked, concluded, encoding_of
from nutikas_live.rogaine.files.tables import Layout, Record, by_header, header_key, records
from nutikas_live.rogaine.limits import MAX_CATEGORIES_OF_A_TEAM, MAX_TEAMS
from nutikas_live.rogaine.rules.categories import INTERNATIONAL, with_implied
from nutikas_live.rogaine.shapes.files import FileOptions
from nutikas_live.rogaine.shapes.requests import Category, MemberNames

TOO_MANY = N_("A contest has a limit of %(limit)s teams.")

_HEADERS = by_header(
    {
        "number": "teamno teamnr teamnumber teamnum bib bibno bibnumber startnumber startno stno "
        "voistkonnanr voistkonnanumber stardinumber stardinr rinnanumber",
        "team": "teamname nameofteam voistkonnanimi tiiminimi meeskonnanimi",
        "members": "members membernames teammembers names participants competitors runners "
        "liikmed voistkonnaliikmed liikmetenimed osalejad voistlejad nimed",
        "person": "member membername teammember person participant participantname competitor competitorname runner "
        "fullname liige liikmenimi osaleja osalejanimi voistleja voistlejanimi eesjaperekonnanimi",
        "firstName": "firstname givenname given forename memberfirstname eesnimi",
        "lastName": "lastname surname familyname family memberlastname membersurname perekonnanimi perenimi",
        "class": "class classname contestclass contestclassname klass voistlusklass",
        "categories": "categories kategooriad",
    }
)
_PEOPLE = frozenset({"members", "person", "firstName", "lastName"})
# Headers whose meaning depends on the others. In this order, each takes its first role that is still free.
_VAGUE = (
    ("team voistkond tiim meeskond", ("team", "number")),
    ("number no nr num teamid", ("number",)),
    ("eventcode event course duration rada kestus", ("class",)),
    ("category grade division kategooria vanuseklass vanusegrupp", ("class", "categories")),
)


def _recognise(headers: Sequence[str]) -> list[str]:
    keys = [header_key(header) for header in headers]
    roles = [_HEADERS.get(key, "") for key in keys]
    for spellings, wishes in _VAGUE:
        for word in spellings.split():
            if word in keys:
                roles[keys.index(word)] = next((role for role in wishes if role not in roles), "")
    for place, key in enumerate(keys):
        if key in ("name", "nimi"):
            is_teams = "team" not in roles and _PEOPLE.intersection(roles) and not re.search(r"\d", headers[place])
            roles[place] = (
                "team" if is_teams else "lastName" if roles.count("firstName") > roles.count("lastName") else "person"
            )
    return roles


LAYOUT = Layout(
    {
        "number": N_("Number"),
        "team": N_("Team name"),
        "members": N_("Members"),
        "person": N_("One member's name"),
        "firstName": N_("First name"),
        "lastName": N_("Last name"),
        "class": N_("Class"),
        "categories": N_("Categories"),
    },
    _recognise,
    _PEOPLE | {"categories"},
)
_LABELS = {"name": N_("Team name"), "members": N_("Members"), "categories": N_("Categories"), "className": N_("Class")}


class _Texts(Model):
    name: Name
    members: MemberNames
    class_name: Name | None = None
    categories: list[Category] = Field(max_length=MAX_CATEGORIES_OF_A_TEAM)


@dataclass(slots=True)
class _Entry:
    row: int
    number: int | None
    name: str
    people: list[str]
    class_name: str
    categories: list[str] | None = None


@dataclass(frozen=True, slots=True)
class TeamRow:
    """`members` is empty, and `categories` None, where the file does not say."""

    row: int
    number: int | None
    name: str
    members: str
    class_name: str
    categories: list[str] | None
    identity: str


def identity(name: str, members: str) -> str:
    """The same for a team whatever the case, the punctuation between its members, and their order."""
    return folded(name) + "\n" + " ".join(sorted(re.findall(r"\w+", folded(members))))


def read_teams(data: bytes, options: FileOptions) -> Reading[TeamRow]:
    reading: Reading[TeamRow] = Reading()
    source = open_file(data, encoding_of(options), reading)
    if isinstance(source, Element):
        entries = list(_entry_list(source, reading))
    else:
        table = records(source, LAYOUT, options, reading)
        roles = [column.role for column in reading.columns]
        if "team" not in roles and not _PEOPLE.intersection(roles):
            message = N_("No column holds the teams' names. Head one 'Team', or choose the columns yourself.")
            reading.errors = [note(message)]
            return reading
        slots = roles.count("person") + max(roles.count("firstName"), roles.count("lastName"))
        by_person = slots == 1 and "members" not in roles
        entries = _gather([_entry(record, reading) for record in table], by_person, reading)
    if len(entries) > MAX_TEAMS:
        raise BadFile(note(TOO_MANY, limit=MAX_TEAMS))
    _keep_distinct([row for entry in entries if (row := _judge(entry, reading))], reading)
    if bare := [row.name for row in reading.rows if not row.members]:
        reading.warnings.append(note(N_("The file names no members for: %(names)s."), names=listed(bare)))
    concluded(reading, N_("The file holds no teams."))
    return reading


def _entry_list(root: Element, reading: Reading[TeamRow]) -> Iterator[_Entry]:
    """An entry's Id is the key of the system that wrote it, and not a number to race under."""
    if root.tag != "EntryList":
        raise BadFile(note(N_("This XML file holds <%(tag)s>. Teams come from an IOF EntryList."), tag=root.tag))
    reading.format = "iof3"
    classes = {text_at(each, "Id"): text_at(each, "Name") for each in root.iterfind("Event/Class")}
    for row, entry in enumerate((each for each in root if each.tag in ("TeamEntry", "PersonEntry")), 1):
        names = (*entry.iterfind("Person/Name"), *entry.iterfind("TeamEntryPerson/Person/Name"))
        people = [one_line(f"{text_at(name, 'Given')} {text_at(name, 'Family')}") for name in names]
        class_name = text_at(entry, "Class/Name") or classes.get(text_at(entry, "Class/Id") or "\0", "")
        yield _Entry(row, None, text_at(entry, "Name"), list(filter(None, people)), class_name)


def _entry(record: Record, reading: Reading[TeamRow]) -> _Entry:
    cells, written = record.cells, record.get("number")
    number = whole_number(written.removeprefix("#")) or None
    if written and number is None:
        message = N_("The team's number must be a whole number from 1 up, such as 1000, not '%(value)s'.")
        reading.errors.append(note(message, record.row, value=written))
    halves = zip_longest(cells.get("firstName", ()), cells.get("lastName", ()), fillvalue="")
    names = [line.rstrip(",; ") for cell in cells.get("members", ()) for line in cell.splitlines()]
    names += [*cells.get("person", ()), *map(" ".join, halves)]
    people = list(filter(None, map(one_line, names)))
    entry = _Entry(record.row, number, one_line(record.get("team")), people, as_code(record.get("class")))
    if "categories" in cells:
        entry.categories = [name for cell in cells["categories"] for name in _categories(cell)]
    return entry


def _categories(cell: str) -> Iterator[str]:
    """Spaces part only the international ones, since a club's own may be called "Under 23"."""
    for part in filter(None, map(one_line, re.split(r"[,;/|\n]", cell))):
        words = part.upper().split()
        yield from words if all(word in INTERNATIONAL for word in words) else [part]


def _gather(rows: list[_Entry], by_person: bool, reading: Reading[TeamRow]) -> list[_Entry]:
    """Rows with one number are one team. So, in a list of people without numbers, are rows with one name and class."""
    teams: list[_Entry] = []
    known: dict[object, _Entry] = {}
    last: _Entry | None = None
    for row in rows:
        key = row.number or (by_person and row.name and (folded(row.name), folded(row.class_name)))
        team = known.setdefault(key, row) if key else row
        # Merged cells leave a team's details on its first row only.
        if by_person and last and not row.number and not row.class_name:
            repeats = row.name and folded(row.name) == folded(last.name)
            if repeats or (not row.name and (last.name or last.number)):
                team = last
        if team is row:
            teams.append(row)
        else:
            if team is not last and not row.number:
                message = N_("This was joined to the team of the same name on row %(first)s. Numbers would part them.")
                reading.warnings.append(note(message, row.row, first=team.row))
            _join(team, row, reading)
        last = team
    return teams


def _join(team: _Entry, row: _Entry, reading: Reading[TeamRow]) -> None:
    for ours, theirs in ((team.name, row.name), (team.class_name, row.class_name)):
        if ours and theirs and folded(ours) != folded(theirs):
            message = N_("Team %(number)s has '%(here)s' here, but '%(there)s' on row %(first)s.")
            reading.errors.append(note(message, row.row, number=row.number, here=theirs, there=ours, first=team.row))
            return
    team.name, team.class_name = team.name or row.name, team.class_name or row.class_name
    if row.people and row.people == team.people[-len(row.people) :]:
        reading.warnings.append(note(N_("This repeats row %(first)s, and was left out."), row.row, first=team.row))
    else:
        team.people += row.people
    if team.categories is not None:
        team.categories += row.categories or []


def _judge(entry: _Entry, reading: Reading[TeamRow]) -> TeamRow | None:
    members = ("; " if any("," in name for name in entry.people) else ", ").join(entry.people)
    name = entry.name or members[:128]
    values = {"name": name, "members": members or "-", "class_name": entry.class_name}
    texts = checked(_Texts, entry.row, _LABELS, reading, **values, categories=with_implied(entry.categories or ()))
    if texts is None:
        return None
    categories = None if entry.categories is None else texts.categories
    return TeamRow(
        entry.row, entry.number, texts.name, members, entry.class_name, categories, identity(name, members or name)
    )


def _keep_distinct(rows: list[TeamRow], reading: Reading[TeamRow]) -> None:
    seen: dict[tuple[int | None, str, str], TeamRow] = {}
    for row in rows:
        twin = seen.setdefault((row.number, row.identity, folded(row.class_name)), row)
        if twin is row:
            reading.rows.append(row)
        else:
            reading.warnings.append(note(N_("This repeats row %(first)s, and was left out."), row.row, first=twin.row))
