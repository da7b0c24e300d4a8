"""One team's race in memory: its scans become markings, the judge scores them, and a `Ledger` saves what changed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from gettext import NullTranslations
from typing import TypeVar

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions.race_members import Members
from nutikas_live.rogaine.actions.remembered import Remembered
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import (
    TIMED,
    Adjustment,
    Checkpoint,
    Contest,
    ContestClass,
    Flag,
    Kind,
    Marking,
    Outcome,
    Reason,
    Scan,
    SentScan,
    Team,
    UserTeam,
)
from nutikas_live.rogaine.rules import admission, plausibility
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.rules.judge import Decisions, Result, Rulebook, final_score, judge
from nutikas_live.rogaine.shapes.explanation import Explanation, explanation
from nutikas_live.rogaine.shapes.participant import UserTeamActivation, activation
from nutikas_live.rogaine.shapes.requests import BatchScan
from nutikas_live.rogaine.store import sent_scans
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx

UNKNOWN_TEXT_LENGTH = 256

Item = TypeVar("Item", bound=BatchScan)


@dataclass(slots=True)
class Changes:
    """What there is to save. `edited` and `settled` are stored rows that have changed, by id.

    `team` is set by any change to the team, `times` by one to its start or finish, and `profile` by one that
    spectators need its whole row for. `shown` are the markings whose points or flags have changed, and `removed` those
    that are gone.
    """

    team: bool = False
    times: bool = False
    profile: bool = False
    rescored: bool = False
    new_markings: list[Marking] = field(default_factory=list)
    edited: dict[str, Marking] = field(default_factory=dict)
    shown: list[Marking] = field(default_factory=list)
    removed: list[Marking] = field(default_factory=list)
    new_sent: dict[str, SentScan] = field(default_factory=dict)
    settled: dict[str, SentScan] = field(default_factory=dict)


@dataclass
class Race:
    """`markings` are in their order of acceptance. Change a race within `scoring`, or call `rescore` afterwards."""

    tx: Tx
    contest: Contest
    rulebook: Rulebook
    course: Course
    team: Team
    markings: list[Marking] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)
    changes: Changes = field(default_factory=Changes)
    # Only for scans, which change nothing outside `scoring`.
    remembered: Remembered | None = None

    @property
    def contest_class(self) -> ContestClass:
        return self.rulebook.contest_class

    @cached_property
    def sent(self) -> list[SentScan]:
        return sent_scans.of_team(self.tx, self.team.id)

    @cached_property
    def phones(self) -> list[UserTeam]:
        return USER_TEAMS.where(self.tx, "team_id = ? AND revoked_at IS NULL", self.team.id)

    @property
    def members(self) -> Members:
        return Members(self)

    def activation(self, user_team_id: str) -> UserTeamActivation:
        items = self.remembered.items if self.remembered else {}
        return activation(user_team_id, self.team, self.markings, self.rulebook, items)

    def marking(self, marking_id: str) -> Marking:
        return next(each for each in self.markings if each.id == marking_id)

    def kind_of(self, visit: Marking | SentScan) -> int:
        return self.course.by_id[visit.checkpoint_id or ""].kind

    def refusal(self, checkpoint: Checkpoint | None, dt: int, phone_id: str | None = None) -> Reason | None:
        reason = admission.refusal(self.team, checkpoint, dt, len(self.markings))
        return None if reason is Reason.ALREADY_STARTED and self.members.may_start(phone_id) else reason

    # Judging

    def _decisions(self) -> Decisions:
        groups = self.members.groups() if self.rulebook.rules.every_member else ()
        return Decisions(self.team.start_dt, self.team.finish_dt, self.adjustments, groups)

    def judged(self) -> Result:
        return judge(self.markings, self.rulebook, self._decisions())

    def explained(self, words: NullTranslations, *, with_reasons: bool = True) -> Explanation:
        return explanation(self.team, self.markings, self.rulebook, self.judged(), words, with_reasons)

    @contextmanager
    def scoring(self, *, anew: bool = False) -> Iterator[None]:
        """Adds to the totals what the judge gives after the block, less what it gave before it.

        So totals that were typed in, or that an edit left alone, keep their difference. A block that moves or removes
        markings needs `anew`.
        """
        team, kept = self.team, self.remembered
        before = kept.result if kept and kept.result and kept.decisions == self._decisions() else self.judged()
        times, count = (team.start_dt, team.finish_dt), len(self.markings)
        yield
        after = self.judged()
        if kept:
            kept.result, kept.decisions = after, self._decisions()
        if not anew and len(self.markings) == count and (team.start_dt, team.finish_dt) == times and after == before:
            return
        self._set_totals(
            _moved(team.score, after.score - before.score),
            _moved(team.bonus, after.bonus - before.bonus),
            _moved(team.penalty, after.penalty - before.penalty),
            after.lacks_required,
        )
        places = range(count, len(self.markings))
        if anew:
            self._set_earnings(after, range(len(self.markings)), reflag=True)
        elif after.earned[:count] == before.earned and after.lines == before.lines and not self._moves_members(times):
            self._set_earnings(after, places)
        else:
            self._set_earnings(after, [*self._judged_anew(before, after, times), *places])

    def rescore(self) -> None:
        """Lets in the scans that no longer need to wait, and replaces all totals, points and flags with today's."""
        self.recognise_texts()
        self.admit()
        result = self.judged()
        self.changes.rescored = True
        self._set_totals(result.score, result.bonus, result.penalty, result.lacks_required)
        self._set_earnings(result, range(len(self.markings)), reflag=True)

    def _moves_members(self, times: tuple[int | None, int | None]) -> bool:
        """Whether another member's start or finish may have become the team's."""
        return bool(self.rulebook.rules.every_member) and times != (self.team.start_dt, self.team.finish_dt)

    def _judged_anew(self, before: Result, after: Result, times: tuple[int | None, int | None]) -> list[int]:
        """The places of the older markings at each checkpoint where a visit now earns something else."""
        older = self.markings[: len(before.earned)]
        differ = {place for place, earned in enumerate(before.earned) if earned != after.earned[place]}
        differ |= {line.visit for line in {*before.lines} ^ {*after.lines} if line.visit is not None}
        if self._moves_members(times):
            differ |= {place for place, marking in enumerate(older) if self.kind_of(marking) in TIMED}
        checkpoints = {self.markings[place].checkpoint_id for place in differ}
        return [place for place, marking in enumerate(older) if marking.checkpoint_id in checkpoints]

    def _set_totals(self, score: int, bonus: int, penalty: int, lacks_required: bool) -> None:
        team = self.team
        totals = score, bonus, penalty, final_score(score + bonus - penalty, team.elapsed, self.contest_class)
        if (*totals, lacks_required) != (team.score, team.bonus, team.penalty, team.final_score, team.lacks_required):
            team.score, team.bonus, team.penalty, team.final_score = totals
            team.lacks_required = lacks_required
            self.changes.team = True

    def _set_earnings(self, result: Result, places: Iterable[int], *, reflag: bool = False) -> None:
        members = self.members
        for place in places:
            marking, earned = self.markings[place], result.earned[place]
            flags = self._flags(marking, self.markings[:place]) if reflag else marking.flags
            flags = plausibility.with_flag(flags, Flag.OUTSIDE_RACE, earned.outside)
            flags = plausibility.with_flag(flags, Flag.ONE_MEMBER, members.is_only_ones(marking, earned.verdict))
            bonus = earned.bonus
            for line in result.lines:
                bonus += line.points if line.visit == place else 0
            shown = (earned.points, flags) != (marking.score, marking.flags)
            if shown or bonus != marking.bonus:
                marking.score, marking.bonus, marking.flags = earned.points, bonus, flags
                self.edited(marking, shown=shown)

    def _flags(self, marking: Marking, earlier: list[Marking]) -> str:
        return plausibility.flags(marking, earlier, self.contest, self.course.by_id)

    # Markings and times

    def add(self, checkpoint: Checkpoint, scan: Scan, *, counted: bool = False, flags: Iterable[Flag] = ()) -> Marking:
        marking = Marking(new_id(), self.contest.id, self.team.id, checkpoint.id, *scan)
        marking.flags, marking.counted = " ".join(flags), counted
        marking.flags = self._flags(marking, self.markings)
        self.markings.append(marking)
        self.changes.new_markings.append(marking)
        self.changes.team = True
        return marking

    def edited(self, marking: Marking, *, shown: bool = True) -> None:
        """Call this after changing a marking."""
        if self.remembered:
            self.remembered.items.pop(marking.id, None)
        if marking.revision:  # A new one has none yet, and is saved whole.
            self.changes.edited[marking.id] = marking
            self.changes.shown += [marking] if shown else []

    def remove(self, marking: Marking) -> None:
        self.markings.remove(marking)
        self.changes.removed.append(marking)
        self.changes.team = True

    def take_time(self, marking: Marking) -> None:
        """A start or a finish that was let in sets the team's, unless it is only one member's."""
        if (kind := self.kind_of(marking)) in TIMED and self.rulebook.rules.every_member and marking.member:
            self.members.follow()
        else:
            self.set_time(kind, marking.dt)

    def count(self, marking: Marking) -> None:
        """An organiser's word: a visit counts whatever its time, and a start or a finish stands."""
        marking.counted = True
        self.edited(marking)
        self.set_time(self.kind_of(marking), marking.dt)

    def set_time(self, kind: int, dt: int | None) -> None:
        """Sets the start or the finish. Any other kind of checkpoint has no time to set."""
        team = self.team
        if kind in TIMED and dt != team.time_of(kind):
            team.start_dt, team.finish_dt = (dt, team.finish_dt) if kind == Kind.START else (team.start_dt, dt)
            self.changes.team = self.changes.times = True
            self.changes.profile |= kind == Kind.START or dt is None

    def standing_for(self, kind: int) -> list[Marking]:
        """The markings that the team has its start or its finish from. A time that was set has none."""
        time = self.team.time_of(kind)
        return [each for each in self.markings if each.dt == time and self.kind_of(each) == kind]

    def next_best_time(self, kind: int) -> int | None:
        """From the team's markings of that kind, less those that an organiser has rejected."""
        rejected = {sent.marking_id for sent in self.sent if sent.outcome == Outcome.REJECTED}
        times = [each.dt for each in self.markings if self.kind_of(each) == kind and each.id not in rejected]
        return admission.next_best_time(kind, times, self.contest, self.team)

    @contextmanager
    def choosing_times(self) -> Iterator[None]:
        """For a block that moves or uncounts markings: the start and finish that came from them are chosen again."""
        stood = {kind: markings for kind in TIMED if (markings := self.standing_for(kind))}
        yield
        for kind, markings in stood.items():
            is_open = admission.is_replaceable(markings, self.contest)
            best = self.next_best_time(kind) if is_open else None
            self.set_time(kind, min(each.dt for each in markings) if best is None else best)
            if is_open:
                self._show_replaced(kind)
        self.admit(sent for sent in self.sent if admission.may_yet_stand(sent, self.contest))

    # Scans that came with an id, or that wait

    def unseen(self, items: Iterable[Item]) -> list[Item]:
        """The first scan under each id that the team has not sent before."""
        known, fresh = {sent.scan_id for sent in self.sent}, dict[str, Item]()
        for item in items:
            if item.key not in known:
                fresh.setdefault(item.key, item)
        return list(fresh.values())

    def room(self) -> int:
        """How many more scans of real checkpoints the team may have. Masked ones have as much room again."""
        waiting = (sent for sent in self.sent if sent.checkpoint_id and sent.outcome != Outcome.ACCEPTED)
        return MAX_SCANS_OF_A_TEAM - len(self.markings) - sum(not sent.is_masked for sent in waiting)

    def keep(self, scan_id: str | None, checkpoint: Checkpoint | None, text: str, scan: Scan) -> SentScan:
        """Starts the record of a scan that has yet to be settled."""
        checkpoint_id = checkpoint.id if checkpoint else None
        unknown = None if checkpoint else text[:UNKNOWN_TEXT_LENGTH].replace("\0", "\ufffd")
        sent = SentScan(new_id(), self.contest.id, self.team.id, scan_id, checkpoint_id, unknown, *scan)
        sent.after_reveal = self.contest.has_revealed(scan.received_at)
        self.sent.append(sent)
        self.changes.new_sent[sent.id] = sent
        return sent

    def forget_last(self) -> None:
        """Takes back the last `keep`, so that the scan is answered and not stored."""
        del self.changes.new_sent[self.sent.pop().id]

    def settle(self, sent: SentScan, outcome: Outcome, reason: Reason | None) -> None:
        if (sent.outcome, sent.reason) != (outcome, reason) and sent.id not in self.changes.new_sent:
            self.changes.settled[sent.id] = sent
        sent.outcome, sent.reason = outcome, reason
        sent.status_code = admission.status_code(reason, self.course.by_id.get(sent.checkpoint_id or ""))

    def hold(self, sent: SentScan, reason: Reason) -> None:
        kind = self.kind_of(sent)
        scanned_finish = kind == Kind.FINISH and any(self.kind_of(each) == kind for each in self.markings)
        echo = admission.is_echo(sent, kind, reason, self.contest, self.team, scanned_finish)
        self.settle(sent, Outcome.REJECTED if echo else Outcome.HELD, reason)

    def accept(self, sent: SentScan, *, late: bool = False) -> Marking:
        """Makes a marking of a scan, unless it has one. A start or a finish sets that time."""
        if sent.marking_id:
            marking = self.marking(sent.marking_id)
        else:
            flags = [flag for flag, has in ((Flag.LATE, late), (Flag.AFTER_REVEAL, sent.after_reveal)) if has]
            marking = self.add(self.course.by_id[sent.checkpoint_id or ""], sent.scan, flags=flags)
        self.settle(sent, Outcome.ACCEPTED, None)
        sent.marking_id = marking.id
        self.take_time(marking)
        return marking

    def accept_visit(self, sent: SentScan, *, late: bool) -> None:
        """For a visit that need not wait for an organiser, whenever it comes. It still waits for a start."""
        if self.team.start_dt is None:
            self.hold(sent, Reason.NOT_STARTED)
        else:
            self.accept(sent, late=late)

    def admit(self, new: Iterable[SentScan] = ()) -> None:
        """Accepts, holds or rejects new scans, together with the held ones that may no longer need to wait."""
        self.members.follow()
        waits_for_members = bool(self.rulebook.rules.every_member) and self.team.finish_dt is None
        waiting = [
            sent
            for sent in self.sent
            if admission.settles_itself(sent, self.contest)
            or (waits_for_members and sent.reason == Reason.AFTER_FINISH)
        ]
        for sent in admission.in_turn([*waiting, *new], self.contest, self.course.by_id):
            kind = self.kind_of(sent)
            standing = self.standing_for(kind) if kind in TIMED else []
            if any(each.id == sent.marking_id for each in standing):
                self.accept(sent)
            elif reason := self._obstacle(sent, kind, standing):
                self.hold(sent, reason)
            else:
                self.accept(sent, late=self.team.finish_dt is not None and not admission.beat_the_finish(sent))
                if standing:
                    self._show_replaced(kind)

    def _obstacle(self, sent: SentScan, kind: int, standing: list[Marking]) -> Reason | None:
        reason = admission.obstacle(sent, kind, self.contest, self.team, standing)
        return None if reason is Reason.ALREADY_STARTED and self.members.may_start(sent.user_team_id) else reason

    def _show_replaced(self, kind: int) -> None:
        """Holds the starts or finishes that an earlier one has replaced, as they would be had they come after it."""
        if self.rulebook.rules.every_member:
            return
        latest_echo = (self.team.time_of(kind) or 0) + admission.SAME_MOMENT_SECONDS
        records = {sent.marking_id: sent for sent in self.sent}
        for marking in self.markings:
            if self.kind_of(marking) != kind or marking.dt <= latest_echo or marking.counted or marking.card:
                continue
            sent = records.get(marking.id)
            if sent is None or sent.outcome == Outcome.ACCEPTED:
                sent = sent or self.keep(None, self.course.by_id[marking.checkpoint_id], "", marking.scan)
                sent.marking_id = marking.id
                self.settle(sent, Outcome.HELD, Reason.ALREADY_STARTED if kind == Kind.START else Reason.AFTER_FINISH)

    def recognise_texts(self) -> None:
        """Takes in the scans whose unknown texts have since become checkpoints, as if those had been there."""
        known = []
        for sent in self.sent:
            if sent.unknown_text is not None and (checkpoint := self.course.find(sent.unknown_text)):
                sent.checkpoint_id, sent.unknown_text = checkpoint.id, None
                sent.dt = admission.effective_time(self.contest, checkpoint, sent.dt, sent.received_at)
                if reason := admission.outside_window(self.contest, sent.received_at):
                    self.hold(sent, reason)
                else:
                    known.append(sent)
        if known:
            self.admit(known)


def _moved(total: int, difference: int) -> int:
    """A total that was typed in too low does not go below 0 when something is taken back."""
    return total + difference if difference >= 0 else max(total + difference, min(total, 0))
