"""The tables of lobbies, and their queries."""

import secrets

import orjson

from nutikas_live.core.ids import CODE_ALPHABET
from nutikas_live.lobbies.limits import KEPT_CLAIMS
from nutikas_live.lobbies.model import Claim, Event, FormerToken, Lobby, Message, Participant
from nutikas_live.storage import Table, Tx

CODE_LENGTH = 6
CODE_LETTERS = [character for character in CODE_ALPHABET if character.isalpha()]
# Events wait only for the sockets that are open, which are at most a few commits behind.
KEPT_EVENTS = 2000


LOBBIES = Table("lobbies", Lobby)
PARTICIPANTS = Table("lobby_participants", Participant)
MESSAGES = Table("lobby_messages", Message)
EVENTS = Table("lobby_events", Event)
CLAIMS = Table("lobby_claims", Claim)
FORMER_TOKENS = Table("lobby_former_tokens", FormerToken)


def topic(lobby_id: str) -> str:
    return f"lobby:{lobby_id}"


def unused_code(tx: Tx) -> str:
    while with_code(tx, code := "".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH))):
        pass
    return code


def with_code(tx: Tx, code: str) -> Lobby | None:
    return LOBBIES.first(tx, "code = ?", code)


def of_instructor(tx: Tx, instructor_id: str) -> list[Lobby]:
    """Newest first."""
    return LOBBIES.where(tx, "instructor_id = ? ORDER BY rowid DESC", instructor_id)


def next_to_end(tx: Tx) -> Lobby | None:
    return LOBBIES.first(tx, "ended_at IS NULL AND started_at + duration > 0 ORDER BY started_at + duration")


def everyone(tx: Tx, lobby_id: str) -> list[Participant]:
    """In the order of joining, with those who have left."""
    return PARTICIPANTS.where(tx, "lobby_id = ? ORDER BY rowid", lobby_id)


def present(tx: Tx, lobby_id: str) -> list[Participant]:
    return PARTICIPANTS.where(tx, "lobby_id = ? AND left_at IS NULL ORDER BY rowid", lobby_id)


def claim_with_number(tx: Tx, lobby_id: str, number: str) -> Claim | None:
    return CLAIMS.first(tx, "lobby_id = ? AND number = ?", lobby_id, number)


def add_claim(tx: Tx, claim: Claim) -> None:
    """Past the limit the oldest is dropped, so asking is never refused."""
    CLAIMS.insert(tx, claim)
    oldest = "SELECT rowid FROM lobby_claims WHERE lobby_id = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?"
    tx.run(f"DELETE FROM lobby_claims WHERE rowid IN ({oldest})", claim.lobby_id, KEPT_CLAIMS)


def forget_claims(tx: Tx, participant_id: str, but: str = "") -> None:
    tx.run("DELETE FROM lobby_claims WHERE participant_id = ? AND token_hash != ?", participant_id, but)


def forget_former_tokens(tx: Tx, participant_id: str) -> None:
    tx.run("DELETE FROM lobby_former_tokens WHERE participant_id = ?", participant_id)


def messages(tx: Tx, lobby_id: str, latest: int = -1) -> list[Message]:
    """Oldest first."""
    return MESSAGES.where(tx, "lobby_id = ? ORDER BY rowid DESC LIMIT ?", lobby_id, latest)[::-1]


def save_change(tx: Tx, lobby: Lobby) -> None:
    """Stores the lobby with its next revision, and wakes its sockets after the commit."""
    lobby.revision += 1
    LOBBIES.update(tx, lobby, only=("started_at", "ended_at", "ended_by", "revision"))
    tx.announce(topic(lobby.id))


def publish(tx: Tx, lobby: Lobby, kind: str, data: object, last_for: str | None = None) -> None:
    save_change(tx, lobby)
    EVENTS.insert(tx, Event(lobby.id, lobby.revision, orjson.dumps({"type": kind, "data": data}), last_for))
    tx.run("DELETE FROM lobby_events WHERE lobby_id = ? AND revision <= ?", lobby.id, lobby.revision - KEPT_EVENTS)


def events_after(tx: Tx, lobby_id: str, revision: int) -> list[Event]:
    return EVENTS.where(tx, "lobby_id = ? AND revision > ? ORDER BY revision", lobby_id, revision)
