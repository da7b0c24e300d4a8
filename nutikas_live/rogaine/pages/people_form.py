"""A team's people in a form: on the entry form, on the team's own page, and in the console.

A field is named `people.<row>.<detail>`. The row is the person's id, so two people who edit one team need no lock.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, islice

from nutikas_live.core.errors import FieldError, Invalid, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.limits import MAX_PEOPLE_OF_A_TEAM
from nutikas_live.rogaine.model.people import DETAILS, Detail, Person
from nutikas_live.rogaine.shapes.people import PeopleRequest, PersonRequest
from nutikas_live.web.edit_forms import OPENED
from nutikas_live.web.forms import Form

# How many more people can be added before the form is sent.
SPARE_ROWS = 7
_NEW = "new"
_NAME = re.compile(r"people\.([\w-]{1,36})\.name", re.ASCII)


@dataclass(frozen=True, slots=True)
class Rows:
    """`shown` are open. Each of the `spare` ones is folded inside the one before it."""

    shown: list[str]
    spare: list[str]


def shown(people: Sequence[Person]) -> Form:
    fields = [("name", "name"), *DETAILS.items()]
    return Form.of(**{f"people.{p.id}.{name}": getattr(p, field) for p in people for name, field in fields})


def details_in_use(asked: Sequence[Detail], people: Sequence[Person]) -> list[Detail]:
    """What the contest asks for, and whatever else is known of anyone."""
    return [name for name, field in DETAILS.items() if name in asked or any(getattr(each, field) for each in people)]


def _typed(form: Form, row: str) -> dict[str, str]:
    return {name: text for name in ("name", *DETAILS) if (text := form.get(f"people.{row}.{name}").strip())}


def _rows_in(form: Form) -> list[str]:
    """Those with something in them. People who are in the team come before new ones."""
    rows = dict.fromkeys(found[1] for name in form.values if (found := _NAME.fullmatch(name)))
    filled = (row for row in islice(rows, 4 * MAX_PEOPLE_OF_A_TEAM) if _typed(form, row))
    return sorted(filled, key=lambda row: row.startswith(_NEW))


def rows(form: Form, least: int = 1, most: int | None = None) -> Rows:
    filled = _rows_in(form)
    unused = (row for number in count() if (row := f"{_NEW}{number}") not in filled)
    filled += islice(unused, max(least - len(filled), 0))
    return Rows(filled, list(islice(unused, max(min((most or MAX_PEOPLE_OF_A_TEAM) - len(filled), SPARE_ROWS), 0))))


def is_in(form: Form) -> bool:
    return any(map(_NAME.fullmatch, form.values))


@contextmanager
def reading(form: Form, present: Collection[Person] = ()) -> Iterator[list[PersonRequest]]:
    """Yields the people that were typed. An error about one of them, also from the block, names the form's field."""
    # A form that is sent again finds there the people whom it has added.
    ids, added = {each.id for each in present}, {each.name for each in present if each.id not in form.get(OPENED)}
    kept = (row for row in _rows_in(form) if not form.get(f"people.{row}.leaves"))
    staying = [row for row in kept if row in ids or " ".join(form.get(f"people.{row}.name").split()) not in added]
    if not staying:
        raise Invalid(N_("A team needs at least one person."))
    try:
        typed = [_typed(form, row) | ({"id": row} if row in ids else {}) for row in staying]
        yield validate(PeopleRequest, {"people": typed}).people
    except InvalidFields as invalid:
        if whole := next((each for each in invalid.errors if each.path == "people"), None):
            raise Invalid(whole.template, code=None, **whole.values) from None
        paths = (re.sub(r"(?<=^people\.)\d+", lambda place: staying[int(place[0])], e.path) for e in invalid.errors)
        errors = [FieldError(path, e.template, e.values) for path, e in zip(paths, invalid.errors, strict=True)]
        raise InvalidFields(errors) from None
