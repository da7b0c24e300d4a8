"""A real rogaine, sent scan by scan, against the results that its organisers published."""

import asyncio
import json
import random
import re
from collections import Counter

import pytest

from nutikas_live.core.validation import parse_time
from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import Contest, queued
from tests.support.files import fetch, upload
from tests.support.shared_data import shared_file
from tests.support.sportident import give, memory, read, read_memory

pytestmark = pytest.mark.slow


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


def visits(entry):
    route = [("S", 0), *entry["punches"], ("F", entry["elapsed"])]
    return [(code, entry["startOffset"] + seconds) for code, seconds in route]


async def run(team, entry):
    for code, seconds in visits(entry):
        assert (await team.scan(code, seconds))["statusOk"]


async def set_up(organiser):
    """The contest, and each entry with its team."""
    race = json.loads(shared_file("forest-adventure-2020.json").read_text(encoding="utf-8"))
    contest = await Contest.create(organiser, {"S": (3, 0, None), "F": (2, 0, None)})
    classes = {each["name"]: await contest.add_class(**each, orderNr=n) for n, each in enumerate(race["classes"], 2)}
    for checkpoint in race["checkpoints"]:
        await contest.add_checkpoint(checkpoint.pop("code"), **checkpoint)
    entries, person = race["teams"], await organiser.site.user()
    teams = [await contest.team(entry["name"], class_id=classes[entry["class"]], person=person) for entry in entries]
    return contest, entries, teams


def assert_as_published(rows, entries):
    by_name = {row["name"]: row for row in rows}
    assert {name: row["rank"] for name, row in by_name.items()} == {
        entry["name"]: entry["published"]["place"] for entry in entries
    }
    plain, totals = [entry for entry in entries if "note" not in entry], ("score", "penalty", "finalScore")
    assert (len(entries), len(plain)) == (150, 146)
    for entry in plain:
        assert [by_name[entry["name"]][key] for key in totals] == [entry["published"][key] for key in totals]


async def test_the_forest_adventure_gives_its_published_results_in_rest_and_on_both_sockets(organiser):
    contest, entries, teams = await set_up(organiser)
    followers = [Follower(await contest.spectator()), Follower(await contest.feed())]
    scans = sum(len(entry["punches"]) + 2 for entry in entries)
    assert scans == 3346 + 300

    await asyncio.gather(*map(run, teams, entries), *(follower.follow(scans) for follower in followers))

    rows = (await contest.results())["teams"]
    assert_as_published(rows, entries)
    for follower in followers:
        assert follower.table() == rows
        assert set(follower.markings.values()) == {1}


async def test_it_gives_them_too_when_each_teams_scans_arrive_shuffled_over_two_phones(site, organiser):
    contest, entries, teams = await set_up(organiser)
    chance, mate = random.Random(2020), await site.user()

    async def upload(team, entry):
        scans = [queued(code, seconds) for code, seconds in visits(entry)]
        chance.shuffle(scans)
        batches = [(chance.randrange(2), scans[first : first + 3]) for first in range(0, len(scans), 3)]
        phones = team, await team.mate(mate)
        for phone, batch in batches:
            await phones[phone].batch(*batch)

    await asyncio.gather(*map(upload, teams, entries))

    assert_as_published((await contest.results())["teams"], entries)
    assert await contest.held() == []


@pytest.mark.parametrize("every_member", [False, True])
async def test_it_gives_them_on_two_cards_a_team_and_again_from_its_own_result_list(organiser, clock, every_member):
    """Each punch is on one of the cards. Where every member counts it is on both, and the second is a little ahead."""
    contest, entries, teams = await set_up(organiser)
    chance, cards = random.Random(2020), []
    for each in await organiser.get(f"{contest.path}/contest-classes") if every_member else ():
        await contest.rules(each["id"], everyMember={"within": 60})
    for place, (team, entry) in enumerate(zip(teams, entries, strict=True)):
        (_, start), *route, (_, finish) = visits(entry)
        await give(team, *(numbers := [8_100_000 + 2 * place, 8_100_001 + 2 * place]))
        if every_member:
            cards += [
                (numbers[0], route, start + 4, finish),
                (numbers[1], [(c, t - 5) for c, t in route], start, finish - 5),
            ]
        else:
            cards += [(numbers[0], route[::2], start, finish + 5), (numbers[1], route[1::2], start + 4, finish)]
    chance.shuffle(cards)
    for number, route, start, finish in cards:
        await read(contest, number, *route, start=start, finish=finish)
    rows = (await contest.results())["teams"]
    assert_as_published(rows, entries)

    copy, *_ = await set_up(organiser)
    clock.advance(48 * 3600)
    assert (await upload(copy, "readouts", await fetch(organiser, f"{contest.public}/results.xml")))["warnings"] == []
    keys = ("name", "rank", "status", "score", "penalty", "finalScore", "startDT", "finishDT")
    assert [[row[key] for key in keys] for row in (await copy.results())["teams"]] == [
        [row[key] for key in keys] for row in rows
    ]


@pytest.mark.parametrize("mass_start", [False, True])
async def test_it_gives_them_from_cards_memories_although_a_busy_station_is_hours_behind(organiser, clock, mass_start):
    """It is the station that most teams went to first, where a card's own order proves least."""
    contest, entries, teams = await set_up(organiser)
    [(wrong, _)] = Counter(entry["punches"][0][0] for entry in entries).most_common(1)
    error, nine = 3 * 3600 + 600, 9 * 3600
    clock.advance(8 * 3600)
    for number, (team, entry) in enumerate(zip(teams, entries, strict=True), 8_100_000):
        (_, start), *route, (_, finish) = visits(entry)
        await give(team, number)
        if mass_start:
            await team.edit(startDT=at(start))
        punches = [(int(code), nine + time - error * (code == wrong)) for code, time in route]
        await read_memory(contest, memory(number, punches, None if mass_start else nine + start, nine + finish))
    assert_as_published((await contest.results())["teams"], entries)

    console, page = await Console.of(contest), "/sportident/stations"
    assert re.findall(r"(\d+) Its clock seems to be 3:(?:09|10|11):00 behind", await console.text(page)) == [wrong]
    await console.submit(page, "accept_error")
    assert "seems to be" not in await console.text(page)
    assert_as_published((await contest.results())["teams"], entries)
