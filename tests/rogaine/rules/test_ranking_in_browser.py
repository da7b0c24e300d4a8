"""The browser works out ranks and provisional penalties itself, and must get what the server gets."""

import json
import random

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules.lateness import late_penalty
from nutikas_live.rogaine.rules.ranking import as_listed, standings
from nutikas_live.rogaine.shapes.public import raced_class, result_row
from nutikas_live.web.assets import asset_url
from tests.support.lateness import WORKED_CASES, class_with

RANK = """async ([url, cases]) => {
  const { Standings } = await import(url);
  return cases.map((results) => {
    const standings = new Standings();
    standings.replace(results);
    const lists = ["", "XO", "XV"].map((name) => standings.inClass("k", name).map(({ team, rank }) => [team.id, rank]));
    return [...lists, standings.inClass("k").map(({ categories }) => categories)];
  });
}"""
PENALISE = """async ([url, cases]) => {
  const { provisionalPenalty } = await import(url);
  const team = { status: "running", startDT: "1970-01-01T00:00:00Z", finishDT: null };
  return cases.map(([seconds, rules]) => provisionalPenalty(team, rules, seconds + 0.9));
}"""


def some_team(chance, number):
    """Few values of each kind, so that ties are common."""
    start = chance.choice([None, 0, 0, 0, 60])
    finish = None if start is None else chance.choice([None, start, start + 600, start + 3600, start + 7201])
    team = Team(f"t{number}", "c", "k", number, "Team", "", "", 0, start, finish, final_score=chance.randrange(4))
    team.set_status = chance.choice([None] * 9 + ["retired", "disqualified", "notCompeting"])
    team.lacks_required = finish is not None and chance.random() < 0.1
    team.categories_json = chance.choice(["[]", '["XO"]', '["XV", "XO"]'])
    return team


def some_steps(chance):
    afters = sorted(chance.sample([0, 1, 59, 60, 90, 300, 601], chance.randrange(5)))
    return [{"after": after, "unit": chance.choice([1, 45, 60]), "points": chance.randrange(4)} for after in afters]


async def test_ranks_agree_on_seeded_cases(browser):
    chance = random.Random(7)
    cases, expected = [], []
    for _ in range(200):
        ties = json.dumps({"ties": chance.choice(["time", "shared"])})
        rules = ContestClass("k", "c", "Open", 1, 3600, 7200, 60, 1, ties)
        teams = [some_team(chance, number) for number in range(chance.randrange(16))]
        table = as_listed(standings(teams, [rules], closed=chance.random() < 0.3), rules)
        rows = [result_row(each) | {"rank": None} for each in chance.sample(table, len(table))]
        cases.append({"teams": rows, "classes": [raced_class(rules)]})
        by_category = [
            [[each.team.id, each.category_ranks[name]] for each in table if name in each.category_ranks]
            for name in ("XO", "XV")
        ]
        in_rows = [result_row(each)["categories"] for each in table]
        expected.append([[[each.team.id, each.rank] for each in table], *by_category, in_rows])
    page = await browser.open("/")
    assert await page.evaluate(RANK, [asset_url("js/standings.js"), cases]) == expected


async def test_the_penalty_for_finishing_now_agrees_on_the_worked_cases_and_on_seeded_ones(browser):
    chance = random.Random(7)
    cases = [(late, class_with(rules), penalty) for rules, late, penalty in WORKED_CASES]
    for _ in range(100):
        rules = {"lateSteps": some_steps(chance), "lateUnits": chance.choice(["started", "completed", "reached"])}
        each = class_with(rules, *chance.choice([(0, 0), (1, 1000), (60, 2), (240, 1)]))
        for late in (-1, 0, 1, 59, 60, 61, 240, 241, 300, 301, 10**9, *chance.sample(range(1000), 5)):
            cases.append((late, each, late_penalty(each.duration + late, each)))
    sent = [[each.duration + late, raced_class(each)] for late, each, _ in cases]
    page = await browser.open("/")
    assert await page.evaluate(PENALISE, [asset_url("js/ranking.js"), sent]) == [penalty for _, _, penalty in cases]
