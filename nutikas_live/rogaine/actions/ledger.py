"""Teams' races, loaded in a few queries, changed in memory by the rules, and saved together.

Every path that makes a marking or changes totals goes through here: single scans, batches, organisers' entries,
mass starts and rescores.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from nutikas_live.ids import new_id
from nutikas_live.rogaine.model import (
    Checkpoint,
    Contest,
    ContestClass,
    Kind,
    Marking,
    Outcome,
    Reason,
    Scan,
    SentScan,
    Team,
)
from nutikas_live.rogaine.rules import judging, plausibility, scoring
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.shapes.participant import UserTeamActivation, activation
from nutikas_live.rogaine.store import checkpoints, classes, markings, sent_scans, teams
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.storage import Tx

_RACE_COLUMNS = ("start_dt", "finish_dt", "score", "bonus", "penalty", "final_score", "revision", "profile_revision")


@dataclass(frozen=True, slots=True)
class Setup:
    structure_revision: int
    classes: dict[str, ContestClass]
    course: Course


@dataclass
class Race:
    """One team's race. `markings` are in their order of acceptance."""

    tx: Tx
    contest: Contest
    rules: ContestClass
    course: Course
    team: Team
    markings: list[Marking] = field(default_factory=list)
    # What `Ledger.save` has to write.
    changed: bool = False
    retimed: bool = False
    new_markings: list[Marking] = field(default_factory=list)
    edited_markings: list[Marking] = field(default_factory=list)
    new_sent: list[SentScan] = field(default_factory=list)
    settled: list[SentScan] = field(default_factory=list)

    @cached_property
    def sent(self) -> list[SentScan]:
        return sent_scans.of_team(self.tx, self.team.id)

    def activation(self, user_team_id: str) -> UserTeamActivation:
        return activation(user_team_id, self.contest, self.rules, self.team, self.markings, self.course.by_id)

    def refusal(self, checkpoint: Checkpoint | None, dt: int) -> Reason | None:
        return judging.refusal(self.team, checkpoint, dt, len(self.markings))

    def accept(self, checkpoint: Checkpoint, scan: Scan) -> Marking:
        """Adds a scan that `refusal` lets through to the totals as they stand, which an organiser may have edited."""
        team = self.team
        visited = {marking.checkpoint_id for marking in self.markings}
        marking = self.append(checkpoint, scan)
        marking.score, bonus = scoring.earnings(self.contest, checkpoint, scan.dt, visited)
        team.score += marking.score
        team.bonus += bonus
        if checkpoint.kind == Kind.START:
            self.start(scan.dt)
        elif checkpoint.kind == Kind.FINISH:
            team.finish_dt = scan.dt
            if late := scoring.late_penalty(team.elapsed, self.rules):
                team.penalty = late + scoring.deductions(self._adjustments())
        team.final_score = scoring.final_score(team, self.rules)
        return marking

    def append(self, checkpoint: Checkpoint, scan: Scan) -> Marking:
        """Stores a marking without scoring it."""
        marking = Marking(
            new_id(),
            self.contest.id,
            self.team.id,
            scan.user_team_id,
            checkpoint.id,
            scan.dt,
            scan.claimed_dt,
            scan.received_at,
            scan.clock_error,
            scan.lat,
            scan.lon,
        )
        marking.flags = plausibility.flags(marking, self.markings, self.course.by_id)
        self.markings.append(marking)
        self.new_markings.append(marking)
        self.changed = True
        return marking

    def start(self, dt: int) -> None:
        self.set_times(dt, self.team.finish_dt)

    def set_times(self, start_dt: int | None, finish_dt: int | None) -> None:
        if (start_dt, finish_dt) != (self.team.start_dt, self.team.finish_dt):
            self.team.start_dt, self.team.finish_dt = start_dt, finish_dt
            self.changed = self.retimed = True

    def keep(self, scan_id: str | None, checkpoint: Checkpoint | None, text: str, scan: Scan) -> SentScan:
        """Starts the record of a scan that has yet to be settled."""
        contest = self.contest
        sent = SentScan(
            new_id(),
            contest.id,
            self.team.id,
            scan_id,
            scan.user_team_id,
            checkpoint.id if checkpoint else None,
            None if checkpoint else text[:256].replace("\0", "\ufffd"),
            scan.dt,
            scan.claimed_dt,
            scan.received_at,
            scan.clock_error,
            scan.lat,
            scan.lon,
            after_reveal=contest.has_revealed(scan.received_at),
        )
        self.new_sent.append(sent)
        return sent

    def settle(self, sent: SentScan, outcome: Outcome, reason: Reason | None, marking: Marking | None = None) -> None:
        sent.outcome, sent.reason, sent.marking_id = outcome, reason, marking.id if marking else None
        sent.status_code = judging.status_code(reason, self.course.by_id.get(sent.checkpoint_id or ""))
        if not any(sent is new for new in self.new_sent):
            self.settled.append(sent)

    def awaiting_start(self) -> list[SentScan]:
        """The scans that were held only because the team had not started, and that its start now covers."""
        start = self.team.start_dt
        waiting = [sent for sent in self.sent if sent.outcome == Outcome.HELD and sent.reason == Reason.NOT_STARTED]
        # With `serverClock` a finish has the time of its upload, which would let in one from before the start.
        covered = [sent for sent in waiting if start is not None and start <= min(sent.dt, sent.claimed_dt)]
        return sorted(covered, key=lambda sent: (sent.dt, judging.turn(self.course.by_id[sent.checkpoint_id or ""])))

    def judge(self, sent: SentScan) -> None:
        """Accepts, holds or rejects a scan of a real checkpoint that came within the contest's window."""
        checkpoint = self.course.by_id[sent.checkpoint_id or ""]
        reason = self.refusal(checkpoint, sent.dt)
        if reason and not judging.came_before_the_finish(self.team, checkpoint, sent):
            self.hold(sent, reason)
        else:
            self.settle(sent, Outcome.ACCEPTED, None, self.accept(checkpoint, sent.scan))

    def hold(self, sent: SentScan, reason: Reason) -> None:
        by_id = self.course.by_id
        scanned_finish = any(by_id[marking.checkpoint_id].kind == Kind.FINISH for marking in self.markings)
        echo = judging.is_echo(self.team, by_id[sent.checkpoint_id or ""], sent.scan, scanned_finish)
        self.settle(sent, Outcome.REJECTED if echo else Outcome.HELD, reason)

    def release_held(self) -> None:
        for sent in self.awaiting_start():
            self.judge(sent)

    def rescore(self) -> None:
        team = self.team
        totals = (team.score, team.bonus, team.penalty, team.final_score)
        before = [(marking.score, marking.flags) for marking in self.markings]
        scoring.rescore(self.contest, self.rules, team, self.markings, self.course.by_id, self._adjustments())
        new = {marking.id for marking in self.new_markings}
        for place, marking in enumerate(self.markings):
            marking.flags = plausibility.flags(marking, self.markings[:place], self.course.by_id)
            if marking.id not in new and (marking.score, marking.flags) != before[place]:
                self.edited_markings.append(marking)
        self.changed |= totals != (team.score, team.bonus, team.penalty, team.final_score)

    def _adjustments(self) -> list[int]:
        return [adjustment.points for adjustment in teams.adjustments_of(self.tx, self.team.id)]


class Ledger:
    """`cached` reuses classes and checkpoints from earlier transactions: only for a job that edits neither."""

    def __init__(self, tx: Tx, team_ids: Iterable[str], *, cached: bool = False) -> None:
        self._tx = tx
        self.races: dict[str, Race] = {}
        loaded: dict[str, tuple[Contest, Setup]] = {}
        for team in teams.TEAMS.among(tx, "id", team_ids):
            if team.contest_id not in loaded:
                contest = CONTESTS.require(tx, team.contest_id)
                loaded[contest.id] = (contest, self._setup(contest, cached))
            contest, setup = loaded[team.contest_id]
            self.races[team.id] = Race(tx, contest, setup.classes[team.class_id], setup.course, team)
        for marking in markings.of_teams(tx, self.races):
            self.races[marking.team_id].markings.append(marking)
        # The order of acceptance across teams.
        self._order: list[Marking] = []

    def _setup(self, contest: Contest, cached: bool) -> Setup:
        tx, key = self._tx, ("setup", contest.id)
        setup: Setup | None = tx.cache.get(key) if cached else None
        if setup is None or setup.structure_revision != contest.structure_revision:
            by_id = {each.id: each for each in classes.of_contest(tx, contest.id)}
            setup = Setup(contest.structure_revision, by_id, Course(checkpoints.of_contest(tx, contest.id)))
            if cached:
                tx.cache[key] = setup
        return setup

    def take_turn(self, race: Race) -> None:
        """Fixes the place of the race's new markings among those of other teams."""
        self._order += race.new_markings
        race.new_markings = []

    def save(self) -> None:
        tx, races = self._tx, list(self.races.values())
        revisions = {}
        for contest_id in {race.contest.id for race in races}:
            own = [race for race in races if race.contest.id == contest_id]
            notice = any(race.settled or any(sent.outcome == Outcome.HELD for sent in race.new_sent) for race in own)
            structure = any(race.edited_markings or (race.retimed and race.team.start_dt is None) for race in own)
            if notice or structure or any(race.changed for race in own):
                revisions[contest_id] = begin_change(tx, contest_id, structure=structure, notice=notice)
        for race in races:
            self.take_turn(race)
            if race.changed:
                race.team.revision = revisions[race.contest.id]
            if race.retimed:
                race.team.profile_revision = race.team.revision
        for marking in self._order:
            marking.revision = revisions[marking.contest_id]
        markings.MARKINGS.insert(tx, *self._order)
        teams.TEAMS.update(tx, *(race.team for race in races if race.changed), only=_RACE_COLUMNS)
        for race in races:
            if race.edited_markings:
                markings.MARKINGS.update(tx, *race.edited_markings, only=("score", "flags"))
            if race.new_sent or race.settled:
                sent_scans.SENT_SCANS.insert(tx, *race.new_sent)
                sent_scans.SENT_SCANS.update(tx, *race.settled, only=("outcome", "reason", "status_code", "marking_id"))
                sent_scans.forget_old_unknown(tx, race.team.id)


def load_race(tx: Tx, team_id: str) -> tuple[Ledger, Race]:
    ledger = Ledger(tx, [team_id])
    return ledger, ledger.races[team_id]
