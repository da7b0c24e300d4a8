"""The browser works out ranks and provisional penalties itself, and must get what the server gets."""

import random

from nutikas_live.rogaine.model import ContestClass, Team
from nutikas_live.rogaine.rules.ranking import as_listed, standings
from nutikas_live.rogaine.rules.scoring import late_penalty
from nutikas_live.rogaine.shapes.public import class_rules, result_row
from nutikas_live.web.assets import asset_url

RANK = """async ([url, cases]) => {
  const { Standings } = await import(url);
  return cases.map((teams) => {
    const standings = new Standings();
    standings.replace({ teams });
    return ["", "XO", "XV"].map((name) => standings.inClass("k", name).map(({ team, rank }) => [team.id, rank]));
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
    team.categories_json = chance.choice(["[]", '["XO"]', '["XV", "XO"]'])
    return team


async def test_ranks_and_penalties_agree_on_seeded_cases(browser):
    chance = random.Random(7)
    page = await browser.open("/")
    rules = ContestClass("k", "c", "Open", 1, 3600, 7200, 60, 1)
    cases, expected = [], []
    for _ in range(100):
        teams = [some_team(chance, number) for number in range(chance.randrange(16))]
        table = as_listed(standings(teams, [rules], closed=chance.random() < 0.3), rules)
        cases.append([result_row(each) | {"rank": None} for each in chance.sample(table, len(table))])
        by_category = [
            [[each.team.id, each.category_ranks[name]] for each in table if name in each.category_ranks]
            for name in ("XO", "XV")
        ]
        expected.append([[[each.team.id, each.rank] for each in table], *by_category])
    assert await page.evaluate(RANK, [asset_url("js/standings.js"), cases]) == expected

    lateness = [
        (3600 + late, ContestClass("k", "c", "Open", 1, 3600, None, unit, rate))
        for late in (-1, 0, 1, 59, 60, 61, 240, 241, 10**9, *chance.sample(range(10_000), 10))
        for unit, rate in ((0, 0), (1, 1000), (60, 2), (240, 1))
    ]
    sent = [[seconds, class_rules(each)] for seconds, each in lateness]
    assert await page.evaluate(PENALISE, [asset_url("js/ranking.js"), sent]) == [
        late_penalty(*each) for each in lateness
    ]
