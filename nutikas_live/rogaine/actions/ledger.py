"""Teams' states, loaded in a few queries and saved together. Every change to a result goes through here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from nutikas_live.rogaine.actions.remembered import Memory, Remembered
from nutikas_live.rogaine.actions.team_state import UNSAVED, TeamState
from nutikas_live.rogaine.limits import UNKNOWN_TEXTS_KEPT
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.store import checkpoints, classes, decisions, facts, markings, teams
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.storage import Tx
from nutikas_live.storage.writer import own_run

_TOTALS = ("score", "bonus", "penalty", "final_score", "revision")
_TIMES = ("start_dt", "finish_dt", "lacks_required", "finish_in_doubt", "profile_revision")


@dataclass(frozen=True, slots=True)
class Setup:
    revision: int
    rulebooks: dict[str, Rulebook]
    course: Course


class Ledger:
    """`cached` reuses rules, course and facts from earlier transactions: only for scans, which must then `save`."""

    def __init__(self, tx: Tx, team_ids: Iterable[str], *, cached: bool = False) -> None:
        self._tx, self._cached, self._memory = tx, cached, Memory.of(tx)
        self._run = own_run(tx) if cached else None
        kept = {each: self._memory.take(each) for each in dict.fromkeys(team_ids)}
        rows = [each.team for each in kept.values() if each and each.team and each.run is self._run]
        if len(rows) < len(kept):
            rows += teams.TEAMS.among(tx, "id", kept.keys() - {team.id for team in rows})
        contests = {each: CONTESTS.require(tx, each) for each in {team.contest_id for team in rows}}
        setups = {each.id: self._setup(each) for each in contests.values()}
        rulebooks = {team.id: setups[team.contest_id].rulebooks[team.class_id] for team in rows}
        known = {t.id: each for t in rows if (each := kept[t.id]) and each.rulebook is rulebooks[t.id]}
        if unread := [team for team in rows if team.id not in known]:
            known |= {each: Remembered(rulebooks[each], own) for each, own in decisions.of_teams(tx, unread).items()}
            for fact in facts.of_teams(tx, [team.id for team in unread]):
                known[fact.team_id].facts.append(fact)
        self.states: dict[str, TeamState] = {}
        for team in rows:
            contest, course, own = contests[team.contest_id], setups[team.contest_id].course, known[team.id]
            if own.roster and (own.run is not self._run or not cached):
                own.roster = None
            self.states[team.id] = TeamState(tx, contest, course, team, own, own.decisions)
        self._in_order: dict[str, Fact] = {}

    def _setup(self, contest: Contest) -> Setup:
        tx, key = self._tx, ("setup", contest.id)
        setup: Setup | None = tx.cache.get(key) if self._cached else None
        if setup is None or setup.revision != contest.reshaped_revision:
            course = Course(checkpoints.of_contest(tx, contest.id))
            by_class = {each.id: Rulebook(contest, each, course.by_id) for each in classes.of_contest(tx, contest.id)}
            setup = Setup(contest.reshaped_revision, by_class, course)
            if self._cached:
                tx.cache[key] = setup
        return setup

    def take_turn(self, state: TeamState) -> None:
        """Fixes the place of the team's new facts among those of other teams."""
        self._in_order |= state.changes.new

    def save(self) -> None:
        tx, states = self._tx, list(self.states.values())
        by_contest = defaultdict(list)
        for state in states:
            by_contest[state.contest.id].append(state)
        revisions = {contest_id: self._begin(contest_id, own) for contest_id, own in by_contest.items()}
        for state in states:
            changes, revision = state.changes, revisions[state.contest.id]
            self.take_turn(state)
            for fact in (*changes.new.values(), *changes.edited.values()):
                fact.revision = revision if fact.revision == UNSAVED else fact.revision
            for fact in changes.removed:
                FACTS.delete(tx, fact.id)
            if changes.team:
                state.team.revision = revision
            if changes.profile:
                state.team.profile_revision = revision
        FACTS.insert(tx, *self._in_order.values())
        teams.TEAMS.update(tx, *(state.team for state in states if state.changes.team), only=_TOTALS)
        for state in states:
            self._save_rest(state)

    def _save_rest(self, state: TeamState) -> None:
        """What most scans do not change."""
        tx, changes, remembered = self._tx, state.changes, state.remembered
        if changes.times or (changes.team and state.team.finish_dt is not None):
            teams.TEAMS.update(tx, state.team, only=_TIMES)
        if changes.edited:
            FACTS.update(tx, *changes.edited.values())
        if state.decisions is not remembered.decisions:
            decisions.save(tx, remembered.decisions, state.decisions)
            remembered.decisions = state.decisions
        if any(fact.unknown_text is not None for fact in changes.new.values()):
            # Masked ones stay, since missing one would show that its text was false.
            unknown = [each for each in state.facts if each.unknown_text is not None and not each.is_masked]
            for fact in unknown[:-UNKNOWN_TEXTS_KEPT]:
                FACTS.delete(tx, fact.id)
                state.facts.remove(fact)
                remembered.forget_derived()
        if self._cached:
            remembered.team, remembered.run = state.team, self._run
            self._memory.give_back(state.team.id, remembered)

    def _begin(self, contest_id: str, states: list[TeamState]) -> int:
        """Raises the contest's revision if anything has changed, and says what the channels have to send."""
        notice = any(state.changes.held for state in states)
        changed = [state for state in states if state.changes.team or state.changes.edited]
        if not changed and not notice:
            return 0
        structure = any(map(_reshapes, changed))
        points_moved = not structure and any(map(self._moves_recent_points, changed))
        moved = states if notice else filter(self._may_move_podium, changed)
        podiums = frozenset(state.team.class_id for state in moved)
        return begin_change(
            self._tx, contest_id, structure=structure, points_moved=points_moved, notice=notice, podiums=podiums
        )

    def _moves_recent_points(self, state: TeamState) -> bool:
        """A late upload often takes a checkpoint's points from a team-mate's marking.

        That is not worth a snapshot to every spectator, unless it is among the latest markings that a snapshot holds.
        """
        if not (shown := state.changes.shown):
            return False
        return max(marking.revision for marking in shown) >= markings.oldest_recent_revision(self._tx, state.contest.id)

    def _may_move_podium(self, state: TeamState) -> bool:
        """The scans of a team that is out and within its time change nothing: it could reach any score already."""
        team, changes = state.team, state.changes
        if changes.times or changes.corrected or not changes.new or team.start_dt is None:
            return True
        return team.finish_dt is not None or self._tx.now > team.start_dt + state.contest_class.duration


def _reshapes(state: TeamState) -> bool:
    """Whether a marking was removed or corrected, or the team has left the list."""
    changes = state.changes
    has_left = changes.times and state.team.start_dt is None
    return bool(changes.removed or has_left or (changes.corrected and changes.shown))


def load_team(tx: Tx, team_id: str) -> tuple[Ledger, TeamState]:
    ledger = Ledger(tx, [team_id])
    return ledger, ledger.states[team_id]
