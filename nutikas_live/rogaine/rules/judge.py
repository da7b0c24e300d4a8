"""The judge: one pure function from a team's facts, the organisers' decisions and the rules to its whole result.

It knows nothing of the order in which facts arrived. docs/scoring.md says it in words.

A rule that decides whether a visit counts goes in `_judge_visits`. A rule that adds or takes points is a function that
yields `Line`s, called in `_lines`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from nutikas_live.rogaine.model.class_rules import Rules
from nutikas_live.rogaine.model.contests import Contest, ContestClass, Kind
from nutikas_live.rogaine.model.decisions import Decisions
from nutikas_live.rogaine.model.teams import Status
from nutikas_live.rogaine.model.visits import Fact, Outcome, Reason
from nutikas_live.rogaine.rules import admission, lateness
from nutikas_live.rogaine.rules.members import ANY_MEMBER, Gathering, Members
from nutikas_live.rogaine.rules.ranking import status_of
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.rules.sequences import Stop, match
from nutikas_live.rogaine.rules.times import Times
from nutikas_live.rogaine.rules.typed_totals import Totals, final_score, with_typed
from nutikas_live.rogaine.rules.verdicts import Earned, Verdict, held, rejected

_NEVER = 2**62
_REPEAT, _WAITS_FOR_START = Earned(Verdict.REPEAT), held(Reason.NOT_STARTED)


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
    """`name` is a set's name, a missed checkpoint's code or an adjustment's reason. `visit` earned it."""

    kind: LineKind
    points: int
    name: str = ""
    visit: int | None = None


@dataclass(slots=True)
class Result:
    """`earned` has an entry for each fact, in the order given. With `lines`, their points add up to the final score.

    `untyped` are the totals without what an organiser typed. `status` is as it stands until the contest closes.
    A finish is in doubt if it arrived late, would have cost points at that time, and no organiser has counted it.
    """

    times: Times
    start_dt: int | None
    finish_dt: int | None
    elapsed: int | None
    earned: list[Earned]
    lines: list[Line]
    untyped: Totals
    totals: Totals
    lacks_required: bool
    set_status: str | None
    status: Status = Status.NOT_STARTED
    finish_in_doubt: bool = False

    def time_of(self, kind: int) -> int | None:
        return self.start_dt if kind == Kind.START else self.finish_dt


def judge(facts: Sequence[Fact], decisions: Decisions, rulebook: Rulebook, members: Members = ANY_MEMBER) -> Result:
    """`members` are given where the class's rules ask for every member."""
    earned, contest_class = [_WAITS_FOR_START] * len(facts), rulebook.contest_class
    times, visits = _judge_times(facts, decisions, rulebook, members, earned)
    counting = _judge_visits(facts, visits, times, rulebook, members, earned)
    start, finish = times.start, times.finish
    elapsed = None if start is None or finish is None else finish - start
    route = []
    if rulebook.rules.sets or elapsed is not None:  # No other rule looks at the route before the finish.
        stops = ((facts[at], at) for at in counting)
        route = [Stop(f.dt, rulebook.checkpoints[f.checkpoint_id].code, at, f.is_untimed) for f, at in stops]
    lines = list(_lines(route, rulebook, decisions, elapsed))
    totals = untyped = _totals(earned, lines, elapsed, contest_class)
    lacks_required = bool(lines) and any(line.kind is LineKind.MISSED and not line.points for line in lines)
    rest = untyped.final_score - untyped.sum
    if lateness.is_over_time(elapsed, contest_class):
        lines.append(Line(LineKind.OVER_TIME, rest))
    elif rest:
        lines.append(Line(LineKind.FLOOR, rest))
    if (typed := decisions.typed) and (start is None or not typed.until_start):
        totals = with_typed(untyped, typed, elapsed, contest_class)
        if totals != untyped or (typed.lacks_required is not None and typed.lacks_required != lacks_required):
            lines.append(Line(LineKind.TYPED, totals.final_score - untyped.final_score))
        lacks_required = lacks_required if typed.lacks_required is None else typed.lacks_required
    result = Result(times, start, finish, elapsed, earned, lines, untyped, totals, lacks_required, decisions.status)
    result.status = status_of(result, contest_class, closed=False)
    if elapsed is not None and result.status is Status.FINISHED and (proven := times.proven_finish()) != finish:
        at_worst = (proven or 0) - (start or 0)
        worst = _totals(earned, list(_lines(route, rulebook, decisions, at_worst)), at_worst, contest_class)
        result.finish_in_doubt = worst.final_score < untyped.final_score
    return result


def _barred(fact: Fact, kind: int, contest: Contest, finish: int | None) -> Earned | None:
    """The verdict of a fact that takes no part in the race."""
    if fact.pinned:
        return (held if fact.outcome == Outcome.HELD else rejected)(Reason(fact.reason or Reason.ORGANISER))
    reason = admission.obstacle(fact, kind, contest, finish) if fact.is_stopped else None
    if reason and reason in admission.FINAL:
        return rejected(reason)
    if not fact.checkpoint_id:
        return rejected(Reason.UNKNOWN_TEXT)
    return held(reason) if reason else None


def _judge_times(
    facts: Sequence[Fact], decisions: Decisions, rulebook: Rulebook, members: Members, earned: list[Earned]
) -> tuple[Times, list[int]]:
    """Gives starts and finishes their verdicts. Also returns the places of the other facts."""
    contest, kinds, visits = rulebook.contest, rulebook.timed, []
    timed: list[tuple[int, int, Reason | None]] = []
    starts: list[Fact] = []
    finishes: list[Fact] = []
    for place, fact in enumerate(facts):
        if fact.checkpoint_id not in kinds:
            visits.append(place)
        elif not (barred := _barred(fact, kind := kinds[fact.checkpoint_id], contest, None)):
            (starts if kind == Kind.START else finishes).append(fact)
            timed.append((place, kind, None))
        elif barred.verdict is Verdict.HELD and not (fact.pinned or fact.is_masked):
            timed.append((place, kind, barred.reason))
        else:
            earned[place] = barred
    times = Times(starts, finishes, decisions.times, contest, members)
    for place, kind, obstacle in timed:
        earned[place] = times.verdict(facts[place], kind, obstacle)
    return times, visits


def _judge_visits(
    facts: Sequence[Fact], visits: list[int], times: Times, rulebook: Rulebook, members: Members, earned: list[Earned]
) -> list[int]:
    """The earliest visit that counts earns a checkpoint's points. Returns the places of all that count, by time.

    Pin punches come last, as any other visit says more of the time.
    Where every member must come, the visit that counts is that of the last of them.
    """
    contest, first_visit, bonus_period = rulebook.contest, rulebook.first_visit, rulebook.bonus_period
    earliest = -_NEVER if times.start is None else times.start - admission.SAME_MOMENT_SECONDS
    latest = _NEVER if times.finish is None else times.finish
    counting, visited = [], set()
    gatherings: dict[str, Gathering] = defaultdict(lambda: Gathering(members, rulebook.rules.every_member))
    has_started = times.start is not None
    order = [fact.dt + _NEVER if fact.flags and fact.is_untimed else fact.dt for fact in facts]
    for place in sorted(visits, key=order.__getitem__):
        visit = facts[place]
        at = visit.checkpoint_id
        if (visit.obstacle or visit.pinned or not at) and (
            barred := _barred(visit, Kind.REGULAR, contest, times.finish)
        ):
            earned[place] = barred
            continue
        if not has_started and visit.clock_error is not None and not visit.counted:
            continue  # A phone's scan waits for the start.
        dt = visit.dt
        outside = dt < earliest or (dt > latest and not _shows_fast_clock(visit, latest, contest))
        if outside and not (visit.counted or _was_sent_in_the_race(visit, earliest, latest, contest)):
            earned[place] = Earned(Verdict.BEFORE_START if dt < earliest else Verdict.AFTER_FINISH, True)
            continue
        if members.ways and (member := visit.member) is not None and not gatherings[at].completed_by(member, dt):
            earned[place] = Earned(Verdict.ALONE, outside)
            continue
        worth = _REPEAT if at in visited else first_visit(at)
        if bonus_period and dt in bonus_period and worth.points and not visit.is_untimed:
            worth = worth._replace(bonus=contest.bonus_per_marking)
        earned[place] = worth._replace(outside=True) if outside else worth
        counting.append(place)
        visited.add(at)
    for place in visits if members.ways else ():
        if earned[place].verdict is Verdict.ALONE and facts[place].checkpoint_id in visited:
            earned[place] = earned[place]._replace(verdict=Verdict.ONE_OF_ALL)
    return counting


def _shows_fast_clock(visit: Fact, finish: int, contest: Contest) -> bool:
    """Whether the server had a visit before the finish. A finish that it timed is later than the rest of its batch."""
    return visit.received_at < finish or (bool(contest.server_clock) and visit.received_at == finish)


def _was_sent_in_the_race(visit: Fact, earliest: int, latest: int, contest: Contest) -> bool:
    return visit.is_single_scan and not contest.server_clock and earliest <= visit.received_at <= latest


def _totals(earned: list[Earned], lines: list[Line], elapsed: int | None, contest_class: ContestClass) -> Totals:
    score = bonus = penalty = 0
    for each in earned:
        score += each.points
        bonus += each.bonus
    for line in lines:
        bonus += max(0, line.points)
        penalty += max(0, -line.points)
    return Totals(score, bonus, penalty, final_score(score + bonus - penalty, elapsed, contest_class))


def _lines(route: list[Stop], rulebook: Rulebook, decisions: Decisions, elapsed: int | None) -> Iterator[Line]:
    """A bonus if its points are positive, and a penalty if they are negative."""
    if rulebook.rules.sets:
        yield from _sets(route, rulebook.rules)
    if elapsed is not None:
        yield from _cleared(route, rulebook, elapsed)
        yield from _missed(route, rulebook)
        yield from _late(rulebook.contest_class, elapsed)
    for each in decisions.adjustments:
        yield Line(LineKind.ADJUSTMENT, each.points, each.reason)


def _sets(route: list[Stop], rules: Rules) -> Iterator[Line]:
    for each in rules.sets:
        if not (found := match(each.codes, route, in_order=each.in_order)).missed:
            yield Line(LineKind.SET, each.points, each.name or ", ".join(each.codes), found.last)


def _cleared(route: list[Stop], rulebook: Rulebook, elapsed: int) -> Iterator[Line]:
    if points := lateness.clear_bonus(elapsed, rulebook.contest_class):
        wanted = {each.code for each in rulebook.scoring_checkpoints()}
        if wanted and wanted <= {stop.code for stop in route}:
            yield Line(LineKind.CLEAR_BONUS, points)


def _missed(route: list[Stop], rulebook: Rulebook) -> Iterator[Line]:
    if required := rulebook.rules.required:
        for code in match(required.codes, route, in_order=required.in_order).missed:
            yield Line(LineKind.MISSED, -required.penalty, code)


def _late(contest_class: ContestClass, elapsed: int) -> Iterator[Line]:
    if penalty := lateness.late_penalty(elapsed, contest_class):
        yield Line(LineKind.LATE, -penalty)
