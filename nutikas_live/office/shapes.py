"""What an import is asked, and what it answers."""

import re
from typing import Annotated, Any, Literal, NotRequired

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema
from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import IsoTime, Model, Name
from nutikas_live.formats.shapes import Change, FileOptions, GridOption, ImportSummary, from_json
from nutikas_live.rogaine.shapes.organiser import SiCardItem
from nutikas_live.rogaine.shapes.people import PersonDetails
from nutikas_live.rogaine.shapes.requests import Trial

# Before a class's id, asks for a new class with that one's rules.
LIKE = "like:"

_POINTS = "tens|tens10|keep|[0-9]{1,9}"


def _points_rule(value: str) -> str:
    if not re.fullmatch(_POINTS, value := value.strip().lower()):
        raise ValueError(N_("Must be tens, tens10, keep or a whole number."))
    return value


class ImportOptions(FileOptions, Trial):
    existing: Literal["update", "keep"] = Field(default="update", description="`keep` only adds what is new.")


class CheckpointOptions(ImportOptions, GridOption):
    points: Annotated[str, AfterValidator(_points_rule), Field(json_schema_extra={"pattern": f"^({_POINTS})$"})] = (
        Field(default="tens", description="For a file without points: `tens`, `tens10`, `keep` or a fixed number.")
    )


class TeamOptions(ImportOptions):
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
    """It has a `person`, by name, if the field is one of their details."""

    field: str
    person: NotRequired[str]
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
    people: list[PersonDetails]


class CheckPointImport(ImportSummary):
    items: list[ImportedCheckPoint]


class TeamImport(ImportSummary):
    items: list[ImportedTeam]
