"""Requests and replies about SPORTident cards, radios and stations."""

import re
from typing import Annotated, NotRequired, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator
from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Id, Integer, IsoTime, Model, Name, NotBool, Time, iso, iso_or_none, must, text
from nutikas_live.formats.shapes import Change, ImportSummary
from nutikas_live.rogaine.limits import HIGHEST_CARD_NUMBER, MAX_CARDS_OF_A_TEAM
from nutikas_live.rogaine.model.teams import SiCard
from nutikas_live.rogaine.rules.numbers import card_number
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.sportident import limits
from nutikas_live.sportident.model import DAY, Content, Punch
from nutikas_live.sportident.rules.si_memory import BLOCK

# The years 1971 to 2999.
PLAUSIBLE = range(365 * DAY, 32_503_680_000)


def _hex(digits: str) -> str:
    try:
        return bytes.fromhex(digits).hex()
    except ValueError:
        raise ValueError(N_("Must be hex digits, two for each byte.")) from None


def _code(code: object) -> object:
    if type(code) is int and not 0 <= code < 10**9:
        raise ValueError(N_("Must be a station's code, such as 31."))
    return str(code) if type(code) is int else code


def _typed_card(value: object) -> object:
    if isinstance(value, str) and not (value := card_number(value)):
        raise ValueError(N_("Must be one card's number with all its digits, such as 8123456."))
    return value


CardNumber = Annotated[int, Field(ge=1, le=HIGHEST_CARD_NUMBER), NotBool, BeforeValidator(_typed_card)]
PunchTime = Annotated[Time, must(PLAUSIBLE.__contains__, N_("Must be a time such as 2026-05-07T08:05:00Z."))]
StationCode = Annotated[Name, BeforeValidator(_code, json_schema_input_type=int | str)]
Hex = Annotated[str, Field(max_length=3 * 8 * BLOCK), AfterValidator(_hex)]
_AN_ID = must(
    re.compile("[A-Za-z0-9_-]+").fullmatch, N_("An id has only letters and digits. Give the id, and not an address.")
)
UnitId = Annotated[str, text(40), _AN_ID, BeforeValidator(lambda v: str(v) if type(v) is int else v)]


class SiCardRequest(Model):
    number: CardNumber
    name: Name | None = Field(default=None, description="Of the member who carries it.")


class SiCardsRequest(Model):
    si_cards: list[SiCardRequest] = Field(max_length=MAX_CARDS_OF_A_TEAM)
    by_mistake: bool = Field(default=False, description="The cards that are taken away take their reads along.")

    @property
    def cards(self) -> list[SiCard]:
        return [SiCard(each.number, each.name) for each in self.si_cards]


class PunchRequest(Model):
    code: StationCode
    dt: PunchTime


class ReadoutRequest(Model):
    """Either `memory`, or `card` with its times."""

    memory: Hex | None = Field(default=None, description="The card's blocks in number order, in hex.")
    read_at: PunchTime | None = Field(default=None, description="It dates the memory's times. Left out: now.")
    card: CardNumber | None = None
    start: PunchTime | None = None
    finish: PunchTime | None = None
    punches: list[PunchRequest] = Field(default=[], max_length=limits.MAX_PUNCHES_IN_A_READ)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.memory is None) == (self.card is None):
            raise ValueError(N_("Send either a card's memory, or its number with its punches."))
        return self


class ReadoutsQuery(Model):
    page: Integer | None = Field(default=None, description="Left out: all the reads.")
    page_size: Integer = Field(default=100, description="Brought within 1 to 100.")

    @property
    def paging(self) -> Paging | None:
        return None if self.page is None else Paging(page=self.page, page_size=self.page_size)


class ReadoutTeamRequest(Model):
    team_id: Id


class OldPunchesRequest(Model):
    count: Annotated[int, Field(ge=0, le=limits.MAX_PUNCHES_IN_A_READ), NotBool] | None = Field(
        default=None,
        description="So many of the first punches are from an older race. Null leaves that to the card's order.",
    )


class RadioPunchRequest(PunchRequest):
    card: CardNumber


class RadioRequest(Model):
    punches: list[RadioPunchRequest] = Field(max_length=limits.MAX_RADIO_PUNCHES_IN_A_BATCH)


class RadioFrame(Model):
    data: Hex
    heard_at: PunchTime | None = None


class RadioFramesRequest(Model):
    frames: list[RadioFrame] = Field(max_length=limits.MAX_RADIO_PUNCHES_IN_A_BATCH)


class StationRequest(Model):
    code: StationCode
    offset: Annotated[int, Field(ge=-DAY, le=DAY), NotBool] = Field(
        default=0, description="Seconds to add to its times: -120 for a clock that was 2 minutes ahead."
    )


class StationsRequest(Model):
    """The checkpoint's own code is always one of them, so it need be listed only with an offset."""

    stations: list[StationRequest] = Field(max_length=limits.MAX_STATIONS_OF_A_CHECKPOINT)


class RocUnitsRequest(Model):
    units: list[UnitId] = Field(max_length=limits.MAX_ROC_UNITS, description="The ids of units or of competitions.")


class PunchItem(TypedDict):
    """`dt` is null where the card kept no time."""

    code: int | str
    dt: IsoTime | None


class ReadContent(TypedDict):
    """Times are the stations' own, without their offsets. `card` is null where a result list named only the team.

    `oldPunches` is there if so many of the first punches are from an older race, and do not count.
    """

    card: int | None
    teamId: str | None
    start: IsoTime | None
    finish: IsoTime | None
    punches: list[PunchItem]
    readAt: IsoTime
    warnings: list[str]
    oldPunches: NotRequired[int]


class ReadoutItem(ReadContent):
    id: str
    setAside: bool


def _as_sent(code: str) -> int | str:
    return int(code) if re.fullmatch(r"0|[1-9][0-9]{0,8}", code) else code


def _time(punch: Punch | None) -> str | None:
    return iso_or_none(punch.time if punch else None)


def read_content(card: int, team_id: str | None, content: Content, warnings: list[str]) -> ReadContent:
    """`content` is dated."""
    return {
        "card": card or None,
        "teamId": team_id,
        "start": _time(content.start),
        "finish": _time(content.finish),
        "punches": [{"code": _as_sent(each.code or ""), "dt": _time(each)} for each in content.punches],
        "readAt": iso(content.read_at),
        "warnings": warnings,
    }


class RadioResponse(TypedDict):
    """Punches of unknown cards and with unknown codes are stored too, and count once those are known."""

    created: int
    unchanged: int
    unknownCards: list[int]
    unknownCodes: list[int | str]


def radio_response(created: int, sent: int, cards: set[int], codes: set[str]) -> RadioResponse:
    unknown = [_as_sent(code) for code in sorted(codes)]
    return {"created": created, "unchanged": sent - created, "unknownCards": sorted(cards), "unknownCodes": unknown}


class StationItem(TypedDict):
    code: str
    offset: int


class StationsResponse(TypedDict):
    """The first is the checkpoint's own."""

    stations: list[StationItem]


class RocUnitsResponse(TypedDict):
    units: list[str]


class ImportedRead(ReadContent):
    """In a preview, a new read has no `id`. `finalScore` is its team's once the whole file is in."""

    row: int
    change: Change
    id: str | None
    teamName: str | None
    finalScore: int | None


class ReadoutImport(ImportSummary):
    items: list[ImportedRead]
