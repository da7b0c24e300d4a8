"""The part of a team's race that depends on who of the team did what: with cards, and where every member counts."""

from typing import TYPE_CHECKING

from nutikas_live.rogaine.model import TIMED, Flag, Kind, Marking, Outcome
from nutikas_live.rogaine.rules import members
from nutikas_live.rogaine.rules.judge import Verdict
from nutikas_live.rogaine.store import mass_starts

if TYPE_CHECKING:
    from nutikas_live.rogaine.actions.race import Race


class Members:
    def __init__(self, race: "Race") -> None:
        self._race = race
        self._all_count = race.rulebook.rules.every_member is not None

    def groups(self) -> members.Groups:
        """Those whom the class's rules ask for: none, unless they ask for every member."""
        if not self._all_count:
            return ()
        scanned = {each.user_team_id for each in self._race.markings if each.clock_error is not None}
        phones = [each.id for each in self._race.phones if not each.joined_late or each.id in scanned]
        return members.groups(self._race.team, phones, [each for each in phones if each in scanned])

    def may_start(self, phone_id: str | None) -> bool:
        """Whether a member of a team that has started may still scan a start of their own."""
        race = self._race
        if phone_id is None or not self._all_count or not race.standing_for(Kind.START):
            return False
        return not any(each.member == phone_id and race.kind_of(each) == Kind.START for each in race.markings)

    def is_only_ones(self, marking: Marking, verdict: Verdict) -> bool:
        """Whether it is one member's visit, and not the team's."""
        if verdict is Verdict.TIMED and self._all_count and marking.member is not None:
            return marking.dt != self._race.team.time_of(self._race.kind_of(marking))
        return verdict in (Verdict.ALONE, Verdict.ONE_OF_ALL)

    def follow(self) -> None:
        """Chooses the team's start and finish, if its members have their own."""
        own = (each.card is not None or Flag.ONE_MEMBER in each.flags for each in self._race.markings)
        if self._all_count or any(own):
            self.choose_times()

    def choose_times(self) -> None:
        """A time that an organiser has set or chosen stays."""
        race, team = self._race, self._race.team
        rejected = {sent.marking_id for sent in race.sent if sent.outcome == Outcome.REJECTED}
        fixed = {kind: team.time_of(kind) for kind in TIMED if self._is_fixed(kind)}
        latest = fixed.get(Kind.FINISH)
        open_to_choice = [each for each in race.markings if not each.counted and each.id not in rejected]
        for kind in (each for each in TIMED if each not in fixed):
            marks = [(each.member, each.dt) for each in open_to_choice if race.kind_of(each) == kind]
            marks = [mark for mark in marks if latest is None or mark[1] <= latest]
            race.set_time(kind, members.time_of(kind, marks, team, race.contest, self.groups()))

    def _is_fixed(self, kind: int) -> bool:
        race = self._race
        if race.team.time_of(kind) is None:
            return False
        standing = race.standing_for(kind)
        if not standing or any(each.counted for each in standing):
            return True
        return kind == Kind.START and mass_starts.started(race.tx, race.team)
