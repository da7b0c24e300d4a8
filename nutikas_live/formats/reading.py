"""What reading a file gives: its rows, how it was understood, and what was wrong with it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from nutikas_live.core.errors import FieldError, Invalid, InvalidFields, Translate
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import M, validate

Row = TypeVar("Row")

MAX_NOTES = 100
_NAMES_LISTED = 12


@dataclass(frozen=True, slots=True)
class Note:
    """An error or a warning. `row` counts from 1: a table's row, or an XML file's entry. `label` names a column."""

    message: FieldError
    row: int | None = None
    label: str | None = None

    def text(self, translate: Translate = str) -> str:
        place = [] if self.row is None else [translate(N_("Row %(row)s")) % {"row": self.row}]
        place += [translate(self.label)] if self.label else []
        return (", ".join(place) + ": " if place else "") + self.message.text(translate)


class _Listed(str):
    """A list of names that is already as short as it should be."""


def note(template: str, at: int | None = None, /, **values: object) -> Note:
    """A file's own text is quoted only in part, since one cell can be megabytes long."""
    quoted: dict[str, object] = {
        name: str(value) if isinstance(value, _Listed) else _clipped(str(value), 240) for name, value in values.items()
    }
    return Note(FieldError("", template, quoted), at)


def _clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "…"


def listed(names: Iterable[object], most: int = _NAMES_LISTED) -> str:
    every = [_clipped(str(name), 32) for name in names]
    more = len(every) - most
    return _Listed(", ".join(every[:most]) + (f" … (+{more})" if more > 0 else ""))


def texts(notes: Sequence[Note], translate: Translate = str) -> list[str]:
    lines = [each.text(translate) for each in notes[:MAX_NOTES]]
    if len(notes) > MAX_NOTES:
        lines.append(translate(N_("And %(count)s more.")) % {"count": len(notes) - MAX_NOTES})
    return lines


class BadFile(Invalid):
    def __init__(self, *notes: Note) -> None:
        super().__init__("")
        self.notes = notes

    def text(self, translate: Translate = str) -> str:
        return " ".join(texts(self.notes, translate))

    def __reduce__(self) -> tuple[type["BadFile"], tuple[Note, ...]]:
        return BadFile, self.notes


@dataclass(frozen=True, slots=True)
class Column:
    """`role` is empty for a column that is not used."""

    header: str
    role: str
    example: str


@dataclass(slots=True)
class Reading(Generic[Row]):
    """With any `errors` nothing may be stored, but a preview can still show the columns and ask for a correction."""

    format: str = ""
    encoding: str | None = None
    # The one among the warnings that says that the encoding was guessed.
    encoding_warning: Note | None = None
    # And the one that says that the columns were guessed, since the file has no headers.
    columns_warning: Note | None = None
    # Names that have special letters, as each encoding spells them: the one that was used, and then the likeliest.
    spellings: dict[str, list[str]] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    header_row: int = 0
    in_grid: bool = False
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    errors: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    def checked(self, model: type[M], row: int, labels: Mapping[str, str], **values: object) -> M | None:
        """Holds a row to the API's bounds for the same thing. `labels` names the column behind each field."""
        try:
            return validate(model, values)
        except InvalidFields as refusal:
            self.errors += [Note(error, row, labels[error.path.partition(".")[0]]) for error in refusal.errors]
            return None

    def conclude(self, nothing_found: str) -> None:
        if not self.rows and not self.errors:
            self.errors.append(note(nothing_found))
        self.errors.sort(key=lambda each: each.row or 0)
