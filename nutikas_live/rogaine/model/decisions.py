"""What organisers have decided of a team. What they have decided of one visit is kept with its `Fact`."""

from dataclasses import dataclass
from enum import StrEnum


class SetBy(StrEnum):
    """`pinned` keeps a time as it was until the next rescore."""

    TYPED = "typed"
    MASS_START = "massStart"
    COUNTED = "counted"
    PINNED = "pinned"


@dataclass(frozen=True, slots=True)
class SetTime:
    """A start or a finish that stands whatever was scanned. A counted one has no `dt`: it follows its fact's."""

    id: str
    team_id: str
    kind: int
    set_by: str
    dt: int | None = None
    fact_id: str | None = None
    class_id: str | None = None  # Whose mass start it was. The team may have changed class since.
    at_latest: bool = False  # A finish that only stopped the clock, and gives way to an earlier one that was scanned.


@dataclass(frozen=True, slots=True)
class Adjustment:
    id: str
    team_id: str
    points: int
    reason: str
    created_at: int


@dataclass(frozen=True, slots=True)
class TypedTotals:
    """By how much the totals that an organiser typed differed from the judge's. See `rules/typed_totals.py`.

    Only an upgrade sets the last two: the status that the team had, and that nobody typed the difference.
    """

    team_id: str
    score: int = 0
    bonus: int = 0
    penalty: int = 0
    final_score: int = 0
    floor: int = 0
    over_time: bool = False
    until_start: bool = False
    while_sum: int | None = None
    lacks_required: bool | None = None
    from_upgrade: bool = False


@dataclass(frozen=True, slots=True)
class Decisions:
    """`times` are in the order of deciding, and the last of each kind stands."""

    times: tuple[SetTime, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()
    typed: TypedTotals | None = None
    status: str | None = None
