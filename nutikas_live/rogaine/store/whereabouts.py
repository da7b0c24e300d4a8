"""Where teams have been, counted in SQL because the dashboard asks often."""

from dataclasses import dataclass

from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Sighting:
    """A team's latest marking. The position is the phone's, or else the checkpoint's."""

    team_id: str
    dt: int
    code: str
    lat: str | None
    lon: str | None


def last_seen(tx: Tx, contest_id: str) -> dict[str, Sighting]:
    sightings = tx.all(
        Sighting,
        """SELECT m.team_id, m.dt, c.code,
                  iif(m.lat IS NULL OR m.lon IS NULL, c.lat, m.lat), iif(m.lat IS NULL OR m.lon IS NULL, c.lon, m.lon)
           FROM teams AS t
           CROSS JOIN markings AS m
               ON m.seq = (SELECT seq FROM markings WHERE team_id = t.id ORDER BY dt DESC, seq DESC LIMIT 1)
           CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id
           WHERE t.contest_id = ?""",
        contest_id,
    )
    return {each.team_id: each for each in sightings}


def visits(tx: Tx, contest_id: str) -> dict[str, int]:
    """For each checkpoint that has any, the number of teams that have been there."""
    sql = "SELECT checkpoint_id, count(DISTINCT team_id) FROM markings WHERE contest_id = ? GROUP BY checkpoint_id"
    return dict(tx.rows(sql, contest_id))
