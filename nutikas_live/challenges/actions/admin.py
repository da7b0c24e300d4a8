"""What an admin does: challenges, badges, invites and tokens."""

import asyncio
from typing import Any

import orjson

from nutikas_live.challenges import contests, shapes, store
from nutikas_live.challenges.actions import badge_images, ending, participation, standings
from nutikas_live.challenges.limits import MAX_BADGES
from nutikas_live.challenges.model import Badge, Challenge, Image, Invite, Participant
from nutikas_live.challenges.model.configuration import Rules
from nutikas_live.challenges.rules import faults, have_same_scoring
from nutikas_live.challenges.shapes import (
    BadgeItem,
    BadgeRequest,
    ChallengeDetails,
    ChallengeInviteRequest,
    ChallengeRequest,
    ConfigurationPart,
    IssuedToken,
)
from nutikas_live.challenges.store import BADGES, CHALLENGES, IMAGES, INVITES, ranks
from nutikas_live.core.errors import Invalid, InvalidFields, NotFound, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, new_token
from nutikas_live.core.validation import validate
from nutikas_live.storage import Database, Tx
from nutikas_live.web.forms import Form

_EDITED = ("name", "description", "author", "category", "type", "enabled", "ends_at", "updated_at", "version")


def details(tx: Tx, challenge_id: str) -> ChallengeDetails:
    return shapes.details(store.find(tx, challenge_id), store.badges_of(tx, challenge_id), tx.now)


def _rules(request: ChallengeRequest, configuration: dict[str, Any]) -> Rules:
    return Rules(request.type, validate(ConfigurationPart, {"configuration": configuration}).configuration)


def _draft(tx: Tx, request: ChallengeRequest, old_sources: tuple[str, ...] = ()) -> Challenge:
    """A source that has been deleted may stay listed, so that it does not stand in the way of other edits."""
    configuration = request.configuration
    rules = _rules(request, configuration)
    if set(rules.sources) - set(old_sources) - contests.existing(tx, rules.sources):
        raise bad_field("configuration.sourceContests", N_("Contest not found."))
    if rules.sources and rules.collects and not rules.points:
        goals = {**(configuration.get("goals") or {}), "items": contests.goals_of(tx, rules)}
        configuration = configuration | {"goals": goals}
        rules = _rules(request, configuration)
    if errors := list(faults(rules)):
        raise InvalidFields(errors)
    return Challenge(
        new_id(),
        request.name,
        request.description,
        request.author,
        request.category,
        request.type,
        request.is_active,
        rules.dates.end,
        created_at=tx.now,
        updated_at=tx.now,
        changed_at=tx.now,
        configuration_json=orjson.dumps(configuration).decode(),
    )


def _follow_sources(tx: Tx, challenge: Challenge) -> None:
    tx.run("DELETE FROM challenge_sources WHERE challenge_id = ?", challenge.id)
    rows = [(contest_id, challenge.id) for contest_id in contests.existing(tx, challenge.rules.sources)]
    tx.run_many("INSERT INTO challenge_sources VALUES (?, ?)", rows)
    tx.announce(store.PLANS_TOPIC)


def create(tx: Tx, request: ChallengeRequest) -> ChallengeDetails:
    challenge = _draft(tx, request)
    CHALLENGES.insert(tx, challenge)
    ranks.build_blocks(tx, challenge.id)
    _follow_sources(tx, challenge)
    _store_listed_badges(tx, challenge, request)
    return details(tx, challenge.id)


def update(tx: Tx, challenge_id: str, request: ChallengeRequest) -> ChallengeDetails:
    """An ended challenge stays ended, and keeps its scores."""
    old = ending.find_and_close_if_due(tx, challenge_id)
    new = _draft(tx, request, old.rules.sources)
    new.id, new.version = old.id, old.version + 1
    CHALLENGES.update(tx, new, only=(*_EDITED, "configuration_json"))
    store.begin_change(tx, challenge_id, structure=True)
    _follow_sources(tx, new)
    _store_listed_badges(tx, new, request)
    if old.ended_at is None:
        if new.rules.sources:
            tx.run("UPDATE challenge_participants SET stale = 1 WHERE challenge_id = ?", challenge_id)
        elif not have_same_scoring(new.rules, old.rules):
            standings.rescore(tx, new)
        standings.award(tx, new)
    return details(tx, challenge_id)


def delete(tx: Tx, challenge_id: str) -> None:
    store.find(tx, challenge_id)
    ranks.drop_blocks(tx, challenge_id)
    CHALLENGES.delete(tx, challenge_id)
    tx.announce(store.topic(challenge_id))


def _store_badge(tx: Tx, challenge: Challenge, request: BadgeRequest, old: Badge | None, path: str = "") -> Badge:
    if request.tier_id is not None and challenge.rules.tier(request.tier_id) is None:
        raise bad_field(f"{path}tierId", N_("The challenge has no such tier."))
    if old is None and BADGES.count(tx, "challenge_id = ?", challenge.id) >= MAX_BADGES:
        raise Invalid(N_("A challenge can have at most %(limit)s badges."), limit=MAX_BADGES)
    badge = Badge(old.id if old else new_id(), challenge.id, request.name, request.tier_id)
    (BADGES.update if old else BADGES.insert)(tx, badge)
    return badge


def _store_listed_badges(tx: Tx, challenge: Challenge, request: ChallengeRequest) -> None:
    """Adds and changes badges. One that is left out stays, since deleting it would take it from those who earned it."""
    stored = {badge.id: badge for badge in store.badges_of(tx, challenge.id)}
    unchanged = {(badge.name, badge.tier_id) for badge in stored.values()}
    for place, listed in enumerate(request.badges or ()):
        if (listed.name, listed.tier_id) not in unchanged:
            _store_badge(tx, challenge, listed, stored.get(listed.id or ""), f"badges.{place}.")


def add_badge(tx: Tx, challenge_id: str, request: BadgeRequest, content_type: str, image: bytes) -> BadgeItem:
    """Those who have already reached it get it at once. A badge that was listed with the challenge gets its image."""
    challenge = store.find(tx, challenge_id)
    listed = "challenge_id = ? AND name = ? AND tier_id IS ? AND id NOT IN (SELECT badge_id FROM challenge_images)"
    badge = _store_badge(tx, challenge, request, BADGES.first(tx, listed, challenge_id, request.name, request.tier_id))
    IMAGES.insert(tx, Image(badge.id, content_type, image))
    standings.award(tx, challenge)
    store.begin_change(tx, challenge_id, structure=True)
    return shapes.badge_item(badge)


def find_badge(tx: Tx, badge_id: str) -> Badge:
    badge = BADGES.get(tx, badge_id) if badge_id.isascii() else None
    if badge is None:
        raise NotFound(N_("Badge not found."), code="BADGE_NOT_FOUND")
    return badge


def badge_image(tx: Tx, badge_id: str) -> Image | None:
    return IMAGES.get(tx, find_badge(tx, badge_id).id)


def delete_badge(tx: Tx, badge_id: str) -> None:
    store.begin_change(tx, find_badge(tx, badge_id).challenge_id, structure=True)
    BADGES.delete(tx, badge_id)


def invite(tx: Tx, challenge_id: str, request: ChallengeInviteRequest) -> Invite:
    store.find(tx, challenge_id)
    made = Invite("invite_" + new_token(), challenge_id, request.max_uses, request.expires_at)
    INVITES.insert(tx, made)
    return made


def find_invite(tx: Tx, token: str) -> Invite:
    found = INVITES.get(tx, token) if token.isascii() else None
    if found is None:
        raise NotFound(N_("This invite does not exist, or has been withdrawn."))
    return found


def withdraw_invite(tx: Tx, token: str) -> None:
    INVITES.delete(tx, find_invite(tx, token).token)


def revoke_tokens(tx: Tx, callsign: str) -> int:
    """In every challenge. Progress is kept. Returns how many there were."""
    return tx.run("DELETE FROM challenge_tokens WHERE callsign_key = ?", store.callsign_key(callsign))


def _participant(tx: Tx, challenge_id: str, callsign: str) -> Participant:
    participant = store.with_callsign(tx, ending.find_and_close_if_due(tx, challenge_id).id, callsign)
    if participant is None:
        raise NotFound(N_("Nobody has joined this challenge under that name."))
    return participant


def issue_token(tx: Tx, challenge_id: str, callsign: str) -> IssuedToken:
    """For one challenge, since the same callsign elsewhere may be someone else's. Older tokens stop covering it."""
    participant = _participant(tx, challenge_id, callsign)
    for (lost,) in tx.rows(
        "DELETE FROM challenge_grants WHERE participant_id = ? RETURNING token_hash", participant.id
    ):
        unused = "hash = ?1 AND NOT EXISTS (SELECT 1 FROM challenge_grants WHERE token_hash = ?1)"
        tx.run(f"DELETE FROM challenge_tokens WHERE {unused}", lost)
    return {"callsign": participant.callsign, "deviceToken": participation.grant(tx, participant)}


def remove_participant(tx: Tx, challenge_id: str, callsign: str) -> None:
    participation.remove(tx, _participant(tx, challenge_id, callsign))


async def store_badge(db: Database, challenge_id: str, form: Form) -> BadgeItem:
    badge = validate(BadgeRequest, form.data())
    # An SVG sent without a file name arrives as text.
    image = form.files.get("image") or form.get("image").encode()
    content_type = await asyncio.to_thread(badge_images.content_type, image)
    return await db.write(add_badge, challenge_id, badge, content_type, image)
