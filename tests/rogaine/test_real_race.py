"""A real rogaine, sent scan by scan, against the results that its organisers published."""

import asyncio
import json
from collections import Counter

from nutikas_live.fields import parse_time
from tests.support.contest import Contest
from tests.support.shared_data import shared_file


class Follower:
    """Builds its state from frames alone, as docs/live.md tells a client to."""

    def __init__(self, listener):
        self.listener, self.teams, self.markings, self.seq = listener, {}, Counter(), -1

    async def follow(self, count):
        while len(self.markings) < count:
            frame = await self.listener.news()
            assert frame["seq"] > self.seq
            assert (frame["type"] == "snapshot") == (self.seq < 0)
            self.seq = frame["seq"]
            for row in frame["data"]["teams"]:
                self.teams[row["id"]] = self.teams.get(row["id"], {}) | row
            self.markings.update(marking["id"] for marking in frame["data"]["markings"])

    def table(self):
        """Updates carry no ranks, so a client works them out."""

        def merit(team):
            return -team["finalScore"], parse_time(team["finishDT"]) - parse_time(team["startDT"])

        rows = sorted(self.teams.values(), key=lambda team: (team["contestClassOrderNr"], merit(team), team["number"]))
        placed = [(team["contestClassId"], merit(team)) for team in rows if team["status"] == "finished"]
        for team in rows:
            ahead = sum(class_id == team["contestClassId"] and other < merit(team) for class_id, other in placed)
            team["rank"] = 1 + ahead if team["status"] == "finished" else None
        return rows


async def run(team, entry):
    start = entry["startOffset"]
    for code, seconds in [("S", 0), *entry["punches"], ("F", entry["elapsed"])]:
        assert (await team.scan(code, start + seconds))["statusOk"]


async def test_the_forest_adventure_gives_its_published_results_in_rest_and_on_both_sockets(site, organiser):
    race = json.loads(shared_file("forest-adventure-2020.json").read_text(encoding="utf-8"))
    contest = await Contest.create(organiser, {"S": (3, 0, None), "F": (2, 0, None)})
    classes = {each["name"]: await contest.add_class(**each, orderNr=n) for n, each in enumerate(race["classes"], 2)}
    for checkpoint in race["checkpoints"]:
        await contest.add_checkpoint(checkpoint.pop("code"), **checkpoint)
    followers = [Follower(await contest.spectator()), Follower(await contest.feed())]
    entries, person = race["teams"], await site.user()
    teams = [await contest.team(entry["name"], class_id=classes[entry["class"]], person=person) for entry in entries]
    scans = sum(len(entry["punches"]) + 2 for entry in entries)
    assert (len(entries), scans) == (150, 3346 + 300)

    await asyncio.gather(*map(run, teams, entries), *(follower.follow(scans) for follower in followers))

    rows = (await contest.results())["teams"]
    by_name = {row["name"]: row for row in rows}
    assert {name: row["rank"] for name, row in by_name.items()} == {
        entry["name"]: entry["published"]["place"] for entry in entries
    }
    plain, totals = [entry for entry in entries if "note" not in entry], ("score", "penalty", "finalScore")
    assert len(plain) == 146
    for entry in plain:
        assert [by_name[entry["name"]][key] for key in totals] == [entry["published"][key] for key in totals]
    for follower in followers:
        assert follower.table() == rows
        assert set(follower.markings.values()) == {1}
