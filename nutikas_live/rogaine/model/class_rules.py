"""The rules of a class beyond its time limit and its single rate of penalty. Checkpoints are named by their codes."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import orjson

LateUnits = Literal["started", "completed", "reached"]


@dataclass(frozen=True, slots=True)
class LateStep:
    """From `after` seconds late until the next step, each `unit` of seconds costs `points`."""

    after: int
    unit: int
    points: int


@dataclass(frozen=True, slots=True)
class Required:
    """With a `penalty` of 0, a team that misses one gets no place."""

    codes: tuple[str, ...]
    in_order: bool = False
    penalty: int = 0


@dataclass(frozen=True, slots=True)
class CheckpointSet:
    name: str
    codes: tuple[str, ...]
    points: int
    in_order: bool = False


@dataclass(frozen=True, slots=True)
class ClearBonus:
    unit: int
    points: int


@dataclass(frozen=True, slots=True)
class EveryMember:
    """`within` is the most seconds from the first member's visit to the last one's."""

    within: int | None = None


@dataclass(frozen=True, slots=True)
class TeamSize:
    """It binds the teams that enter themselves, and changes no result."""

    least: int = 1
    most: int | None = None


@dataclass(frozen=True, slots=True)
class Rules:
    """The defaults are a plain rogaine."""

    late_steps: tuple[LateStep, ...] = ()
    late_units: LateUnits = "started"
    negative: bool = False
    checkpoints: frozenset[str] | None = None
    required: Required | None = None
    sets: tuple[CheckpointSet, ...] = ()
    clear_bonus: ClearBonus | None = None
    shared_ties: bool = False
    every_member: EveryMember | None = None
    team_size: TeamSize = TeamSize()

    @property
    def codes(self) -> set[str]:
        """Every checkpoint that a rule names."""
        lists = (self.required, *self.sets)
        return {*(self.checkpoints or ()), *(code for each in lists if each for code in each.codes)}


@lru_cache(maxsize=512)
def parse_rules(text: str) -> Rules:
    """From the JSON that a class keeps, which is the API's and was checked when it was sent."""
    data = orjson.loads(text)
    required, clear_bonus = data.get("required"), data.get("clearBonus")
    return Rules(
        tuple(LateStep(step.get("after", 0), step["unit"], step["points"]) for step in data.get("lateSteps", ())),
        data.get("lateUnits", "started"),
        data.get("negative", False),
        frozenset(data["checkpoints"]) if "checkpoints" in data else None,
        required and Required(tuple(required["codes"]), required.get("inOrder", False), required.get("penalty", 0)),
        tuple(
            CheckpointSet(each.get("name", ""), tuple(each["codes"]), each["points"], each.get("inOrder", False))
            for each in data.get("sets", ())
        ),
        clear_bonus and ClearBonus(**clear_bonus),
        data.get("ties") == "shared",
        EveryMember(**data["everyMember"]) if "everyMember" in data else None,
        TeamSize(**data.get("teamSize", {})),
    )
