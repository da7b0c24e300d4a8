"""What a challenge's configuration means, and how progress is scored. No I/O and no clock."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated, Literal

import orjson
from pydantic import BeforeValidator, Field

from nutikas_live.core.errors import FieldError
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import INT32, Id, Model, Name, NotBool, Time

MAX_GOALS = 5000
MAX_TIERS = 50
MAX_SOURCES = 100
DECIMALS = 3

Category = Literal["award", "event", "club", "personal", "other"]
ChallengeType = Literal["collection", "cumulative", "timeBounded"]
Method = Literal["count", "percentage", "points"]


def _a_number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(N_("Must be a number."))
    return value


Amount = Annotated[float, Field(ge=0, le=10**12), BeforeValidator(_a_number)]
Positive = Annotated[int, Field(ge=1, le=INT32), NotBool]


class Goal(Model):
    id: Name
    name: Name | None = None
    points: Annotated[Amount, Field(le=10**9)] = 1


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


@dataclass(frozen=True, slots=True)
class Progress:
    goals: list[str]
    value: float
    score: float
    complete: bool


def plain(number: float) -> int | float:
    """47 rather than 47.0, which a client that expects a whole number could not read."""
    return int(number) if number == int(number) else number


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
        self.target = len(goals.items) if self.collects else goals.target_value or 0

    @cached_property
    def points(self) -> dict[str, float]:
        return {goal.id: goal.points for goal in self.configuration.goals.items}

    def scores_like(self, other: "Rules") -> bool:
        mine, theirs = ((r.collects, r.target, r.points, r.configuration.scoring.method) for r in (self, other))
        return mine == theirs

    def faults(self) -> Iterator[FieldError]:
        """What makes a well-formed configuration unusable."""
        goals, dates = self.configuration.goals, self.dates
        if self.collects and not goals.items:
            yield FieldError("configuration.goals.items", N_("List at least one goal."))
        if not self.collects and not goals.target_value:
            yield FieldError("configuration.goals.targetValue", N_("Set a target above zero."))
        for path, ids in (("goals.items", [g.id for g in goals.items]), ("tiers", [t.id for t in self.tiers])):
            if repeated := [each for each, count in Counter(ids).items() if count > 1]:
                yield FieldError(f"configuration.{path}", N_("%(id)s is listed twice."), {"id": repeated[0]})
        end = "configuration.qualificationCriteria.dateRange.end"
        if self.type == "timeBounded" and dates.end is None:
            yield FieldError(end, N_("A time-bounded challenge needs an end."))
        if dates.start is not None and dates.end is not None and dates.end <= dates.start:
            yield FieldError(end, N_("The challenge must end after it starts."))

    def assess(self, goals: Iterable[str], value: float) -> Progress:
        """A collection is worth its distinct known goals, whatever `value` claims."""
        known = [goal for goal in dict.fromkeys(goals) if goal in self.points] if self.collects else []
        value = len(known) if self.collects else round(value, DECIMALS)
        score = value
        if self.configuration.scoring.method == "percentage":
            score = self.percentage(value)
        elif self.configuration.scoring.method == "points" and self.collects:
            score = round(sum(self.points[goal] for goal in known), DECIMALS)
        return Progress(known, value, score, value >= self.target)

    def telltales(self, within_reach: set[str]) -> set[str]:
        """The goals among those within reach whose step in the score no other of them shares."""
        by_points = self.configuration.scoring.method == "points"
        steps = {goal: self.points[goal] if by_points else 1 for goal in within_reach if goal in self.points}
        sharing = Counter(steps.values())
        return {goal for goal, step in steps.items() if sharing[step] == 1}

    def percentage(self, value: float) -> float:
        """Rounding never makes 100 of something unfinished."""
        return 100.0 if value >= self.target else min(99.99, round(100 * value / self.target, 2))

    def tier_at(self, score: float) -> Tier | None:
        return next((tier for tier in reversed(self.tiers) if tier.threshold <= score), None)

    def tier(self, tier_id: str | None) -> Tier | None:
        return next((tier for tier in self.tiers if tier.id == tier_id), None)

    def counts(self, moment: int, joined_at: int) -> bool:
        """Whether something done in a source contest at `moment` belongs to the challenge."""
        too_early = self.dates.start is not None and moment < self.dates.start
        too_late = self.dates.end is not None and moment > self.dates.end
        return not too_early and not too_late and (self.configuration.historical_qsos_allowed or moment >= joined_at)


@lru_cache(maxsize=128)
def stored_rules(challenge_type: str, configuration_json: str) -> Rules:
    return Rules(challenge_type, Configuration.model_validate(orjson.loads(configuration_json)))
