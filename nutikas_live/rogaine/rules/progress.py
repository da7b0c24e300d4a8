"""How a team's points grew through the race, for charts and the replay."""

from collections.abc import Sequence
from itertools import accumulate

from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import PublicMarking

# A time, and the team's points from then on.
Step = tuple[int, int]


def curve(team: Team, markings: Sequence[PublicMarking]) -> list[Step]:
    """Begins with the start and ends on the final score.

    Each marking has what the judge gave it. What has no time of its own (penalties, a jury's points, totals that were
    typed in) comes at the end: the finish, or else the last points.
    """
    start = team.start_dt
    if start is None:
        return []
    finish = None if team.finish_dt is None else max(team.finish_dt, start)
    gains = {start: 0}
    for marking in markings:
        if gain := marking.score + marking.bonus:
            # A visit that is dated outside the race can be counted all the same.
            moment = max(start, marking.dt if finish is None else min(marking.dt, finish))
            gains[moment] = gains.get(moment, 0) + gain
    end = max(gains) if finish is None else finish
    gains[end] = gains.get(end, 0) + team.final_score - sum(gains.values())
    times = sorted(gains)
    return list(zip(times, accumulate(gains[moment] for moment in times), strict=True))
