"""What the writer remembers of the teams that have scanned, so that a scan need not read their past again.

Whatever else changes a team's facts or decisions either loads it in a `Ledger`, which forgets it, or changes the
contest's structure, which makes a new `Rulebook`. A rollback forgets all.
"""

from collections import OrderedDict
from dataclasses import dataclass, field
from typing import NamedTuple

from nutikas_live.rogaine.model.decisions import Decisions
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.rules.judge import Result
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.shapes.participant import MarkingsJson
from nutikas_live.storage import Tx

# About a kilobyte each. A championship of 1,000 teams fits.
MOST_FACTS = 100_000


class Roster(NamedTuple):
    """A team's people, and its members who are not shut out."""

    people: list[Person]
    phones: list[UserTeam]


@dataclass(slots=True)
class Remembered:
    """`decisions` are as stored, and `result` is the judge's last.

    Much else writes to a team's row, so `team` holds only for the `run` of writes in which it was saved. So does
    `roster`.
    """

    rulebook: Rulebook
    decisions: Decisions
    facts: list[Fact] = field(default_factory=list)
    result: Result | None = None
    markings_json: MarkingsJson = field(default_factory=MarkingsJson)
    team: Team | None = None
    roster: Roster | None = None
    run: object = None

    def forget_derived(self) -> None:
        """After a fact has been taken out."""
        self.result = None
        self.markings_json.forget()


class Memory:
    """Forgets first the teams that scanned longest ago."""

    def __init__(self) -> None:
        self._teams: OrderedDict[str, Remembered] = OrderedDict()
        self._size = 0

    @staticmethod
    def of(tx: Tx) -> "Memory":
        memory: Memory = tx.cache.get(Memory) or tx.cache.setdefault(Memory, Memory())
        return memory

    def take(self, team_id: str) -> Remembered | None:
        """It is forgotten, unless it is given back."""
        if remembered := self._teams.pop(team_id, None):
            self._size -= 1 + len(remembered.facts)
        return remembered

    def give_back(self, team_id: str, remembered: Remembered) -> None:
        self._teams[team_id] = remembered
        self._size += 1 + len(remembered.facts)
        while self._size > MOST_FACTS:
            self.take(next(iter(self._teams)))
