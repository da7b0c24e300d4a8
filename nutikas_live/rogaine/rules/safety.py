"""Who is still out in the forest."""

from dataclasses import dataclass

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Status, Team


@dataclass(frozen=True, slots=True)
class Signs:
    """When a team's scans, whatever became of them, first and last showed it in the forest, and last at a finish."""

    first: int | None = None
    last: int | None = None
    finish: int | None = None


NO_SIGNS = Signs()


def is_out(team: Team, signs: Signs = NO_SIGNS, unaccounted: bool = False) -> bool:
    """A team is out from any sign of life until a finish after it, or until an organiser says that it is back.

    Retiring a team says so. Disqualifying it, or closing the contest, brings nobody home.
    """
    if team.set_status == Status.RETIRED:
        if team.back_at is None:
            return False
    elif unaccounted or (team.start_dt is not None and team.finish_dt is None):
        return True
    back = [time for time in (team.finish_dt, signs.finish, team.back_at) if time is not None]
    return signs.last is not None and all(time < signs.last for time in back)


def awaits_members(team: Team) -> bool:
    """Whether members who are not in keep it out, although it has a finish."""
    return team.set_status != Status.RETIRED and (team.back_at is None or team.back_at < (team.start_dt or 0))


def due_back(team: Team, signs: Signs, contest_class: ContestClass, stop: int | None = None) -> int | None:
    """A team with no start set out no later than its first scan. One whose clock has a `stop` is due by then."""
    start = signs.first if team.start_dt is None else team.start_dt
    if start is None:
        return None
    due = start + contest_class.duration
    return due if stop is None else min(due, stop)
