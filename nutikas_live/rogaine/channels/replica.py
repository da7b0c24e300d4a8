"""A contest's public standings as a relay holds them: built from frames alone, and ranked by the server's rules."""

from operator import itemgetter
from typing import Any

import orjson

from nutikas_live.core.validation import parse_time
from nutikas_live.rogaine.limits import RECENT_MARKINGS
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing, Team
from nutikas_live.rogaine.rules import ranking
from nutikas_live.rogaine.shapes.public import result_row

Data = dict[str, Any]


class ContestReplica:
    """`header` is a snapshot's data without its teams and markings."""

    events_key = "markings"
    recent_events = RECENT_MARKINGS

    def __init__(self) -> None:
        self.header: Data = {}
        self.teams: dict[str, Data] = {}
        # The rows as the ranking takes them, each made again only once it has changed.
        self._parsed: dict[str, Team] = {}

    def apply(self, data: Data, *, snapshot: bool) -> None:
        if snapshot:
            # `teams` keeps its place among the keys, because the ETag of the results is a hash of their bytes.
            self.header = {key: data[key] for key in data if key != "markings"} | {"teams": []}
            self.teams, self._parsed = {}, {}
        _merge(self.teams, data["teams"])
        for row in data["teams"]:
            self._parsed.pop(row["id"], None)
        if "podiums" in data:
            classes = {each["id"]: each for each in self.header["classes"]}
            _merge(classes, data["podiums"])
            self.header = self.header | {"classes": list(classes.values())}

    def classes(self) -> list[ContestClass]:
        return [_class(row) for row in self.header["classes"]]

    def standings(self) -> list[Standing]:
        for team_id in self.teams.keys() - self._parsed.keys():
            self._parsed[team_id] = _team(self.teams[team_id], self.header["contest"]["id"])
        return ranking.standings(self._parsed.values(), self.classes(), closed=False)

    def named(self, markings: list[Data]) -> list[Data]:
        """With the names that their teams have now."""
        return [
            each | {"teamName": self.teams.get(each["teamId"], {}).get("name", each["teamName"])} for each in markings
        ]

    def snapshot(self) -> Data:
        """This is also the reply of `GET …/results`, to the byte."""
        return self.header | {"teams": orjson.Fragment(orjson.dumps([result_row(each) for each in self.standings()]))}

    def merge(self, updates: list[Data]) -> Data:
        teams: dict[str, Data] = {}
        podiums: dict[str, Data] = {}
        for update in updates:
            _merge(teams, update["teams"])
            _merge(podiums, update.get("podiums", []))
        data = {"teams": list(teams.values()), "markings": [each for update in updates for each in update["markings"]]}
        return data | {"podiums": list(podiums.values())} if podiums else data


def _merge(by_id: dict[str, Data], rows: list[Data]) -> None:
    for row in rows:
        by_id[row["id"]] = by_id.get(row["id"], {}) | row


def _class(row: Data) -> ContestClass:
    """With the rules that its ranks and its provisional penalties depend on."""
    rules = orjson.dumps({key: row[key] for key in ("ties", "lateSteps", "lateUnits") if key in row}).decode()
    times = itemgetter("duration", "maxDuration", "overDurationUnit", "overDurationPenalty")(row)
    contest_class = ContestClass(row["id"], "", row["name"], row["orderNr"], *times)
    contest_class.rules_json, contest_class.podium_from = rules, 0 if row.get("podiumDecided") else None
    return contest_class


def _team(row: Data, contest_id: str) -> Team:
    """The status is taken as the server told it, so nothing here depends on a clock."""
    team = Team(row["id"], contest_id, row["contestClassId"], row["number"], row["name"], row["memberNames"], "", 0)
    team.start_dt, team.finish_dt = (row[key] and parse_time(row[key]) for key in ("startDT", "finishDT"))
    team.score, team.bonus, team.penalty, team.final_score = itemgetter("score", "bonus", "penalty", "finalScore")(row)
    team.set_status = row["status"]
    team.categories_json = orjson.dumps([category["name"] for category in row["categories"]]).decode()
    return team
