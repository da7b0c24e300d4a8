"""Scans, what became of them, and markings."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from operator import attrgetter
from typing import NamedTuple

# Who of a team made a visit: a card's number, or a user-team's id.
MemberKey = int | str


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


class Source(StrEnum):
    """What made a visit. `gps` is the race screen, `tracker` an app that sends positions, and `track` a file."""

    SCAN = "scan"
    ORGANISER = "organiser"
    CARD = "card"
    GPS = "gps"
    TRACKER = "tracker"
    TRACK = "track"


# The server works these out from positions, which have GPS's own time.
FROM_FIXES = (Source.TRACKER, Source.TRACK)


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
    GPS_OFF = "gpsOff"
    RACED_ON = "racedOn"


class Scan(NamedTuple):
    """A visit as it was reported, before it is judged. `clock_error` is None when an organiser reported it.

    `source` is set only if GPS made the visit. `Marking` and `SentScan` have these fields too, in this order.
    """

    user_team_id: str | None
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None = None
    lat: str | None = None
    lon: str | None = None
    source: str | None = None


_SCAN_FIELDS = attrgetter(*Scan._fields)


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
    source: str | None = None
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
    def made_by(self) -> Source:
        if self.source:
            return Source(self.source)
        if self.card is not None:
            return Source.CARD
        return Source.ORGANISER if self.clock_error is None else Source.SCAN

    @property
    def member(self) -> MemberKey | None:
        """None if it stands for the whole team, as all does that an organiser enters."""
        if self.for_all:
            return None
        return self.card or (None if self.clock_error is None else self.user_team_id)

    @property
    def scan(self) -> Scan:
        return Scan(*_SCAN_FIELDS(self))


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
    source: str | None = None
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
        return Scan(*_SCAN_FIELDS(self))
