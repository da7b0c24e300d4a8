"""How progress is scored, and what makes a configuration unusable. No I/O and no clock."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.model.configuration import Rules
from nutikas_live.core.errors import FieldError
from nutikas_live.core.i18n import N_

DECIMALS = 3


@dataclass(frozen=True, slots=True)
class Progress:
    goals: list[str]
    value: float
    score: float
    complete: bool


def plain(number: float) -> int | float:
    """47 rather than 47.0, which a client that expects a whole number could not read."""
    return int(number) if number == int(number) else number


def have_same_scoring(rules: Rules, other: Rules) -> bool:
    mine, theirs = ((r.collects, r.target, r.points, r.configuration.scoring.method) for r in (rules, other))
    return mine == theirs


def faults(rules: Rules) -> Iterator[FieldError]:
    """What makes a well-formed configuration unusable."""
    goals, dates = rules.configuration.goals, rules.dates
    if rules.collects and not goals.items and not rules.sources:
        yield FieldError("configuration.goals.items", N_("List at least one goal."))
    if not rules.collects and not goals.target_value:
        yield FieldError("configuration.goals.targetValue", N_("Set a target above zero."))
    for path, ids in (("goals.items", [g.id for g in goals.items]), ("tiers", [t.id for t in rules.tiers])):
        if repeated := [each for each, count in Counter(ids).items() if count > 1]:
            yield FieldError(f"configuration.{path}", N_("%(id)s is listed twice."), {"id": repeated[0]})
    end = "configuration.qualificationCriteria.dateRange.end"
    if rules.type == "timeBounded" and dates.end is None:
        yield FieldError(end, N_("A time-bounded challenge needs an end."))
    if dates.start is not None and dates.end is not None and dates.end <= dates.start:
        yield FieldError(end, N_("The challenge must end after it starts."))


def assess(rules: Rules, goals: Iterable[str], value: float) -> Progress:
    """A collection is worth its distinct known goals, whatever `value` claims."""
    known = [goal for goal in dict.fromkeys(goals) if goal in rules.points] if rules.collects else []
    value = len(known) if rules.collects else round(value, DECIMALS)
    score = value
    if rules.configuration.scoring.method == "percentage":
        score = rules.percentage(value)
    elif rules.by_points:
        score = round(sum(rules.points[goal] for goal in known), DECIMALS)
    return Progress(known, value, score, 0 < rules.target <= value)


def revealing_goals(rules: Rules, within_reach: set[str]) -> set[str]:
    """The goals within reach that are the only one worth their points, so that a rise in score would name them."""
    steps = {goal: rules.points[goal] if rules.by_points else 1 for goal in within_reach if goal in rules.points}
    sharing = Counter(steps.values())
    return {goal for goal, step in steps.items() if sharing[step] == 1}


def is_in_period(challenge: Challenge, moment: int, joined_at: int) -> bool:
    """Whether something done in a source contest at `moment` belongs to the challenge."""
    rules = challenge.rules
    too_early = rules.dates.start is not None and moment < rules.dates.start
    too_late = challenge.end is not None and moment > challenge.end
    return not too_early and not too_late and (rules.configuration.historical_qsos_allowed or moment >= joined_at)
