"""A hired card that serves two teams in turn."""

import pytest

from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.sportident import JURI, MARI, card_team, give, radio, read, reads, result, visits

FIRST, SECOND, NOTHING = (10, at(0), at(900)), (50, at(1000), at(1900)), (0, None, None)


async def first_run(contest):
    return await read(contest, MARI, (31, 300), finish=900)


async def second_run(contest, *before, start=1000):
    return await read(contest, MARI, *before, (42, 1300), (53, 1600), start=start, finish=1900)


async def move(contest, readout, team_id, expect=200):
    path = f"{ORGANISER}/readouts/{readout['id']}/team"
    return await contest.organiser.put(path, {"teamId": team_id}, expect=expect)


@pytest.fixture
async def foxes(contest):
    return await card_team(contest, MARI)


@pytest.fixture
async def owls(contest, foxes):
    return await card_team(contest, name="Owls")


@pytest.mark.parametrize("order", ["1 take give 2", "1 2 take give", "2 1 take give", "1 take 2 give"])
@pytest.mark.parametrize("cleared", [True, False])
async def test_each_team_has_its_own_run_whenever_the_card_changes_hands(contest, foxes, owls, order, cleared):
    steps = {
        "1": lambda: first_run(contest),
        "2": lambda: second_run(contest, *([] if cleared else [(31, 300)])),
        "take": lambda: give(foxes),
        "give": lambda: give(owls, MARI),
    }
    for step in order.split():
        await steps[step]()
    assert (await result(foxes), await result(owls)) == (FIRST, SECOND)
    assert len(await visits(foxes)) == 3


async def test_a_second_run_is_pointed_out_at_the_desk_and_one_press_hands_the_card_on(contest, foxes, owls, clock):
    await first_run(contest)
    second = await second_run(contest)
    assert (second["teamId"], "another run on card" in second["warnings"][0]) == (None, True)
    console, page = await Console.of(contest), f"/sportident/readouts/{second['id']}"
    assert "The card is with 1 · Foxes" in await console.text(page)
    form = await console.form(page, "give")
    for _ in range(2):
        await console.send(page, form, teamId=owls.id)
    assert "just been given" in text_of(await console.send(page, form, 409, teamId=foxes.id))
    assert (await result(foxes), await result(owls)) == (FIRST, SECOND)
    assert [len((await each.details())["siCards"]) for each in (foxes, owls)] == [0, 1]
    assert [each["warnings"] for each in await reads(contest)] == [[], []]


async def test_a_team_that_finished_cleared_and_went_on_can_be_given_its_second_read(contest, foxes):
    await first_run(contest)
    page = f"/sportident/readouts/{(await second_run(contest, start=None))['id']}"
    await (await Console.of(contest)).submit(page, "give", teamId=foxes.id)
    await foxes.edit(finishDT=at(1900), score=None, finalScore=None)
    assert await result(foxes) == (60, at(0), at(1900))


@pytest.mark.parametrize(("returned", "results"), [("on", (FIRST, NOTHING)), ("", (NOTHING, FIRST))])
@pytest.mark.parametrize("imported_later", [False, True])
async def test_the_console_asks_whether_it_was_returned(contest, foxes, owls, clock, returned, results, imported_later):
    clock.advance(950)
    console = await Console.of(contest)
    assert "It was returned It was given by mistake" in await console.text(f"/teams/{foxes.id}")
    if not imported_later:
        await first_run(contest)
    await console.submit(f"/teams/{foxes.id}", "remove_card", returned=returned)
    await give(owls, MARI)
    await first_run(contest)
    assert (await result(foxes), await result(owls)) == results
    assert ("but not the card" in await console.text(f"/teams/{foxes.id}")) == bool(returned)


async def test_radio_punches_stay_with_the_run_and_the_next_team_is_still_out(contest, foxes, owls, clock):
    await radio(contest, (MARI, 31, 301), (MARI, 42, 600))
    clock.advance(950)
    await first_run(contest)
    await radio(contest, (MARI, 53, 1600))
    await give(foxes)
    await give(owls, MARI)
    await owls.edit(startDT=at(0))
    assert (await visits(foxes), await visits(owls)) == (
        [("S", 0), ("31", 300), ("42", 600), ("F", 900)],
        [("53", 1600)],
    )
    await owls.edit(finishDT=at(1900))
    assert not (await contest.results())["classes"][0]["podiumDecided"]


async def test_a_returned_card_is_still_a_member_where_every_member_must_punch(contest, foxes):
    await contest.rules(everyMember={})
    await give(foxes, MARI, JURI)
    await first_run(contest)
    await read(contest, JURI, (31, 310), (42, 600), finish=900)
    for left in [MARI, JURI], [JURI], []:
        await give(foxes, *left)
        await contest.organiser.post(f"{contest.path}/rescore")
        assert await result(foxes) == FIRST


@pytest.mark.parametrize("by", ["moving the read", "moving the card"])
async def test_a_read_takes_the_edits_of_its_punches_along(contest, foxes, owls, by):
    await read(contest, MARI, (31, 300), (42, 400))
    readout = await read(contest, MARI, (31, 300), (42, 400), (53, 1000), finish=900)
    _, deleted, edited, _, late = await foxes.markings()
    await contest.organiser.delete(f"{ORGANISER}/markings/{deleted['id']}?rescore=true")
    await contest.organiser.put(f"{ORGANISER}/markings/{edited['id']}?rescore=true", edited | {"dt": at(450)})
    await contest.organiser.post(f"{ORGANISER}/markings/{late['id']}/count")
    before = await result(foxes), await visits(foxes)
    assert before[0][0] == 50
    for left, joined in (foxes, owls), (owls, foxes):
        if by == "moving the read":
            assert (await move(contest, readout, joined.id))["teamId"] == joined.id
        else:
            await give(left, byMistake=True)
            await give(joined, MARI)
        assert (await result(joined), await visits(joined)) == before
        assert (await result(left), await visits(left)) == (NOTHING, [])
    assert await contest.organiser.post(f"{contest.path}/rescore") == {"teams": []}


async def test_moving_the_first_run_away_gives_the_cards_team_the_second(site, contest, foxes, owls):
    first, _ = await first_run(contest), await second_run(contest)
    await (await Console.of(contest)).submit(f"/sportident/readouts/{first['id']}", "move", teamId=owls.id)
    assert (await result(owls), await result(foxes)) == (FIRST, SECOND)
    trail = (await contest.organiser.get(f"{contest.path}/audit"))["items"]
    assert {each["teamId"] for each in trail if each["what"] == "readout.move"} == {foxes.id, owls.id}
    stranger, before = await card_team(await Contest.create(contest.organiser)), site.dump()
    await move(contest, first, owls.id)
    assert "team of this contest" in (await move(contest, first, stranger.id, 400))["message"]
    assert site.dump() == before


async def test_a_read_outlasts_its_team(contest, foxes, owls, clock):
    readout = await first_run(contest)
    await move(contest, readout, owls.id)
    await contest.organiser.post(f"{ORGANISER}/readouts/{readout['id']}/set-aside")
    await contest.organiser.delete(owls.path)
    clock.advance(6 * HOUR)
    await contest.organiser.delete(f"{ORGANISER}/readouts/{readout['id']}/set-aside")
    assert await result(foxes) == FIRST
