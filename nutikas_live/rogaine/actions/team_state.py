"""One team in memory: its facts and decisions, and the judge's word on them. A `Ledger` saves what changed."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from gettext import NullTranslations

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions.remembered import Remembered, Roster
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.decisions import Decisions, SetBy, SetTime, TypedTotals
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact, Flag, Outcome, Reason
from nutikas_live.rogaine.rules import admission, plausibility
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.rules.judge import Result, judge
from nutikas_live.rogaine.rules.members import ANY_MEMBER, Members, members_of
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.rules.typed_totals import Totals, retyped
from nutikas_live.rogaine.rules.verdicts import NOT_COUNTING, ONE_MEMBERS, Earned, Verdict
from nutikas_live.rogaine.shapes.explanation import Explanation, explanation
from nutikas_live.rogaine.shapes.participant import UserTeamActivation, activation
from nutikas_live.rogaine.store import people
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx

# The revision of a marking until it is saved.
UNSAVED = -1


@dataclass(slots=True)
class Changes:
    """What there is to save. `new` and `edited` are facts by id.

    `team` is set by any change to the team, `times` by one to its start or finish, and `profile` by one that
    spectators need its whole row for. `shown` are the stored markings whose points or flags have changed. `held` is
    set if the list of held scans has changed.
    """

    team: bool = False
    times: bool = False
    profile: bool = False
    corrected: bool = False
    held: bool = False
    new: dict[str, Fact] = field(default_factory=dict)
    edited: dict[str, Fact] = field(default_factory=dict)
    removed: list[Fact] = field(default_factory=list)
    shown: list[Fact] = field(default_factory=list)


@dataclass
class TeamState:
    """Change its facts or its decisions, and then call `judge`. Nothing else writes a time, a verdict or a total."""

    tx: Tx
    contest: Contest
    course: Course
    team: Team
    remembered: Remembered
    decisions: Decisions
    changes: Changes = field(default_factory=Changes)

    @property
    def rulebook(self) -> Rulebook:
        return self.remembered.rulebook

    @property
    def contest_class(self) -> ContestClass:
        return self.rulebook.contest_class

    @property
    def facts(self) -> list[Fact]:
        """In their order of arrival."""
        return self.remembered.facts

    @property
    def markings(self) -> list[Fact]:
        return [each for each in self.facts if each.revision]

    @property
    def held(self) -> list[Fact]:
        return sorted((each for each in self.facts if each.outcome == Outcome.HELD), key=lambda each: each.dt)

    @property
    def totals(self) -> Totals:
        """As they are stored."""
        return Totals(self.team.score, self.team.bonus, self.team.penalty, self.team.final_score)

    @property
    def roster(self) -> Roster:
        if self.remembered.roster is None:
            phones = USER_TEAMS.where(self.tx, "team_id = ? AND revoked_at IS NULL", self.team.id)
            self.remembered.roster = Roster(people.of_team(self.tx, self.team.id), phones)
        return self.remembered.roster

    def members(self) -> Members:
        """Those whom the class's rules ask for: none, unless they ask for every member."""
        return members_of(self.team, *self.roster, self.facts) if self.rulebook.rules.every_member else ANY_MEMBER

    def fact(self, fact_id: str) -> Fact:
        return next(each for each in self.facts if each.id == fact_id)

    def kind_of(self, fact: Fact) -> int:
        return self.course.by_id[fact.checkpoint_id].kind if fact.checkpoint_id else Kind.REGULAR

    def is_set(self, kind: int) -> bool:
        """Whether an organiser has decided the start or the finish."""
        return any(each.kind == kind for each in self.decisions.times)

    def refusal(self, checkpoint: Checkpoint | None, dt: int, phone_id: str | None = None) -> Reason | None:
        """The single call's. Where every member must visit, each may scan a start of their own."""
        reason = admission.refusal(self.team, checkpoint, dt)
        if reason is Reason.ALREADY_STARTED and phone_id and self.members() and not self.is_set(Kind.START):
            started = (each.member for each in self.markings if self.kind_of(each) == Kind.START)
            return reason if phone_id in started else None
        return reason

    def activation(self, user_team_id: str) -> UserTeamActivation:
        known = self.remembered
        return activation(user_team_id, self.team, known.rulebook, known.markings_json.of(known.facts, known.rulebook))

    def explained(self, words: NullTranslations, *, with_reasons: bool = True) -> Explanation:
        """The public gets neither an organiser's reasons nor the name of anyone who was missing."""
        awaited = self._awaited() if with_reasons else {}
        return explanation(self.facts, self.rulebook, self.judged(), words, with_reasons, awaited)

    def _awaited(self) -> dict[str, list[str]]:
        """Where every member must visit: the names of those who have not been to a checkpoint that others have."""
        if not (members := self.members()):
            return {}
        come = defaultdict(list)
        for marking in self.markings:
            if marking.member is not None:
                come[marking.checkpoint_id].append(marking.member)
        missing = {at: members.missing(there) for at, there in come.items()}
        return {at: [each.name for each in self.roster.people if each.id in ids] for at, ids in missing.items()}

    # Judging

    def judged(self) -> Result:
        """It changes nothing."""
        return judge(self.facts, self.decisions, self.rulebook, self.members())

    def judge(self, *, corrected: bool = False) -> Result:
        """Brings the stored results up to date. After a correction the flags are worked out again too."""
        before, result = self.remembered.result, self.judged()
        self.remembered.result = result
        self.changes.corrected |= corrected
        self._keep_for_team(result)
        known = len(before.earned) if before and not corrected else 0
        if before and known and (before.lines != result.lines or before.earned != result.earned[:known]):
            known = 0
        for place, fact in enumerate(self.facts[known:], known):
            earned = result.earned[place]
            flags = self.flags_of(fact, self.facts[:place]) if corrected else fact.flags
            sets = sum(line.points for line in result.lines if line.visit == place) if result.lines else 0
            self._keep_for_fact(fact, earned, flags, earned.bonus + sets)
        return result

    def check_times(self) -> None:
        """Before `judge`, for a correction that may have moved the start past the finish."""
        if self.judged().times.are_crossed(self.team.start_dt is not None, self.team.finish_dt is not None):
            raise FinishBeforeStart

    def flags_of(self, fact: Fact, earlier: list[Fact]) -> str:
        return plausibility.flags(fact, earlier, self.contest, self.course.by_id)

    def _keep_for_team(self, result: Result) -> None:
        team, changes = self.team, self.changes
        if (result.start_dt, result.finish_dt) != (team.start_dt, team.finish_dt):
            changes.team = changes.times = True
            changes.profile |= result.start_dt != team.start_dt or result.finish_dt is None
            team.start_dt, team.finish_dt = result.start_dt, result.finish_dt
        word = *result.totals, result.lacks_required, result.finish_in_doubt
        if word != (team.score, team.bonus, team.penalty, team.final_score, team.lacks_required, team.finish_in_doubt):
            team.score, team.bonus, team.penalty, team.final_score, team.lacks_required, team.finish_in_doubt = word
            changes.team = True

    def _keep_for_fact(self, fact: Fact, earned: Earned, flags: str, bonus: int) -> None:
        if flags or earned.outside or earned.verdict in ONE_MEMBERS:
            flags = plausibility.with_flag(flags, Flag.OUTSIDE_RACE, earned.outside)
            flags = plausibility.with_flag(flags, Flag.ONE_MEMBER, earned.verdict in ONE_MEMBERS)
        score, outcome = earned.points if fact.typed_score is None else fact.typed_score, earned.outcome
        word = outcome, earned.reason, earned.verdict not in NOT_COUNTING, score, bonus, flags
        if word != (fact.outcome, fact.reason, fact.counts, fact.score, fact.bonus, fact.flags):
            was_held = fact.outcome == Outcome.HELD and fact.id not in self.changes.new
            self.changes.held |= was_held or outcome is Outcome.HELD or fact.is_masked
            self._save(fact, shown=(score, flags) != (fact.score, fact.flags))
            fact.outcome, fact.reason, fact.counts, fact.score, fact.bonus, fact.flags = word
        if not fact.revision and outcome is Outcome.ACCEPTED:
            self._save(fact, shown=False)
            fact.revision, self.changes.team = UNSAVED, True

    def _save(self, fact: Fact, *, shown: bool) -> None:
        self.remembered.markings_json.changed(fact, self.remembered.facts)
        if fact.id not in self.changes.new:
            self.changes.edited[fact.id] = fact
            self.changes.shown += [fact] if shown and fact.revision > 0 else []

    # Facts. New reports come through `intake.take`.

    def add(self, fact: Fact) -> None:
        self.facts.append(fact)
        self.changes.new[fact.id] = fact
        self.changes.team |= fact.is_marking

    def edited(self, fact: Fact) -> None:
        """Call this after changing a fact."""
        self.remembered.result = None
        self._save(fact, shown=True)

    def remove(self, fact: Fact) -> None:
        self.facts.remove(fact)
        self.remembered.forget_derived()
        self.changes.edited.pop(fact.id, None)
        self.changes.removed.append(fact)
        self.changes.team = True
        self.changes.held |= fact.outcome == Outcome.HELD
        self.unset(lambda each: each.fact_id == fact.id)

    def bar(self, fact: Fact, reason: Reason = Reason.ORGANISER) -> None:
        """Keeps a rejected copy of a marking that is taken away, so that its source cannot bring it back."""
        if fact.scan_id or fact.card is not None or fact.source:
            undecided = replace(fact, counted=False, pinned=False, typed_score=None)
            self.add(replace(undecided, id=new_id(), revision=0, obstacle=reason))

    # Decisions

    def unset(self, which: Callable[[SetTime], bool]) -> None:
        self.decisions = replace(self.decisions, times=tuple(each for each in self.decisions.times if not which(each)))

    def set_time(self, kind: int, dt: int | None, set_by: SetBy = SetBy.TYPED) -> None:
        """None clears the time. The scans that gave it are left out, for good unless it is only pinned.

        Those that are held go on waiting, so that only a new scan or an organiser gives another time.
        """
        if dt is not None:
            self.decide(SetTime(new_id(), self.team.id, kind, set_by, dt))
            return
        self.unset(lambda each: each.kind == kind)
        for fact in (each for each in self.facts if self.kind_of(each) == kind):
            if set_by != SetBy.PINNED and fact.outcome != Outcome.HELD:
                self.leave_out(fact)
            elif fact.obstacle not in admission.FINAL:
                fact.pinned = True
                self.edited(fact)

    def decide(self, time: SetTime) -> None:
        """It replaces one that was set in the same way. The others stay beneath it, in case it is taken back."""
        same = time.kind, time.set_by, time.fact_id
        self.unset(lambda each: (each.kind, each.set_by, each.fact_id) == same)
        self.decisions = replace(self.decisions, times=(*self.decisions.times, time))

    def count(self, fact: Fact) -> None:
        """A visit then counts whatever its time, and a start or a finish stands."""
        fact.counted, fact.pinned = True, False
        self.edited(fact)
        if (kind := self.kind_of(fact)) in TIMED:
            self.decide(SetTime(new_id(), self.team.id, kind, SetBy.COUNTED, fact_id=fact.id))

    def uncount(self, fact: Fact) -> None:
        fact.counted = fact.for_all = False
        self.edited(fact)
        self.unset(lambda each: each.fact_id == fact.id)

    def leave_out(self, fact: Fact) -> None:
        self.uncount(fact)
        fact.obstacle, fact.pinned = Reason.ORGANISER, False

    def type_totals(self, wanted: Mapping[str, int]) -> None:
        """Named as in `Totals`. Those that are not given keep what was typed for them before."""
        if not wanted:
            return
        result, typed = self.judged(), self.decisions.typed
        # What is typed in place of markings that wait for a start must not be added to them once it comes.
        verdicts = zip(self.facts, result.earned, strict=True)
        waits = result.start_dt is None and any(f.is_marking and each.verdict is Verdict.HELD for f, each in verdicts)
        typed = typed if typed and not typed.until_start else TypedTotals(self.team.id)
        typed = replace(typed, until_start=waits, from_upgrade=False)
        typed = retyped(typed, wanted, self.totals, result.untyped, result.elapsed, self.contest_class)
        self.decisions = replace(self.decisions, typed=typed)

    def pin_result(self) -> None:
        """Decides that the stored times and totals stand until a rescore, whatever the facts now give."""
        team = self.team
        for kind in TIMED:
            if team.time_of(kind) != self.judged().time_of(kind):
                self.set_time(kind, team.time_of(kind), SetBy.PINNED)
        self.type_totals(self.totals._asdict())

    def unpin_result(self) -> None:
        """Takes back all that was typed or pinned in place of the judge's word."""
        self.unset(lambda each: each.set_by == SetBy.PINNED)
        self.decisions = replace(self.decisions, typed=None)
        for fact in self.facts:
            if fact.pinned or fact.typed_score is not None:
                fact.pinned, fact.typed_score = False, None
                self.edited(fact)


class FinishBeforeStart(Invalid):
    def __init__(self) -> None:
        super().__init__(N_("That would put the team's finish before its start."))
