"""Points, bonuses and penalties. docs/scoring.md says the same in words."""

from collections.abc import Container, Iterable, Mapping, Sequence

from nutikas_live.rogaine.model import Checkpoint, Contest, ContestClass, Kind, Marking, Team

# A finish dated centuries late must still fit in a database column.
MAX_PENALTY = 2**31 - 1


def late_penalty(elapsed: int | None, rules: ContestClass) -> int:
    """Every started unit of overtime costs the full rate."""
    if elapsed is None or elapsed <= rules.duration or not rules.over_duration_unit:
        return 0
    units = -(-(elapsed - rules.duration) // rules.over_duration_unit)
    return min(units * rules.over_duration_penalty, MAX_PENALTY)


def is_over_time(elapsed: int | None, rules: ContestClass) -> bool:
    return elapsed is not None and rules.max_duration is not None and elapsed > rules.max_duration


def final_score(team: Team, rules: ContestClass) -> int:
    return 0 if is_over_time(team.elapsed, rules) else max(0, team.score + team.bonus - team.penalty)


def earnings(contest: Contest, checkpoint: Checkpoint, dt: int, visited: Container[str]) -> tuple[int, int]:
    """The points and the bonus of one marking. Only a first visit to a regular checkpoint earns either."""
    if checkpoint.kind != Kind.REGULAR or checkpoint.id in visited:
        return 0, 0
    start, end = contest.bonus_start, contest.bonus_end
    in_window = start is not None and end is not None and start <= dt <= end
    return checkpoint.score, contest.bonus_per_marking if in_window else 0


def deductions(adjustments: Iterable[int]) -> int:
    return -sum(points for points in adjustments if points < 0)


def adjust(team: Team, rules: ContestClass, points: int, *, undo: bool = False) -> None:
    """A jury's points go to the bonus if positive, and to the penalty if negative."""
    sign = -1 if undo else 1
    team.bonus = max(0, team.bonus + sign * max(points, 0))
    team.penalty = max(0, team.penalty + sign * deductions([points]))
    team.final_score = final_score(team, rules)


def rescore(
    contest: Contest,
    rules: ContestClass,
    team: Team,
    markings: Sequence[Marking],
    checkpoints: Mapping[str, Checkpoint],
    adjustments: Sequence[int],
) -> None:
    """Sets each marking's score and the team's totals afresh. `markings` are in their order of acceptance."""
    team.score = team.bonus = 0
    visited: set[str] = set()
    for marking in markings:
        marking.score, bonus = earnings(contest, checkpoints[marking.checkpoint_id], marking.dt, visited)
        visited.add(marking.checkpoint_id)
        team.score += marking.score
        team.bonus += bonus
    team.penalty = late_penalty(team.elapsed, rules)
    team.final_score = final_score(team, rules)
    for points in adjustments:
        adjust(team, rules, points)
