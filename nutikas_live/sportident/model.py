"""SPORTident: cards, what was read from them, radios' punches, and the stations that made them."""

from dataclasses import dataclass
from typing import NamedTuple

import orjson

DAY = 86_400
HALF_DAY = DAY // 2
# In place of a card's number, where a result list names only the team.
NO_CARD = 0


class Punch(NamedTuple):
    """A start or a finish may lack its `code`, and any punch its `time`. `weekday` is 0 on a Sunday."""

    code: str | None
    time: int | None
    weekday: int | None = None


@dataclass(frozen=True, slots=True)
class Content:
    """What a card held. It is kept undated, so that a corrected time zone or station can date it again.

    With a `period`, times are seconds on a clock that goes round in that many, and `read_at` is what dates them.
    Without one they are seconds since 1970. If `is_local`, those and `read_at` are a wall clock's, as if it showed UTC.
    If `counted`, the punches are from our own results, which list only the visits that count.
    """

    read_at: int
    punches: tuple[Punch, ...]
    start: Punch | None = None
    finish: Punch | None = None
    period: int = 0
    is_local: bool = False
    is_full: bool = False
    counted: bool = False

    def as_json(self) -> str:
        return orjson.dumps(self, default=tuple).decode()

    @staticmethod
    def from_json(text: str) -> "Content":
        data = orjson.loads(text)
        ends = {name: data[name] and Punch(*data[name]) for name in ("start", "finish")}
        return Content(**data | ends | {"punches": tuple(Punch(*each) for each in data["punches"])})


@dataclass(slots=True)
class Readout:
    """One read of a card. `team_id` is set only with `NO_CARD`.

    `run_by` is its team, which `rules/runs.py` works out unless the read `stays` with the one that it has.
    `old_punches` is an organiser's word on how many of the first punches are from an older race.
    `edits_json` holds an organiser's edits of its punches, on their way from one team to the next.
    """

    id: str
    contest_id: str
    card: int
    team_id: str | None
    received_at: int
    content_json: str
    set_aside: bool = False
    run_by: str | None = None
    stays: bool = False
    old_punches: int | None = None
    edits_json: str = "[]"

    @property
    def content(self) -> Content:
        return Content.from_json(self.content_json)


@dataclass(frozen=True, slots=True)
class CardReturn:
    """A team has handed a hired card back. What was punched on it before that is the team's."""

    contest_id: str
    card: int
    team_id: str
    returned_at: int


@dataclass(frozen=True, slots=True)
class ClockSign:
    """One card's word that between `least` and `most` seconds must be added to a station's times.

    If the card could as well blame the station beside it, that one is the `rival`.
    """

    readout_id: str
    contest_id: str
    card: int
    station: str
    least: int
    most: int
    rival: str | None = None


@dataclass(slots=True)
class RadioPunch:
    """`zone` is the one in which `dt` was worked out, if the radio sent a clock time."""

    contest_id: str
    card: int
    code: str
    dt: int
    received_at: int
    kind: int = 1
    zone: str | None = None


@dataclass(slots=True)
class Station:
    """A `code` of None is the checkpoint's own. `clock_offset` is the seconds that are added to its times."""

    checkpoint_id: str
    contest_id: str
    code: str | None
    clock_offset: int = 0


@dataclass(slots=True)
class RocUnit:
    """`taken` and `left_out` count its punches: those of this contest, and those dated far from it."""

    id: str
    contest_id: str
    unit: str
    last_id: int = 0
    taken: int = 0
    left_out: int = 0
