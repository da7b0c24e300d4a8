"""The people of a team, and what the desk keeps of its entry."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import orjson
from pydantic.alias_generators import to_snake

Sex = Literal["M", "W"]
# What is known of a person besides the name, as the API spells it.
Detail = Literal["club", "country", "sex", "born", "federationId", "phone", "email", "emergencyContact"]
# Each with its field of `Person`.
DETAILS: dict[Detail, str] = {each: to_snake(each) for each in get_args(Detail)}
PUBLIC_DETAILS = ("club", "country")
PRIVATE_DETAILS = tuple(each for each in DETAILS.values() if each not in PUBLIC_DETAILS)


@dataclass(frozen=True, slots=True, repr=False)
class Person:
    """`born` is `1984` or `1984-03-09`. It has no `repr`, so that no error or log line can show its details."""

    id: str
    team_id: str
    name: str
    place: int = 0
    club: str | None = None
    country: str | None = None
    sex: Sex | None = None
    born: str | None = None
    federation_id: str | None = None
    phone: str | None = None
    email: str | None = None
    emergency_contact: str | None = None
    cards_json: str = "[]"
    is_erased: bool = False
    # They added themselves by joining a team that had started.
    came_late: bool = False

    @property
    def cards(self) -> list[int]:
        """The numbers of those that they hold, or have handed back."""
        return [] if self.cards_json == "[]" else list(orjson.loads(self.cards_json))

    @property
    def has_details(self) -> bool:
        return any(getattr(self, each) for each in DETAILS.values())

    @property
    def has_category(self) -> bool:
        return bool(self.sex and self.born)

    def without_private_details(self) -> "Person":
        return Person(
            self.id,
            self.team_id,
            self.name,
            self.place,
            self.club,
            self.country,
            cards_json=self.cards_json,
            is_erased=self.is_erased,
        )


@dataclass(frozen=True, slots=True)
class Ages:
    """A contest's limits for its categories. `on` is the day on which ages are taken."""

    on: Literal["raceDay", "yearEnd"] = "raceDay"
    junior_under: int = 23
    veteran: int = 40
    super_veteran: int = 55
    ultra_veteran: int = 65


@dataclass(frozen=True, slots=True)
class Terms:
    id: str
    contest_id: str
    text: str


@dataclass(slots=True)
class Registration:
    """Only organisers see it."""

    team_id: str
    note: str | None = field(default=None, repr=False)
    paid: bool = False
    terms_id: str | None = None
    agreed_at: int | None = None
