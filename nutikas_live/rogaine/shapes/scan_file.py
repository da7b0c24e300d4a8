"""The file in which a phone saves its scans. static/js/participant/scan-file.js writes it."""

from typing import Annotated, Literal

import orjson
from pydantic import Field
from typing_extensions import TypedDict

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Id, IsoTime, Model, NoNul, Time, text, validate
from nutikas_live.formats.decoding import decode
from nutikas_live.formats.reading import BadFile, Reading
from nutikas_live.rogaine.limits import MAX_SCANS_IN_A_FILE
from nutikas_live.rogaine.model.visits import Outcome, Reason
from nutikas_live.rogaine.shapes.requests import BatchScan

FORMAT = "nutikas-scans"


class SavedScan(BatchScan):
    dt: Time


class ScanFile(Model):
    format: Literal["nutikas-scans"]
    contest_id: Id | None = None
    team_id: Id | None = None
    user_team_id: Id | None = None
    team_name: Annotated[str, text(128, 0), NoNul] | None = None
    finishes_unconfirmed: bool = False
    scans: list[SavedScan] = Field(max_length=MAX_SCANS_IN_A_FILE)


def read_scan_file(data: bytes) -> ScanFile:
    """It may have been through a text editor, which can change its encoding."""
    try:
        document = orjson.loads(decode(data, None, Reading()))
    except (orjson.JSONDecodeError, BadFile):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise Invalid(N_("This is not a whole file of scans. On the phone, press “Save my scans as a file” again."))
    return validate(ScanFile, document)


class ImportedScan(TypedDict):
    id: str
    cpCode: str | None
    dt: IsoTime
    isNew: bool
    outcome: Outcome
    reason: Reason | None


class ScanImport(TypedDict):
    created: int
    unchanged: int
    finalScoreBefore: int
    finalScore: int
    items: list[ImportedScan]
    warnings: list[str]
