"""A class's rules as organisers send and read them. A class keeps this JSON, and `parse_rules` reads it."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, Name, Natural, Positive
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.model.class_rules import LateUnits

Code = Annotated[Name, BeforeValidator(lambda code: str(code) if type(code) is int else code)]
Codes = Annotated[list[Code], Field(min_length=1, max_length=limits.MAX_CODES_IN_A_LIST)]


class _Rule(Model):
    # To ignore a misspelt rule would be to score a race without it.
    model_config = ConfigDict(extra="forbid")


class LateStepRule(_Rule):
    after: Natural = Field(default=0, description="Seconds late at which this step begins.")
    unit: Positive = Field(description="Seconds.")
    points: Natural


class RequiredRule(_Rule):
    codes: Codes
    in_order: bool = False
    penalty: Natural = Field(default=0, description="For each one missed. With none, the team gets no place.")


class SetRule(_Rule):
    name: Name | None = None
    codes: Codes
    points: Positive
    in_order: bool = False


class ClearBonusRule(_Rule):
    unit: Positive = Field(description="Seconds.")
    points: Positive


class EveryMemberRule(_Rule):
    within: Natural | None = Field(default=None, description="Seconds from the first member's visit to the last one's.")


_People = Annotated[Positive, Field(le=limits.MAX_PEOPLE_OF_A_TEAM)]


class TeamSizeRule(_Rule):
    least: _People = 1
    most: _People | None = None

    @field_validator("most")
    @classmethod
    def _not_below_the_least(cls, most: int | None, info: ValidationInfo) -> int | None:
        if most is not None and most < info.data.get("least", 1):
            raise ValueError(N_("Must not be below the least."))
        return most


class RulesOfClass(_Rule):
    """Checkpoints are named by their `cpCode`."""

    late_steps: list[LateStepRule] = Field(default=[], max_length=limits.MAX_LATE_STEPS)
    late_units: LateUnits = "started"
    negative: bool = False
    checkpoints: Annotated[list[Code], Field(min_length=1, max_length=limits.MAX_CHECKPOINTS)] | None = None
    required: RequiredRule | None = None
    sets: list[SetRule] = Field(default=[], max_length=limits.MAX_SETS)
    clear_bonus: ClearBonusRule | None = None
    ties: Literal["time", "shared"] = "time"
    every_member: EveryMemberRule | None = None
    team_size: TeamSizeRule | None = Field(default=None, description="People. It binds teams that enter themselves.")

    @field_validator("late_steps")
    @classmethod
    def _rising(cls, steps: list[LateStepRule]) -> list[LateStepRule]:
        if any(later.after <= earlier.after for earlier, later in pairwise(steps)):
            raise ValueError(N_("Each step must begin later than the one before it."))
        return steps

    def as_sent(self) -> dict[str, Any]:
        return self.model_dump(by_alias=True, exclude_unset=True, exclude_none=True)
