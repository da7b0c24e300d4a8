"""What instructors and participants do. A refusal's text is for pages, and its `code` is what the API says."""

from collections.abc import Callable

from nutikas_live.core.errors import Conflict, Invalid, NotFound, Unauthenticated
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, new_token, token_hash
from nutikas_live.core.names import name_key
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.core.validation import iso, iso_or_none
from nutikas_live.lobbies import contests, limits, shapes, store
from nutikas_live.lobbies.model import EndedBy, Lobby, Message, Participant
from nutikas_live.lobbies.store import LOBBIES, MESSAGES, PARTICIPANTS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

# Announced when a lobby gets a deadline.
DEADLINES_TOPIC = "lobby-deadlines"

# The token that one browser has for a participant, by their id. It is the same each time, and nobody else can make it.
BrowserToken = Callable[[str], str]


class NotInLobby(Unauthenticated):
    def __init__(self) -> None:
        super().__init__(N_("You are no longer in this lobby."), code="Invalid, revoked or expired participant token")


def find(tx: Tx, lobby_id: str, user_id: str | None = None) -> Lobby:
    """A lobby that the user may not run is not found, exactly as if it did not exist."""
    lobby = LOBBIES.get(tx, lobby_id)
    if lobby is None or (user_id is not None and not _may_run(tx, user_id, lobby)):
        raise NotFound(N_("Lobby not found."), code="Session not found")
    return lobby


def _may_run(tx: Tx, user_id: str, lobby: Lobby) -> bool:
    """Once a lobby has sent people into a contest, getting them back must not depend on one person's account."""
    return user_id == lobby.instructor_id or (lobby.status != "lobby" and contests.organises(tx, user_id, lobby))


def check_not_expired(tx: Tx, lobby: Lobby) -> None:
    if lobby.has_expired(tx.now):
        raise NotInLobby


def check_listener(tx: Tx, lobby_id: str, token: str) -> None:
    """For an open socket of the API. A leaver's is closed by the event that tells of it, and so passes here."""
    check_not_expired(tx, find(tx, lobby_id))
    if not PARTICIPANTS.count(tx, "token_hash = ?", token_hash(token)):
        raise NotInLobby


def holder(tx: Tx, token: str) -> tuple[Lobby, Participant]:
    """Whose token it is, for as long as it works."""
    participant = PARTICIPANTS.first(tx, "token_hash = ? AND left_at IS NULL", token_hash(token))
    lobby = LOBBIES.get(tx, participant.lobby_id) if participant else None
    if participant is None or lobby is None:
        raise NotInLobby
    check_not_expired(tx, lobby)
    return lobby, participant


def find_participant(tx: Tx, lobby: Lobby, participant_id: str) -> Participant:
    participant = PARTICIPANTS.get(tx, participant_id)
    if participant is None or participant.lobby_id != lobby.id:
        raise NotFound(N_("Participant not found."), code="Participant not found")
    return participant


def _check_waiting(lobby: Lobby) -> None:
    if lobby.status != "lobby":
        raise Invalid(N_("The lobby has already started."), code="Session is not in lobby")


def _check_running(tx: Tx, lobby: Lobby) -> None:
    if not lobby.is_running(tx.now):
        raise Invalid(N_("The lobby is not under way."), code="Session is not running")


def _named(participant: Participant, **fields: object) -> dict[str, object]:
    return {"participant": {"id": participant.id, "display_name": participant.name, **fields}}


def create(tx: Tx, instructor_id: str, request: shapes.NewLobby) -> Lobby:
    if class_id := request.contest_class_id:
        contests.check_own_class(tx, instructor_id, class_id)
    code = store.unused_code(tx)
    lobby = Lobby(new_id(), instructor_id, code, request.max_participants, request.duration_seconds, class_id, tx.now)
    LOBBIES.insert(tx, lobby)
    return lobby


def start(tx: Tx, lobby_id: str) -> Lobby:
    lobby = find(tx, lobby_id)
    _check_waiting(lobby)
    participants = store.present(tx, lobby_id)
    if not participants:
        raise Invalid(N_("Nobody has joined yet."), code="No participants have joined")
    if not all(each.is_ready for each in participants):
        raise Invalid(N_("Not everyone is ready yet."), code="Not all participants are ready")
    lobby.started_at = tx.now
    contests.start_teams(tx, lobby, participants)
    session = {"id": lobby.id, "status": lobby.status, "started_at": iso(tx.now)}
    store.publish(tx, lobby, "session_started", {"session": session})
    tx.announce(DEADLINES_TOPIC)
    return lobby


def end(tx: Tx, lobby_id: str, user_id: str) -> Lobby:
    lobby = find(tx, lobby_id)
    _check_running(tx, lobby)
    _end(tx, lobby, tx.now, "instructor", user_id)
    return lobby


def end_on_time(tx: Tx, lobby_id: str) -> None:
    """The end is dated at the deadline, however much later the server gets to it."""
    lobby = LOBBIES.get(tx, lobby_id)
    if lobby and lobby.status == "running" and lobby.deadline is not None:
        _end(tx, lobby, lobby.deadline, "system", lobby.instructor_id)


def _end(tx: Tx, lobby: Lobby, moment: int, by: EndedBy, user_id: str | None) -> None:
    lobby.ended_at, lobby.ended_by = moment, by
    # Someone who has left the lobby may still be in the forest.
    contests.stop_clocks(tx, user_id, store.everyone(tx, lobby.id), moment)
    session = {"id": lobby.id, "status": lobby.status, "ended_at": iso(moment), "ended_by": by}
    store.publish(tx, lobby, "session_ended", {"session": session})


def delete(tx: Tx, lobby_id: str) -> None:
    """Its teams stay in their contest."""
    lobby = find(tx, lobby_id)
    if lobby.status == "running":
        raise Conflict(N_("End the lobby before deleting it."))
    participants = store.everyone(tx, lobby_id)
    if any(each.is_still_out for each in participants):
        raise Conflict(N_("Check everyone in before deleting the lobby."))
    if contests.is_anyone_out(tx, lobby, participants):
        raise Conflict(N_("Someone from this lobby is on the contest's Still out list. Delete it once they are back."))
    if racer := next((each for each in participants if each.team_id), None):
        contests.tell_organisers(tx, racer)
    LOBBIES.delete(tx, lobby_id)
    tx.announce(store.topic(lobby_id))
    tx.announce(BACK_UP_NOW)


def remove(tx: Tx, lobby_id: str, participant_id: str) -> shapes.ParticipantLeft:
    """Removing someone twice changes nothing."""
    lobby = find(tx, lobby_id)
    tx.announce(BACK_UP_NOW)
    return _depart(tx, lobby, find_participant(tx, lobby, participant_id))


def check_in(tx: Tx, lobby_id: str, user_id: str, participant_id: str, *, is_back: bool) -> shapes.ParticipantCheckIn:
    """Doing it twice changes nothing."""
    lobby = find(tx, lobby_id)
    participant = find_participant(tx, lobby, participant_id)
    if not participant.was_stopped:
        raise Invalid(N_("Only someone who was still out at the end can be checked in."))
    if participant.is_still_out == is_back:
        participant.checked_in_at = tx.now if is_back else None
        PARTICIPANTS.update(tx, participant, only=("checked_in_at",))
        contests.record_check_in(tx, user_id, participant)
        store.save_change(tx, lobby)
    return {"participant_id": participant.id, "checked_in_at": iso_or_none(participant.checked_in_at)}


def list_messages(tx: Tx, lobby_id: str, latest: int = -1) -> list[shapes.SessionMessage]:
    messages = store.messages(tx, lobby_id, latest)
    return shapes.session_messages(messages, PARTICIPANTS.among(tx, "id", {each.participant_id for each in messages}))


def join(tx: Tx, lobby_id: str, name: str, browser_token: BrowserToken | None = None) -> shapes.ParticipantJoined:
    lobby, key, participant_id = find(tx, lobby_id), name_key(name), new_id()
    if lobby.status != "lobby":
        raise Conflict(N_("This lobby has already started, so nobody else can join."), code="Session not joinable")
    present = store.present(tx, lobby_id)
    if len(present) >= lobby.max_participants:
        raise Conflict(N_("This lobby is full."), code="Session full")
    if any(each.name_key == key for each in present):
        refusal = N_("Someone here already has this name. Add a letter to yours, unless that someone is you.")
        raise Conflict(refusal, code="Display name already taken")
    if PARTICIPANTS.count(tx, "lobby_id = ?", lobby_id) >= limits.MAX_JOINS:
        raise Conflict(N_("Too many have come and gone in this lobby. Ask for a new one."), code="Unable to join")
    token = browser_token(participant_id) if browser_token else new_token()
    participant = Participant(participant_id, lobby_id, name, key, token_hash(token), tx.now)
    PARTICIPANTS.insert(tx, participant)
    publish_joined(tx, lobby, participant)
    return {"participant_token": token, "participant_id": participant.id, "session_id": lobby_id}


def join_once(tx: Tx, lobby_id: str, name: str, browser_token: BrowserToken) -> str:
    """Returns the token. A browser that has joined, but never got the reply, gets the same place again."""
    if not find(tx, lobby_id).has_expired(tx.now):
        for each in store.present(tx, lobby_id):
            if each.token_hash == token_hash(token := browser_token(each.id)):
                return token
    return join(tx, lobby_id, name, browser_token)["participant_token"]


def publish_joined(tx: Tx, lobby: Lobby, participant: Participant) -> None:
    store.publish(tx, lobby, "participant_joined", _named(participant, is_ready=bool(participant.is_ready)))


def describe(tx: Tx, token: str) -> shapes.ParticipantSelf:
    lobby, participant = holder(tx, token)
    return {
        "participant_id": participant.id,
        "session_id": lobby.id,
        "team_id": lobby.code,
        "display_name": participant.name,
        "is_ready": bool(participant.is_ready),
        "status": lobby.status,
        "duration_seconds": lobby.duration,
        "started_at": iso_or_none(lobby.started_at),
        "ended_at": iso_or_none(lobby.ended_at),
        "contest_id": contests.contest_of(tx, participant),
        "user_team_id": participant.user_team_id,
    }


def set_ready(tx: Tx, token: str, is_ready: bool) -> shapes.ParticipantReady:
    lobby, participant = holder(tx, token)
    _check_waiting(lobby)
    if participant.is_ready != is_ready:
        participant.is_ready = is_ready
        PARTICIPANTS.update(tx, participant, only=("is_ready",))
        store.publish(tx, lobby, "participant_ready_changed", _named(participant, is_ready=is_ready))
    return {"participant_id": participant.id, "is_ready": is_ready}


def send_message(tx: Tx, token: str, content: str, pace: RateLimiter) -> shapes.MessageSubmitted:
    lobby, participant = holder(tx, token)
    _check_running(tx, lobby)
    pace.check(participant.id)
    limit = limits.MAX_MESSAGES_OF_A_PARTICIPANT
    if MESSAGES.count(tx, "participant_id = ?", participant.id) >= limit:
        raise Conflict(N_("You have reached the limit of %(limit)s messages."), limit=limit)
    pace.count(participant.id)
    message = Message(new_id(), lobby.id, participant.id, content, tx.now)
    MESSAGES.insert(tx, message)
    contests.tell_organisers(tx, participant)
    sent = {"id": message.id, "participant_id": participant.id, "content": content, "created_at": iso(tx.now)}
    store.publish(tx, lobby, "message_submitted", {"message": sent, **_named(participant)})
    return {"message_id": message.id, "session_id": lobby.id, "participant_id": participant.id, "content": content}


def leave(tx: Tx, token: str) -> shapes.ParticipantLeft:
    return _depart(tx, *holder(tx, token))


def _depart(tx: Tx, lobby: Lobby, participant: Participant) -> shapes.ParticipantLeft:
    if participant.left_at is None:
        participant.left_at = tx.now
        PARTICIPANTS.update(tx, participant, only=("left_at",))
        store.forget_claims(tx, participant.id)
        store.publish(tx, lobby, "participant_left", _named(participant, left_at=iso(tx.now)), participant.id)
    return {"participant_id": participant.id, "session_id": lobby.id, "left_at": iso(participant.left_at)}
