"""Random classes, with few enough values that ties and edges are common, against the ranking of the whole class."""

import json
import random
from collections import Counter

import pytest

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.rules import ranking
from nutikas_live.rogaine.store import podiums
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS
from tests.support import whole_class
from tests.support.contest import HOUR

RULES = {
    "ties": "shared",
    "negative": True,
    "clearBonus": {"unit": 600, "points": 2},
    "sets": [{"codes": ["31", "42"], "points": 5}],
    "lateSteps": [{"unit": 60, "points": 1}, {"after": 600, "unit": 60, "points": 3}],
}


def random_team(tx, chance, contest_class, out, odd, lead):
    """The course has 60 points. `odd` is the chance of each thing that most teams do not have.

    With a `lead`, every finisher has about so many points and no other team more, so that mostly time decides.
    """
    number = tx.value("SELECT count(*) + 1 FROM teams")
    team = Team(new_id(), contest_class.contest_id, contest_class.id, number, "", "", new_id(), 0)

    def seldom(*values, usual=0):
        return chance.choice(values) if chance.random() < odd else usual

    is_out = chance.random() < out
    team.start_dt = tx.now - chance.choice((-600, 0, 1800, HOUR, HOUR + 900, HOUR + 1500, 2 * HOUR, 3 * HOUR))
    if not is_out:
        team.finish_dt = team.start_dt + chance.choice((0, 1800, HOUR, HOUR + 1, 2 * HOUR, 2 * HOUR + 1))
        team.lacks_required, team.finish_in_doubt = seldom(1), seldom(1)
    team.start_dt, team.set_status = seldom(None, usual=team.start_dt), seldom("retired", "disqualified", usual=None)
    team.score = seldom(61, 70, 90, usual=chance.choice((0, 10, 20, 30) if is_out else (0, 20, 30, 40, 60, 80, 100)))
    if lead:
        team.score = chance.choice((0, 20, lead - 2, lead)) if is_out else lead + chance.randrange(2)
        team.start_dt = tx.now - chance.randrange(HOUR + 1800)
        team.finish_dt = None if is_out else team.start_dt + HOUR - chance.randrange(600)
    team.bonus, team.penalty = seldom(5, 40), seldom(-10, 10, 50)
    if lead and is_out and chance.random() < 0.2:
        team.penalty = 30
    team.final_score = seldom(-5, 0, 30, usual=team.score + team.bonus - team.penalty)
    team.categories_json = json.dumps(chance.sample(["MO", "XV", '","'], chance.randrange(3)))
    TEAMS.insert(tx, team)
    while points := seldom(-20, 10, 30):
        tx.run("INSERT INTO adjustments VALUES (?, ?, ?, '', 0)", adjustment_id := new_id(), team.id, points)
        if chance.random() < 0.3:
            tx.run("DELETE FROM adjustments WHERE id = ?", adjustment_id)


def random_class(tx, chance, contest_id):
    rules = json.dumps({name: rule for name, rule in RULES.items() if chance.random() < 0.3})
    longest, rate = chance.choice((None, 2 * HOUR, 2 * HOUR)), chance.choice((0, 1, 1))
    CLASSES.insert(tx, made := ContestClass(new_id(), contest_id, "", 0, HOUR, longest, 60, rate, rules))
    out, odd = chance.choice((0.1, 0.3, 0.6)), chance.choice((0.03, 0.1, 0.25))
    lead = chance.choice((0, 0, 40, 70))
    for _ in range(chance.randrange(20)):
        random_team(tx, chance, made, out, odd, lead)
    return made


async def test_a_few_contenders_decide_a_podium_as_the_whole_class_does(site, contest):
    def compare(tx):
        chance, stored, seen = random.Random(1), CONTESTS.require(tx, contest.id), Counter()
        for _ in range(2_000):
            tx.run("DELETE FROM teams")
            made = random_class(tx, chance, contest.id)
            moment = whole_class.podium_from(tx, stored, made)
            assert podiums.decided_from_now(tx, stored, [made]) == {made.id: moment}
            seen[{None: "open", tx.now: "now", stored.open_to: "at the close"}.get(moment, "later")] += 1
        return seen

    seen = await site.db.write(compare)
    assert len(seen) == 4
    assert min(seen.values()) > 100


@pytest.mark.parametrize("frozen", [False, True])
async def test_one_teams_ranks_are_those_that_it_has_in_the_whole_class(site, contest, frozen):
    def compare(tx):
        chance, stored = random.Random(2), CONTESTS.require(tx, contest.id)
        made = [random_class(tx, chance, contest.id) for _ in range(40)]
        everyone = TEAMS.where(tx, "TRUE")
        if frozen:
            tx.run(f"INSERT INTO frozen_classes SELECT {CLASSES.columns} FROM classes")
            tx.run(f"INSERT INTO frozen_teams SELECT {TEAMS.columns} FROM teams")
            tx.run("UPDATE teams SET final_score = 0")
            stored.frozen_revision = 1
        for closed in (False, True):
            stored.frozen_closed = closed
            board = Board(stored, stored.open_to if closed else tx.now, is_public=True)
            table = ranking.standings(everyone, made, closed)
            assert [board.standing(tx, each.team.id) for each in table] == table
            assert max(each.rank or 0 for each in table) > 5

    await site.db.write(compare)
