"""The nouns of a prediction pool. Each row's fields are its table's columns, and its times are milliseconds."""

from dataclasses import dataclass
from enum import StrEnum


class InstanceStatus(StrEnum):
    DRAFT = "DRAFT"
    ACTIVE = "ACTIVE"
    COMPLETED = "COMPLETED"
    ARCHIVED = "ARCHIVED"


class Role(StrEnum):
    HOST = "HOST"
    PLAYER = "PLAYER"


class MemberStatus(StrEnum):
    ACTIVE = "ACTIVE"
    LEFT = "LEFT"
    BANNED = "BANNED"


class MatchOutcome(StrEnum):
    HOME = "HOME"
    DRAW = "DRAW"
    AWAY = "AWAY"


class PresetKey(StrEnum):
    CLASSIC = "CLASSIC"
    OUTCOME_ONLY = "OUTCOME_ONLY"
    EXACT_HEAVY = "EXACT_HEAVY"


@dataclass(slots=True)
class Template:
    id: str
    key: str
    name: str
    description: str | None
    created_at: int
    updated_at: int
    current_version_id: str | None = None


@dataclass(slots=True)
class Version:
    id: str
    template_id: str
    number: int
    created_at: int
    updated_at: int
    published_at: int | None = None


@dataclass(slots=True)
class Match:
    version_id: str
    id: str
    place: int
    kickoff_at: int
    home_name: str
    away_name: str
    caption: str
    json: str
    home_json: str
    away_json: str


@dataclass(slots=True)
class Instance:
    id: str
    template_id: str
    version_id: str
    name: str
    status: str
    created_at: int
    updated_at: int
    contest_id: str | None = None
    kickoff_at: int | None = None
    # Set when a contest that hides people's names is deleted.
    keeps_names_hidden: bool = False

    @property
    def is_duels(self) -> bool:
        """Stays true after the contest has been deleted."""
        return self.kickoff_at is not None


@dataclass(slots=True)
class Pairing:
    id: str
    contest_id: str
    home_team_id: str
    away_team_id: str


@dataclass(slots=True)
class Duel:
    id: str
    instance_id: str
    match_id: str
    home_team_id: str
    away_team_id: str
    outcome: str | None = None


@dataclass(slots=True)
class Pool:
    id: str
    instance_id: str
    name: str
    description: str | None
    time_zone: str
    deadline_minutes: int
    preset_key: str
    created_by: str | None
    created_at: int
    revision: int = 0
    structure_revision: int = 0
    skipped_from: int = 0
    skipped_to: int = 0
    locked_at: int | None = None


@dataclass(slots=True)
class Member:
    id: str
    pool_id: str
    user_id: str | None
    role: str
    status: str
    joined_at: int
    left_at: int | None = None
    points: int = 0
    scored: int = 0
    exact: int = 0


@dataclass(slots=True)
class Invite:
    id: str
    pool_id: str
    code: str
    created_by: str | None
    max_uses: int | None
    expires_at: int | None
    created_at: int
    uses: int = 0

    def has_expired(self, now: int) -> bool:
        return self.expires_at is not None and self.expires_at <= now

    @property
    def is_used_up(self) -> bool:
        return self.max_uses is not None and self.uses >= self.max_uses


@dataclass(slots=True)
class Pick:
    """A score pick also holds the outcome that it implies."""

    id: str
    pool_id: str
    match_id: str
    member_id: str
    outcome: str
    home_goals: int | None
    away_goals: int | None
    created_at: int
    updated_at: int


@dataclass(slots=True)
class Result:
    """One version of a match's result. All its versions share `result_id`. A withdrawal is a version too."""

    id: str
    result_id: str
    pool_id: str
    match_id: str
    number: int
    home_goals: int
    away_goals: int
    reason: str | None
    created_by: str | None
    published_at: int
    revision: int
    is_withdrawal: bool = False
    locks_match: bool = True


@dataclass(slots=True)
class Event:
    id: str
    at: int
    action: str
    user_id: str | None
    entity_id: str
    data_json: str
    ip: str | None = None
    user_agent: str | None = None
