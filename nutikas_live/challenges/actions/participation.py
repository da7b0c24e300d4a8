"""What a participant does: joining, reporting progress and leaving."""

from dataclasses import dataclass

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.actions import ending, standings
from nutikas_live.challenges.model import Challenge, Invite, Participant, Token
from nutikas_live.challenges.rules import assess
from nutikas_live.challenges.shapes import (
    ChallengeJoined,
    ChallengeJoinRequest,
    Participation,
    ProgressReport,
    ReportAccepted,
)
from nutikas_live.challenges.store import INVITES, PARTICIPANTS, TOKENS, ranks
from nutikas_live.core.errors import Conflict, Forbidden, Invalid, Unauthenticated, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, new_token, token_hash
from nutikas_live.core.validation import iso, iso_or_none
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

TOKEN_PREFIX = "fd_"


@dataclass(frozen=True, slots=True)
class Holder:
    """Who is asking: a device token, an account, both or neither."""

    token: str | None = None
    user_id: str | None = None


def bad_token() -> Unauthenticated:
    return Unauthenticated(N_("This device token is not valid, or has been revoked."))


def held(tx: Tx, challenge_id: str, holder: Holder) -> Participant | None:
    if holder.user_id and (
        own := PARTICIPANTS.first(tx, "user_id = ? AND challenge_id = ?", holder.user_id, challenge_id)
    ):
        return own
    granted = "id IN (SELECT participant_id FROM challenge_grants WHERE token_hash = ?) AND +challenge_id = ?"
    return PARTICIPANTS.first(tx, granted, token_hash(holder.token), challenge_id) if holder.token else None


def _participating(tx: Tx, challenge_id: str, holder: Holder) -> Participant:
    if participant := held(tx, challenge_id, holder):
        return participant
    raise Forbidden(N_("Join this challenge first."), code="NOT_PARTICIPATING")


def _require_active(tx: Tx, challenge: Challenge) -> None:
    if challenge.has_ended(tx.now):
        raise ending.ended_error()
    if not challenge.enabled:
        raise Invalid(N_("This challenge is paused."), code="CHALLENGE_ENDED")


def admission(tx: Tx, challenge: Challenge, invite_token: str | None) -> Invite | None:
    """Refuses unless there is a way in. Returns the invite that joining would use."""
    _require_active(tx, challenge)
    configuration = challenge.rules.configuration
    invite = None
    if configuration.invite_required:
        invite = INVITES.first(tx, "token = ? AND challenge_id = ?", invite_token, challenge.id)
        if invite is None:
            raise Forbidden(N_("You need an invite to join this challenge."), code="INVITE_REQUIRED")
        if invite.expires_at is not None and invite.expires_at <= tx.now:
            raise Forbidden(N_("This invite has expired."), code="INVITE_EXPIRED")
        if invite.max_uses is not None and invite.uses >= invite.max_uses:
            raise Forbidden(N_("This invite has been used up."), code="INVITE_EXHAUSTED")
    if configuration.max_participants is not None and challenge.participants >= configuration.max_participants:
        raise Forbidden(N_("This challenge is full."), code="MAX_PARTICIPANTS")
    return invite


def grant(
    tx: Tx,
    participant: Participant,
    presented: str | None = None,
    device_name: str | None = None,
    *,
    handed_over: bool = False,
) -> str:
    """Extends the presented token if it is of the same callsign and nobody else has seen it. Or it makes one."""
    known = TOKENS.get(tx, token_hash(presented)) if presented else None
    if presented and known and known.callsign_key == participant.callsign_key and not known.was_handed_over:
        token = presented
    else:
        token = TOKEN_PREFIX + new_token()
        TOKENS.insert(tx, Token(token_hash(token), participant.callsign_key, device_name, tx.now, handed_over))
    tx.run("INSERT INTO challenge_grants VALUES (?, ?)", token_hash(token), participant.id)
    return token


def join(tx: Tx, challenge_id: str, holder: Holder, request: ChallengeJoinRequest) -> ChallengeJoined:
    challenge = store.find(tx, challenge_id)
    rules = challenge.rules
    _require_active(tx, challenge)
    if store.with_callsign(tx, challenge_id, request.callsign):
        raise Conflict(N_("Someone has already joined this challenge under that name."), code="ALREADY_JOINED")
    if held(tx, challenge_id, Holder(user_id=holder.user_id)):
        raise Conflict(N_("You have already joined this challenge."), code="ALREADY_JOINED")
    if rules.sources and holder.user_id is None:
        raise Unauthenticated(N_("This challenge follows your teams' races, so join it with your account."))
    if invite := admission(tx, challenge, request.invite_token):
        invite.uses += 1
        INVITES.update(tx, invite, only=("uses",))
    place = ranks.place(0, tx.now, store.begin_change(tx, challenge_id))
    key = store.callsign_key(request.callsign)
    participant = Participant(new_id(), challenge_id, request.callsign, key, holder.user_id, tx.now, place)
    PARTICIPANTS.insert(tx, participant)
    ranks.rebalance(tx, challenge_id, place)
    if rules.sources:
        standings.follow_races(tx, challenge, [participant])
    standings.award(tx, challenge, participant)
    return {
        "participationId": participant.id,
        "deviceToken": grant(tx, participant, holder.token, request.device_name),
        "joinedAt": iso(tx.now),
        "status": "active",
        "historicalAllowed": rules.configuration.historical_qsos_allowed,
    }


def report(tx: Tx, challenge_id: str, holder: Holder, request: ProgressReport) -> ReportAccepted:
    challenge = store.find(tx, challenge_id)
    rules = challenge.rules
    participant = _participating(tx, challenge_id, holder)
    _require_active(tx, challenge)
    if rules.sources:
        raise Invalid(N_("Progress in this challenge comes from races, and cannot be reported."))
    if not challenge.has_started(tx.now):
        raise Invalid(N_("This challenge has not started yet."))
    # A report replaces the last one, so an empty body must not read as "nothing done".
    if request.completed_goals is None and request.current_value is None:
        missing = "completedGoals" if rules.collects else "currentValue"
        raise bad_field(missing, N_("This is required."))
    participant.qso_count, participant.last_qso_at = request.qualifying_qso_count, request.last_qso_date
    progress = assess(rules, request.completed_goals or (), request.current_value or 0)
    rank = standings.record(tx, challenge, participant, progress, tx.now)
    untold = "UPDATE challenge_awards SET told = 1 WHERE participant_id = ? AND NOT told RETURNING badge_id"
    return {
        "accepted": True,
        "serverProgress": shapes.progress(rules, participant, rank),
        "newBadges": sorted(badge_id for (badge_id,) in tx.rows(untold, participant.id)),
    }


def participation(tx: Tx, challenge_id: str, holder: Holder) -> Participation:
    challenge = store.find(tx, challenge_id)
    participant = _participating(tx, challenge_id, holder)
    awards = store.awards_of(tx, participant.id)
    return {
        "participationId": participant.id,
        "callsign": participant.callsign,
        "joinedAt": iso(participant.joined_at),
        "qualifyingQsoCount": participant.qso_count,
        "lastQsoDate": iso_or_none(participant.last_qso_at),
        "progress": shapes.progress(challenge.rules, participant, ranks.rank(tx, participant)),
        "badges": [
            {**shapes.badge_item(badge), "awardedAt": iso(awards[badge.id])}
            for badge in store.badges_of(tx, challenge_id)
            if badge.id in awards
        ],
    }


def remove(tx: Tx, participant: Participant) -> None:
    """Also from the final standings, where the others keep their ranks."""
    PARTICIPANTS.delete(tx, participant.id)
    ranks.rebalance(tx, participant.challenge_id, participant.place)
    store.begin_change(tx, participant.challenge_id)
    tx.announce(BACK_UP_NOW)


def remove_account(tx: Tx, user_id: str) -> None:
    """The foreign key would delete the rows too, but would tell no open page."""
    for challenge_id in [each.challenge_id for each in PARTICIPANTS.where(tx, "user_id = ?", user_id)]:
        leave(tx, challenge_id, Holder(user_id=user_id))


def leave(tx: Tx, challenge_id: str, holder: Holder) -> None:
    ending.find_and_close_if_due(tx, challenge_id)
    remove(tx, _participating(tx, challenge_id, holder))
