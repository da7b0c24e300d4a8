"""What the columns of an entry list hold, told from their headers or else from their cells."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, partial

from nutikas_live.core.i18n import N_
from nutikas_live.formats.births import Births
from nutikas_live.formats.cells import as_code, folded
from nutikas_live.formats.clock_times import clock_time
from nutikas_live.formats.columns import Contents, Layout
from nutikas_live.formats.reading import Column
from nutikas_live.formats.sexes import is_a_sex
from nutikas_live.formats.vocabulary import header_key, word, words
from nutikas_live.office.files.entry_cards import names_a_card
from nutikas_live.office.files.entry_programs import preset
from nutikas_live.rogaine.model.people import DETAILS
from nutikas_live.rogaine.rules.details import phone_numbers
from nutikas_live.rogaine.rules.numbers import team_number
from nutikas_live.rogaine.shapes.people import DETAIL_NAMES

LABELS = {
    "number": N_("Number"),
    "team": N_("Team name"),
    "members": N_("Members"),
    "person": N_("One member's name"),
    "firstName": N_("First name"),
    "lastName": N_("Last name"),
    "captain": N_("Captain"),
    "group": N_("An id that a team's rows share"),
    "class": N_("Class"),
    "categories": N_("Categories"),
    "plannedStart": N_("Planned start"),
    "cards": N_("SPORTident cards"),
    **{str(detail): name for detail, name in DETAIL_NAMES.items()},
}
PEOPLE = frozenset({"members", "person", "firstName", "lastName", "captain"})

_PLAIN = {"number", "team", "categories", "cards", *PEOPLE, *DETAILS}
_IF_CELLS_FIT = {"anySex": "sex", "anyBorn": "born"}
_CLASS_WORDS = ("class", "short", "long", "course", "category")
_OWNERS = {"person": "person", "ofPerson": "person", "captain": "captain", "ofCaptain": "captain"}
_NAMES = ("name", "fullName", "firstName", "lastName")
_HALVES = ("firstName", "lastName")
_ENDINGS = re.compile(r"((?<=[0-9])(st|nd|rd|th)|['’]s)\b", re.IGNORECASE)
_TICKS = {"yes", "no", "true", "false", "jah", "ei", "ja", "nein", "oui", "non", "да", "нет"}
_SEVERAL_NAMES = re.compile(r"\w ?[,;/&+\n]\s?\w")
_LIKELY_YEAR = re.compile(r"(?<![0-9])(19[2-9]|20[0-3])[0-9](?![0-9])")
_SHORTEST_INSIDE_A_HEADER = 9
# A member's number, but not the digits of an example such as "Born (9.3.1984)".
_OWN_NUMBER = re.compile(r"(?<![0-9])[0-9]{1,2}(?![0-9])")
_REMARK = re.compile(r"\((?![^()0-9]*[0-9]{1,2}\))[^()]*\)")


@dataclass(frozen=True, slots=True)
class Heading:
    """What a header says. `word` is its key, and of two for one detail, that of the lower `rank` is the better."""

    meaning: str
    number: int | None
    is_captain: bool
    word: str
    rank: int


def layout(class_names: Collection[str]) -> Layout:
    known = frozenset(map(folded, class_names))
    repeatable = PEOPLE - {"captain"} | {"categories", "cards", *DETAILS}
    return Layout("teams", LABELS, _recognise, partial(_guess, known), repeatable, known, partial(preset, known))


def lists_people(roles: Sequence[str]) -> bool:
    """Whether a row names one member, a captain aside."""
    slots = roles.count("person") + (1 if roles.count("firstName") == 1 else max(map(roles.count, _HALVES)))
    return slots == 1 and "members" not in roles


def could_be_the_class(columns: Sequence[Column]) -> list[Column]:
    meanings = _meanings([column.header for column in columns])
    return [
        column
        for column, (meaning, _) in zip(columns, meanings, strict=True)
        if column.example and (meaning in _CLASS_WORDS or column.role == "class")
    ]


def headings(headers: Sequence[str]) -> list[Heading]:
    found = []
    for header, (meaning, whose) in zip(headers, _meanings(headers), strict=True):
        number = _OWN_NUMBER.search(_REMARK.sub("", header[:200]))
        is_captain, rank = whose.startswith("captain"), word("teams", header).place
        found.append(Heading(meaning, int(number[0]) if number else None, is_captain, header_key(header), rank))
    return found


@cache
def _emergency_words() -> re.Pattern[str]:
    keys = (key for key, each in words("teams").items() if each.meaning == "emergencyContact")
    return re.compile("|".join(key for key in keys if len(key) >= _SHORTEST_INSIDE_A_HEADER))


@cache
def _names_with_owners() -> dict[str, tuple[str, str]]:
    """Headers such as "Runner 2 surname": by key, which part of a name or which detail it is, and whose."""
    vocabulary = words("teams").items()
    names = [(key, each.meaning) for key, each in vocabulary if each.meaning in (*_NAMES, "cards", *DETAILS)]
    owners = [(key, _OWNERS[each.meaning]) for key, each in vocabulary if each.meaning in _OWNERS]
    return {
        key: (meaning, whose)
        for name, meaning in names
        for owner, whose in owners
        for key in (owner + name, name + owner)
    }


def _meanings(headers: Sequence[str]) -> list[tuple[str, str]]:
    """Each header's meaning, and whom it is about: "person2", "captain", "2" or nobody in particular."""
    found = []
    for header in headers:
        header = _ENDINGS.sub("", header[:200])
        meaning, whose = word("teams", header).meaning, ""
        if not meaning:
            meaning, whose = _names_with_owners().get(header_key(header), ("", ""))
        if not meaning and _emergency_words().search(header_key(header)):
            meaning = "emergencyContact"
        found.append((meaning, whose + "".join(re.findall("[0-9]", header))))
    # Alone, either is more likely the name of a class or a course.
    paired = {"short", "long"} <= {meaning for meaning, _ in found}
    return [(meaning if paired or meaning not in ("short", "long") else "", whose) for meaning, whose in found]


def _recognise(headers: Sequence[str], contents: Contents) -> list[str]:
    meanings = _meanings(headers)
    roles = [meaning if meaning in _PLAIN else "" for meaning, _ in meanings]
    order = sorted(range(len(headers)), key=lambda place: (not contents[place], word("teams", headers[place]).place))

    def offer(meanings_in_order: Sequence[str], role: str, suits: Callable[[Sequence[str]], object] = len) -> None:
        """Gives a role that is still free to the best of the free columns that suit it."""
        free = [
            place for each in meanings_in_order for place in order if meanings[place][0] == each and not roles[place]
        ]
        fitting = [place for place in free if not contents[place] or suits(contents[place])]
        if fitting and role not in roles:
            roles[min(fitting, key=lambda place: not contents[place])] = role

    names_people = any(meaning in PEOPLE or meaning in _NAMES for meaning, _ in meanings)
    offer(["anyTeam"], "team", lambda cells: not names_people or "number" in roles or not _are_numbers(cells))
    offer(["anyTeam", "anyNumber"], "number")
    offer(["teamId"], "number", _are_numbers)
    offer(["anyTeam"], "team")
    offer(["teamId"], "group")
    offer(["entryId"], "group", lambda cells: len(set(cells)) < len(cells))
    offer(_CLASS_WORDS, "class")
    offer(["category"], "categories")
    offer(["plannedStart"], "plannedStart", lambda cells: all(map(clock_time, cells)))
    for place, (meaning, whose) in enumerate(meanings):
        if (detail := _IF_CELLS_FIT.get(meaning)) and contents[place] and _LOOKS[detail](contents[place]):
            roles[place] = detail
        if meaning in ("name", "fullName"):
            roles[place] = _role_of_name(meaning, whose, meanings, roles)
    return [role if _suits(role, cells) else "" for role, cells in zip(roles, contents, strict=True)]


def _suits(role: str, cells: Sequence[str]) -> bool:
    """A column headed "Card" may only say who wants to hire one."""
    if role == "cards":
        return not cells or any(map(names_a_card, cells))
    if role in DETAILS:
        return not cells or not all(cell.lower() in _TICKS for cell in cells)
    return role != "captain" or not _are_ticks(cells)


def _role_of_name(meaning: str, whose: str, meanings: list[tuple[str, str]], roles: list[str]) -> str:
    halves = {role for role, (_, owner) in zip(roles, meanings, strict=True) if owner == whose}
    missing = set(_HALVES) - halves
    if meaning == "name" and len(missing) == 1:
        return missing.pop()
    if whose.startswith("captain"):
        return "captain"
    others = [
        (each, owner) for each, owner in meanings if each in PEOPLE or each == "fullName" or (each == "name" and owner)
    ]
    places = {"1" if "captain" in each + owner else re.sub(r"\D", "", owner) for each, owner in others}
    is_first_member = "2" in places and "1" not in places
    if meaning == "name" and not whose and others:
        if "team" not in roles and not is_first_member:
            return "team"
        if all(each == "lastName" for each, _ in others):
            return "firstName"
        # Whoever filled in the form, who may be listed among the members too.
        if missing and "captain" not in roles and ("members" in roles or places - {""}):
            return "captain"
    # Beside a first and a last name, it only repeats them.
    return "person" if missing else ""


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(map(team_number, cells))


def _are_ticks(cells: Sequence[str]) -> bool:
    """A column headed "Captain" may only mark which row is the captain's."""
    return bool(cells) and all(len(cell) < 2 or cell.lower() in _TICKS for cell in cells)


def _guess(class_names: frozenset[str], contents: Contents) -> list[str]:
    roles = [""] * len(contents)

    def free(suits: Callable[[Sequence[str]], object]) -> list[int]:
        return [place for place, cells in enumerate(contents) if cells and not roles[place] and suits(cells)]

    def give(role: str, places: list[int]) -> None:
        if places:
            roles[places[0]] = role

    give("class", free(_mostly(lambda cell: folded(as_code(cell)) in class_names)))
    give("number", free(_are_bibs))
    give("plannedStart", free(lambda cells: all(":" in cell and clock_time(cell) for cell in cells)))
    if "class" not in roles:
        repeating = [place for place in free(_are_words)[1:] if 2 * len(set(contents[place])) <= len(contents[place])]
        give("class", repeating[::-1])
    for detail, looks in _LOOKS.items():
        for place in free(looks):
            roles[place] = detail
    texts = free(_are_words)
    single = [place for place in free(_mostly(lambda cell: " " not in cell)) if place in texts]
    if lists := [place for place in free(_mostly(_SEVERAL_NAMES.search)) if place in texts]:
        give("members", lists[::-1])
    elif pairs := [place for place in single if place + 1 in single]:
        roles[pairs[-1] : pairs[-1] + 2] = "firstName", "lastName"
    give("team", free(_are_words))
    if not PEOPLE.intersection(roles):
        for place in set(free(_are_words)) - set(single):
            roles[place] = "person"
    return roles


def _mostly(suits: Callable[[str], object]) -> Callable[[Sequence[str]], bool]:
    return lambda cells: 2 * sum(bool(suits(cell)) for cell in cells) >= len(cells)


_are_words = _mostly(lambda cell: len(cell) > 1 and "@" not in cell and any(map(str.isalpha, cell)))


def _is_a_birth(cell: str) -> bool:
    """Only with all four digits of a likely year, since other numbers could be anything."""
    birth = Births((), (), date.max).read(cell) if _LIKELY_YEAR.search(cell) else None
    return birth is not None and ":" not in cell.removesuffix(" 00:00:00")


# The details that can be told from their cells.
_LOOKS = {
    "sex": _mostly(is_a_sex),
    "born": _mostly(_is_a_birth),
    "email": _mostly(lambda cell: "@" in cell[1:] and " " not in cell),
    "phone": _mostly(lambda cell: cell.startswith("+") and phone_numbers(cell)),
}


def _are_bibs(cells: Sequence[str]) -> bool:
    """Not years of birth, and not the numbers of cards or phones."""
    numbers = [number for cell in cells if (number := team_number(cell))]
    is_mostly = 2 * len(numbers) > len(cells)
    return is_mostly and max(numbers) < 10_000 and not all(1920 < each < 2040 for each in numbers)
