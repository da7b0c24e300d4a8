"""Lobbies, their participants, messages and events. Each row's fields are its table's columns."""

from dataclasses import dataclass
from typing import Literal

from nutikas_live.lobbies.limits import TOKEN_SECONDS_AFTER_END

Status = Literal["lobby", "running", "ended"]
EndedBy = Literal["instructor", "system"]
# Who reads a page. An `organiser` organises the lobby's contest, and an `instructor` runs the lobby without doing so.
Reader = Literal["guest", "instructor", "organiser"]


@dataclass(slots=True)
class Lobby:
    id: str
    instructor_id: str | None  # None once the account is deleted.
    code: str
    max_participants: int
    duration: int | None
    class_id: str | None
    created_at: int
    started_at: int | None = None
    ended_at: int | None = None
    ended_by: EndedBy | None = None
    revision: int = 0

    @property
    def status(self) -> Status:
        if self.started_at is None:
            return "lobby"
        return "running" if self.ended_at is None else "ended"

    @property
    def deadline(self) -> int | None:
        return None if self.started_at is None or self.duration is None else self.started_at + self.duration

    def is_running(self, now: int) -> bool:
        """False from the deadline on, even in the moment before the end is written down."""
        return self.status == "running" and (self.deadline is None or now < self.deadline)

    def has_expired(self, now: int) -> bool:
        return self.ended_at is not None and now >= self.ended_at + TOKEN_SECONDS_AFTER_END


@dataclass(slots=True)
class Participant:
    id: str
    lobby_id: str
    name: str
    name_key: str
    token_hash: str
    joined_at: int
    is_ready: bool = False
    left_at: int | None = None
    team_id: str | None = None
    user_team_id: str | None = None
    was_stopped: bool = False
    checked_in_at: int | None = None

    @property
    def is_still_out(self) -> bool:
        return bool(self.was_stopped) and self.checked_in_at is None

    @property
    def has_place(self) -> bool:
        """Someone who leaves a race keeps their team."""
        return self.left_at is None or self.team_id is not None


@dataclass(slots=True)
class Claim:
    """A browser's request for a participant's place."""

    token_hash: str
    lobby_id: str
    participant_id: str
    number: str


@dataclass(slots=True)
class FormerToken:
    token_hash: str
    participant_id: str


@dataclass(slots=True)
class Message:
    id: str
    lobby_id: str
    participant_id: str
    content: str
    created_at: int


@dataclass(slots=True)
class Event:
    lobby_id: str
    revision: int
    payload: bytes
    last_for: str | None
