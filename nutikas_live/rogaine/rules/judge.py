"""The judge: one pure function from a team's visits, its rules and the organisers' decisions to its result.

It knows nothing of where visits come from, or of the order in which they arrived. docs/scoring.md says it in words.

A rule that decides whether a visit counts goes in `_judge_visits`; a rule on who of the team made it would too, since
a visit names its member. A rule that adds or takes points is a function that yields `Line`s, called in `_lines`.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Protocol

from nutikas_live.rogaine.class_rules import Rules
from nutikas_live.rogaine.model import TIMED, Adjustment, Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.rules import lateness
from nutikas_live.rogaine.rules.sequences import Stop, match

# Clocks differ a little, so a visit may be dated this long before the start.
EARLY_SECONDS = 120


class Visit(Protocol):
    """A checkpoint and a time, and the member who was there if that is known. If `counted`, any time will do."""

    checkpoint_id: str
    dt: int
    received_at: int
    user_team_id: str | None
    counted: bool


@dataclass(slots=True)
class Rulebook:
    """All the rules of one class: the contest's bonus period, the class's own rules, and the checkpoints by id."""

    contest: Contest
    contest_class: ContestClass
    checkpoints: Mapping[str, Checkpoint]


@dataclass(slots=True)
class Decisions:
    """The start and the finish that stand, whether scanned or set, and the jury's points."""

    start: int | None
    finish: int | None
    adjustments: Sequence[Adjustment] = ()


class Verdict(StrEnum):
    SCORED = "scored"
    REPEAT = "repeat"
    BEFORE_START = "beforeStart"
    AFTER_FINISH = "afterFinish"
    NOT_IN_CLASS = "notInClass"
    NO_POINTS = "noPoints"
    TIMED = "timed"


class Earned(NamedTuple):
    """What one visit came to. `bonus` is that of the bonus period. A counted visit can be `outside` and still score."""

    verdict: Verdict
    outside: bool = False
    points: int = 0
    bonus: int = 0


class LineKind(StrEnum):
    VISIT = "visit"
    BONUS = "bonus"
    SET = "set"
    CLEAR_BONUS = "clearBonus"
    LATE = "late"
    MISSED = "missed"
    ADJUSTMENT = "adjustment"
    OVER_TIME = "overTime"
    FLOOR = "floor"
    TYPED = "typed"


@dataclass(frozen=True, slots=True)
class Line:
    """A bonus if `points` is positive, and a penalty if negative.

    `name` is a set's name, a missed checkpoint's code or an adjustment's reason. `visit` is the one that earned it.
    """

    kind: LineKind
    points: int
    name: str = ""
    visit: int | None = None


@dataclass(slots=True)
class Result:
    """`earned` has an entry for each visit, in the order given. `lines` are all else that adds or takes points."""

    score: int
    bonus: int
    penalty: int
    final_score: int
    lacks_required: bool
    earned: list[Earned]
    lines: list[Line]


def judge(visits: Sequence[Visit], rulebook: Rulebook, decisions: Decisions) -> Result:
    start, finish = decisions.start, decisions.finish
    elapsed = None if start is None or finish is None else finish - start
    earned, route = _judge_visits(visits, rulebook, decisions)
    lines = _lines(route, rulebook, decisions, elapsed)
    score = bonus = penalty = 0
    for each in earned:
        score += each.points
        bonus += each.bonus
    for line in lines:
        bonus += max(0, line.points)
        penalty += max(0, -line.points)
    total = final_score(score + bonus - penalty, elapsed, rulebook.contest_class)
    lacks_required = any(line.kind is LineKind.MISSED and not line.points for line in lines)
    return Result(score, bonus, penalty, total, lacks_required, earned, lines)


def final_score(points: int, elapsed: int | None, contest_class: ContestClass) -> int:
    if lateness.is_over_time(elapsed, contest_class):
        return 0
    return points if points >= 0 or contest_class.rules.negative else 0


def gives_points(checkpoint: Checkpoint, rules: Rules) -> bool:
    return checkpoint.kind == Kind.REGULAR and (rules.checkpoints is None or checkpoint.code in rules.checkpoints)


def _judge_visits(visits: Sequence[Visit], rulebook: Rulebook, decisions: Decisions) -> tuple[list[Earned], list[Stop]]:
    """The earliest visit that counts earns a checkpoint's points. Also returns the visits that count, by time."""
    contest, rules = rulebook.contest, rulebook.contest_class.rules
    earned = [Earned(Verdict.TIMED)] * len(visits)
    route: list[Stop] = []
    visited = set()
    for place in sorted(range(len(visits)), key=lambda place: visits[place].dt):
        visit = visits[place]
        checkpoint = rulebook.checkpoints[visit.checkpoint_id]
        if checkpoint.kind in TIMED:
            continue
        outside = _outside_race(visit, contest, decisions)
        if outside and not visit.counted:
            earned[place] = Earned(outside, True)
            continue
        route.append(Stop(visit.dt, checkpoint.code, place))
        if checkpoint.id in visited:
            earned[place] = Earned(Verdict.REPEAT, bool(outside))
        elif gives_points(checkpoint, rules):
            earned[place] = Earned(Verdict.SCORED, bool(outside), checkpoint.score, _period_bonus(visit.dt, contest))
        else:
            verdict = Verdict.NOT_IN_CLASS if checkpoint.kind == Kind.REGULAR else Verdict.NO_POINTS
            earned[place] = Earned(verdict, bool(outside))
        visited.add(checkpoint.id)
    return earned, route


def _outside_race(visit: Visit, contest: Contest, decisions: Decisions) -> Verdict | None:
    start, finish = decisions.start, decisions.finish
    if start is not None and visit.dt < start - EARLY_SECONDS:
        return Verdict.BEFORE_START
    if finish is None or visit.dt <= finish:
        return None
    # If the server had it before the finish, the phone's clock was fast. A finish that the server timed
    # is also later than the visits that came with it in one batch.
    in_time = visit.received_at < finish or (contest.server_clock and visit.received_at == finish)
    return None if in_time else Verdict.AFTER_FINISH


def _period_bonus(dt: int, contest: Contest) -> int:
    start, end = contest.bonus_start, contest.bonus_end
    return contest.bonus_per_marking if start is not None and end is not None and start <= dt <= end else 0


def _lines(route: list[Stop], rulebook: Rulebook, decisions: Decisions, elapsed: int | None) -> list[Line]:
    lines = list(_sets(route, rulebook.contest_class.rules))
    if elapsed is not None:
        lines += _cleared(route, rulebook, elapsed)
        lines += _missed(route, rulebook)
        lines += _late(rulebook.contest_class, elapsed)
    return lines + [Line(LineKind.ADJUSTMENT, each.points, each.reason) for each in decisions.adjustments]


def _sets(route: list[Stop], rules: Rules) -> Iterator[Line]:
    for each in rules.sets:
        if not (found := match(each.codes, route, in_order=each.in_order)).missed:
            yield Line(LineKind.SET, each.points, each.name or ", ".join(each.codes), found.last)


def _cleared(route: list[Stop], rulebook: Rulebook, elapsed: int) -> Iterator[Line]:
    """A checkpoint that has been voided with 0 points need not be visited."""
    if points := lateness.clear_bonus(elapsed, rulebook.contest_class):
        rules = rulebook.contest_class.rules
        wanted = {each.code for each in rulebook.checkpoints.values() if each.score and gives_points(each, rules)}
        if wanted and wanted <= {stop.code for stop in route}:
            yield Line(LineKind.CLEAR_BONUS, points)


def _missed(route: list[Stop], rulebook: Rulebook) -> Iterator[Line]:
    if required := rulebook.contest_class.rules.required:
        for code in match(required.codes, route, in_order=required.in_order).missed:
            yield Line(LineKind.MISSED, -required.penalty, code)


def _late(contest_class: ContestClass, elapsed: int) -> Iterator[Line]:
    if penalty := lateness.late_penalty(elapsed, contest_class):
        yield Line(LineKind.LATE, -penalty)
