"""The sport's nouns. Times are whole seconds since 1970; each row's fields are its table's columns."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import NamedTuple

import orjson

from nutikas_live.rogaine.limits import TRASH_DAYS
from nutikas_live.rogaine.model.cards import SiCard
from nutikas_live.rogaine.model.class_rules import Rules, parse_rules


class Kind(IntEnum):
    """1 regular, 2 finish, 3 start, 4 no score."""

    REGULAR = 1
    FINISH = 2
    START = 3
    NO_SCORE = 4


# The kinds of checkpoint that stand for a time and not for points.
TIMED = (Kind.START, Kind.FINISH)

# Who of a team made a visit: a card's number, or a user-team's id.
MemberKey = int | str


class LateScans(StrEnum):
    """What becomes of a batch's scans that arrive after the team's finish, and of a second start or finish."""

    HOLD = "hold"
    COUNT = "count"


class Flag(StrEnum):
    CLOCK = "clock"
    DELAYED = "delayed"
    FAR = "far"
    FAST = "fast"
    BEFORE_OPENING = "beforeOpening"
    LATE = "late"
    AFTER_REVEAL = "afterReveal"
    OUTSIDE_RACE = "outsideRace"
    ONE_MEMBER = "oneMember"


class Status(StrEnum):
    NOT_STARTED = "notStarted"
    RUNNING = "running"
    FINISHED = "finished"
    OVER_TIME = "overTime"
    MISSING_CHECKPOINT = "missingCheckpoint"
    DID_NOT_FINISH = "didNotFinish"
    RETIRED = "retired"
    DISQUALIFIED = "disqualified"
    NOT_COMPETING = "notCompeting"


class StatusCode(IntEnum):
    """0 accepted, 1 error, 2 not started, 3 finished, 4 already started."""

    OK = 0
    ERROR = 1
    NOT_STARTED = 2
    FINISHED = 3
    ALREADY_STARTED = 4


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    HELD = "held"
    REJECTED = "rejected"


class Reason(StrEnum):
    """Why a scan did not count."""

    NOT_YOUR_TEAM = "notYourTeam"
    UNKNOWN_TEXT = "unknownText"
    BEFORE_OPENING = "beforeOpening"
    AFTER_CLOSE = "afterClose"
    NOT_STARTED = "notStarted"
    ALREADY_STARTED = "alreadyStarted"
    AFTER_FINISH = "afterFinish"
    FINISH_BEFORE_START = "finishBeforeStart"
    AMONG_GUESSES = "amongGuesses"
    TOO_MANY_SCANS = "tooManyScans"
    ORGANISER = "organiser"


@dataclass(slots=True)
class Contest:
    id: str
    organisation_id: str
    name: str
    visible_from: int
    open_from: int
    open_to: int
    bonus_start: int | None = None
    bonus_end: int | None = None
    bonus_per_marking: int = 0
    time_zone: str = "UTC"
    self_registration: bool = True
    server_clock: bool = False
    reveal_at: int | None = None
    was_revealed: bool = False
    freeze_at: int | None = None
    freeze_from: int | None = None
    frozen_revision: int | None = None
    frozen_closed: bool = False
    revision: int = 0
    structure_revision: int = 0
    header_revision: int = 0
    notice_revision: int = 0
    late_scans: str = LateScans.HOLD
    skipped_from: int = 0
    skipped_to: int = 0
    deleted_at: int | None = None
    public_entries: bool = False
    uses_cards: bool = False

    @property
    def gone_at(self) -> int | None:
        """When a deleted contest can no longer be brought back."""
        return None if self.deleted_at is None else self.deleted_at + TRASH_DAYS * 86400

    def is_visible(self, now: int) -> bool:
        return self.visible_from <= now and self.deleted_at is None

    @property
    def counts_late_scans(self) -> bool:
        return self.late_scans == LateScans.COUNT

    @property
    def bonus_period(self) -> range:
        """Its seconds, both ends included. With an end missing there is none."""
        if self.bonus_start is None or self.bonus_end is None:
            return range(0)
        return range(self.bonus_start, self.bonus_end + 1)

    def is_open(self, now: int) -> bool:
        return self.open_from <= now < self.open_to

    def is_closed(self, now: int) -> bool:
        return self.open_to <= now

    def is_frozen(self, now: int) -> bool:
        return self.frozen_revision is not None or (self.freeze_from is not None and self.freeze_from <= now)

    def reveals_routes(self, now: int) -> bool:
        """Whether the public may see who went where, and with that the QR texts."""
        return self.is_closed(now) and not self.is_frozen(now) and (self.reveal_at is None or self.reveal_at <= now)

    def has_revealed(self, now: int) -> bool:
        """Whether the QR texts are public or once were, as between the close and a later freeze."""
        last_open_to_view = now if self.freeze_from is None else min(now, self.freeze_from - 1)
        return bool(self.was_revealed) or max(self.open_to, self.reveal_at or self.open_to) <= last_open_to_view


@dataclass(slots=True)
class ContestClass:
    id: str
    contest_id: str
    name: str
    order_nr: int
    duration: int
    max_duration: int | None
    over_duration_unit: int
    over_duration_penalty: int
    rules_json: str = "{}"
    podium_from: int | None = None
    podium_revision: int = 0

    @property
    def rules(self) -> Rules:
        return parse_rules(self.rules_json)

    def podium_decided(self, now: int) -> bool:
        return self.podium_from is not None and self.podium_from <= now


@dataclass(slots=True)
class Checkpoint:
    id: str
    contest_id: str
    cpid: str
    code: str
    kind: int
    score: int
    lat: str | None = None
    lon: str | None = None


@dataclass(slots=True)
class Team:
    id: str
    contest_id: str
    class_id: str
    number: int
    name: str
    member_names: str
    join_code: str
    created_at: int
    start_dt: int | None = None
    finish_dt: int | None = None
    score: int = 0
    bonus: int = 0
    penalty: int = 0
    final_score: int = 0
    set_status: str | None = None
    status_reason: str | None = None
    categories_json: str = "[]"
    revision: int = 0
    profile_revision: int = 0
    lacks_required: bool = False
    back_at: int | None = None
    planned_start: int | None = None
    si_cards_json: str = "[]"

    def time_of(self, kind: int) -> int | None:
        """Its start or its finish."""
        return self.start_dt if kind == Kind.START else self.finish_dt

    def members(self, most: int) -> list[str]:
        """Each member's name. The last holds all that are past `most`."""
        names = self.member_names.split(";" if ";" in self.member_names else ",", most - 1)
        return [name.strip() for name in names if name.strip()] or [self.name]

    @property
    def elapsed(self) -> int | None:
        return None if self.start_dt is None or self.finish_dt is None else self.finish_dt - self.start_dt

    @property
    def categories(self) -> list[str]:
        return [] if self.categories_json == "[]" else list(orjson.loads(self.categories_json))

    @property
    def si_cards(self) -> list[SiCard]:
        return [] if self.si_cards_json == "[]" else [SiCard(*each) for each in orjson.loads(self.si_cards_json)]


@dataclass(slots=True)
class UserTeam:
    """One member of a team. `guest_name` is set if they joined as a guest, and `guest_id` if a lobby entered them."""

    id: str
    team_id: str
    user_id: str | None
    guest_id: str | None = None
    revoked_at: int | None = None
    clock_error: int = 0
    guest_name: str | None = None
    entered_as_guest: bool = False
    joined_late: bool = False


@dataclass(frozen=True, slots=True)
class Member:
    """A user-team with its account's details. A guest has only a name, and a deleted account has nothing."""

    id: str
    team_id: str
    user_id: str | None
    revoked_at: int | None
    email: str | None
    name: str | None


class Scan(NamedTuple):
    """A visit as it was reported, before it is judged. `clock_error` is None when an organiser reported it.

    `Marking` and `SentScan` have these fields too, in this order.
    """

    user_team_id: str | None
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None = None
    lat: str | None = None
    lon: str | None = None


@dataclass(slots=True)
class Marking:
    """A stored visit. `score` and `bonus` are what the judge gave it.

    If `counted`, it counts whatever its time, and if `for_all`, whoever else of the team was there. `card` is the
    SPORTident card that made it, and `claimed_dt` is then the station's own time.
    """

    id: str
    contest_id: str
    team_id: str
    checkpoint_id: str
    user_team_id: str | None
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None = None
    lat: str | None = None
    lon: str | None = None
    score: int = 0
    marking_type: int = 0
    flags: str = ""
    revision: int = 0
    counted: bool = False
    bonus: int = 0
    card: int | None = None
    for_all: bool = False

    @property
    def counts(self) -> bool:
        return (bool(self.counted) or Flag.OUTSIDE_RACE not in self.flags) and Flag.ONE_MEMBER not in self.flags

    @property
    def member(self) -> MemberKey | None:
        """None if it stands for the whole team, as all does that an organiser enters."""
        if self.for_all:
            return None
        return self.card or (None if self.clock_error is None else self.user_team_id)

    @property
    def scan(self) -> Scan:
        return Scan(self.user_team_id, self.dt, self.claimed_dt, self.received_at, self.clock_error, self.lat, self.lon)


@dataclass(slots=True)
class PublicMarking:
    """`checkpoint_id` leaves the server only once the contest reveals its routes.

    `counts` is false if the visit is dated outside the team's race and nobody has counted it, or is only one member's.
    """

    id: str
    team_id: str
    team_name: str
    dt: int
    score: int
    kind: int
    checkpoint_id: str
    bonus: int = 0
    counts: bool = True
    one_member: bool = False


@dataclass(slots=True)
class SentScan:
    """What became of a scan. One that is held and has a marking is a start or finish that an earlier one replaced."""

    id: str
    contest_id: str
    team_id: str
    scan_id: str | None
    checkpoint_id: str | None
    unknown_text: str | None
    user_team_id: str | None
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None
    lat: str | None
    lon: str | None
    after_reveal: bool = False
    outcome: str = Outcome.HELD
    reason: str | None = None
    status_code: int = StatusCode.ERROR
    marking_id: str | None = None
    among_guesses: bool = False

    @property
    def is_masked(self) -> bool:
        """Whether its team is told that it is held, be its text real or not. Anything else would answer the guess."""
        return self.reason == Reason.AMONG_GUESSES or (bool(self.among_guesses) and self.checkpoint_id is None)

    @property
    def told_outcome(self) -> Outcome:
        return Outcome.HELD if self.is_masked else Outcome(self.outcome)

    @property
    def scan(self) -> Scan:
        return Scan(self.user_team_id, self.dt, self.claimed_dt, self.received_at, self.clock_error, self.lat, self.lon)


@dataclass(slots=True)
class Adjustment:
    id: str
    team_id: str
    points: int
    reason: str
    created_at: int


@dataclass(slots=True)
class AuditEntry:
    id: str
    contest_id: str
    team_id: str | None
    user_id: str | None
    at: int
    action: str
    before_json: str
    after_json: str
    reason: str | None


@dataclass(frozen=True, slots=True)
class Standing:
    team: Team
    contest_class: ContestClass
    status: Status
    rank: int | None
    category_ranks: dict[str, int | None]
