"""The teams at the top of a class, and one team's rank, found through indexes and not by reading the whole class.

The indexes follow the order of `rules/ranking.py`, and tests hold each answer to what that makes of the whole class.
Each condition repeats that of its index, or SQLite would refuse to use it.
"""

from collections import Counter
from dataclasses import replace

import orjson

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing, Team
from nutikas_live.rogaine.rules import ranking
from nutikas_live.rogaine.rules.podium import PLACES
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Table, Tx

_ELAPSED = "finish_dt - start_dt"
_PLACED = "finish_dt IS NOT NULL AND start_dt IS NOT NULL AND set_status IS NULL AND NOT lacks_required"
_RUNNING = "finish_dt IS NULL AND start_dt IS NOT NULL AND set_status IS NULL"
_UNFINISHED = "(finish_dt IS NULL OR start_dt IS NULL) AND set_status IS NULL"
_ADJUSTED = "(awards OR penalty OR final_score != score + bonus OR (start_dt IS NULL AND final_score))"
# A team that is over time has 0 points. Asked for apart from the others, all such teams are passed over in one step.
_SIGNS_OF_A_SCORE = ("final_score > 0", "final_score = 0", "final_score < 0")


def _longest(contest_class: ContestClass) -> float:
    return float("inf") if contest_class.max_duration is None else contest_class.max_duration


def contenders(tx: Tx, contest_class: ContestClass, on_offer: int) -> tuple[list[Team], dict[str, int]]:
    """A few teams, of which `podium.decided_from` says the same as of the whole class, and their awards."""
    teams, awards = dict[str, Team](), dict[str, int]()

    def take(index: str, condition: str, *values: object) -> None:
        sql = f"SELECT awards, {TEAMS.columns} FROM teams INDEXED BY {index} WHERE class_id = ? AND {condition}"
        for given, *columns in tx.rows(sql, contest_class.id, *values):
            team = Team(*columns)
            teams[team.id], awards[team.id] = team, given

    best_first = f"{_PLACED} AND {_ELAPSED} <= ? ORDER BY final_score DESC, {_ELAPSED} LIMIT ?"
    for sign in _SIGNS_OF_A_SCORE:
        if lacking := PLACES - len(teams):
            take("placed_teams", f"{sign} AND {best_first}", _longest(contest_class), lacking)
    if not teams:
        return [], {}
    take("doubted_teams", f"finish_in_doubt AND {best_first}", _longest(contest_class), 1)
    take("running_teams", f"{_RUNNING} ORDER BY final_score DESC LIMIT 1")
    # Any team that is out could reach all that is on offer, so the last to start is the last to be beaten.
    last_to_start = "ORDER BY start_dt IS NULL DESC, start_dt DESC LIMIT 1"
    take("unfinished_teams", f"{_UNFINISHED} AND NOT penalty {last_to_start}")
    # But by an organiser's word some can reach more than that, or less.
    take("unfinished_adjusted_teams", f"{_ADJUSTED} AND {_UNFINISHED}")
    take("running_teams", f"{_RUNNING} AND final_score > ?", on_offer)
    return list(teams.values()), awards


def standing(tx: Tx, table: Table[Team], team: Team, contest_class: ContestClass, closed: bool) -> Standing:
    """Of one team in `table`. It counts the index's entries of the teams that are ahead, and reads no other team."""
    [alone] = ranking.standings([team], [contest_class], closed)
    if alone.rank is None:
        return alone
    rank, in_categories = 1, Counter[str]()

    def count(index: str, condition: str, *values: object) -> None:
        nonlocal rank
        ahead = f"FROM {table.name} INDEXED BY {index}_{table.name} WHERE class_id = ? AND {condition}"
        rank += tx.value(f"SELECT count(*) {ahead}", contest_class.id, *values)
        if team.categories:
            sql = f"SELECT categories_json, count(*) {ahead} AND categories_json != '[]' GROUP BY categories_json"
            for names, teams in tx.rows(sql, contest_class.id, *values):
                in_categories.update(dict.fromkeys(orjson.loads(names), teams))

    longest = _longest(contest_class)
    count("placed", f"{_PLACED} AND final_score > ? AND {_ELAPSED} <= ?", team.final_score, longest)
    if not contest_class.rules.shared_ties:
        beaten_by = longest if team.elapsed is None else team.elapsed - 1
        count("placed", f"{_PLACED} AND final_score = ? AND {_ELAPSED} <= ?", team.final_score, beaten_by)
    if not closed:
        count("running", f"{_RUNNING} AND final_score > ?", team.final_score)
    return replace(alone, rank=rank, category_ranks={name: 1 + in_categories[name] for name in team.categories})
