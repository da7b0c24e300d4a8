"""Which teams each mass start started."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from nutikas_live.rogaine.model import Team
from nutikas_live.storage import Tx

_STANDING = "mass_starts AS m JOIN teams AS t ON t.id = m.team_id AND t.start_dt = m.dt"


@dataclass(slots=True)
class MassStart:
    """Without the teams whose start has been changed since."""

    dt: int
    team_ids: list[str] = field(default_factory=list)


def record(tx: Tx, class_id: str, dt: int, team_ids: Iterable[str]) -> None:
    sql = "INSERT OR REPLACE INTO mass_starts (team_id, class_id, dt) VALUES (?, ?, ?)"
    tx.run_many(sql, ((team_id, class_id, dt) for team_id in team_ids))


def of_class(tx: Tx, class_id: str) -> list[MassStart]:
    """The one that was given or moved last comes first."""
    found: dict[int, MassStart] = {}
    for dt, team_id in tx.rows(f"SELECT dt, team_id FROM {_STANDING} WHERE m.class_id = ? ORDER BY seq DESC", class_id):
        found.setdefault(dt, MassStart(dt)).team_ids.append(team_id)
    return list(found.values())


def classes_with_one(tx: Tx, contest_id: str) -> set[str]:
    return set(tx.all(str, f"SELECT DISTINCT m.class_id FROM {_STANDING} WHERE t.contest_id = ?", contest_id))


def started(tx: Tx, team: Team) -> bool:
    return bool(tx.rows("SELECT 1 FROM mass_starts WHERE team_id = ? AND dt = ?", team.id, team.start_dt))
