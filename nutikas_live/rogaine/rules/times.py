"""Which start and finish stand, and what becomes of the others.

The one that an organiser set or counted stands. Otherwise it is the earliest start, and the earliest finish after it.
Where every member must visit, it is the first member's start and the last member's finish.
"""

from collections.abc import Collection, Iterable, Sequence

from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.model.decisions import SetTime
from nutikas_live.rogaine.model.visits import Fact, MemberKey, Reason
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS
from nutikas_live.rogaine.rules.members import Members
from nutikas_live.rogaine.rules.verdicts import Earned, Verdict, held, rejected

# A time this long before the opening is taken to be left over from another event.
LEFT_OVER_SECONDS = 3600
_START, _FINISH = Kind.START, Kind.FINISH


def is_left_over(dt: int, contest: Contest) -> bool:
    return dt < contest.open_from - LEFT_OVER_SECONDS


def _set_time(decided: Sequence[SetTime], kind: int, facts: Iterable[Fact]) -> tuple[SetTime | None, int | None]:
    """The last decision, and its time. One that counted a fact goes with that fact."""
    for each in reversed(decided):
        if each.kind == kind:
            dt = each.dt if each.fact_id is None else next((f.dt for f in facts if f.id == each.fact_id), None)
            if dt is not None:
                return each, dt
    return None, None


def _earliest(facts: Iterable[Fact]) -> Fact | None:
    """Of two at one time, the one that is shown already."""
    return min(facts, key=lambda each: (each.dt, not each.is_marking, each.id), default=None)


class Times:
    """`starts` and `finishes` are those with no obstacle. `members` are given where every member must visit."""

    def __init__(
        self, starts: list[Fact], finishes: list[Fact], decided: Sequence[SetTime], contest: Contest, members: Members
    ) -> None:
        self._contest, self._members, self._starts, self._finishes = contest, members, starts, finishes
        self.set_start, self.start = _set_time(decided, _START, starts)
        self.set_finish, self.finish = _set_time(decided, _FINISH, finishes)
        self._first_start = None
        if not self.set_start:
            possible = [each for each in starts if self.finish is None or self._start_of(each) <= self.finish]
            self._first_start = _earliest([each for each in possible if not is_left_over(each.dt, contest)] or possible)
            self.start = self._start_of(self._first_start) if self._first_start else None
        self._after_start = finishes and [each for each in finishes if not self._is_early(each)]
        scanned = self._finish_of((each.member, each.dt) for each in self._after_start) if finishes else None
        if self.set_finish and self.set_finish.at_latest and scanned is not None and scanned <= (self.finish or 0):
            self.set_finish = None
        if not self.set_finish:
            self.finish = scanned
        elif self.start is not None and (self.finish or 0) < self.start:
            self.finish = None

    def _start_of(self, fact: Fact) -> int:
        opening = self._contest.open_from
        return opening if opening - SAME_MOMENT_SECONDS <= fact.dt < opening else fact.dt

    def _is_early(self, finish: Fact) -> bool:
        """With `serverClock` a finish has the time of its upload, which would let in one from before the start."""
        by_server = self._contest.server_clock and finish.clock_error is not None and finish.dt == finish.received_at
        doubted = by_server and not (finish.moved or finish.is_single_scan)
        return self.start is None or (min(finish.dt, finish.claimed_dt) if doubted else finish.dt) < self.start

    def _finish_of(self, marks: Iterable[tuple[MemberKey | None, int]]) -> int | None:
        """A finish with no member is the whole team's."""
        first: dict[MemberKey | None, int] = {}
        for member, dt in marks:
            key = self._members.who(member) if self._members and member is not None else None
            first[key] = min(dt, first.get(key, dt))
        ways: list[Collection[MemberKey | None]] = [*self._members.ways, [None]]
        return min((max(first[each] for each in way) for way in ways if first.keys() >= set(way)), default=None)

    def are_crossed(self, had_start: bool, had_finish: bool) -> bool:
        """Whether the team has lost a time, or lacks one that was set, because its finish is before its start."""
        if self.start is None:
            return had_start and bool(self._starts)
        early = (each.is_marking and self._is_early(each) for each in self._finishes)
        return self.finish is None and (bool(self.set_finish) or (had_finish and any(early)))

    def proven_finish(self) -> int | None:
        """The finish there would be if no phone's word were taken for one that arrived long after its time."""

        def proven(fact: Fact) -> int:
            is_delayed = fact.clock_error is not None and fact.received_at - fact.dt > SAME_MOMENT_SECONDS
            return fact.received_at if is_delayed and not fact.moved else fact.dt

        if self.set_finish:
            return self.finish
        return self._finish_of((each.member, proven(each)) for each in self._after_start)

    def verdict(self, fact: Fact, kind: int, obstacle: Reason | None) -> Earned:
        """A phone's second start or finish is dropped if it is near the one that stands, and shown if it is not."""
        is_start = kind == Kind.START
        time, is_set = (self.start, self.set_start) if is_start else (self.finish, self.set_finish)
        second = Reason.ALREADY_STARTED if is_start else Reason.AFTER_FINISH
        claimed = fact.claimed_dt if self._contest.server_clock else fact.dt
        is_near = time is not None and min(abs(fact.dt - time), abs(claimed - time)) <= SAME_MOMENT_SECONDS
        # If nothing but an organiser's word has finished the team, this may be the true finish.
        is_echo = is_near and (is_start or not is_set or any(each.is_marking for each in self._finishes))
        if obstacle:
            return rejected(second) if is_echo and not fact.is_marking else held(obstacle)
        if fact.clock_error is not None and not fact.counted:
            if not is_start and self._is_early(fact):
                return held(Reason.NOT_STARTED if self.start is None else Reason.FINISH_BEFORE_START)
            is_used = not is_set and (self._is_used_start(fact) if is_start else self._is_used_finish(fact))
            if not is_used and not (fact.is_marking and (is_near or is_set)):
                return rejected(second) if is_echo else held(Reason.AFTER_FINISH if time is None else second)
        if time == (self._start_of(fact) if is_start and not is_set else fact.dt):
            return Earned(Verdict.STANDS)
        return Earned(Verdict.MEMBERS_TIME if self._members and fact.member is not None else Verdict.OTHER_TIME)

    def _is_used_start(self, fact: Fact) -> bool:
        own = (each for each in self._starts if each.member == fact.member)
        return fact is self._first_start or (bool(self._members) and fact is _earliest(own))

    def _is_used_finish(self, fact: Fact) -> bool:
        if self._members:
            return self.finish is None or fact.dt <= self.finish
        return fact is _earliest(self._after_start)
