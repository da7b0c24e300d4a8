"""The judge: one pure function from a team's visits, its rules and the organisers' decisions to its result.

It knows nothing of where visits come from, or of the order in which they arrived. docs/scoring.md says it in words.

A rule that decides whether a visit counts goes in `_judge_visits`. A rule that adds or takes points is a function that
yields `Line`s, called in `_lines`.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import NamedTuple, Protocol

from nutikas_live.rogaine.model import TIMED, Adjustment, Checkpoint, Contest, ContestClass, Kind, MemberKey
from nutikas_live.rogaine.model.class_rules import Rules
from nutikas_live.rogaine.rules import lateness
from nutikas_live.rogaine.rules.members import Gathering, Groups
from nutikas_live.rogaine.rules.sequences import Stop, match

# Clocks differ a little, so a visit may be dated this long before the start.
EARLY_SECONDS = 120
_NEVER = 2**62


class Visit(Protocol):
    """A checkpoint and a time, and the member who was there if that is known. If `counted`, any time will do."""

    checkpoint_id: str
    dt: int
    received_at: int
    counted: bool

    @property
    def member(self) -> MemberKey | None: ...


@dataclass(slots=True)
class Decisions:
    """The start and the finish that stand, whether scanned or set, and the jury's points.

    `members` are given where the class's rules ask for every member.
    """

    start: int | None
    finish: int | None
    adjustments: Sequence[Adjustment] = ()
    members: Groups = ()


class Verdict(StrEnum):
    SCORED = "scored"
    REPEAT = "repeat"
    BEFORE_START = "beforeStart"
    AFTER_FINISH = "afterFinish"
    NOT_IN_CLASS = "notInClass"
    NO_POINTS = "noPoints"
    TIMED = "timed"
    # One member's visit, where all must come: the others never did, or the team has the checkpoint from another visit.
    ALONE = "alone"
    ONE_OF_ALL = "oneOfAll"


class Earned(NamedTuple):
    """What one visit came to. `bonus` is that of the bonus period. A counted visit can be `outside` and still score."""

    verdict: Verdict
    outside: bool = False
    points: int = 0
    bonus: int = 0


_TIMED, _REPEAT = Earned(Verdict.TIMED), Earned(Verdict.REPEAT)


class Rulebook:
    """All the rules of one class: the contest's bonus period, the class's own rules, and the checkpoints by id.

    Every scan has its team's visits judged twice, so a rulebook is kept, and works out what it can only once.
    """

    def __init__(self, contest: Contest, contest_class: ContestClass, checkpoints: Mapping[str, Checkpoint]) -> None:
        self.contest = contest
        self.contest_class = contest_class
        self.checkpoints = checkpoints
        self.rules = contest_class.rules
        self.bonus_period = contest.bonus_period
        self.first_visit = cache(self._first_visit)

    def _first_visit(self, checkpoint_id: str) -> Earned:
        """What a checkpoint is worth in the class."""
        checkpoint = self.checkpoints[checkpoint_id]
        if checkpoint.kind in TIMED:
            return _TIMED
        if checkpoint.kind != Kind.REGULAR:
            return Earned(Verdict.NO_POINTS)
        if self.rules.checkpoints is not None and checkpoint.code not in self.rules.checkpoints:
            return Earned(Verdict.NOT_IN_CLASS)
        return Earned(Verdict.SCORED, points=checkpoint.score)

    def scoring_checkpoints(self) -> list[Checkpoint]:
        return [each for each in self.checkpoints.values() if self.first_visit(each.id).verdict is Verdict.SCORED]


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
    earned, counting = _judge_visits(visits, rulebook, decisions)
    lines = [Line(LineKind.ADJUSTMENT, each.points, each.reason) for each in decisions.adjustments]
    if rulebook.rules.sets or elapsed is not None:  # No other rule looks at the route before the finish.
        route = [Stop(visits[at].dt, rulebook.checkpoints[visits[at].checkpoint_id].code, at) for at in counting]
        lines[:0] = _lines(route, rulebook, elapsed)
    score = bonus = penalty = 0
    lacks_required = False
    for each in earned:
        score += each.points
        bonus += each.bonus
    for line in lines:
        bonus += max(0, line.points)
        penalty += max(0, -line.points)
        lacks_required |= line.kind is LineKind.MISSED and not line.points
    total = final_score(score + bonus - penalty, elapsed, rulebook.contest_class)
    return Result(score, bonus, penalty, total, lacks_required, earned, lines)


def final_score(points: int, elapsed: int | None, contest_class: ContestClass) -> int:
    if lateness.is_over_time(elapsed, contest_class):
        return 0
    return points if points >= 0 or contest_class.rules.negative else 0


def _judge_visits(visits: Sequence[Visit], rulebook: Rulebook, decisions: Decisions) -> tuple[list[Earned], list[int]]:
    """The earliest visit that counts earns a checkpoint's points. Also gives the places of all that count, by time.

    Where every member must come, the visit that counts is that of the last of them.
    """
    contest, first_visit, bonus_period = rulebook.contest, rulebook.first_visit, rulebook.bonus_period
    earliest = -_NEVER if decisions.start is None else decisions.start - EARLY_SECONDS
    latest = _NEVER if decisions.finish is None else decisions.finish
    earned, times = [_TIMED] * len(visits), [visit.dt for visit in visits]
    counting, visited = [], set()
    together = rulebook.rules.every_member if decisions.members else None
    gatherings: dict[str, Gathering] = defaultdict(lambda: Gathering(decisions.members, together))
    for place in sorted(range(len(visits)), key=times.__getitem__):
        visit, dt = visits[place], times[place]
        if (worth := first_visit(visit.checkpoint_id)) is _TIMED:
            continue
        outside = dt < earliest or (dt > latest and not _shows_fast_clock(visit, latest, contest))
        if outside and not visit.counted:
            earned[place] = Earned(Verdict.BEFORE_START if dt < earliest else Verdict.AFTER_FINISH, True)
            continue
        member = visit.member if together else None
        if member is not None and not gatherings[visit.checkpoint_id].completed_by(member, dt):
            earned[place] = Earned(Verdict.ALONE, outside)
            continue
        if visit.checkpoint_id in visited:
            worth = _REPEAT
        elif bonus_period and dt in bonus_period and worth.verdict is Verdict.SCORED:
            worth = Earned(worth.verdict, False, worth.points, contest.bonus_per_marking)
        earned[place] = worth._replace(outside=True) if outside else worth
        counting.append(place)
        visited.add(visit.checkpoint_id)
    for place, each in enumerate(earned if together else ()):
        if each.verdict is Verdict.ALONE and visits[place].checkpoint_id in visited:
            earned[place] = each._replace(verdict=Verdict.ONE_OF_ALL)
    return earned, counting


def _shows_fast_clock(visit: Visit, finish: int, contest: Contest) -> bool:
    """Whether the server had a visit before the finish. A finish that it timed is later than the rest of its batch."""
    return visit.received_at < finish or (bool(contest.server_clock) and visit.received_at == finish)


def _lines(route: list[Stop], rulebook: Rulebook, elapsed: int | None) -> Iterator[Line]:
    yield from _sets(route, rulebook.rules)
    if elapsed is not None:
        yield from _cleared(route, rulebook, elapsed)
        yield from _missed(route, rulebook)
        yield from _late(rulebook.contest_class, elapsed)


def _sets(route: list[Stop], rules: Rules) -> Iterator[Line]:
    for each in rules.sets:
        if not (found := match(each.codes, route, in_order=each.in_order)).missed:
            yield Line(LineKind.SET, each.points, each.name or ", ".join(each.codes), found.last)


def _cleared(route: list[Stop], rulebook: Rulebook, elapsed: int) -> Iterator[Line]:
    """A checkpoint that has been voided with 0 points need not be visited."""
    if points := lateness.clear_bonus(elapsed, rulebook.contest_class):
        wanted = {each.code for each in rulebook.scoring_checkpoints() if each.score}
        if wanted and wanted <= {stop.code for stop in route}:
            yield Line(LineKind.CLEAR_BONUS, points)


def _missed(route: list[Stop], rulebook: Rulebook) -> Iterator[Line]:
    if required := rulebook.rules.required:
        for code in match(required.codes, route, in_order=required.in_order).missed:
            yield Line(LineKind.MISSED, -required.penalty, code)


def _late(contest_class: ContestClass, elapsed: int) -> Iterator[Line]:
    if penalty := lateness.late_penalty(elapsed, contest_class):
        yield Line(LineKind.LATE, -penalty)
