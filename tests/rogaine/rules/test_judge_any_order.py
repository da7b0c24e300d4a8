"""With no server: a result follows from the facts and the decisions, and not from how they came."""

import json
import random
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import intake
from nutikas_live.rogaine.actions.remembered import Remembered, Roster
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.decisions import Adjustment, Decisions, SetBy, SetTime, TypedTotals
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Report
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.rules.rulebook import Rulebook
from tests.support.contest import COURSE, HOUR
from tests.support.strategies import class_rules

CLOSE = 4 * HOUR
CONTEST = Contest("contest", "club", "Race", 0, 0, CLOSE, bonus_start=100, bonus_end=1200, bonus_per_marking=3)
CONTEST.reveal_at = 2**40  # After it, intake asks the database which texts are public.
CHECKPOINTS = Course(Checkpoint(code, "contest", code, code, kind, score) for code, (kind, score, _) in COURSE.items())
PHONES = "Mari", "Jüri"
SEEN = Counter()

# On both sides of each limit: the opening, two minutes from a start or a finish, the bonus, the limit and the cut-off.
moments = st.sampled_from([-121, -4, 0, 30, 121, 600, 1200, 1201, HOUR, HOUR + 100, HOUR + 400, 7201, 3 * HOUR])
codes = st.sampled_from([*COURSE, "S", "F", "F", "nowhere"])


class Visit(NamedTuple):
    code: str
    report: Report

    def add(self, state):
        intake.take(state, CHECKPOINTS.by_id.get(self.code), self.report, text=self.code)

    def fact(self, state):
        return next(each for each in state.facts if each.lat == self.report.lat)

    def take_away(self, state):
        state.remove(self.fact(state))


class Word(NamedTuple):
    """That a visit counts, or is left out."""

    visit: Visit
    counts: bool

    def add(self, state):
        (state.count if self.counts else state.leave_out)(self.visit.fact(state))

    def take_away(self, state):
        state.uncount(self.visit.fact(state))


class Time(NamedTuple):
    time: SetTime

    def add(self, state):
        state.decide(self.time)

    def take_away(self, state):
        state.unset(self.time.__eq__)


class Other(NamedTuple):
    field: str
    value: object

    def add(self, state):
        state.decisions = replace(state.decisions, **{self.field: self.value})

    def take_away(self, state):
        state.decisions = replace(state.decisions, **{self.field: getattr(Decisions(), self.field)})


@st.composite
def visits(draw):
    """A batch's scan, a single scan, a card's punch or a paper record's line. Its position is its name."""
    code, dt, phone = draw(codes), draw(moments), draw(st.sampled_from(PHONES))
    received = draw(st.sampled_from([dt, dt, dt + 600, dt - 600, CLOSE - 1, CLOSE]))
    scan = Report(phone, dt, dt, received, 0, new_id())
    if code == "nowhere":
        return Visit(code, scan)
    other = scan._replace(user_team_id=None, clock_error=None)
    sources = [scan._replace(scan_id=new_id())] * 3 + [scan, other._replace(card=7), other]
    return Visit(code, draw(st.sampled_from(sources)))


times = st.builds(
    lambda *values: Time(SetTime(new_id(), "team", *values)),
    st.sampled_from([Kind.START, Kind.FINISH]),
    st.sampled_from([SetBy.TYPED, SetBy.MASS_START]),
    moments,
)
others = st.sampled_from(
    [
        Other("adjustments", (Adjustment("", "team", -7, "Jury", 0),)),
        Other("typed", TypedTotals("team", score=25, final_score=1)),
        Other("status", "retired"),
    ]
)


def new_race(rules):
    contest_class = ContestClass("class", "contest", "Open", 1, HOUR, 2 * HOUR, 60, 1, json.dumps(rules))
    remembered = Remembered(Rulebook(CONTEST, contest_class, CHECKPOINTS.by_id), Decisions())
    team = Team("team", "contest", "class", 1, "Foxes", "; ".join(PHONES), "", 0)
    state = TeamState(None, CONTEST, CHECKPOINTS, team, remembered, Decisions())
    remembered.roster = Roster([], [UserTeam(each, "team", each) for each in PHONES])
    return state


def stored(state):
    """What readers get: the team's row, its status, and the points of its markings."""
    result = state.judge()
    earned = {(each.checkpoint_id, each.dt, each.score) for each in state.markings if each.score}
    return replace(state.team), result.status, earned


def in_another_order(steps, chance):
    """A word comes after its visit, and a later decision on a time after an earlier one. Some visits come twice."""
    ordered = [each for each in steps if isinstance(each, Word | Time)]
    free = [each for each in steps if not isinstance(each, Word | Time)]
    spoken_of = [each.visit for each in ordered if isinstance(each, Word)]
    free += [
        Visit(each.code, each.report._replace(lat=new_id()))
        for each in free
        if isinstance(each, Visit) and each not in spoken_of and chance.random() < 0.3
    ]
    chance.shuffle(free)
    place = 0
    for each in ordered:
        place = chance.randint(max(place, free.index(each.visit) + 1 if isinstance(each, Word) else 0), len(free))
        free.insert(place, each)
        place += 1
    return free


class Racing(RuleBasedStateMachine):
    @initialize(rules=class_rules, together=st.booleans(), seed=st.integers(), first=st.lists(visits(), max_size=6))
    def begin(self, rules, together, seed, first):
        self.rules = rules | ({"everyMember": {"within": 60}} if together else {})
        self.race, self.steps, self.chance = new_race(self.rules), [], random.Random(seed)
        for each in first:
            self.add(each)

    def is_new(self, step):
        """A decision that replaces another is an edit of that one."""
        if isinstance(step, Time):
            earlier = ((each.time.kind, each.time.set_by) for each in self.steps if isinstance(each, Time))
            return (step.time.kind, step.time.set_by) not in earlier
        return step not in self.steps

    @rule(step=visits() | visits() | times | others)
    def add(self, step):
        if step not in self.steps:
            step.add(self.race)
            self.steps.append(step)

    @rule(step=visits() | visits() | times | others)
    def add_and_take_away(self, step):
        if self.is_new(step):
            before = stored(self.race)
            step.add(self.race)
            SEEN["changed for a while"] += stored(self.race) != before
            step.take_away(self.race)
            assert stored(self.race) == before

    @rule(place=st.integers(0, 99), counts=st.booleans(), for_a_while=st.booleans())
    def say_of_a_visit(self, place, counts, for_a_while):
        if real := [each for each in self.steps if isinstance(each, Visit) and each.code != "nowhere"]:
            word = Word(real[place % len(real)], counts)
            fact = word.visit.fact(self.race)
            if for_a_while and counts and not fact.counted:
                self.add_and_take_away(word)
            else:
                word.add(self.race)
                self.steps.append(word)

    @invariant()
    def any_order_split_and_repetition_gives_this_result(self):
        expected, other = stored(self.race), new_race(self.rules)
        for step in in_another_order(self.steps, self.chance):
            step.add(other)
            if self.chance.random() < 0.6:
                other.judge()
        assert stored(other) == expected
        team, status, _ = expected
        SEEN.update([status, *(name for name in ("score", "bonus", "penalty") if getattr(team, name))])
        SEEN.update(each.reason for each in self.race.facts)


def test_any_order_gives_one_result_and_what_is_taken_away_leaves_no_trace():
    run_state_machine_as_test(Racing, settings=settings(max_examples=300, stateful_step_count=15))
    statuses = {"notStarted", "running", "finished", "overTime", "missingCheckpoint", "retired"}
    reasons = {"beforeOpening", "afterClose", "notStarted", "alreadyStarted", "afterFinish", "finishBeforeStart"}
    assert set(+SEEN) >= {*statuses, *reasons, "score", "bonus", "penalty", "changed for a while"}
