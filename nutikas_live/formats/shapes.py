"""How a file is to be read, and what an import answers of it."""

import re
from typing import Annotated, Any, Literal

import orjson
from pydantic import AfterValidator, Field
from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, text
from nutikas_live.formats.reading import Reading

MAX_COLUMNS = 200
Change = Literal["created", "updated", "unchanged"]


def from_json(value: object) -> object:
    try:
        return orjson.loads(value) if isinstance(value, str) else value
    except orjson.JSONDecodeError:
        raise ValueError(N_("Must be valid JSON.")) from None


def _epsg(value: str) -> str:
    if not (found := re.fullmatch(r"(?i)(?:epsg[ :]*)?([0-9]{4,6})", value)):
        raise ValueError(N_("Must be a grid's EPSG code, such as EPSG:3301."))
    return f"EPSG:{found[1]}"


class GridOption(Model):
    crs: Annotated[str, text(40), AfterValidator(_epsg)] | None = Field(
        default=None, description="The grid that the file's metres are in, such as `EPSG:3301`."
    )


class FileOptions(Model):
    encoding: Annotated[str, text(40)] | None = Field(default=None, description="Overrides the guess: `windows-1257`.")
    sheet: Annotated[str, Field(max_length=128)] | None = Field(default=None, description="A workbook's sheet by name.")
    header_row: Annotated[int, Field(ge=0, le=1_000_000)] | None = Field(default=None, description="0 means none.")
    columns: Annotated[str, text(20 * MAX_COLUMNS)] | None = Field(
        default=None,
        description="What each column holds, in order and separated by commas. Leave one empty to skip it.",
    )


class ImportedColumn(TypedDict):
    header: str
    role: str | None


class ImportSummary(TypedDict):
    created: int
    updated: int
    unchanged: int
    warnings: list[str]
    dryRun: bool
    format: str
    encoding: str | None
    encodingGuessed: bool
    columns: list[ImportedColumn]


def summary(reading: Reading[Any], counts: tuple[int, int, int], warnings: list[str], stored: bool) -> ImportSummary:
    """`counts` are of the rows that are created, updated and unchanged."""
    return {
        "created": counts[0],
        "updated": counts[1],
        "unchanged": counts[2],
        "warnings": warnings,
        "dryRun": not stored,
        "format": reading.format,
        "encoding": reading.encoding,
        "encodingGuessed": reading.encoding_warning is not None,
        "columns": [{"header": each.header, "role": each.role or None} for each in reading.columns],
    }
