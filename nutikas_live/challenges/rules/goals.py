"""How a challenge's goals and its races' checkpoints fit together.

An author writes a list of goals, and may leave out their points or the whole list. The races fill in the rest.
"""

from collections.abc import Sequence
from typing import Any

from nutikas_live.challenges.limits import MAX_GOAL_POINTS
from nutikas_live.challenges.model.configuration import Goal, Rules
from nutikas_live.challenges.model.races import Checkpoint, Race

Json = dict[str, Any]


def is_within_dates(rules: Rules, race: Race) -> bool:
    start, end = rules.dates.start, rules.dates.end
    return (start is None or start < race.open_to) and (end is None or race.open_from <= end)


def _worth(checkpoint: Checkpoint) -> int:
    return min(max(0, checkpoint.points), MAX_GOAL_POINTS)


def _every_checkpoint(rules: Rules, races: Sequence[Race], shown: dict[str, Json]) -> list[Json]:
    goals = []
    for race in races:
        regular = [each for each in race.checkpoints if each.is_regular]
        if race.frozen and (known := [shown[each.id] for each in regular if each.id in shown]):
            goals += known
            continue
        for each in regular:
            name = f"{race.public_name[:60]}: {each.code[:60]}" if len(races) > 1 else each.code[:128]
            goals.append({"id": each.id, "name": name} | ({"points": _worth(each)} if rules.by_points else {}))
    return goals


def _with_points(rules: Rules, written: Sequence[Json], races: Sequence[Race], shown: dict[str, Json]) -> list[Json]:
    """A code that several races have is worth the most that any of them gives."""
    course = sorted((each for race in races for each in race.checkpoints), key=_worth) if rules.by_points else []
    worth = {name: _worth(each) for each in course for name in (each.id, each.code)}
    frozen = {name for race in races if race.frozen for name in race.goal_ids}
    goals = []
    for item in written:
        goal = Goal.model_validate(item)
        if goal.id in frozen and goal.id in shown:
            goals.append(shown[goal.id])
        elif "points" not in goal.model_fields_set and (goal.id in worth or "points" in item):
            goals.append(item | {"points": worth.get(goal.id, goal.points)})
        else:
            goals.append(item)
    return goals


def filled_in(rules: Rules, written: Sequence[Json], races: Sequence[Race], shown: Sequence[Json] = ()) -> list[Json]:
    """Goals are public, so only public races fill them in. Those of a frozen race stay as they are `shown`."""
    counting = [race for race in races if race.is_public and is_within_dates(rules, race)]
    by_id = {Goal.model_validate(item).id: item for item in shown}
    return _with_points(rules, written, counting, by_id) if written else _every_checkpoint(rules, counting, by_id)


def more_are_coming(rules: Rules, written: Sequence[Json], races: Sequence[Race], now: int) -> bool:
    """Whether every checkpoint is to be a goal, and a race is still hidden or has none yet."""
    counting = [] if written else [race for race in races if is_within_dates(rules, race)]
    return any(
        not race.is_public or (now < race.open_to and not any(each.is_regular for each in race.checkpoints))
        for race in counting
    )


def unmatched(rules: Rules, races: Sequence[Race]) -> list[Goal]:
    """The goals that nobody can reach, because none of the races has such a checkpoint."""
    known = {name for race in races for name in race.goal_ids}
    listed = rules.configuration.goals.items if rules.collects and rules.sources else ()
    return [goal for goal in listed if goal.id not in known]


def has_no_goal(rules: Rules, race: Race) -> bool:
    """Of a race whose course has been entered."""
    return rules.collects and bool(race.checkpoints) and race.goal_ids.isdisjoint(rules.points)
