"""The API's requests and replies."""

from typing import Annotated, Any, Generic, Literal, NotRequired, TypeVar

import orjson
from pydantic import AfterValidator, Field
from typing_extensions import TypedDict

from nutikas_live.challenges.limits import MAX_BADGES, MAX_CALLSIGN, MAX_GOALS
from nutikas_live.challenges.model import Badge, Challenge, Participant
from nutikas_live.challenges.model.configuration import Amount, Category, ChallengeType, Configuration, Rules
from nutikas_live.challenges.rules import plain
from nutikas_live.core.errors import InvalidFields, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import (
    IsoTime,
    Model,
    Name,
    Natural,
    NoNul,
    Positive,
    Time,
    iso,
    iso_or_none,
    must,
    text,
    too_deep,
)

T = TypeVar("T")


def _legible(value: str) -> str:
    if not value.isprintable() or not any(character.isalnum() for character in value):
        raise ValueError(N_("Use letters or digits, and no invisible characters."))
    return " ".join(value.split())


Callsign = Annotated[str, text(MAX_CALLSIGN), AfterValidator(_legible)]


class BadgeRequest(Model):
    name: Name
    tier_id: Name | None = None


class ListedBadge(BadgeRequest):
    id: str | None = None


class ChallengeRequest(Model):
    name: Name
    description: Annotated[str, text(5000, 0), NoNul] = ""
    author: Name | None = None
    category: Category = "other"
    type: ChallengeType
    configuration: Annotated[dict[str, Any], must(lambda value: not too_deep(value), N_("This is nested too deeply."))]
    is_active: bool = True
    badges: Annotated[list[ListedBadge], Field(max_length=MAX_BADGES)] | None = None


class ConfigurationPart(Model):
    """Validates a configuration under the path that it has in a request."""

    configuration: Configuration


class ChallengeJoinRequest(Model):
    callsign: Callsign
    device_name: Name | None = None
    invite_token: Annotated[str, text(256)] | None = None


class ProgressReport(Model):
    completed_goals: Annotated[list[str], Field(max_length=2 * MAX_GOALS)] | None = None
    current_value: Amount | None = None
    qualifying_qso_count: Natural = 0
    last_qso_date: Time | None = None


class ChallengeInviteRequest(Model):
    max_uses: Positive | None = None
    expires_at: Time | None = None


class ChallengeFilter(Model):
    category: Category | None = None
    type: ChallengeType | None = None
    active: bool | None = None
    limit: Positive = 50
    offset: Natural = 0


class BoardQuery(Model):
    limit: Positive = 100
    offset: Natural = 0
    around: Annotated[str, text(256, 0)] | None = None


class Data(TypedDict, Generic[T]):
    data: T


class ChallengeError(TypedDict):
    code: str
    message: str
    details: dict[str, Any]


class ChallengeErrorResponse(TypedDict):
    error: ChallengeError


class ChallengeItem(TypedDict):
    id: str
    name: str
    description: str
    category: Category
    type: ChallengeType
    participantCount: int
    isActive: bool


class ChallengeList(TypedDict):
    challenges: list[ChallengeItem]
    total: int
    limit: int
    offset: int


class BadgeItem(TypedDict):
    id: str
    name: str
    tierId: str | None


class ChallengeDetails(TypedDict):
    id: str
    version: int
    name: str
    description: str
    author: str | None
    category: Category
    type: ChallengeType
    configuration: dict[str, Any]
    badges: list[BadgeItem]
    isActive: bool
    createdAt: IsoTime
    updatedAt: IsoTime


class ChallengeSaved(TypedDict):
    """`warnings` tell of goals and races that can earn nothing, and of changes that came after the end."""

    data: ChallengeDetails
    warnings: NotRequired[list[str]]


class ChallengeJoined(TypedDict):
    participationId: str
    deviceToken: str
    joinedAt: IsoTime
    status: Literal["active"]
    historicalAllowed: bool


class ServerProgress(TypedDict):
    completedGoals: list[str]
    currentValue: float
    percentage: float
    score: float
    rank: int
    currentTier: str | None


class ReportAccepted(TypedDict):
    accepted: bool
    serverProgress: ServerProgress
    newBadges: list[str]


class AwardedBadge(BadgeItem):
    awardedAt: IsoTime


class Participation(TypedDict):
    participationId: str
    callsign: str
    joinedAt: IsoTime
    qualifyingQsoCount: int
    lastQsoDate: IsoTime | None
    progress: ServerProgress
    badges: list[AwardedBadge]


class BoardPosition(TypedDict):
    rank: int
    callsign: str
    score: float


class BoardEntry(BoardPosition):
    currentTier: str | None
    completedAt: IsoTime | None


class ChallengeBoard(TypedDict):
    leaderboard: list[BoardEntry]
    total: int
    userPosition: BoardPosition | None
    lastUpdated: IsoTime


class ChallengeStatistics(TypedDict):
    averageScore: float
    completionRate: float


class ChallengeSnapshot(TypedDict):
    """`waitingFor` is there while the scores are not final, and lists the contests that can still change them."""

    challengeId: str
    endedAt: IsoTime
    finalStandings: list[BoardPosition]
    totalParticipants: int
    statistics: ChallengeStatistics
    waitingFor: NotRequired[list[str]]


class ChallengeInvite(TypedDict):
    token: str
    url: str


class IssuedToken(TypedDict):
    callsign: str
    deviceToken: str


class ChallengeHealth(TypedDict):
    status: str
    version: str


_CODES = {
    401: "INVALID_TOKEN",
    403: "FORBIDDEN",
    404: "NOT_FOUND",
    405: "METHOD_NOT_ALLOWED",
    429: "RATE_LIMITED",
    500: "INTERNAL_ERROR",
    503: "UNAVAILABLE",
}


def error(problem: Problem) -> ChallengeErrorResponse:
    details: dict[str, Any] = {}
    if isinstance(problem, InvalidFields):
        details["fields"] = {each.path: each.text() for each in problem.errors}
    if "Retry-After" in problem.headers:
        details["retryAfter"] = int(problem.headers["Retry-After"])
    code = problem.code or _CODES.get(problem.status, "VALIDATION_ERROR")
    return {"error": {"code": code, "message": problem.text(), "details": details}}


def item(challenge: Challenge, now: int) -> ChallengeItem:
    return {
        "id": challenge.id,
        "name": challenge.name,
        "description": challenge.description,
        "category": challenge.category,
        "type": challenge.type,
        "participantCount": challenge.participants,
        "isActive": challenge.is_active(now),
    }


def badge_item(badge: Badge) -> BadgeItem:
    return {"id": badge.id, "name": badge.name, "tierId": badge.tier_id}


def details(challenge: Challenge, badges: list[Badge], now: int) -> ChallengeDetails:
    return {
        "id": challenge.id,
        "version": challenge.version,
        "name": challenge.name,
        "description": challenge.description,
        "author": challenge.author,
        "category": challenge.category,
        "type": challenge.type,
        "configuration": orjson.loads(challenge.configuration_json),
        "badges": [badge_item(badge) for badge in badges],
        "isActive": challenge.is_active(now),
        "createdAt": iso(challenge.created_at),
        "updatedAt": iso(challenge.updated_at),
    }


def _tier_id(rules: Rules, participant: Participant) -> str | None:
    tier = rules.tier_at(participant.score)
    return tier.id if tier else None


def progress(rules: Rules, participant: Participant, rank: int) -> ServerProgress:
    return {
        "completedGoals": participant.goals,
        "currentValue": plain(participant.value),
        "percentage": rules.percentage(participant.value),
        "score": plain(participant.score),
        "rank": participant.final_rank or rank,
        "currentTier": _tier_id(rules, participant),
    }


def position(participant: Participant, rank: int) -> BoardPosition:
    """Never the goals: in a challenge that follows a race, they are a team's route."""
    return {"rank": participant.final_rank or rank, "callsign": participant.callsign, "score": plain(participant.score)}


def entries(rules: Rules, participants: list[Participant], first_rank: int) -> list[BoardEntry]:
    return [
        {**position(each, rank), "currentTier": _tier_id(rules, each), "completedAt": iso_or_none(each.completed_at)}
        for rank, each in enumerate(participants, first_rank)
    ]


BASE = "/api/challenges"


def image_path(badge_id: str) -> str:
    return f"{BASE}/v1/badges/{badge_id}/image"


def invite_url(address: str, token: str) -> str:
    return f"{address}/challenges/join/{token}"
