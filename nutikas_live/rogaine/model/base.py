"""The base of a long race, where teams eat and sleep before they go out again."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class BaseMark:
    """An organiser's word that a team was at the base, or had gone out again."""

    id: str
    team_id: str
    at: int
    at_base: bool


@dataclass(frozen=True, slots=True)
class Sign:
    """A fact, as a sign of where its team was. It `is_deliberate` unless GPS made it.

    `card` or `phone` says who made it. With neither, it stands for the whole team.
    """

    team_id: str
    at: int
    at_base: bool
    is_deliberate: bool
    card: int | None
    phone: str | None
