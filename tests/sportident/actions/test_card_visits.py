import random

import pytest

from tests.support.contest import Contest
from tests.support.sportident import card_team, give, radio, read, result, set_stations, visits

CODES = [31, 42, 53, 131, 64]
RULES = [{}, {"everyMember": {}}, {"everyMember": {"within": 60}, "sets": [{"codes": [31, 42], "points": 7}]}]


def facts(chance):
    """Reads and radio punches of three cards, as steps."""
    steps = []
    for card in (1, 2, 3):
        punches = [(chance.choice(CODES), 300 * n + chance.randrange(90)) for n in range(chance.randrange(8))]
        times = {"start": chance.choice([None, 0, 30, 400]), "finish": chance.choice([None, 1500, 3700, 3800])}
        steps.append(lambda contest, card=card, punches=punches, times=times: read(contest, card, *punches, **times))
        heard = [(card, *each) for each in [*punches, (10, times["finish"] or 3650)] if chance.random() < 0.4]
        steps.append(lambda contest, heard=heard: radio(contest, *heard))
    return steps


def settings(chance):
    """One of each thing that an organiser can change, as steps."""
    cards, rules = chance.sample([1, 2, 3], chance.randrange(4)), chance.choice(RULES)
    near = [(131, chance.choice([0, -70])), (31, chance.choice([0, 500]))][: chance.randrange(3)]
    finish = [(10, 0), ("F", chance.choice([-200, -3750]))][: chance.randrange(3)]
    start = [("S", chance.choice([0, 200, 2000]))]
    return [
        lambda contest: give(contest.only_team, *cards, byMistake=True),
        lambda contest: contest.rules(**rules),
        lambda contest: set_stations(contest, "31", *near),
        lambda contest: set_stations(contest, "F", *finish),
        lambda contest: set_stations(contest, "S", *start),
    ]


async def outcome(organiser, steps):
    contest = await Contest.create(organiser)
    team = contest.only_team = await card_team(contest)
    for step in steps:
        await step(contest)
    markings = await team.markings()
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    assert [(each["score"], "oneMember" in each["flags"]) for each in await team.markings()] == [
        (each["score"], "oneMember" in each["flags"]) for each in markings
    ]
    return await result(team), await team.totals(), sorted(await visits(team))


@pytest.mark.parametrize("seed", range(30))
async def test_only_the_final_state_matters_whatever_was_set_before_and_in_whatever_order(organiser, seed):
    chance = random.Random(seed)
    punched, final = facts(chance), settings(chance)
    early, late = [*settings(chance), *settings(chance), *punched[::2]], [*final, *punched]
    chance.shuffle(early)
    chance.shuffle(late)
    assert await outcome(organiser, early + late) == await outcome(organiser, final + punched)
