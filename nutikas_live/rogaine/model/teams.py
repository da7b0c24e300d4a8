"""A team, its members, and where it stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import orjson

from nutikas_live.rogaine.model.contests import ContestClass, Kind


class SiCard(NamedTuple):
    number: int
    name: str | None = None


def cards_json(cards: Iterable[SiCard]) -> str:
    return orjson.dumps([tuple(card) for card in cards]).decode()


class Status(StrEnum):
    NOT_STARTED = "notStarted"
    RUNNING = "running"
    FINISHED = "finished"
    OVER_TIME = "overTime"
    MISSING_CHECKPOINT = "missingCheckpoint"
    DID_NOT_FINISH = "didNotFinish"
    RETIRED = "retired"
    DISQUALIFIED = "disqualified"
    NOT_COMPETING = "notCompeting"


@dataclass(slots=True)
class Team:
    """Its times, its totals, `lacks_required` and `finish_in_doubt` are the judge's latest word, kept for readers."""

    id: str
    contest_id: str
    class_id: str
    number: int
    name: str
    member_names: str
    join_code: str
    created_at: int
    start_dt: int | None = None
    finish_dt: int | None = None
    score: int = 0
    bonus: int = 0
    penalty: int = 0
    final_score: int = 0
    set_status: str | None = None
    status_reason: str | None = None
    categories_json: str = "[]"
    revision: int = 0
    profile_revision: int = 0
    lacks_required: bool = False
    back_at: int | None = None
    planned_start: int | None = None
    si_cards_json: str = "[]"
    finish_in_doubt: bool = False
    # A lobby's guests are often children, and have agreed to nothing. The public gets no name and no route.
    from_lobby: bool = False
    # Set where its categories do not follow its people: an organiser has chosen them, or the births have been removed.
    keeps_categories: bool = False
    is_named_after_person: bool = False

    def time_of(self, kind: int) -> int | None:
        """Its start or its finish."""
        return self.start_dt if kind == Kind.START else self.finish_dt

    def has_started(self, now: int) -> bool:
        """A start can be set for later."""
        return self.start_dt is not None and self.start_dt <= now

    @property
    def elapsed(self) -> int | None:
        return None if self.start_dt is None or self.finish_dt is None else self.finish_dt - self.start_dt

    @property
    def categories(self) -> list[str]:
        return [] if self.categories_json == "[]" else list(orjson.loads(self.categories_json))

    @property
    def si_cards(self) -> list[SiCard]:
        return [] if self.si_cards_json == "[]" else [SiCard(*each) for each in orjson.loads(self.si_cards_json)]


@dataclass(slots=True)
class UserTeam:
    """One member of a team. `guest_name` is set if they joined as a guest, and `guest_id` if a lobby entered them.

    `person_id` says which of the team's people they are, and `brought_person` that their joining added that person.
    """

    id: str
    team_id: str
    user_id: str | None
    guest_id: str | None = None
    revoked_at: int | None = None
    clock_error: int = 0
    guest_name: str | None = None
    entered_as_guest: bool = False
    joined_late: bool = False
    person_id: str | None = None
    brought_person: bool = False
    # Its person has been taken out of the team.
    has_left: bool = False
    # Its person has been erased. It can still scan, but nothing is kept of where it is.
    is_erased: bool = False


@dataclass(frozen=True, slots=True)
class Phone:
    """One login of a member: a guest's browser, or an account on all its devices. Only an account has an `email`.

    A guest `is_taken_over` once its browser has signed in to an account, which is then listed in its place.
    """

    id: str
    email: str | None
    joined_at: int | None
    shut_out_at: int | None
    is_taken_over: bool


@dataclass(frozen=True, slots=True)
class Member:
    """A user-team with its account's details. A guest has only a name, and a deleted account has nothing."""

    id: str
    team_id: str
    user_id: str | None
    revoked_at: int | None
    email: str | None
    name: str | None
    person_id: str | None


@dataclass(frozen=True, slots=True)
class Standing:
    team: Team
    contest_class: ContestClass
    status: Status
    rank: int | None
    category_ranks: dict[str, int | None]
