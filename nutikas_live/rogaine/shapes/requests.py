"""What clients send."""

from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, WithJsonSchema, field_validator

from nutikas_live.core.i18n import N_
from nutikas_live.core.names import DisplayName
from nutikas_live.core.validation import (
    EARLIEST,
    INT32,
    Id,
    IdAsSent,
    Integer,
    Model,
    Name,
    Natural,
    NoNul,
    NotBool,
    Sentence,
    Time,
    TimeZone,
    must,
    text,
    validate,
)
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.model.contests import Checkpoint, Kind
from nutikas_live.rogaine.model.people import Detail
from nutikas_live.rogaine.model.visits import Source
from nutikas_live.rogaine.rules import coordinates
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.shapes.people import AgesPatch, PeopleList


def _lenient(limit: int) -> Callable[[object], str | None]:
    return lambda value: coordinates.degrees(value, limit)


def _strict(limit: int) -> Callable[[object], str | None]:
    def read(value: object) -> str | None:
        if value is None or (isinstance(value, str) and not value.strip()):
            return None
        too_long = isinstance(value, str) and len(value.strip()) > coordinates.MAX_LENGTH
        if too_long or (degrees := coordinates.degrees(value, limit)) is None:
            raise ValueError(N_("Must be in degrees, such as 59.4370, in at most 20 characters."))
        return degrees

    return read


_DEGREES = WithJsonSchema({"type": ["string", "number", "null"], "examples": ["59.4370"]})

Latitude = Annotated[str | None, BeforeValidator(_strict(90)), _DEGREES]
Longitude = Annotated[str | None, BeforeValidator(_strict(180)), _DEGREES]
JoinCode = Annotated[str, text(64)]
MemberNames = Annotated[str, text(limits.MAX_MEMBER_NAMES), NoNul]
# A large team's people can make a longer text than a client may write, and a client sends whole teams back.
MemberNamesSentBack = Annotated[str, text((limits.MAX_PERSON_NAME + 2) * limits.MAX_PEOPLE_OF_A_TEAM), NoNul]
Note = Annotated[str, text(limits.MAX_NOTE, 0), NoNul]
Category = Annotated[str, text(16), NoNul]
# .NET clients send the year 1 for a time that they left unset.
ScanTime = Annotated[Time | None, AfterValidator(lambda seconds: None if seconds == EARLIEST else seconds)]


class Whereabouts(Model):
    """A position that cannot be read is dropped: it must never cost anyone a scan."""

    dt: ScanTime = None
    lat: Annotated[str | None, BeforeValidator(_lenient(90)), _DEGREES] = None
    lon: Annotated[str | None, BeforeValidator(_lenient(180)), _DEGREES] = None


class MarkingRequest(Whereabouts):
    check_point_id: str = Field(min_length=1, description="The text of the QR code.")
    user_team_id: Id


class BatchScan(Whereabouts):
    id: IdAsSent = Field(description="Made by the phone. Sending it again stores nothing.")
    check_point_id: str = Field(default="", description="The text of the QR code.")
    gps_check_point_id: Id | None = Field(default=None, description="For a GPS punch, in place of the QR text.")
    receipt: str | None = Field(default=None, description="From an earlier reply, when sending the scan again.")

    @property
    def key(self) -> str:
        """The id as it is stored. The reply has the phone's own spelling, by which it finds the scan in its queue."""
        return self.id.strip().lower()

    @property
    def source(self) -> Source | None:
        return Source.GPS if self.gps_check_point_id else None

    def checkpoint_in(self, course: Course) -> Checkpoint | None:
        if self.gps_check_point_id:
            return course.by_id.get(self.gps_check_point_id)
        return course.find(self.check_point_id)


class MarkingBatchRequest(Model):
    user_team_id: Id
    sent_at: ScanTime = Field(default=None, description="Now, by the clock that dated the scans.")
    scans: list[BatchScan] = Field(max_length=limits.MAX_SCANS_IN_A_BATCH)


class TeamRegistrationRequest(Model):
    team_name: Name
    people: PeopleList | None = Field(default=None, description="In place of `teamMembers`, with their details.")
    team_members: MemberNames | None = Field(default=None, validate_default=True)
    contest_class_id: Id
    agrees_to_terms: bool = Field(default=False, description="Needed where the contest has `entryTerms`.")

    @field_validator("team_members")
    @classmethod
    def _one_or_the_other(cls, names: str | None, info: ValidationInfo) -> str | None:
        if names is None and info.data.get("people", True) is None:
            raise ValueError(N_("This is required."))
        return names


class JoinRequest(Model):
    code: JoinCode
    person_id: Id | None = Field(default=None, description="Which of the team's people you are. Left out: by name.")


class GuestName(Model):
    name: DisplayName


class GuestRequest(GuestName):
    code: JoinCode | None = None
    person_id: Id | None = Field(default=None, description="With `code`: which of the team's people you are.")
    contest_id: Id | None = None
    contest_class_id: Id | None = None
    team_name: Name | None = None
    team_members: MemberNames | None = Field(default=None, description="`name` is added if it is missing.")
    people: PeopleList | None = Field(default=None, description="In place of `teamMembers`, with their details.")
    agrees_to_terms: bool = Field(default=False, description="Needed where the contest has `entryTerms`.")

    def joining(self) -> JoinRequest:
        return validate(JoinRequest, self.model_dump())

    def entry(self) -> TeamRegistrationRequest:
        return validate(TeamRegistrationRequest, self.model_dump() | {"team_members": self.team_members or self.name})


class OrganiserContestUpsertRequest(Model):
    name: Name
    visible_from: Time
    open_from: Time
    open_to: Time
    bonus_time_start: Time | None = None
    bonus_time_end: Time | None = None
    bonus_per_marking: Natural = 0
    organisation_id: Id


class ContestSettingsPatch(Model):
    """Only the fields that are sent change. Null clears a time, the tracking delay and the terms."""

    time_zone: TimeZone | None = None
    freeze_at: Time | None = None
    reveal_at: Time | None = None
    self_registration: bool | None = None
    server_clock: bool | None = None
    public_entries: bool | None = None
    gps_punching: bool | None = None
    gps_radius: Annotated[int, Field(ge=limits.MIN_GPS_RADIUS, le=limits.MAX_GPS_RADIUS), NotBool] | None = Field(
        default=None, description="Metres."
    )
    tracking_delay: Annotated[int, Field(ge=0, le=limits.MAX_TRACKING_DELAY), NotBool] | None = Field(
        default=None, description="Shows spectators the map, its checkpoints and live positions, so many seconds late."
    )
    entries_close: Time | None = Field(default=None, description="From then on only organisers enter teams.")
    entry_asks: Annotated[list[Detail], Field(max_length=100)] | None = Field(
        default=None, description="What the entry form asks of each person, besides the name."
    )
    entry_terms: Annotated[str, text(limits.MAX_TERMS, 0), NoNul] | None = None
    ages: AgesPatch | None = None
    unlisted: bool | None = Field(default=None, description="Left out of every public list. Its address works.")
    show_names: bool | None = Field(default=None, description="If false, the public sees no person's name.")


class OrganiserContestClassUpsertRequest(Model):
    name: Name
    order_nr: Integer = 0
    duration: Natural = Field(description="Seconds.")
    max_duration: Natural | None = Field(default=None, description="Seconds. Null or 0 means none.")
    over_duration_penalty: Natural = 0
    over_duration_unit: Natural = Field(default=0, validate_default=True, description="Seconds.")

    @field_validator("over_duration_unit")
    @classmethod
    def _a_rate_needs_a_unit(cls, unit: int, info: ValidationInfo) -> int:
        if not unit and info.data.get("over_duration_penalty"):
            raise ValueError(N_("Must be more than 0 when there is a penalty."))
        return unit


class OrganiserCheckPointUpsertRequest(Model):
    cpid: Name = Field(description="The text of the QR code.")
    cp_code: Name = Field(description="The code on the map.")
    check_point_type: Annotated[Kind, NotBool] = Kind.REGULAR
    score: Natural = 0
    lat: Latitude = None
    lon: Longitude = None
    at_base: bool | None = Field(default=None, description="A visit here puts a team at the base. Left out: it stays.")


class DeskRequest(Model):
    note: Note | None = Field(default=None, description="Only organisers see it. Left out: it stays.")
    paid: bool | None = None


class OrganiserTeamUpsertRequest(DeskRequest):
    name: Name
    member_names: MemberNamesSentBack = Field(description="At most 255 characters, unless it is as it was.")
    contest_class_id: Id
    number: Annotated[int, Field(ge=1, le=INT32), NotBool] | None = None
    start_dt: Time | None = Field(default=None, alias="startDT")
    finish_dt: Time | None = Field(default=None, alias="finishDT")
    planned_start: Time | None = Field(default=None, description="It informs, and starts nobody.")
    score: Integer | None = None
    bonus: Integer | None = None
    penalty: Integer | None = None
    final_score: Integer | None = None


class OrganiserAddUserTeamRequest(Model):
    email: Annotated[str, text(254)]


class OrganiserMarkingCreateRequest(Whereabouts):
    check_point_id: Id = Field(description="The checkpoint's id, not its QR text.")


class OrganiserMarkingUpdateRequest(Model):
    dt: Time
    lat: Latitude = None
    lon: Longitude = None
    marking_type: Annotated[int, Field(ge=0, le=2), NotBool] = 0
    score: Integer = 0
    check_point_id: Id
    user_team_id: Id | None = Field(default=None, description="May be null only for a marking that has none.")


class AdjustmentRequest(Model):
    points: Annotated[Integer, must(bool, N_("Must not be 0."))]
    reason: Sentence


class StatusRequest(Model):
    status: Literal["retired", "disqualified", "notCompeting"] | None = None
    reason: Sentence | None = None


class CategoriesRequest(Model):
    categories: list[Category] = Field(max_length=limits.MAX_CATEGORIES_OF_A_TEAM)


class MassStartRequest(Model):
    dt: Time | None = None
    absent: list[Id] = Field(default=[], alias="except", max_length=limits.MAX_TEAMS)


class MoveStartRequest(Model):
    dt: Time
    former: Time | None = Field(
        default=None, alias="from", description="Which of the class's mass starts. Left out: the one given last."
    )


class DrawRequest(Model):
    first: Time
    interval: Annotated[int, Field(ge=0, le=86400), NotBool] = Field(description="Seconds. 0 gives all one time.")
    order: Literal["random", "number"] = "random"
    keep: bool = Field(default=False, description="Only the teams that have no planned start get one.")


class PaperLine(Model):
    cp_code: Name
    dt: Time | None = Field(default=None, description="Left out for a pin punch. A start or a finish needs it.")


class PaperRecordRequest(Model):
    scans: list[PaperLine] = Field(min_length=1, max_length=limits.MAX_SCANS_IN_A_BATCH)


class ClockCorrectionRequest(Model):
    clock_error: Integer | None = Field(
        default=None, description="Seconds that the clock was ahead; negative if behind. Left out: as it was measured."
    )


class Why(Model):
    reason: Sentence | None = Field(default=None, description="Kept in the audit trail.")


class Trial(Why):
    dry_run: bool = Field(default=False, description="Show what would change, and store nothing.")


class Correction(Why):
    rescore: bool = Field(default=False, description="Rescore the teams affected: drop what was typed or pinned.")


class Paging(Model):
    team_id: Id | None = None
    page: Integer = 1
    page_size: Integer = Field(default=25, description="Brought within 1 to 100.")

    @property
    def number(self) -> int:
        return max(1, self.page)

    @property
    def size(self) -> int:
        return min(max(1, self.page_size), 100)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size
