"""What the writer remembers of the teams that have scanned, so that a scan need not read and judge its past again.

Whatever else changes a team's markings either loads it in a `Ledger`, which forgets it, or changes the contest's
structure, which makes a new `Rulebook`. A rollback forgets all.
"""

from collections import OrderedDict
from dataclasses import dataclass, field

from nutikas_live.rogaine.model import Marking
from nutikas_live.rogaine.rules.judge import Decisions, Result, Rulebook
from nutikas_live.rogaine.shapes.public import MarkingListItem
from nutikas_live.storage import Tx

# About a kilobyte each. A championship of 1,000 teams fits.
MOST_MARKINGS = 100_000


@dataclass(slots=True)
class Remembered:
    """`result` is the judge's for these markings and `decisions`. `items` are the markings as a reply has them."""

    rulebook: Rulebook
    markings: list[Marking] = field(default_factory=list)
    decisions: Decisions | None = None
    result: Result | None = None
    items: dict[str, MarkingListItem] = field(default_factory=dict)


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
            self._size -= 1 + len(remembered.markings)
        return remembered

    def give_back(self, team_id: str, remembered: Remembered) -> None:
        self._teams[team_id] = remembered
        self._size += 1 + len(remembered.markings)
        while self._size > MOST_MARKINGS:
            self.take(next(iter(self._teams)))
