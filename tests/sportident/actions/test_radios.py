from itertools import permutations

from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import Contest
from tests.support.sportident import JURI, MARI, card_team, give, radio, read, result, set_stations, visits


async def test_a_radio_moves_the_board_and_repeats_store_nothing(site, contest):
    await card_team(contest, MARI, startDT=at(0))
    spectator = await contest.spectator()
    await spectator.news()
    reply = await radio(contest, (MARI, 31, 300), (MARI, 31, 300), (JURI, 64, 310))
    assert reply == {"created": 2, "unchanged": 1, "unknownCards": [JURI], "unknownCodes": [64]}
    assert [row["finalScore"] for row in (await spectator.news())["data"]["teams"]] == [10]
    before = site.dump()
    assert (await radio(contest, (MARI, 31, 300)))["created"] == 0
    assert site.dump() == before


async def test_a_punch_of_an_unknown_card_and_code_counts_once_both_are_known(contest):
    team = await card_team(contest, startDT=at(0))
    await radio(contest, (JURI, 64, 310))
    assert f"count once one does: {JURI}." in await (await Console.of(contest)).text("/sportident/radios")
    await give(team, JURI)
    await contest.add_checkpoint("64", score=6)
    assert (await result(team))[0] == 6


async def test_radios_and_reads_give_one_visit_a_punch_in_any_order(organiser):
    steps = [
        lambda contest: radio(contest, (MARI, 31, 300), (MARI, 42, 601), (MARI, 10, 900), (JURI, 53, 700)),
        lambda contest: read(contest, MARI, (31, 300), (42, 600), finish=900),
        lambda contest: read(contest, JURI, start=-3, finish=905),
        lambda contest: set_stations(contest, "F", (10, 0)),
    ]
    for order in permutations(steps):
        contest = await Contest.create(organiser)
        team = await card_team(contest, MARI, JURI)
        for step in order:
            await step(contest)
        assert await visits(team) == [
            ("S", -3),
            ("S", 0),
            ("31", 300),
            ("42", 600),
            ("53", 700),
            ("F", 900),
            ("F", 905),
        ]
        assert await result(team) == (60, at(-3), at(900))
