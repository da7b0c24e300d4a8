"""What a team's time costs or gains. static/js/ranking.js has the penalty too, and one test holds the two together."""

from itertools import zip_longest

from nutikas_live.rogaine.model.class_rules import LateStep
from nutikas_live.rogaine.model.contests import ContestClass

# A finish dated centuries late must still fit in a database column.
MAX_POINTS = 2**31 - 1


def late_steps(contest_class: ContestClass) -> tuple[LateStep, ...]:
    """A class with no steps of its own has its single rate as the only one."""
    unit, points = contest_class.over_duration_unit, contest_class.over_duration_penalty
    return contest_class.rules.late_steps or ((LateStep(0, unit, points),) if unit and points else ())


def late_penalty(elapsed: int | None, contest_class: ContestClass) -> int:
    """Each step charges for the part of the lateness that lies between its beginning and the next step's."""
    if elapsed is None or elapsed <= contest_class.duration:
        return 0
    late, steps, units = elapsed - contest_class.duration, late_steps(contest_class), contest_class.rules.late_units
    if not steps or late <= steps[0].after:
        return 0
    if units == "reached":  # A unit is reached one second before it counts as started.
        late += 1
    penalty = 0
    for step, following in zip_longest(steps, steps[1:]):
        seconds = max(0, min(late, following.after if following else late) - step.after)
        penalty += step.points * (seconds // step.unit if units == "completed" else -(-seconds // step.unit))
    return min(penalty, MAX_POINTS)


def is_over_time(elapsed: int | None, contest_class: ContestClass) -> bool:
    return elapsed is not None and contest_class.max_duration is not None and elapsed > contest_class.max_duration


def clear_bonus(elapsed: int, contest_class: ContestClass) -> int:
    """What a team that has every scoring checkpoint gains by finishing early."""
    bonus = contest_class.rules.clear_bonus
    return min(max(0, contest_class.duration - elapsed) // bonus.unit * bonus.points, MAX_POINTS) if bonus else 0
