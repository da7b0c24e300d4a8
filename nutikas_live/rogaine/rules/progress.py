"""How a team's points grew through the race, for charts and the replay."""

from collections.abc import Sequence
from itertools import accumulate

from nutikas_live.rogaine.model import Checkpoint, Contest, PublicMarking, Team
from nutikas_live.rogaine.rules.scoring import earnings

# A time, and the team's points from then on.
Step = tuple[int, int]


def curve(team: Team, markings: Sequence[PublicMarking], bonus_rules: Contest | None) -> list[Step]:
    """Begins with the start and ends on the final score. `markings` are in their order of acceptance.

    A marking does not record its bonus, so `bonus_rules` place those. What has no time of its own (penalties, a jury's
    points, totals that were edited) comes at the end: the finish, or else the last points.
    """
    start = team.start_dt
    if start is None:
        return []
    finish = None if team.finish_dt is None else max(team.finish_dt, start)
    gains = {start: 0}
    visited: set[str] = set()
    bonus_left = team.bonus
    for marking in markings:
        place = Checkpoint(marking.checkpoint_id, team.contest_id, "", "", marking.kind, marking.score)
        bonus = min(bonus_left, earnings(bonus_rules, place, marking.dt, visited)[1]) if bonus_rules else 0
        bonus_left -= bonus
        visited.add(place.id)
        if gain := marking.score + bonus:
            # A phone's clock can date a scan outside the team's race.
            moment = max(start, marking.dt if finish is None else min(marking.dt, finish))
            gains[moment] = gains.get(moment, 0) + gain
    end = max(gains) if finish is None else finish
    gains[end] = gains.get(end, 0) + team.final_score - sum(gains.values())
    times = sorted(gains)
    return list(zip(times, accumulate(gains[moment] for moment in times), strict=True))
