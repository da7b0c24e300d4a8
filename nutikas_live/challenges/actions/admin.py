"""What those who manage a challenge do to it, its invites and its participants. The caller checks their right to."""

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.actions import editing, ending, participation, remarks, unlisted_races
from nutikas_live.challenges.model import Invite, Participant
from nutikas_live.challenges.shapes import (
    ChallengeDetails,
    ChallengeInviteRequest,
    ChallengeRequest,
    ChallengeSaved,
    IssuedToken,
)
from nutikas_live.challenges.store import CHALLENGES, INVITES, ranks
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def details(tx: Tx, challenge_id: str) -> ChallengeDetails:
    return shapes.details(store.find(tx, challenge_id), store.badges_of(tx, challenge_id), tx.now)


def public_details(tx: Tx, challenge_id: str) -> ChallengeDetails:
    return unlisted_races.left_out(tx, details(tx, challenge_id))


def save(tx: Tx, challenge_id: str | None, request: ChallengeRequest) -> ChallengeSaved:
    """For a program, which cannot be asked first, and is told instead. With no id it makes a challenge."""
    edit = editing.draft(tx, challenge_id, unlisted_races.kept(tx, challenge_id, request) if challenge_id else request)
    editing.save(tx, edit)
    saved: ChallengeSaved = {"data": details(tx, edit.new.id)}
    if said := [remarks.RULES_KEPT] if edit.keeps_rules else list(remarks.mismatches(tx, edit.new, edit.written_goals)):
        saved["warnings"] = [each.text() for each in said]
    return saved


def delete(tx: Tx, challenge_id: str) -> None:
    store.find(tx, challenge_id)
    ranks.drop_blocks(tx, challenge_id)
    CHALLENGES.delete(tx, challenge_id)
    tx.announce(store.topic(challenge_id))
    tx.announce(BACK_UP_NOW)


def invite(tx: Tx, challenge_id: str, request: ChallengeInviteRequest) -> Invite:
    store.find(tx, challenge_id)
    made = Invite("invite_" + new_token(), challenge_id, request.max_uses, request.expires_at)
    INVITES.insert(tx, made)
    return made


def find_invite(tx: Tx, token: str, challenge_id: str | None = None) -> Invite:
    found = INVITES.get(tx, token) if token.isascii() else None
    if found is None or challenge_id not in (None, found.challenge_id):
        raise NotFound(N_("This invite does not exist, or has been withdrawn."))
    return found


def withdraw_invite(tx: Tx, challenge_id: str | None, token: str) -> None:
    """With a `challenge_id`, only an invite to that challenge is found."""
    INVITES.delete(tx, find_invite(tx, token, challenge_id).token)
    tx.announce(BACK_UP_NOW)


def revoke_tokens(tx: Tx, callsign: str) -> int:
    """In every challenge. Progress is kept. Returns how many there were."""
    tx.announce(BACK_UP_NOW)
    return tx.run("DELETE FROM challenge_tokens WHERE callsign_key = ?", store.callsign_key(callsign))


def _participant(tx: Tx, challenge_id: str, callsign: str) -> Participant:
    participant = store.with_callsign(tx, ending.find_and_close_if_due(tx, challenge_id).id, callsign)
    if participant is None:
        raise NotFound(N_("Nobody has joined this challenge under that name."))
    return participant


def shut_out(tx: Tx, challenge_id: str, callsign: str) -> int:
    """Takes one challenge from the participant's tokens. Returns how many covered it."""
    participant = _participant(tx, challenge_id, callsign)
    lost = tx.rows("DELETE FROM challenge_grants WHERE participant_id = ? RETURNING token_hash", participant.id)
    unused = "hash = ?1 AND NOT EXISTS (SELECT 1 FROM challenge_grants WHERE token_hash = ?1)"
    tx.run_many(f"DELETE FROM challenge_tokens WHERE {unused}", lost)
    tx.announce(BACK_UP_NOW)
    return len(lost)


def issue_token(tx: Tx, challenge_id: str, callsign: str) -> IssuedToken:
    """For one challenge, since the same callsign elsewhere may be someone else's. Older tokens stop covering it."""
    shut_out(tx, challenge_id, callsign)
    participant = _participant(tx, challenge_id, callsign)
    return {"callsign": participant.callsign, "deviceToken": participation.grant(tx, participant, handed_over=True)}


def remove_participant(tx: Tx, challenge_id: str, callsign: str) -> None:
    """It is a disqualification, so those behind move up even in the final standings."""
    participant = _participant(tx, challenge_id, callsign)
    participation.remove(tx, participant)
    if participant.final_rank:
        behind = "challenge_id = ? AND final_rank > ?"
        tx.run(
            f"UPDATE challenge_participants SET final_rank = final_rank - 1 WHERE {behind}",
            challenge_id,
            participant.final_rank,
        )
