"""One read-out in a file."""

from calendar import timegm
from dataclasses import dataclass
from datetime import datetime

from nutikas_live.sportident.model import Content


@dataclass(frozen=True, slots=True)
class Entrant:
    """How a result list names a team, and the result that it gives it."""

    entry_id: str
    number: int | None
    name: str
    final_score: int | None
    status: str


@dataclass(frozen=True, slots=True)
class ReadRow:
    """A result may name several cards, or none."""

    row: int
    cards: tuple[int, ...]
    content: Content
    entrant: Entrant | None = None


def seconds_of(moment: datetime) -> int:
    """Since 1970. A time with no zone gives a wall clock's."""
    return timegm(moment.utctimetuple())
