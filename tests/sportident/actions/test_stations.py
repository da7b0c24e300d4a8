from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER
from tests.support.sportident import (
    MARI,
    card_team,
    memory,
    radio,
    read,
    read_memory,
    reads,
    result,
    set_stations,
    visits,
)

NINE = 9 * HOUR


async def test_a_replaced_stations_code_counts_as_its_checkpoint(contest):
    team = await card_team(contest, MARI)
    await read(contest, MARI, (131, 300), finish=900)
    reply = await set_stations(contest, "31", (131, 0))
    assert reply == {"stations": [{"code": "31", "offset": 0}, {"code": "131", "offset": 0}]}
    assert ((await result(team))[0], (await reads(contest))[0]["warnings"]) == (10, [])
    for taken, owner in ((131, "31"), (53, "53")):
        assert (
            f"belongs to checkpoint {owner}" in (await set_stations(contest, "42", (taken, 0), expect=409))["message"]
        )
    await set_stations(contest, "31")
    assert (await result(team))[0] == 0


async def test_an_offset_moves_one_stations_punches_and_rescores(contest):
    team = await card_team(contest, MARI)
    await read(contest, MARI, (131, 200), (31, 1000), (42, 1100), finish=900)
    await set_stations(contest, "31", (131, 0), (31, -600))
    await set_stations(contest, "42", (42, -600))
    assert await visits(team) == [("S", 0), ("31", 200), ("31", 400), ("42", 500), ("F", 900)]
    assert (await result(team))[0] == 30
    await set_stations(contest, "42")
    assert (await result(team))[0] == 10


async def test_a_finishs_offset_holds_for_the_card_and_its_radio(contest):
    team = await card_team(contest, MARI)
    await radio(contest, (MARI, 10, HOUR + 120))
    await read(contest, MARI, (31, 300), finish=HOUR + 120)
    assert (await result(team))[0] == 8
    await set_stations(contest, "F", ("F", -120), (10, 0))
    assert (await result(team), len(await visits(team))) == ((10, at(0), at(HOUR)), 3)


async def test_a_clock_that_was_hours_wrong_costs_nothing_and_its_offset_gives_the_true_time(contest):
    team = await card_team(contest, MARI)
    await read_memory(contest, memory(punches=[(31, NINE - 600), (42, 6 * HOUR - 300)], start=NINE - 900, finish=NINE))
    assert await result(team) == (30, at(-900), at(0))
    await set_stations(contest, "42", (42, 3 * HOUR))
    assert await visits(team) == [("S", -900), ("31", -600), ("42", -300), ("F", 0)]
    assert await result(team) == (30, at(-900), at(0))


async def test_the_console_adds_a_code_and_corrects_a_clock(contest):
    team, console, page = await card_team(contest, MARI), await Console.of(contest), "/sportident/stations"
    await read(contest, MARI, (131, 1000), finish=900)
    assert "131 1 punch" in await console.text(page)
    assert "Must be the code" in text_of(await console.submit(page, "correct_clock", 400, station="131", minutes="2"))
    await console.submit(f"{page}?code=131", "add_code", id=contest.checkpoints["31"]["id"])
    assert "Must not be 0" in text_of(await console.submit(page, "correct_clock", 400, station="131"))
    await console.submit(page, "correct_clock", station="131", minutes="2", seconds="5")
    assert (await visits(team))[1] == ("31", 875)
    assert "131 Its clock was 0:02:05 ahead" in await console.text(page)
    assert "31, 131 (−0:02:05)" in await console.text("/audit")
    await console.submit(page, "remove")
    assert (await result(team))[0] == 0


async def test_a_second_correction_moves_the_punches_on_but_sending_one_twice_does_not(contest):
    team, console, page = await card_team(contest, MARI), await Console.of(contest), "/sportident/stations"
    await read(contest, MARI, (31, 4000), finish=5000)
    form = await console.form(page, "correct_clock")
    await console.send(page, form, station="31", hours="1")
    assert "nothing was moved" in text_of(await console.send(page, form, 409, station="31", hours="1"))
    await console.submit(page, "correct_clock", station="31", minutes="2", direction="behind")
    assert (await visits(team))[1] == ("31", 520)
    assert "31 Its clock was 0:58:00 ahead" in await console.text(page)


async def test_a_first_punch_counts_while_three_other_cards_show_its_stations_clock_to_be_wrong(contest):
    team, console = await card_team(contest, MARI), await Console.of(contest)
    own = await read(contest, MARI, (42, 200 - 2 * HOUR), (31, 500), finish=900)
    for card in 1, 2, 3:
        assert (await result(team))[0] == 10
        last = await read(contest, card, (31, 300), (42, 400 - 2 * HOUR), (53, 500), finish=900)
    assert ((await result(team))[0], (await visits(team))[1]) == (30, ("42", 200))
    assert "station 42 seems to be about 2:00:00 behind" in (await reads(contest))[0]["warnings"][0]
    assert "seem to be wrong: 42." in await console.text("/sportident/readouts")

    await contest.organiser.post(f"{ORGANISER}/readouts/{last['id']}/set-aside")
    assert (await result(team))[0] == 10
    await contest.organiser.delete(f"{ORGANISER}/readouts/{last['id']}/set-aside")
    await console.submit(f"/sportident/readouts/{own['id']}", "accept_error")
    assert ((await result(team))[0], (await reads(contest))[0]["warnings"]) == (30, [])
    assert "42 Its clock was 2:00:00 behind" in await console.text("/sportident/stations")
