"""What a team reads about itself."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import cast

import orjson
from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import EARLIEST, IsoTime, iso_or_none
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model.contests import Checkpoint, ContestClass, Kind
from nutikas_live.rogaine.model.people import Detail
from nutikas_live.rogaine.model.teams import Status, Team
from nutikas_live.rogaine.model.visits import Fact, Outcome, Reason, StatusCode
from nutikas_live.rogaine.rules.admission import status_code
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.shapes.explanation import Explanation
from nutikas_live.rogaine.shapes.people import PersonItem
from nutikas_live.rogaine.shapes.public import MarkingListItem, Progress, RacedClass, marking_item, progress
from nutikas_live.rogaine.shapes.rules_in_words import RulesInWords

_DT, _REVISION = attrgetter("dt"), attrgetter("revision")

REASON_TEXTS = {
    Reason.NOT_YOUR_TEAM: N_("User team not found, or not yours."),
    Reason.UNKNOWN_TEXT: N_("Not accepted: checkpoint not found in this contest."),
    Reason.BEFORE_OPENING: N_("The contest had not opened."),
    Reason.AFTER_CLOSE: N_("The contest had closed."),
    Reason.NOT_STARTED: N_("The team had not started. Scan the start first."),
    Reason.ALREADY_STARTED: N_("The team had already started."),
    Reason.AFTER_FINISH: N_("The team had already finished."),
    Reason.FINISH_BEFORE_START: N_("The finish is dated before the start."),
    Reason.AMONG_GUESSES: N_("It came after too many unknown texts."),
    Reason.TOO_MANY_SCANS: N_("The team has reached its limit of %(limit)s scans."),
    Reason.ORGANISER: N_("An organiser decided that it does not count."),
    Reason.GPS_OFF: N_("The contest is not punched by GPS."),
    Reason.RACED_ON: N_("The team raced on after it."),
}


def reason_text(reason: str) -> str:
    return REASON_TEXTS[Reason(reason)] % {"limit": MAX_SCANS_OF_A_TEAM}


class UserTeamListItem(TypedDict):
    id: str
    teamId: str
    teamName: str
    memberNames: str
    contestClassId: str
    contestClassName: str
    startDT: IsoTime | None
    finishDT: IsoTime | None
    finalScore: int


def user_team_item(user_team_id: str, team: Team, contest_class: ContestClass) -> UserTeamListItem:
    return {
        "id": user_team_id,
        "teamId": team.id,
        "teamName": team.name,
        "memberNames": team.member_names,
        "contestClassId": team.class_id,
        "contestClassName": contest_class.name,
        "startDT": iso_or_none(team.start_dt),
        "finishDT": iso_or_none(team.finish_dt),
        "finalScore": team.final_score,
    }


class EntryForm(TypedDict):
    entriesClose: IsoTime | None
    entryAsks: list[Detail]
    entryTerms: str | None


class MyTeam(UserTeamListItem):
    contestId: str
    contestName: str


class UserTeamActivation(Progress):
    userTeamId: str
    teamName: str
    contestId: str
    contestName: str
    contestClassName: str
    markings: list[MarkingListItem]


class MarkingsJson:
    """A team's markings as the JSON of its replies, newest first. Of two at one time, the later to arrive is first.

    Every scan's reply has them all. So the text is kept, and a marking that is the newest is only put in front.
    """

    __slots__ = ("_facts_seen", "_latest_dt", "_text")

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._facts_seen, self._latest_dt, self._text = 0, EARLIEST, b"[]"

    def changed(self, fact: Fact, facts: Sequence[Fact]) -> None:
        """Call this when one of the team's `facts` has changed."""
        if self._facts_seen and id(fact) not in map(id, facts[self._facts_seen :]):
            self.forget()

    def of(self, facts: Sequence[Fact], rulebook: Rulebook) -> list[MarkingListItem]:
        """What it returns can be sent, but not read."""
        if new := sorted(filter(_REVISION, facts[self._facts_seen :]), key=_DT):
            if self._facts_seen and new[0].dt < self._latest_dt:
                self.forget()
                return self.of(facts, rulebook)
            text = orjson.dumps([_own_item(each, rulebook) for each in reversed(new)])
            self._text = text if self._text == b"[]" else b",".join((text[:-1], self._text[1:]))
            self._latest_dt = new[-1].dt
        self._facts_seen = len(facts)
        return cast("list[MarkingListItem]", orjson.Fragment(self._text))


def _own_item(marking: Fact, rulebook: Rulebook) -> MarkingListItem:
    item = marking_item(marking, rulebook.checkpoints[marking.checkpoint_id])
    if marking.source:  # A position can be forged, and must not buy the QR text.
        item["checkPointCPID"] = ""
    return item


def activation(
    user_team_id: str, team: Team, rulebook: Rulebook, markings: list[MarkingListItem]
) -> UserTeamActivation:
    contest = rulebook.contest
    return {
        "userTeamId": user_team_id,
        "teamName": team.name,
        "contestId": contest.id,
        "contestName": contest.name,
        "contestClassName": rulebook.contest_class.name,
        **progress(team),
        "markings": markings,
    }


class TeamMate(TypedDict):
    name: str | None
    isYou: bool


class PlacedCheckPoint(TypedDict):
    """It has no QR text."""

    id: str
    cpCode: str
    checkPointType: int
    lat: float
    lon: float


def placed_checkpoints(course: Iterable[Checkpoint]) -> list[PlacedCheckPoint]:
    return [
        {"id": each.id, "cpCode": each.code, "checkPointType": each.kind, "lat": place[0], "lon": place[1]}
        for each in course
        if (place := each.place)
    ]


class GpsCourse(TypedDict):
    radius: int
    checkPoints: list[PlacedCheckPoint]


class UserTeamDetails(UserTeamActivation):
    teamId: str
    number: int
    rank: int | None
    status: Status
    plannedStart: IsoTime | None
    deadline: IsoTime | None
    stopsAt: IsoTime | None
    openFrom: IsoTime
    openTo: IsoTime
    timeZone: str
    frozen: bool
    contestClass: RacedClass
    joinCode: str
    isGuest: bool
    memberNames: str
    members: list[TeamMate]
    people: list[PersonItem]
    personId: str | None
    canChangePeople: bool
    heldScans: int
    scanOutcomes: dict[str, Outcome]
    finishSalt: str
    finishHashes: list[str]
    rules: RulesInWords
    explanation: Explanation
    gps: GpsCourse | None


class MarkingResponse(TypedDict):
    statusOk: bool
    statusCode: StatusCode
    message: str
    result: UserTeamActivation | None


def accepted_text(checkpoint: Checkpoint, points: int, team: Team) -> str:
    if checkpoint.kind == Kind.START:
        return "Event started"
    if checkpoint.kind == Kind.FINISH and team.finish_dt is None:
        return "Finish recorded, waiting for the other members"
    if checkpoint.kind == Kind.FINISH:
        return f"Event finished, final score {team.final_score}"
    return f"Checkpoint {checkpoint.code}: {points:+} points, total {team.final_score}"


class ScanOutcome(TypedDict):
    id: str
    outcome: Outcome
    statusCode: StatusCode
    message: str
    reason: Reason | None
    markingId: str | None
    receipt: str | None


def scan_outcome(scan_id: str, fact: Fact | None, kind: int = Kind.REGULAR, receipt: str | None = None) -> ScanOutcome:
    """With no `fact`, the team was not the caller's."""
    outcome, reason = (fact.told_outcome, fact.told_reason) if fact else (Outcome.REJECTED, Reason.NOT_YOUR_TEAM)
    message = "Accepted." if reason is None else reason_text(reason)
    return {
        "id": scan_id,
        "outcome": outcome,
        "statusCode": status_code(fact.first_refusal if fact and reason is Reason.UNKNOWN_TEXT else reason, kind),
        "message": f"Held. {message}" if outcome == Outcome.HELD else message,
        "reason": reason,
        "markingId": fact.id if fact and fact.is_marking else None,
        "receipt": receipt,
    }


class MarkingBatchResponse(TypedDict):
    scans: list[ScanOutcome]
    result: UserTeamActivation | None
