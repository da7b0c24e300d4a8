"""Facts: the visits that phones, cards, tracks and organisers have reported, and what became of each."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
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
    UNTIMED = "untimed"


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


class Report(NamedTuple):
    """What a source says of a visit. A `Fact` has these fields too, in this order.

    `claimed_dt` is the phone's or the station's own time, and `dt` is that less the known error of its clock.
    `clock_error` is how far a phone's clock was seen to be ahead: None unless a member's phone made the report.
    `source` is set only if GPS made the visit. `scan_id` is the phone's own, by which a repeat is known.
    """

    user_team_id: str | None
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None = None
    lat: str | None = None
    lon: str | None = None
    source: str | None = None
    scan_id: str | None = None
    card: int | None = None
    counted: bool = False


@dataclass(slots=True)
class Fact:
    """A stored report, whatever became of it. Once it has been accepted it is also a *marking*, and is shown.

    A marking stays one whatever the judge says later, since spectators have seen it. Only an organiser deletes it.
    """

    id: str
    contest_id: str
    team_id: str
    checkpoint_id: str  # Empty while `unknown_text` is no checkpoint's.
    user_team_id: str | None
    dt: int
    claimed_dt: int
    received_at: int
    clock_error: int | None = None
    lat: str | None = None
    lon: str | None = None
    source: str | None = None
    scan_id: str | None = None
    card: int | None = None
    # An organiser's decisions. It counts whatever its time; it counts whoever else of the team was there; its time or
    # place is the organiser's; it shows these points; it takes no part until a rescore.
    counted: bool = False
    for_all: bool = False
    moved: bool = False
    typed_score: int | None = None
    pinned: bool = False
    # What stood in its way when it arrived, or has left it out since. `admission.obstacle` says if that still holds.
    obstacle: str | None = None
    unknown_text: str | None = None
    marking_type: int = 0
    flags: str = ""
    # The judge's latest word, kept for readers.
    outcome: str = Outcome.HELD
    reason: str | None = None
    counts: bool = False
    score: int = 0
    bonus: int = 0
    revision: int = 0

    @property
    def is_marking(self) -> bool:
        return self.revision != 0

    @property
    def made_by(self) -> Source:
        if self.source:
            return Source(self.source)
        if self.card is not None:
            return Source.CARD
        return Source.ORGANISER if self.clock_error is None else Source.SCAN

    @property
    def is_on_paper(self) -> bool:
        return self.made_by is Source.ORGANISER and self.user_team_id is None

    @property
    def is_single_scan(self) -> bool:
        """Whether it came by the API's single call, which is made at the checkpoint."""
        return self.made_by is Source.SCAN and self.scan_id is None and not self.moved

    @property
    def member(self) -> MemberKey | None:
        """None if it stands for the whole team, as all does that an organiser enters."""
        if self.for_all:
            return None
        return self.card or (None if self.clock_error is None else self.user_team_id)

    @property
    def is_stopped(self) -> bool:
        """Counting a fact overrules its obstacle, which is back if that is undone."""
        return self.obstacle is not None and not self.counted

    @property
    def is_untimed(self) -> bool:
        """A pin punch, whose time only keeps its place among the others on its paper."""
        return Flag.UNTIMED in self.flags

    @property
    def is_masked(self) -> bool:
        """Whether its team is told that it is held, be its text real or not. Anything else would answer the guess."""
        return self.obstacle == Reason.AMONG_GUESSES and not self.counted

    @property
    def told_outcome(self) -> Outcome:
        return Outcome.HELD if self.is_masked else Outcome(self.outcome)

    @property
    def told_reason(self) -> Reason | None:
        return Reason.AMONG_GUESSES if self.is_masked else Reason(self.reason) if self.reason else None

    @property
    def first_refusal(self) -> Reason:
        """For an unknown text: the single call would have looked at the contest and the finish before the text."""
        return Reason(self.obstacle or (Reason.AFTER_FINISH if Flag.LATE in self.flags else Reason.UNKNOWN_TEXT))


@dataclass(slots=True)
class PublicMarking:
    """`checkpoint_id` leaves the server only once the contest reveals its routes.

    `counts` is false if the judge has put the visit outside the team's race, or it is only one member's.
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
