"""Challenges that a release stored get today's behaviour. Each is the release's own one, with other goals or an end."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.storage.test_migrate_releases import RELEASES, restore
from tests.support.challenge import Challenge
from tests.support.clock import at
from tests.support.site import Person

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)


@pytest.fixture
def old(release, tmp_path):
    restore(release, tmp_path / "test.db")
    with closing(sqlite3.connect(tmp_path / "test.db", isolation_level=None)) as db:
        yield db


async def upgraded(old, start_site):
    [(challenge_id,)] = old.execute("SELECT id FROM challenges")
    old.close()
    return Challenge(Person(await start_site()), challenge_id)


def end(old, *standings):
    rows = [{"rank": rank, "callsign": name, "score": score} for rank, (name, score) in enumerate(standings, 1)]
    snapshot = json.dumps({"endedAt": at(0), "finalStandings": rows}).encode()
    old.execute("UPDATE challenges SET ended_at = updated_at")
    old.execute("UPDATE challenge_participants SET score = 3, value = 3")
    old.execute("INSERT INTO challenge_snapshots SELECT id, ? FROM challenges", [snapshot])


@pytest.mark.parametrize(("race", "score"), [("open", 12), ("closed", 3)])
async def test_only_one_that_ended_during_its_race_is_scored_again(old, start_site, clock, race, score):
    end(old, ("Mari", 3))
    if race == "closed":
        old.execute("UPDATE contests SET open_to = (SELECT ended_at FROM challenges), reveal_at = NULL")
    clock.advance(86400)
    challenge = await upgraded(old, start_site)
    snapshot = await challenge.get("/snapshot")
    assert (snapshot["finalStandings"][0]["score"], "waitingFor" in snapshot) == (score, False)


async def test_someone_who_had_left_is_gone_from_the_final_standings(old, start_site):
    end(old, ("Winner", 9), ("Mari", 3))
    old.execute("UPDATE challenges SET updated_at = updated_at + 1")
    challenge = await upgraded(old, start_site)
    assert (await challenge.get("/snapshot"))["finalStandings"] == [{"rank": 2, "callsign": "Mari", "score": 3}]
    assert "Winner" not in await challenge.all_that_is_public()


@pytest.mark.parametrize("kind", ["filled in", "trimmed", "codes"])
async def test_goals_get_their_checkpoints_points_and_a_filled_in_list_follows_the_course(old, start_site, kind):
    [(contest_id,)] = old.execute("SELECT contest_id FROM challenge_sources")
    sql = "SELECT id, code, score FROM checkpoints WHERE contest_id = ? AND kind = 1 ORDER BY code"
    course = old.execute(sql, [contest_id]).fetchall()[kind == "trimmed" :]
    goals = [{"id": code if kind == "codes" else each, "name": code, "points": 1} for each, code, _ in course]
    configuration = {"goals": {"items": goals}, "scoring": {"method": "points"}, "sourceContests": [contest_id]}
    old.execute("UPDATE challenges SET type = 'collection', configuration_json = ?", [json.dumps(configuration)])
    added = "INSERT INTO checkpoints (id, contest_id, cpid, code, kind, score) VALUES ('f', ?, 'new', 'Kx99', 1, 9)"
    old.execute(added, [contest_id])
    expected = [(code, score) for _, code, score in course] + [("Kx99", 9)] * (kind == "filled in")
    assert await (await upgraded(old, start_site)).goals() == expected
