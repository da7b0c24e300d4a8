"""A challenge's badges."""

import asyncio

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.actions import badge_images, standings
from nutikas_live.challenges.limits import MAX_BADGES
from nutikas_live.challenges.model import Badge, Challenge, Image
from nutikas_live.challenges.shapes import BadgeItem, BadgeRequest, ChallengeRequest
from nutikas_live.challenges.store import BADGES, IMAGES
from nutikas_live.core.errors import Invalid, NotFound, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import validate
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW
from nutikas_live.web.forms import Form


def _store(tx: Tx, challenge: Challenge, request: BadgeRequest, old: Badge | None, path: str = "") -> Badge:
    if request.tier_id is not None and challenge.rules.tier(request.tier_id) is None:
        raise bad_field(f"{path}tierId", N_("The challenge has no such tier."))
    if old is None and BADGES.count(tx, "challenge_id = ?", challenge.id) >= MAX_BADGES:
        raise Invalid(N_("A challenge can have at most %(limit)s badges."), limit=MAX_BADGES)
    badge = Badge(old.id if old else new_id(), challenge.id, request.name, request.tier_id)
    (BADGES.update if old else BADGES.insert)(tx, badge)
    return badge


def store_listed(tx: Tx, challenge: Challenge, request: ChallengeRequest) -> None:
    """Adds and changes badges. One that is left out stays, since deleting it would take it from those who earned it."""
    stored = {badge.id: badge for badge in store.badges_of(tx, challenge.id)}
    unchanged = {(badge.name, badge.tier_id) for badge in stored.values()}
    for place, listed in enumerate(request.badges or ()):
        if (listed.name, listed.tier_id) not in unchanged:
            _store(tx, challenge, listed, stored.get(listed.id or ""), f"badges.{place}.")


def add(tx: Tx, challenge_id: str, request: BadgeRequest, content_type: str, image: bytes) -> BadgeItem:
    """Those who have already reached it get it at once. A badge that was listed with the challenge gets its image."""
    challenge = store.find(tx, challenge_id)
    listed = "challenge_id = ? AND name = ? AND tier_id IS ? AND id NOT IN (SELECT badge_id FROM challenge_images)"
    badge = _store(tx, challenge, request, BADGES.first(tx, listed, challenge_id, request.name, request.tier_id))
    IMAGES.insert(tx, Image(badge.id, content_type, image))
    standings.award(tx, challenge)
    store.begin_change(tx, challenge_id, structure=True)
    return shapes.badge_item(badge)


def _find(tx: Tx, badge_id: str, challenge_id: str | None = None) -> Badge:
    badge = BADGES.get(tx, badge_id) if badge_id.isascii() else None
    if badge is None or challenge_id not in (None, badge.challenge_id):
        raise NotFound(N_("Badge not found."), code="BADGE_NOT_FOUND")
    return badge


def image_of(tx: Tx, badge_id: str) -> Image | None:
    return IMAGES.get(tx, _find(tx, badge_id).id)


def delete(tx: Tx, challenge_id: str | None, badge_id: str) -> None:
    """With a `challenge_id`, only a badge of that challenge is found."""
    store.begin_change(tx, _find(tx, badge_id, challenge_id).challenge_id, structure=True)
    BADGES.delete(tx, badge_id)
    tx.announce(BACK_UP_NOW)


async def read_upload(form: Form) -> tuple[BadgeRequest, str, bytes]:
    """The last three arguments of `add`."""
    badge = validate(BadgeRequest, form.data())
    # An SVG sent without a file name arrives as text.
    image = form.files.get("image") or form.get("image").encode()
    return badge, await asyncio.to_thread(badge_images.content_type, image), image
