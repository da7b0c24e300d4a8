"""When a class's first three places can no longer change."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from functools import partial

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing, Status, Team
from nutikas_live.rogaine.rules import lateness, ranking
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.rules.typed_totals import final_score

PLACES = 3


def in_doubt(table: Iterable[Standing], contest_class: ContestClass) -> list[Team]:
    """The teams of the first three places whose finish an organiser has yet to count."""
    placed = ranking.finishers(table, contest_class)
    return [each.team for each in placed if each.team.finish_in_doubt and (each.rank or 0) <= PLACES]


def decided_from(teams: Iterable[Team], awards: Mapping[str, int], rulebook: Rulebook, now: int) -> int | None:
    """From when the podium is decided if nothing more happens, and None if it is empty or waits for an organiser.

    `awards` are the points that the jury has given each team. Waiting can decide a podium, because each second
    makes a team that is still out later. At the latest the close does.

    `store/leaders.py` picks the few teams that can matter here, so a new way to matter must be added there too.
    """
    contest_class, close = rulebook.contest_class, max(now, rulebook.contest.open_to)
    table = ranking.standings(teams, [contest_class], closed=False)
    finishers = [each.team for each in table if each.status is Status.FINISHED]
    if not finishers or in_doubt(table, contest_class):
        return None
    if any(each.status is Status.RUNNING and (each.rank or 0) <= PLACES for each in table):
        return close
    to_beat = ranking.merit(finishers[PLACES - 1], contest_class) if finishers[PLACES - 1 :] else None
    on_offer, moment = points_on_offer(rulebook), now
    for each in table:
        if each.status in (Status.NOT_STARTED, Status.RUNNING):
            most = max(on_offer + awards.get(each.team.id, 0), each.team.score + each.team.bonus) - each.team.penalty
            is_beaten = partial(_is_beaten, each.team, most, to_beat, contest_class)
            if not is_beaten(moment):
                moment += bisect_left(range(moment, close), True, key=is_beaten)
    return moment


def points_on_offer(rulebook: Rulebook) -> int:
    contest, rules = rulebook.contest, rulebook.rules
    bonus = contest.bonus_per_marking if contest.bonus_period else 0
    points = sum(each.score + bonus for each in rulebook.scoring_checkpoints())
    return points + sum(each.points for each in rules.sets)


def _is_beaten(team: Team, points: int, to_beat: ranking.Merit | None, contest_class: ContestClass, now: int) -> bool:
    """Even if it finished at `now` with `points`. Its phone may hold any number of scans that it has not sent."""
    elapsed = 0 if team.start_dt is None else max(0, now - team.start_dt)
    if lateness.is_over_time(elapsed, contest_class):
        return True
    points += lateness.clear_bonus(elapsed, contest_class) - lateness.late_penalty(elapsed, contest_class)
    best = ranking.merit_of(final_score(points, elapsed, contest_class), elapsed, contest_class)
    return to_beat is not None and best > to_beat
