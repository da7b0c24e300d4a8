"""The rows of challenges, and the look-ups that several actions share."""

from dataclasses import dataclass
from unicodedata import normalize

import orjson

from nutikas_live.challenges.rules import Category, ChallengeType, Rules, stored_rules
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.storage import Table, Tx

# Announced when an admin has changed a challenge's dates or sources.
PLANS_TOPIC = "challenges"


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

    @property
    def goals(self) -> list[str]:
        return list(orjson.loads(self.goals_json))


@dataclass(slots=True)
class Token:
    hash: str
    callsign_key: str
    device_name: str | None
    created_at: int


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


CHALLENGES = Table("challenges", Challenge)
PARTICIPANTS = Table("challenge_participants", Participant)
TOKENS = Table("challenge_tokens", Token)
INVITES = Table("challenge_invites", Invite)
BADGES = Table("challenge_badges", Badge)
IMAGES = Table("challenge_images", Image)


def topic(challenge_id: str) -> str:
    return f"challenge:{challenge_id}"


def callsign_key(callsign: str) -> str:
    return normalize("NFKC", callsign.encode(errors="replace").decode().strip()).casefold()


def find(tx: Tx, challenge_id: str) -> Challenge:
    challenge = CHALLENGES.get(tx, challenge_id) if challenge_id.isascii() else None
    if challenge is None:
        raise NotFound(N_("Challenge not found."), code="CHALLENGE_NOT_FOUND")
    return challenge


def search(
    tx: Tx, category: str | None, challenge_type: str | None, active: bool | None, limit: int, offset: int
) -> tuple[list[Challenge], int]:
    """One page, the newest first, and the number on all pages."""
    matches = """(?1 IS NULL OR category = ?1) AND (?2 IS NULL OR type = ?2)
        AND (?3 IS NULL OR ?3 = (enabled AND ended_at IS NULL AND coalesce(ends_at > ?4, 1)))"""
    values = (category, challenge_type, active, tx.now)
    page = CHALLENGES.where(tx, f"{matches} ORDER BY rowid DESC LIMIT ?5 OFFSET ?6", *values, limit, offset)
    return page, CHALLENGES.count(tx, matches, *values)


def with_callsign(tx: Tx, challenge_id: str, callsign: str) -> Participant | None:
    return PARTICIPANTS.first(tx, "callsign_key = ? AND challenge_id = ?", callsign_key(callsign), challenge_id)


def badges_of(tx: Tx, challenge_id: str) -> list[Badge]:
    return BADGES.where(tx, "challenge_id = ? ORDER BY rowid", challenge_id)


def awards_of(tx: Tx, participant_id: str) -> dict[str, int]:
    """Each badge's id, and when it was awarded."""
    return dict(tx.rows("SELECT badge_id, awarded_at FROM challenge_awards WHERE participant_id = ?", participant_id))


def touch(tx: Tx, challenge_id: str, *, top: bool = True, structure: bool = False) -> int:
    """Raises the revision, and returns it. `top` wakes the live channel; `structure` makes it send a snapshot."""
    if top:
        tx.announce(topic(challenge_id))
    sql = """UPDATE challenges SET revision = revision + 1, changed_at = ?,
                 top_revision = iif(?, revision + 1, top_revision),
                 structure_revision = iif(?, revision + 1, structure_revision)
             WHERE id = ? RETURNING revision"""
    return int(tx.value(sql, tx.now, top, structure, challenge_id))
