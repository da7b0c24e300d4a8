"""The nouns of a challenge. Each row's fields are its table's columns."""

from dataclasses import dataclass

import orjson

from nutikas_live.challenges.model.configuration import Category, ChallengeType, Rules, stored_rules


@dataclass(slots=True)
class Challenge:
    id: str
    name: str
    description: str
    author: str | None
    category: Category
    type: ChallengeType
    enabled: bool
    ends_at: int | None
    created_at: int
    updated_at: int
    changed_at: int
    version: int = 1
    ended_at: int | None = None
    participants: int = 0
    revision: int = 0
    top_revision: int = 0
    structure_revision: int = 0
    configuration_json: str = "{}"
    skipped_from: int = 0
    skipped_to: int = 0
    organisation_id: str | None = None
    is_final: bool = False
    awaits_goals: bool = False

    @property
    def end(self) -> int | None:
        """When it ended, or else when it is to."""
        return self.ends_at if self.ended_at is None else self.ended_at

    @property
    def rules(self) -> Rules:
        return stored_rules(self.type, self.configuration_json)

    def has_ended(self, now: float) -> bool:
        return self.ended_at is not None or (self.ends_at is not None and self.ends_at <= now)

    def is_active(self, now: float) -> bool:
        return bool(self.enabled) and not self.has_ended(now)

    def has_started(self, now: float) -> bool:
        return self.rules.dates.start is None or self.rules.dates.start <= now


@dataclass(slots=True)
class Participant:
    id: str
    challenge_id: str
    callsign: str
    callsign_key: str
    user_id: str | None
    joined_at: int
    place: bytes
    goals_json: str = "[]"
    value: float = 0
    score: float = 0
    completed_at: int | None = None
    qso_count: int = 0
    last_qso_at: int | None = None
    stale: bool = False
    final_rank: int | None = None

    @property
    def goals(self) -> list[str]:
        return list(orjson.loads(self.goals_json))


@dataclass(slots=True)
class Token:
    hash: str
    callsign_key: str
    device_name: str | None
    created_at: int
    was_handed_over: bool = False


@dataclass(slots=True)
class Invite:
    token: str
    challenge_id: str
    max_uses: int | None
    expires_at: int | None
    uses: int = 0


@dataclass(slots=True)
class Badge:
    id: str
    challenge_id: str
    name: str
    tier_id: str | None


@dataclass(slots=True)
class Image:
    badge_id: str
    content_type: str
    content: bytes
