"""Where teams have been, counted in SQL because the dashboard asks often."""

from dataclasses import dataclass

from nutikas_live.rogaine.model.visits import Fact, MemberKey
from nutikas_live.rogaine.rules.safety import Signs
from nutikas_live.rogaine.store.markings import MARKINGS
from nutikas_live.storage import Tx

_POSITION = "iif(s.lat IS NULL OR s.lon IS NULL, c.lat, s.lat), iif(s.lat IS NULL OR s.lon IS NULL, c.lon, s.lon)"


@dataclass(frozen=True, slots=True)
class Sighting:
    """A team's latest marking or held scan. The position is the phone's, or else the checkpoint's."""

    team_id: str
    dt: int
    code: str
    lat: str | None
    lon: str | None


def last_seen(tx: Tx, contest_id: str) -> dict[str, Sighting]:
    sightings = tx.all(
        Sighting,
        f"""SELECT s.team_id, s.dt, c.code, {_POSITION} FROM teams AS t
            CROSS JOIN markings AS s
                ON s.seq = (SELECT seq FROM markings WHERE team_id = t.id ORDER BY dt DESC, seq DESC LIMIT 1)
            CROSS JOIN checkpoints AS c ON c.id = s.checkpoint_id WHERE t.contest_id = ?1
            UNION ALL
            SELECT s.team_id, s.dt, c.code, {_POSITION} FROM facts AS s
            CROSS JOIN checkpoints AS c ON c.id = s.checkpoint_id WHERE s.contest_id = ?1 AND s.outcome = 'held'
            ORDER BY 2""",
        contest_id,
    )
    return {each.team_id: each for each in sightings}


def last_before_finish(tx: Tx, team_id: str) -> Sighting | None:
    """For a team of which only some are in: their finish says nothing of where the others are."""
    sql = f"""SELECT s.team_id, s.dt, c.code, {_POSITION} FROM markings AS s
              CROSS JOIN checkpoints AS c ON c.id = s.checkpoint_id
              WHERE s.team_id = ? AND c.kind != 2 ORDER BY s.dt DESC LIMIT 1"""
    return tx.one(Sighting, sql, team_id)


def last_of_each_member(tx: Tx, team_id: str) -> dict[MemberKey, int]:
    """When each of a team's cards and phones made its latest visit."""
    sql = "SELECT coalesce(card, user_team_id), max(dt) FROM facts WHERE team_id = ? GROUP BY 1"
    return dict(tx.rows(sql, team_id))


def signs_of_life(tx: Tx, contest_id: str) -> dict[str, Signs]:
    """From every scan, whatever became of it, but not from what an organiser typed in for a team that has finished."""
    # A team that has started and not finished is out whatever its scans say. No scan was made after it was received.
    rows = tx.rows(
        """SELECT s.team_id, min(s.at), max(s.at) FILTER (WHERE c.kind IS NOT 2), max(s.at) FILTER (WHERE c.kind = 2)
           FROM (SELECT f.team_id, f.checkpoint_id, min(f.dt, f.received_at) AS at
                 FROM teams AS t CROSS JOIN facts AS f ON f.team_id = t.id
                 WHERE t.contest_id = ? AND (t.start_dt IS NULL OR t.finish_dt IS NOT NULL OR t.set_status IS NOT NULL)
                       AND (f.clock_error IS NOT NULL OR (t.finish_dt IS NULL AND f.revision != 0))) AS s
           LEFT JOIN checkpoints AS c ON c.id = s.checkpoint_id GROUP BY s.team_id""",
        contest_id,
    )
    return {team_id: Signs(*times) for team_id, *times in rows}


def visits(tx: Tx, contest_id: str) -> dict[str, int]:
    """For each checkpoint that has any, the number of teams that have been there."""
    sql = "SELECT checkpoint_id, count(DISTINCT team_id) FROM markings WHERE contest_id = ? GROUP BY checkpoint_id"
    return dict(tx.rows(sql, contest_id))


def finishes(tx: Tx, contest_id: str) -> list[Fact]:
    at_a_finish = "checkpoint_id IN (SELECT id FROM checkpoints WHERE contest_id = ?1 AND kind = 2)"
    return MARKINGS.where(tx, f"contest_id = ?1 AND {at_a_finish}", contest_id)
