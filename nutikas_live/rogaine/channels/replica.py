"""A contest's public standings as a relay holds them: built from frames alone, and ranked by the server's rules."""

from operator import itemgetter
from typing import Any

import orjson

from nutikas_live.core.validation import parse_time
from nutikas_live.rogaine.limits import RECENT_MARKINGS
from nutikas_live.rogaine.model import ContestClass, Team
from nutikas_live.rogaine.rules import ranking
from nutikas_live.rogaine.shapes.public import result_row

Data = dict[str, Any]


class ContestReplica:
    recent_events = RECENT_MARKINGS

    def __init__(self) -> None:
        self._header: Data = {}
        self._teams: dict[str, Data] = {}

    def events(self, data: Data) -> list[Data]:
        return list(data["markings"])

    def apply(self, data: Data, *, snapshot: bool) -> None:
        if snapshot:
            self._header, self._teams = data | {"teams": [], "markings": []}, {}
        _merge(self._teams, data["teams"])
        if "podiums" in data:
            classes = {each["id"]: each for each in self._header["classes"]}
            _merge(classes, data["podiums"])
            self._header["classes"] = list(classes.values())

    def snapshot(self, events: list[Data]) -> Data:
        classes = map(_class, self._header["classes"])
        table = ranking.standings(map(_team, self._teams.values()), classes, closed=False)
        markings = [
            each | {"teamName": self._teams.get(each["teamId"], {}).get("name", each["teamName"])} for each in events
        ]
        return self._header | {"teams": [result_row(standing) for standing in table], "markings": markings}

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
    """Only what its order and its ranks depend on."""
    rules = orjson.dumps({"ties": row.get("ties")}).decode()
    return ContestClass(row["id"], "", row["name"], row["orderNr"], 0, None, 0, 0, rules)


def _team(row: Data) -> Team:
    """The status is taken as the server told it, so nothing here depends on a clock."""
    team = Team(row["id"], "", row["contestClassId"], row["number"], row["name"], row["memberNames"], "", 0)
    team.start_dt, team.finish_dt = (row[key] and parse_time(row[key]) for key in ("startDT", "finishDT"))
    team.score, team.bonus, team.penalty, team.final_score = itemgetter("score", "bonus", "penalty", "finalScore")(row)
    team.set_status = row["status"]
    team.categories_json = orjson.dumps([category["name"] for category in row["categories"]]).decode()
    return team
