"""Working out every team's categories again, when the age limits or the day of the race have changed."""

from nutikas_live.rogaine.actions import corrections
from nutikas_live.rogaine.actions.corrections import Work
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.rules.people import follow_categories
from nutikas_live.rogaine.store import people
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.corrections import Correction
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx


def _follow(tx: Tx, correction: Correction, team_ids: list[str]) -> None:
    contest, everyone = CONTESTS.require(tx, correction.contest_id), people.of_teams(tx, team_ids)
    for team in TEAMS.among(tx, "id", team_ids):
        had = team.categories_json
        follow_categories(team, contest, everyone[team.id])
        if team.categories_json != had:
            team.revision = team.profile_revision = begin_change(tx, contest.id, podiums=frozenset([team.class_id]))
            TEAMS.update(tx, team, only=("categories_json", "revision", "profile_revision"))


_FOLLOW = Work("categories", _follow, lambda tx, correction, team_id: corrections.TEAM_WEIGHT)


def follow(tx: Tx, actor: Actor, contest_id: str) -> None:
    sql = """SELECT id FROM teams WHERE contest_id = ? AND NOT keeps_categories
             AND NOT EXISTS (SELECT 1 FROM people
                             WHERE team_id = teams.id AND (sex IS NULL OR born IS NULL) AND NOT came_late)"""
    corrections.make(tx, actor, contest_id, _FOLLOW, tx.all(str, sql, contest_id))
