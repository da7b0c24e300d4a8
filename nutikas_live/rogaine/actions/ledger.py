"""Teams' races, loaded in a few queries and saved together.

Every path that makes a marking or changes totals goes through here: single scans, batches, organisers' entries,
mass starts and rescores.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.actions.remembered import Memory, Remembered
from nutikas_live.rogaine.model import Contest, Marking, Outcome
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.rules.judge import Rulebook
from nutikas_live.rogaine.store import checkpoints, classes, markings, sent_scans, teams
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.storage import Tx

_TOTALS = ("score", "bonus", "penalty", "final_score", "revision")
_TIMES = ("start_dt", "finish_dt", "lacks_required", "profile_revision")
_JUDGED = ("dt", "counted", "for_all", "score", "bonus", "flags")


@dataclass(frozen=True, slots=True)
class Setup:
    structure_revision: int
    rulebooks: dict[str, Rulebook]
    course: Course


class Ledger:
    """`cached` reuses rules, course and markings from earlier transactions: only for scans, which must then `save`."""

    def __init__(self, tx: Tx, team_ids: Iterable[str], *, cached: bool = False) -> None:
        self._tx = tx
        self.races: dict[str, Race] = {}
        self._memory = memory = Memory.of(tx)
        loaded: dict[str, tuple[Contest, Setup]] = {}
        unread = []
        for team in teams.TEAMS.among(tx, "id", team_ids):
            if team.contest_id not in loaded:
                contest = CONTESTS.require(tx, team.contest_id)
                loaded[contest.id] = (contest, self._setup(contest, cached))
            contest, setup = loaded[team.contest_id]
            rulebook, remembered = setup.rulebooks[team.class_id], memory.take(team.id)
            if remembered is None or remembered.rulebook is not rulebook:
                remembered = Remembered(rulebook)
                unread.append(team.id)
            race = self.races[team.id] = Race(tx, contest, rulebook, setup.course, team, remembered.markings)
            race.remembered = remembered if cached else None
        for marking in markings.of_teams(tx, unread) if unread else ():
            self.races[marking.team_id].markings.append(marking)
        for adjustment in teams.adjustments_of(tx, *self.races):
            self.races[adjustment.team_id].adjustments.append(adjustment)
        # The order of acceptance across teams, and how many of each team's new markings are in it.
        self._order: list[Marking] = []
        self._placed: dict[str, int] = {}

    def _setup(self, contest: Contest, cached: bool) -> Setup:
        tx, key = self._tx, ("setup", contest.id)
        setup: Setup | None = tx.cache.get(key) if cached else None
        if setup is None or setup.structure_revision != contest.structure_revision:
            course = Course(checkpoints.of_contest(tx, contest.id))
            by_class = {each.id: Rulebook(contest, each, course.by_id) for each in classes.of_contest(tx, contest.id)}
            setup = Setup(contest.structure_revision, by_class, course)
            if cached:
                tx.cache[key] = setup
        return setup

    def take_turn(self, race: Race) -> None:
        """Fixes the place of the race's new markings among those of other teams."""
        new = race.changes.new_markings
        self._order += new[self._placed.get(race.team.id, 0) :]
        self._placed[race.team.id] = len(new)

    def save(self) -> None:
        tx, races = self._tx, list(self.races.values())
        by_contest = defaultdict(list)
        for race in races:
            by_contest[race.contest.id].append(race)
        revisions = {contest_id: self._begin(contest_id, own) for contest_id, own in by_contest.items()}
        for race in races:
            self.take_turn(race)
            if race.changes.team:
                race.team.revision = revisions[race.contest.id]
            if race.changes.profile:
                race.team.profile_revision = race.team.revision
        for marking in self._order:
            marking.revision = revisions[marking.contest_id]
        markings.MARKINGS.insert(tx, *self._order)
        teams.TEAMS.update(tx, *(race.team for race in races if race.changes.team), only=_TOTALS)
        for race in races:
            changes = race.changes
            if race.remembered:
                self._memory.give_back(race.team.id, race.remembered)
            if changes.times or (changes.team and race.team.finish_dt is not None):
                teams.TEAMS.update(tx, race.team, only=_TIMES)
            for marking in changes.removed:
                markings.MARKINGS.delete(tx, marking.id)
            if changes.edited:
                markings.MARKINGS.update(tx, *changes.edited.values(), only=_JUDGED)
            if changes.new_sent or changes.settled:
                sent_scans.SENT_SCANS.insert(tx, *changes.new_sent.values())
                sent_scans.SENT_SCANS.update(tx, *changes.settled.values())
                sent_scans.forget_old_unknown(tx, race.team.id)

    def _begin(self, contest_id: str, races: list[Race]) -> int:
        """Raises the contest's revision if anything has changed, and says what the channels have to send."""
        notice = any(
            race.changes.settled or any(sent.told_outcome == Outcome.HELD for sent in race.changes.new_sent.values())
            for race in races
        )
        changed = [race for race in races if race.changes.team or race.changes.edited]
        if not changed and not notice:
            return 0
        structure = any(self._needs_snapshot(race) for race in changed)
        moved = races if notice else filter(self._may_move_podium, changed)
        podiums = frozenset(race.team.class_id for race in moved)
        return begin_change(self._tx, contest_id, structure=structure, notice=notice, podiums=podiums)

    def _needs_snapshot(self, race: Race) -> bool:
        """A late upload often takes a checkpoint's points from a team-mate's marking.

        That is not worth a snapshot to every spectator, unless it is among the latest markings that a snapshot holds.
        """
        changes = race.changes
        if changes.removed or (changes.times and race.team.start_dt is None):
            return True
        if not changes.shown:
            return False
        newest = max(marking.revision for marking in changes.shown)
        return changes.rescored or newest >= markings.oldest_recent_revision(self._tx, race.contest.id)

    def _may_move_podium(self, race: Race) -> bool:
        """The scans of a team that is out and within its time change nothing: it could reach any score already."""
        team, changes = race.team, race.changes
        if changes.times or changes.rescored or not changes.new_markings or team.start_dt is None:
            return True
        return team.finish_dt is not None or self._tx.now > team.start_dt + race.contest_class.duration


def load_race(tx: Tx, team_id: str) -> tuple[Ledger, Race]:
    ledger = Ledger(tx, [team_id])
    return ledger, ledger.races[team_id]
