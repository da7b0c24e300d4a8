"""The tables of challenges, and the look-ups that several actions share."""

from unicodedata import normalize

from nutikas_live.challenges.model import Badge, Challenge, Image, Invite, Participant, Token
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.storage import Table, Tx

# Announced when a challenge's dates or sources may have changed.
PLANS_TOPIC = "challenges"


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


def not_found() -> NotFound:
    return NotFound(N_("Challenge not found."), code="CHALLENGE_NOT_FOUND")


def find(tx: Tx, challenge_id: str) -> Challenge:
    challenge = CHALLENGES.get(tx, challenge_id) if challenge_id.isascii() else None
    if challenge is None:
        raise not_found()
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


def mark_stale(tx: Tx, challenge_id: str) -> None:
    """Has everyone's progress worked out again from the source contests."""
    tx.run("UPDATE challenge_participants SET stale = 1 WHERE challenge_id = ?", challenge_id)


def begin_change(tx: Tx, challenge_id: str, *, top: bool = True, structure: bool = False) -> int:
    """Raises the revision, and returns it. `top` wakes the live channel; `structure` makes it send a snapshot."""
    if top:
        tx.announce(topic(challenge_id))
    sql = """UPDATE challenges SET revision = revision + 1, changed_at = ?,
                 top_revision = iif(?, revision + 1, top_revision),
                 structure_revision = iif(?, revision + 1, structure_revision)
             WHERE id = ? RETURNING revision"""
    return int(tx.value(sql, tx.now, top, structure, challenge_id))
