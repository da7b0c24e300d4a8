"""A challenge's configuration as it is sent, and the rules that it amounts to."""

from functools import cached_property, lru_cache
from typing import Annotated, Literal

import orjson
from pydantic import Field

from nutikas_live.challenges.limits import MAX_GOAL_POINTS, MAX_GOALS, MAX_SOURCES, MAX_TIERS
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Id, Model, Name, Positive, Time, not_from

Category = Literal["award", "event", "club", "personal", "other"]
ChallengeType = Literal["collection", "cumulative", "timeBounded"]
Method = Literal["count", "percentage", "points"]


Amount = Annotated[float, Field(ge=0, le=10**12), not_from(bool, message=N_("Must be a number."))]


class Goal(Model):
    id: Name
    name: Name | None = None
    points: Annotated[Amount, Field(le=MAX_GOAL_POINTS)] = 1


class Goals(Model):
    type: Literal["collection", "cumulative"] | None = None
    items: Annotated[tuple[Goal, ...], Field(max_length=MAX_GOALS)] = ()
    target_value: Amount | None = None
    unit: Name | None = None


class Tier(Model):
    id: Name
    name: Name | None = None
    threshold: Amount


class DateRange(Model):
    start: Time | None = None
    end: Time | None = None


class Criteria(Model):
    date_range: DateRange = DateRange()


class Scoring(Model):
    method: Method = "count"
    display_format: Name | None = None


class Configuration(Model):
    """The keys that the server acts on. The others are only stored."""

    goals: Goals = Goals()
    tiers: Annotated[tuple[Tier, ...], Field(max_length=MAX_TIERS)] = ()
    qualification_criteria: Criteria = Criteria()
    scoring: Scoring = Scoring()
    historical_qsos_allowed: bool = True
    invite_required: bool = False
    max_participants: Positive | None = None
    source_contests: Annotated[tuple[Id, ...], Field(max_length=MAX_SOURCES)] = ()


class Rules:
    def __init__(self, challenge_type: str, configuration: Configuration) -> None:
        self.type = challenge_type
        self.configuration = configuration
        self.dates = configuration.qualification_criteria.date_range
        self.sources = tuple(dict.fromkeys(configuration.source_contests))
        self.tiers = sorted(configuration.tiers, key=lambda tier: tier.threshold)
        goals = configuration.goals
        inferred = goals.type or ("collection" if goals.items or not goals.target_value else "cumulative")
        self.collects = (inferred if challenge_type == "timeBounded" else challenge_type) == "collection"
        self.by_points = self.collects and configuration.scoring.method == "points"
        self.target = len(goals.items) if self.collects else goals.target_value or 0

    @cached_property
    def points(self) -> dict[str, float]:
        return {goal.id: goal.points for goal in self.configuration.goals.items}

    def percentage(self, value: float) -> float:
        """Rounding never makes 100 of something unfinished, and a list of goals that is still empty is not done."""
        if not self.target:
            return 0.0
        return 100.0 if value >= self.target else min(99.99, round(100 * value / self.target, 2))

    def tier_at(self, score: float) -> Tier | None:
        return next((tier for tier in reversed(self.tiers) if tier.threshold <= score), None)

    def tier(self, tier_id: str | None) -> Tier | None:
        return next((tier for tier in self.tiers if tier.id == tier_id), None)


@lru_cache(maxsize=128)
def stored_rules(challenge_type: str, configuration_json: str) -> Rules:
    return Rules(challenge_type, Configuration.model_validate(orjson.loads(configuration_json)))
