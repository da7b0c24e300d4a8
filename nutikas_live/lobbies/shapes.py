"""The API's requests and replies. It calls a lobby a session, and its code a `team_id`."""

from typing import Annotated, Literal, NotRequired

from pydantic import ConfigDict, Field, StrictBool
from typing_extensions import TypedDict

from nutikas_live.accounts.passwords import NewPassword, Password
from nutikas_live.core.i18n import N_
from nutikas_live.core.names import DisplayName
from nutikas_live.core.validation import Id, IsoTime, Model, NoNul, NotBool, iso, iso_or_none, must, text
from nutikas_live.lobbies.limits import DEFAULT_PLACES, MAX_DURATION, MAX_MESSAGE_LENGTH, MAX_PLACES
from nutikas_live.lobbies.model import EndedBy, Lobby, Message, Participant, Status
from nutikas_live.lobbies.rules import Headcount, State

_NO_EMAIL = must(lambda name: "@" not in name and name.isprintable(), N_("Must be printable and have no @."))
Places = Annotated[int, Field(ge=1, le=MAX_PLACES), NotBool]


class _Request(Model):
    model_config = ConfigDict(alias_generator=None)


class InstructorLogin(_Request):
    username: Annotated[str, text(254)]
    password: Password


class InstructorSignup(_Request):
    username: Annotated[str, text(64), _NO_EMAIL]
    password: NewPassword


class NewLobby(_Request):
    max_participants: Places = DEFAULT_PLACES
    duration_seconds: Annotated[int, Field(ge=1, le=MAX_DURATION), NotBool] | None = None
    contest_class_id: Id | None = None


class NewLobbyForm(_Request):
    max_participants: Places = DEFAULT_PLACES
    minutes: Annotated[int, Field(ge=1, le=MAX_DURATION // 60)] | None = None
    contest_class_id: Id | None = None


class LobbyJoin(_Request):
    team_id: Annotated[str, text(64)]
    display_name: DisplayName


class Readiness(_Request):
    is_ready: StrictBool


class NewLobbyMessage(_Request):
    content: Annotated[str, text(MAX_MESSAGE_LENGTH), NoNul]


class LobbyError(TypedDict):
    detail: str


class InstructorToken(TypedDict):
    access_token: str
    token_type: Literal["bearer"]


class Instructor(TypedDict):
    id: str
    username: str


class _Terms(TypedDict):
    team_id: str
    status: Status
    max_participants: int
    duration_seconds: int | None
    contest_class_id: NotRequired[str]


class SessionCreated(_Terms):
    session_id: str


class SessionDetail(_Terms):
    id: str
    instructor_id: str | None
    started_at: IsoTime | None
    ended_at: IsoTime | None
    ended_by: EndedBy | None
    created_at: IsoTime


class SessionParticipant(TypedDict):
    id: str
    display_name: str
    is_ready: bool
    joined_at: IsoTime
    left_at: IsoTime | None


class SessionParticipants(TypedDict):
    session_id: str
    participants: list[SessionParticipant]


class SessionMessage(TypedDict):
    id: str
    participant_id: str
    display_name: str
    content: str
    created_at: IsoTime


class SessionMessages(TypedDict):
    session_id: str
    messages: list[SessionMessage]


class ParticipantJoined(TypedDict):
    participant_token: str
    participant_id: str
    session_id: str


class ParticipantReady(TypedDict):
    participant_id: str
    is_ready: bool


class MessageSubmitted(TypedDict):
    message_id: str
    session_id: str
    participant_id: str
    content: str


class ParticipantLeft(TypedDict):
    participant_id: str
    session_id: str
    left_at: IsoTime


class ParticipantCheckIn(TypedDict):
    participant_id: str
    checked_in_at: IsoTime | None


class ParticipantSelf(TypedDict):
    participant_id: str
    session_id: str
    team_id: str
    display_name: str
    is_ready: bool
    status: Status
    duration_seconds: int | None
    started_at: IsoTime | None
    ended_at: IsoTime | None
    contest_id: str | None
    user_team_id: str | None


def _terms(lobby: Lobby) -> _Terms:
    terms: _Terms = {
        "team_id": lobby.code,
        "status": lobby.status,
        "max_participants": lobby.max_participants,
        "duration_seconds": lobby.duration,
    }
    if lobby.class_id:
        terms["contest_class_id"] = lobby.class_id
    return terms


def session_created(lobby: Lobby) -> SessionCreated:
    return {"session_id": lobby.id, **_terms(lobby)}


def session_detail(lobby: Lobby) -> SessionDetail:
    return {
        "id": lobby.id,
        "instructor_id": lobby.instructor_id,
        **_terms(lobby),
        "started_at": iso_or_none(lobby.started_at),
        "ended_at": iso_or_none(lobby.ended_at),
        "ended_by": lobby.ended_by,
        "created_at": iso(lobby.created_at),
    }


def session_participants(lobby_id: str, participants: list[Participant]) -> SessionParticipants:
    items: list[SessionParticipant] = [
        {
            "id": each.id,
            "display_name": each.name,
            "is_ready": bool(each.is_ready),
            "joined_at": iso(each.joined_at),
            "left_at": iso_or_none(each.left_at),
        }
        for each in participants
    ]
    return {"session_id": lobby_id, "participants": items}


def session_messages(messages: list[Message], senders: list[Participant]) -> list[SessionMessage]:
    names = {sender.id: sender.name for sender in senders}
    return [
        {
            "id": each.id,
            "participant_id": each.participant_id,
            "display_name": names[each.participant_id],
            "content": each.content,
            "created_at": iso(each.created_at),
        }
        for each in messages
    ]


class RosterRow(TypedDict):
    """`held` scans wait for an organiser, and `too_late` ones were made after the clock had stopped."""

    id: str
    name: str
    state: State
    team_id: str | None
    number: int | None
    points: int | None
    held: int
    too_late: int


class View(Headcount):
    """Only the instructor's has rows in its `roster`. `messages` are newest first."""

    status: Status
    roster: list[RosterRow]
    messages: list[SessionMessage]
