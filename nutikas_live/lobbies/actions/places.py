"""Handing a participant's place to another browser.

The browser asks for the place and shows a number, which the instructor types. The number only tells the instructor's
page which browser is meant, so it is of no use to anyone else, and can be seen on a projector.
"""

import secrets

from nutikas_live.core.errors import Conflict, Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token, token_hash, typed_code
from nutikas_live.core.names import name_key
from nutikas_live.live import ACCESS_TOPIC
from nutikas_live.lobbies import contests, limits, shapes, store
from nutikas_live.lobbies.actions import lobbies
from nutikas_live.lobbies.actions.lobbies import BrowserToken
from nutikas_live.lobbies.model import Claim, FormerToken, Lobby, Participant
from nutikas_live.lobbies.store import CLAIMS, FORMER_TOKENS, PARTICIPANTS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def _check_open(tx: Tx, lobby: Lobby) -> None:
    if lobby.has_expired(tx.now):
        raise Conflict(N_("This lobby ended more than a day ago, so nobody can get back in."), code="Session expired")


def _unused_number(tx: Tx, lobby: Lobby) -> str:
    while True:
        number = str(secrets.randbelow(10**limits.CLAIM_DIGITS)).zfill(limits.CLAIM_DIGITS)
        if not store.claim_with_number(tx, lobby.id, number):
            return number


def ask(tx: Tx, lobby_id: str, name: str, browser_token: BrowserToken) -> str:
    """Returns the token that will work once the instructor agrees. Asking again keeps the number."""
    lobby, key = lobbies.find(tx, lobby_id), name_key(name)
    _check_open(tx, lobby)
    participant = next((each for each in store.everyone(tx, lobby_id) if each.name_key == key and each.has_place), None)
    if participant is None:
        raise NotFound(N_("Nobody in this lobby has this name. Ask your instructor how yours is written."))
    token = browser_token(participant.id)
    if CLAIMS.get(tx, token_hash(token)) is None:
        store.add_claim(tx, Claim(token_hash(token), lobby_id, participant.id, _unused_number(tx, lobby)))
    return token


def waiting(tx: Tx, token: str) -> tuple[Claim, Participant] | None:
    """What the browser with this token has asked for."""
    claim = CLAIMS.get(tx, token_hash(token))
    if claim is None or lobbies.find(tx, claim.lobby_id).has_expired(tx.now):
        return None
    return claim, PARTICIPANTS.require(tx, claim.participant_id)


def with_number(tx: Tx, lobby_id: str, typed: str) -> tuple[Claim, Participant]:
    _check_open(tx, lobbies.find(tx, lobby_id))
    claim = store.claim_with_number(tx, lobby_id, typed_code(typed))
    if claim is None:
        raise NotFound(N_("No phone is waiting with this number. Check it and try again."))
    return claim, PARTICIPANTS.require(tx, claim.participant_id)


def hand_back(tx: Tx, lobby_id: str, user_id: str, typed: str, *, trusts_old_phones: bool) -> Participant:
    claim, participant = with_number(tx, lobby_id, typed)
    _move(tx, user_id, participant, claim.token_hash, trusts_old_phones)
    return participant


def renew_token(tx: Tx, lobby_id: str, user_id: str, participant_id: str) -> shapes.ParticipantJoined:
    """For a program, which passes the token on itself."""
    lobby, token = lobbies.find(tx, lobby_id), new_token()
    _check_open(tx, lobby)
    participant = lobbies.find_participant(tx, lobby, participant_id)
    if not participant.has_place:
        raise Conflict("Participant has left")
    _move(tx, user_id, participant, token_hash(token), trusts_old_phones=True)
    return {"participant_token": token, "participant_id": participant.id, "session_id": lobby_id}


def _move(tx: Tx, user_id: str, participant: Participant, new_hash: str, trusts_old_phones: bool) -> None:
    """The participant keeps their id, and with it their team, scans and messages. A racer who had left is back in."""
    lobby, had_left = lobbies.find(tx, participant.lobby_id), participant.left_at is not None
    if participant.team_id and not contests.organises(tx, user_id, lobby):
        raise Forbidden(N_("You no longer organise this lobby's contest."))
    is_new = participant.token_hash != new_hash
    if is_new and participant.team_id:
        FORMER_TOKENS.delete(tx, new_hash)
        FORMER_TOKENS.insert(tx, FormerToken(participant.token_hash, participant.id))
    if not trusts_old_phones:
        store.forget_former_tokens(tx, participant.id)
    store.forget_claims(tx, participant.id, but=new_hash)
    tx.announce(BACK_UP_NOW)
    if not (is_new or had_left):
        return
    participant.token_hash, participant.left_at = new_hash, None
    PARTICIPANTS.update(tx, participant, only=("token_hash", "left_at"))
    contests.record_hand_back(tx, user_id, participant)
    tx.announce(ACCESS_TOPIC)
    if had_left:
        lobbies.publish_joined(tx, lobby, participant)


def sender_of_scans(tx: Tx, token: str) -> str:
    """Whose token it is or was. A phone that is out of the lobby, for whatever reason, may still hold scans."""
    hashed = token_hash(token)
    if former := FORMER_TOKENS.get(tx, hashed):
        return former.participant_id
    racer = PARTICIPANTS.first(tx, "token_hash = ? AND team_id IS NOT NULL", hashed)
    return (racer or lobbies.holder(tx, token)[1]).id
