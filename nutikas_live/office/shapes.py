"""What an import is asked, and what it answers."""

import re
from typing import Annotated, Any, Literal

import orjson
from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema
from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import IsoTime, Model, Name, text
from nutikas_live.rogaine.shapes.organiser import SiCardItem
from nutikas_live.rogaine.shapes.requests import Trial
from nutikas_live.sportident.shapes import ReadContent

MAX_COLUMNS = 200
# Before a class's id, asks for a new class with that one's rules.
LIKE = "like:"

_POINTS = "tens|tens10|keep|[0-9]{1,9}"

Change = Literal["created", "updated", "unchanged"]


def _points_rule(value: str) -> str:
    if not re.fullmatch(_POINTS, value := value.strip().lower()):
        raise ValueError(N_("Must be tens, tens10, keep or a whole number."))
    return value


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


class FileOptions(Trial):
    encoding: Annotated[str, text(40)] | None = Field(default=None, description="Overrides the guess: `windows-1257`.")
    sheet: Annotated[str, Field(max_length=128)] | None = Field(default=None, description="A workbook's sheet by name.")
    header_row: Annotated[int, Field(ge=0, le=1_000_000)] | None = Field(default=None, description="0 means none.")
    columns: Annotated[str, text(20 * MAX_COLUMNS)] | None = Field(
        default=None,
        description="What each column holds, in order and separated by commas. Leave one empty to skip it.",
    )
    existing: Literal["update", "keep"] = Field(default="update", description="`keep` only adds what is new.")


class CheckpointOptions(FileOptions, GridOption):
    points: Annotated[str, AfterValidator(_points_rule), Field(json_schema_extra={"pattern": f"^({_POINTS})$"})] = (
        Field(default="tens", description="For a file without points: `tens`, `tens10`, `keep` or a fixed number.")
    )


class TeamOptions(FileOptions):
    classes: Annotated[
        dict[str, Name],
        BeforeValidator(from_json),
        WithJsonSchema({"type": "string", "examples": ["{}"]}),
    ] = Field(
        default_factory=dict,
        description="A JSON object from a file's class name to a class's id, or to `like:` and an id to create it.",
    )


class CsvOptions(Model):
    separator: Literal["comma", "semicolon"] = Field(
        default="comma", description="Excel expects semicolons where decimals are written with a comma."
    )


class Language(Model):
    language: Literal["en", "et"] = Field(default="en", description="Of the headers and statuses.")


class ResultOptions(CsvOptions, Language):
    pass


class Difference(TypedDict):
    field: str
    old: Any
    new: Any


class ImportedRow(TypedDict):
    """`changes` are what the import replaces, and `kept` what it would replace but for `existing=keep`."""

    row: int
    change: Change
    changes: list[Difference]
    kept: list[Difference]


class ImportedCheckPoint(ImportedRow):
    """In a preview, a new checkpoint has no `id`, and no `cpid` unless the file gave one."""

    id: str | None
    cpid: str | None
    cpCode: str
    checkPointType: int
    score: int
    lat: str | None
    lon: str | None


class ImportedTeam(ImportedRow):
    """In a preview, a new team has no `id` and no `joinCode`, and a new class no id."""

    id: str | None
    number: int
    name: str
    memberNames: str
    contestClassId: str | None
    contestClassName: str
    categories: list[str]
    plannedStart: IsoTime | None
    joinCode: str | None
    siCards: list[SiCardItem]


class ImportedRead(ReadContent):
    """In a preview, a new read has no `id`. `finalScore` is its team's once the whole file is in."""

    row: int
    change: Change
    id: str | None
    teamName: str | None
    finalScore: int | None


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


class CheckPointImport(ImportSummary):
    items: list[ImportedCheckPoint]


class TeamImport(ImportSummary):
    items: list[ImportedTeam]


class ReadoutImport(ImportSummary):
    items: list[ImportedRead]
