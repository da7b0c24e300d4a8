"""Statuses, order and ranks. static/js/ranking.js ranks the same way, and one test holds the two together.

A team is ahead of another if it has more points; on equal points, if it has finished and the other has not, or if
both have and it took less time. Its rank is one plus the number of ranked teams of its class that are ahead, so
ties read 1, 2, 2, 4. In a class with shared places only the points count. Only running and finished teams are ranked.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Protocol

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing, Status, Team
from nutikas_live.rogaine.rules.lateness import is_over_time

RANKED = (Status.RUNNING, Status.FINISHED)

Merit = tuple[int, bool, int]


class Raced(Protocol):
    """A team, or the judge's result for one."""

    start_dt: int | None
    finish_dt: int | None
    set_status: str | None
    lacks_required: bool

    @property
    def elapsed(self) -> int | None: ...


def status_of(team: Raced, rules: ContestClass, closed: bool) -> Status:
    if team.set_status:
        return Status(team.set_status)
    if team.start_dt is None:
        return Status.NOT_STARTED
    if team.finish_dt is None:
        return Status.DID_NOT_FINISH if closed else Status.RUNNING
    if is_over_time(team.elapsed, rules):
        return Status.OVER_TIME
    return Status.MISSING_CHECKPOINT if team.lacks_required else Status.FINISHED


def starts_later(status: str, start: int | None, now: float) -> bool:
    """A start can be set ahead. The status is then `running` already, as no write marks the moment."""
    return status == Status.RUNNING and start is not None and now < start


def is_expected(team: Team) -> bool:
    """Whether it is yet to start, and has not withdrawn."""
    return team.start_dt is None and team.set_status in (None, Status.NOT_COMPETING)


def in_start_order(teams: Iterable[Team]) -> list[Team]:
    """By planned start, those with none last, and then by number."""
    return sorted(teams, key=lambda team: (team.planned_start is None, team.planned_start or 0, team.number))


def merit_of(points: int, elapsed: int | None, contest_class: ContestClass | None = None) -> Merit:
    """Less is better. With no class, as for the order of a list, times always break ties."""
    if contest_class and contest_class.rules.shared_ties:
        return -points, False, 0
    return -points, elapsed is None, elapsed or 0


def merit(team: Team, contest_class: ContestClass | None = None) -> Merit:
    return merit_of(team.final_score, team.elapsed, contest_class)


def in_class_order(classes: Iterable[ContestClass]) -> list[ContestClass]:
    return sorted(classes, key=lambda each: (each.order_nr, each.name.casefold(), each.name, each.id))


class _Field:
    """Hands out ranks to teams that arrive best first."""

    def __init__(self) -> None:
        self._count = self._rank = 0
        self._last: Merit | None = None

    def rank(self, result: Merit) -> int:
        self._count += 1
        if result != self._last:
            self._rank, self._last = self._count, result
        return self._rank


def standings(teams: Iterable[Team], classes: Iterable[ContestClass], closed: bool) -> list[Standing]:
    """By class, then best first, then by number."""
    by_class: dict[str, list[tuple[Merit, int, Team]]] = defaultdict(list)
    for team in teams:
        by_class[team.class_id].append((merit(team), team.number, team))
    table = []
    for contest_class in in_class_order(classes):
        field = _Field()
        categories: dict[str, _Field] = defaultdict(_Field)
        shared = contest_class.rules.shared_ties
        for listed_by, _, team in sorted(by_class[contest_class.id], key=lambda entry: entry[:2]):
            result = merit(team, contest_class) if shared else listed_by
            status = status_of(team, contest_class, closed)
            ranked = status in RANKED and team.start_dt is not None
            ranks = {name: categories[name].rank(result) if ranked else None for name in team.categories}
            table.append(Standing(team, contest_class, status, field.rank(result) if ranked else None, ranks))
    return table


def as_listed(table: Iterable[Standing], contest_class: ContestClass) -> list[Standing]:
    """One class as pages and exports list it: by rank, with unplaced teams last."""
    in_class = [standing for standing in table if standing.contest_class.id == contest_class.id]
    return sorted(in_class, key=lambda standing: standing.rank is None)


def finishers(table: Iterable[Standing], contest_class: ContestClass) -> list[Standing]:
    """One class's finished teams, ranked among themselves: the places that a prize or an official result may name."""
    teams = (standing.team for standing in table if standing.status is Status.FINISHED)
    return standings(teams, [contest_class], closed=True)
