"""A person of an entry file, and the reading of their details. A bad one is left out, and no warning repeats it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from nutikas_live.core.errors import InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.formats.births import Births
from nutikas_live.formats.cells import as_code, one_line
from nutikas_live.formats.reading import Note, listed, note
from nutikas_live.formats.sexes import Sexes, is_a_sex
from nutikas_live.rogaine.model.people import DETAILS, Detail
from nutikas_live.rogaine.rules.details import is_born_by, phone_numbers
from nutikas_live.rogaine.shapes.people import DETAIL_NAMES, PersonRequest

NOBODY = N_("The row names no person whose this could be, so it was left out.")
_NOT_ONE_EACH = N_("There is not one for each member, so it was left out. Give each a column, or list them in order.")
_NOT_A_BIRTH = N_("This is no year or date, such as 1984 or 9.3.1984, so it was left out.")
_IN_THE_FUTURE = N_("This is in the future, so it was left out.")
_DAY_OR_MONTH = N_(
    "The file does not show whether the day or the month comes first, so only the year was kept. "
    "Write dates as 9.3.1984 or 1984-03-09."
)
_NOT_A_SEX = N_("This is no word for a man or a woman, such as M or W, so it was left out.")
_MAN_OR_WOMAN = N_("This letter can mean a man or a woman here, so it was left out. Write the whole word.")
_DIGITS_DROPPED = N_(
    "The spreadsheet has dropped digits, so it was left out. Format the column as text, and fill it in again."
)
_REFUSED = {
    "phone": N_("This is no phone number, such as +372 5123 4567, so it was left out."),
    "email": N_("This is no email address, so it was left out."),
}
_TOO_LONG = N_("This is too long, so it was left out.")

_BLANK = re.compile(r"[-–—?.0\s]*|n/a|none|null", re.IGNORECASE)
_WITH_EXPONENT = re.compile(r"([1-9][.,][0-9]{1,20})E\+?([0-9]{1,2})", re.IGNORECASE)
_WITH_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[,'][0-9]{3}){2,}|[1-9][0-9]{0,2},[0-9]{3}")
# A phone number may be typed so, and is left as it is.
_IN_THREES = re.compile(r"[1-9][0-9]{0,2}(?:[ .][0-9]{3})+")
_ADDRESS = re.compile(r"[^\s<>,;:/]+@[^\s<>,;/]+")
_SEPARATORS = (r"\n", ";", ",", r"\s/\s", "/", r"\|")
# These never have a space, a + or an & of their own between two values.
_MORE_SEPARATORS = {"sex": (r"[\s+&-]+", r"(?<=\w)(?=\w)"), "born": ("[+&]", r"\s+"), "email": (r"\s+",)}
_SHARED = ("club", "country")
CONTACTS = ("phone", "email", "emergencyContact")
# After so many of one kind, the other rows share a warning, so that they crowd out no other.
_WARNINGS_ALIKE = 10
_ROWS_LISTED = 200


@dataclass(slots=True, repr=False)
class Entrant:
    """It has no `repr`, so that no error can show the `details`. Those that the file does not give are missing.

    One who `is_unnamed` has their team's name.
    """

    name: str
    details: dict[Detail, str] = field(default_factory=dict)
    is_unnamed: bool = False


class DetailReader:
    """`headers` and `cells` are all that the file has for each detail, since one cell alone can be ambiguous."""

    def __init__(self, headers: Mapping[Detail, list[str]], cells: Mapping[Detail, list[str]], today: date) -> None:
        self._today = today
        self._births = Births(headers.get("born", ()), cells.get("born", ()), today)
        self._sexes = Sexes(headers.get("sex", ()), cells.get("sex", ()))
        self._faults: dict[tuple[Detail, str], dict[int, None]] = defaultdict(dict)

    def give(self, person: Entrant, detail: Detail, cell: str, row: int) -> None:
        """The first value stays, but an emergency contact's name and number may each have a column."""
        had = person.details.get(detail)
        if _BLANK.fullmatch(cell) or (had and detail != "emergencyContact"):
            return
        if text := self._as_stored(detail, one_line(cell), row):
            try:
                checked = validate(PersonRequest, {"name": "-", detail: f"{had}, {text}" if had else text})
                person.details[detail] = getattr(checked, DETAILS[detail])
            except InvalidFields:
                self.warn(detail, _REFUSED.get(detail, _TOO_LONG), cell, row)

    def share(self, people: Sequence[Entrant], detail: Detail, cell: str, row: int, first: Entrant | None) -> None:
        """One cell for several people. `first` is the one to ring, or the one whose columns it stands among."""
        if not people:
            self.warn(detail, NOBODY, cell, row)
        elif len(people) == 1:
            self.give(people[0], detail, cell, row)
        elif parts := self._one_each(detail, cell, len(people)):
            for person, part in zip(people, parts, strict=True):
                self.give(person, detail, part, row)
        elif detail in _SHARED:
            for person in people:
                self.give(person, detail, cell, row)
        elif first or detail in CONTACTS:
            self.give(first or people[0], detail, cell, row)
        else:
            self.warn(detail, _NOT_ONE_EACH, cell, row)

    def is_a_birth(self, cell: str) -> bool:
        return self._births.read(cell) is not None

    def warn(self, detail: Detail, message: str, cell: str, row: int) -> None:
        if not _BLANK.fullmatch(cell):
            self._faults[detail, message][row] = None

    def warnings(self) -> Iterator[Note]:
        if self._sexes.guessed_that_m_is_a_woman:
            yield note(N_("M was read as a woman, as in Spanish, since the men have another letter. Check it."))
        for (detail, message), found in self._faults.items():
            rows, label = list(found), DETAIL_NAMES[detail]
            yield from (replace(note(message, row), label=label) for row in rows[:_WARNINGS_ALIKE])
            if more := rows[_WARNINGS_ALIKE:]:
                yield replace(note(N_("The same on rows %(rows)s."), rows=listed(more, _ROWS_LISTED)), label=label)

    def _one_each(self, detail: Detail, cell: str, count: int) -> list[str]:
        """The parts of a list such as "M, W". A date has slashes too, and a contact a comma before the number."""
        checks: dict[Detail, Callable[[str], object]] = {"phone": phone_numbers, "emergencyContact": phone_numbers}
        if (
            _BLANK.fullmatch(cell)
            or (detail == "born" and self.is_a_birth(cell))
            or (detail == "sex" and is_a_sex(cell))
        ):
            return []
        for separator in (*_SEPARATORS, *_MORE_SEPARATORS.get(detail, ())):
            parts = [part.strip(",; ") for part in re.split(separator, cell, maxsplit=count)]
            if len(parts) == count and all(_BLANK.fullmatch(part) or checks.get(detail, bool)(part) for part in parts):
                return parts
        return []

    def _as_stored(self, detail: Detail, text: str, row: int) -> str | None:
        value, fault = text, ""
        if detail == "born":
            value, fault = self._birth(text)
        elif detail == "sex":
            meanings = self._sexes.meanings(text)
            value, fault = (
                (min(meanings), "") if len(meanings) == 1 else ("", _MAN_OR_WOMAN if meanings else _NOT_A_SEX)
            )
        elif detail == "email" and (found := _ADDRESS.search(text[:1000])):
            value = found[0]
        elif detail == "federationId" and _IN_THREES.fullmatch(text):
            value = re.sub(r"\D", "", text)
        elif detail in ("phone", "emergencyContact", "federationId"):
            value, fault = _digits(text)
        if fault:
            self.warn(detail, fault, text, row)
        return value

    def _birth(self, text: str) -> tuple[str, str]:
        if (birth := self._births.read(text)) is None:
            return "", _NOT_A_BIRTH
        if not is_born_by(birth.text, self._today):
            return "", _IN_THE_FUTURE
        return birth.text, _DAY_OR_MONTH if birth.is_ambiguous else ""


def _digits(text: str) -> tuple[str, str]:
    """Undoes what a spreadsheet does to digits that it takes for a number. Returns the text, or else the fault."""
    if found := _WITH_EXPONENT.fullmatch(text):
        if len(found[1]) - 2 < int(found[2]):
            return "", _DIGITS_DROPPED
        return as_code(f"{Decimal(text.replace(',', '.')):f}"), ""
    if _WITH_THOUSANDS.fullmatch(text):
        return re.sub("[,']", "", text), ""
    # Not 5123.000, which someone may have typed so.
    return re.sub(r"^=(?=\+)|^([0-9]+)[.,]0$", r"\1", text), ""
