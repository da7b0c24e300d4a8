"""Holds a file's rows to the bounds that the API sets for the same things."""

from collections.abc import Mapping
from typing import Any

from nutikas_live.core.errors import InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import M, validate
from nutikas_live.formats.decoding import known_encoding
from nutikas_live.formats.reading import BadFile, Note, Reading, note
from nutikas_live.formats.shapes import FileOptions


def encoding_of(options: FileOptions) -> str | None:
    if options.encoding and not known_encoding(options.encoding):
        message = N_("'%(name)s' is not a known encoding. Try utf-8, utf-16 or windows-1257.")
        raise BadFile(note(message, name=options.encoding))
    return options.encoding


def checked(model: type[M], row: int, labels: Mapping[str, str], reading: Reading[Any], **values: object) -> M | None:
    """`labels` names the column behind each of the model's fields."""
    try:
        return validate(model, values)
    except InvalidFields as refusal:
        reading.errors += [Note(error, row, labels[error.path.partition(".")[0]]) for error in refusal.errors]
        return None


def concluded(reading: Reading[Any], nothing_found: str) -> None:
    if not reading.rows and not reading.errors:
        reading.errors.append(note(nothing_found))
    reading.errors.sort(key=lambda each: each.row or 0)
