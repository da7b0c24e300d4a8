"""Times that organisers have set, their adjustments, and totals that they have typed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from nutikas_live.rogaine.model.decisions import Adjustment, Decisions, SetTime, TypedTotals
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.storage import Table, Tx

SET_TIMES = Table("set_times", SetTime)
ADJUSTMENTS = Table("adjustments", Adjustment)
TYPED_TOTALS = Table("typed_totals", TypedTotals)

Row = TypeVar("Row", SetTime, Adjustment)

# A mass start that no later decision has replaced.
_STANDING = """set_by = 'massStart' AND NOT EXISTS (
    SELECT 1 FROM set_times WHERE team_id = s.team_id AND kind = s.kind AND seq > s.seq AND set_by != 'pinned')"""


def _by_team(tx: Tx, table: Table[Row], team_ids: list[str]) -> dict[str, tuple[Row, ...]]:
    found: dict[str, tuple[Row, ...]] = defaultdict(tuple)
    for row in table.among(tx, "team_id", team_ids, order="rowid"):
        found[row.team_id] += (row,)
    return found


def of_teams(tx: Tx, teams: Sequence[Team]) -> dict[str, Decisions]:
    ids = [team.id for team in teams]
    times, adjustments = _by_team(tx, SET_TIMES, ids), _by_team(tx, ADJUSTMENTS, ids)
    typed = TYPED_TOTALS.by_key(tx, ids)
    return {t.id: Decisions(times[t.id], adjustments[t.id], typed.get(t.id), t.set_status) for t in teams}


def _save_difference(tx: Tx, table: Table[Row], old: Sequence[Row], new: Sequence[Row]) -> None:
    for row in set(old) - set(new):
        table.delete(tx, row.id)
    table.insert(tx, *(row for row in new if row not in old))


def save(tx: Tx, old: Decisions, new: Decisions) -> None:
    """A team's status is saved with its row."""
    _save_difference(tx, SET_TIMES, old.times, new.times)
    _save_difference(tx, ADJUSTMENTS, old.adjustments, new.adjustments)
    if old.typed and old.typed != new.typed:
        TYPED_TOTALS.delete(tx, old.typed.team_id)
    if new.typed and old.typed != new.typed:
        TYPED_TOTALS.insert(tx, new.typed)


@dataclass(slots=True)
class MassStart:
    """Without the teams whose start has been changed since."""

    dt: int
    team_ids: list[str] = field(default_factory=list)


def mass_starts(tx: Tx, class_id: str) -> list[MassStart]:
    """The one that was given or moved last comes first."""
    found: dict[int, MassStart] = {}
    sql = f"SELECT dt, team_id FROM set_times AS s WHERE class_id = ? AND {_STANDING} ORDER BY seq DESC"
    for dt, team_id in tx.rows(sql, class_id):
        found.setdefault(dt, MassStart(dt)).team_ids.append(team_id)
    return list(found.values())


def classes_with_a_mass_start(tx: Tx, contest_id: str) -> set[str]:
    given = f"SELECT 1 FROM set_times AS s WHERE class_id = classes.id AND {_STANDING}"
    return set(tx.all(str, f"SELECT id FROM classes WHERE contest_id = ? AND EXISTS ({given})", contest_id))
