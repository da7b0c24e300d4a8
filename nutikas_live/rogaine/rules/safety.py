"""Who is still out in the forest."""

from collections.abc import Container

from nutikas_live.rogaine.model import ContestClass, Status, Team


def is_out(team: Team, unaccounted: Container[str] = ()) -> bool:
    """Retiring a team says that it is safe. Disqualifying it, or closing the contest, brings nobody home."""
    if team.set_status == Status.RETIRED:
        return False
    return team.id in unaccounted or (team.start_dt is not None and team.finish_dt is None)


def due_back(team: Team, rules: ContestClass) -> int | None:
    return None if team.start_dt is None else team.start_dt + rules.duration
