"""Who is at the base of a long race. It is worked out on reading, and changes no result."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso, iso_or_none
from nutikas_live.rogaine.actions import audit, permissions, rolls
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import CLOCK_STOPS, POSITIONS, MemberPosition
from nutikas_live.rogaine.model.base import BaseMark
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules import base, safety
from nutikas_live.rogaine.rules.missing import Missing
from nutikas_live.rogaine.shapes.base import Doubt, TeamAtBase
from nutikas_live.rogaine.store import base as stored
from nutikas_live.rogaine.store import checkpoints, classes
from nutikas_live.rogaine.store.base import MARKS
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


@dataclass(slots=True)
class Whereabouts:
    """A team that came to the base at `since` is still counted as out while there is a `doubt`."""

    since: int | None = None
    left_at: int | None = None
    mark: BaseMark | None = None
    doubt: Doubt | None = None
    missing: Sequence[Missing] = ()

    @property
    def is_at_base(self) -> bool:
        return self.since is not None and self.doubt is None


def _is_racing(team: Team, now: int) -> bool:
    return safety.is_out(team) and team.has_started(now)


def whereabouts(
    tx: Tx,
    contest: Contest,
    rules: Mapping[str, ContestClass],
    teams: Iterable[Team],
    positions: Iterable[MemberPosition],
) -> dict[str, Whereabouts]:
    """Of those of the teams that are racing and can be at the base: in a long class, or once the contest uses one."""
    course, marks = checkpoints.by_id(tx, contest.id).values(), stored.marks_of_contest(tx, contest.id)
    base_ids = [each.id for each in course if each.is_base]
    racing = {team.id: team for team in teams if _is_racing(team, tx.now)}
    if not base_ids and not marks:
        long = (team for team in racing.values() if rules[team.class_id].duration > base.SHORT_RACE_SECONDS)
        return {team.id: Whereabouts() for team in long}
    stays = {
        team_id: base.latest_stay(racing[team_id].start_dt or 0, signs, marks[team_id])
        for team_id, signs in stored.signs(tx, contest, racing if base_ids else racing.keys() & marks, base_ids).items()
    }
    found = {team_id: Whereabouts() for team_id in racing}
    found |= {team_id: Whereabouts(stay.since, stay.left_at, stay.mark) for team_id, stay in stays.items()}
    stays = {team_id: stay for team_id, stay in stays.items() if stay.since is not None}

    for team_id, missing in _missing(tx, rules, [racing[each] for each in stays], stays).items():
        found[team_id].doubt, found[team_id].missing = "notAll", missing
    stops = dict(CLOCK_STOPS.gather(tx, list(stays)))
    for team_id, stay in stays.items():
        due = safety.due_back(racing[team_id], safety.NO_SIGNS, rules[racing[team_id].class_id], stops.get(team_id))
        if stay.has_lapsed(filter(None, (due, contest.open_to)), tx.now):
            found[team_id].doubt = found[team_id].doubt or "timeUp"
    places = base.places(course)
    for fix in positions:
        if (its := stays.get(fix["teamId"])) and not fix["rough"]:
            is_newer = tx.now - fix["age"] > (its.vouched_at or its.since or 0)
            if is_newer and base.is_away((fix["lat"], fix["lon"]), places):
                found[fix["teamId"]].doubt = "farAway"
    return found


def _missing(
    tx: Tx, rules: Mapping[str, ContestClass], teams: Collection[Team], stays: Mapping[str, base.Stay]
) -> dict[str, list[Missing]]:
    """Members are known apart by their cards, and by their phones too where every member must visit."""
    every_member = {class_id for class_id, each in rules.items() if each.rules.every_member}
    apart = [t for t in teams if None not in stays[t.id].there and (t.si_cards or t.class_id in every_member)]
    found = {}
    for team_id, roll in rolls.of_teams(tx, apart, every_member).items():
        missing = roll.missing([each for each in stays[team_id].there if each is not None])
        if missing is None and roll.ways:  # Whoever scanned is not known to be any of them.
            missing = roll.named(roll.ways[0])
        if missing:
            found[team_id] = missing
    return found


def _of_team(tx: Tx, team: Team) -> Whereabouts:
    contest = CONTESTS.require(tx, team.contest_id)
    rules = {each.id: each for each in classes.of_contest(tx, contest.id)}
    return whereabouts(tx, contest, rules, [team], POSITIONS.gather(tx, contest.id)).get(team.id, Whereabouts())


def get(tx: Tx, actor: Actor, team_id: str) -> TeamAtBase:
    now = _of_team(tx, permissions.team(tx, actor, team_id))
    return {
        "atBase": now.is_at_base,
        "since": iso_or_none(now.since),
        "leftAt": iso_or_none(now.left_at),
        "doubt": now.doubt,
        "markId": now.mark.id if now.mark else None,
    }


def mark(tx: Tx, actor: Actor, team_id: str, *, at_base: bool) -> TeamAtBase:
    """It is stored even if the scans already say so, since an older scan may yet arrive and say otherwise."""
    team = permissions.team(tx, actor, team_id)
    if not _is_racing(team, tx.now):
        raise Conflict(N_("Only a team that has started, and has not finished or retired, can be marked so."))
    now = _of_team(tx, team)
    if not (now.mark and now.is_at_base == now.mark.at_base == at_base):
        _begin(tx, team)
        MARKS.insert(tx, BaseMark(new_id(), team_id, tx.now, at_base))
        audit.record(tx, actor, team.contest_id, "team.atBase" if at_base else "team.leftBase", None, None, team_id)
    return get(tx, actor, team_id)


def withdraw(tx: Tx, actor: Actor, team_id: str, mark_id: str) -> TeamAtBase:
    """As if the mark had never been made. One that is gone already changes nothing."""
    team = permissions.team(tx, actor, team_id)
    if old := MARKS.first(tx, "id = ? AND team_id = ?", mark_id, team_id):
        _begin(tx, team)
        MARKS.delete(tx, old.id)
        before = {"atBase": bool(old.at_base), "dt": iso(old.at)}
        audit.record(tx, actor, team.contest_id, "team.baseUndone", before, None, team_id)
    return get(tx, actor, team_id)


def _begin(tx: Tx, team: Team) -> None:
    begin_change(tx, team.contest_id, notice=True, podiums=frozenset())
    tx.announce(BACK_UP_NOW)  # A restore must not put a team that has left back at the base.
