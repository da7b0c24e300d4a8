import logging

import pytest

from nutikas_live.core.validation import parse_time
from nutikas_live.rogaine.store.contests import delete_with_everything
from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.sportident import (
    JURI,
    MARI,
    card_team,
    give,
    memory,
    radio,
    read,
    read_memory,
    read_time,
    reads,
    result,
    sample,
    set_stations,
    visits,
)

NINE = 9 * HOUR


async def test_a_read_is_answered_scored_and_pushed(contest):
    team, spectator = await card_team(contest, MARI), await contest.spectator()
    await spectator.news()
    reply = await read(contest, MARI, (31, 300), (42, 600), finish=HOUR + 90)
    assert reply == {
        "id": reply["id"],
        "card": MARI,
        "teamId": team.id,
        "start": at(0),
        "finish": at(HOUR + 90),
        "punches": [{"code": 31, "dt": at(300)}, {"code": 42, "dt": at(600)}],
        "readAt": at(0),
        "warnings": [],
        "setAside": False,
    }
    assert await reads(contest) == [reply]
    assert await team.totals() == (30, 0, 2, 28)
    assert [row["finalScore"] for row in (await spectator.news())["data"]["teams"]] == [28]


async def test_all_26_real_cards_come_back_dated(organiser):
    contest = await Contest.create(organiser, course={})
    for card in sample("cards"):
        reply = await read_memory(contest, card["memory"], read_time(card))

        def on_the_clock(dt, period=card["clock"] * HOUR):
            return dt and parse_time(dt) % period

        assert [reply["card"], on_the_clock(reply["start"]), on_the_clock(reply["finish"])] == [
            card[key] for key in ("card", "start", "finish")
        ]
        assert [[each["code"], on_the_clock(each["dt"])] for each in reply["punches"]] == card["punches"]
    assert len(await reads(contest)) == 26


async def test_the_same_read_again_stores_nothing_whenever_and_however_it_comes(site, contest):
    await card_team(contest, MARI)
    card = memory(punches=[(31, NINE - 600)], start=NINE - 900, finish=NINE - 60)
    first, before = await read_memory(contest, card), site.dump()
    assert await read_memory(contest, card.upper(), at(30 * HOUR)) == first
    assert await read(contest, MARI, (31, -600), start=-900, finish=-60) == first
    assert site.dump() == before


async def test_owner_bytes_reach_neither_the_database_nor_the_log(site, contest, caplog):
    caplog.set_level(logging.DEBUG)
    owner, card = b"Salome;Secretson;", memory(punches=[(31, NINE)])
    card = card[:64] + owner.hex() + card[64 + 2 * len(owner) :]
    replies = [await read_memory(contest, card), await read_memory(contest, card[:-256], expect=400)]
    stored = b"".join(path.read_bytes() for path in site.settings.db.parent.glob("test.db*"))
    for text in (stored, caplog.text.encode(), str(replies).encode()):
        assert b"Secretson" not in text
        assert owner.hex().encode() not in text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"memory": "zz"}, "memory: Must be hex"),
        ({"memory": "abc"}, "memory: Must be hex"),
        ({"memory": "ee" * 100}, "128 bytes"),
        ({"memory": memory(), "readAt": "0001-01-01T00:00:00Z"}, "readAt: Must be a time"),
        ({}, "either"),
        ({"memory": memory(), "card": 5}, "either"),
        ({"card": 0}, "card: Must be at least 1"),
        ({"card": 5, "punches": [{"code": 31}]}, "punches.0.dt: This is required"),
        ({"card": 5, "punches": [{"code": -1, "dt": at(0)}]}, "punches.0.code: Must be a station's code"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_a_bad_read_is_a_400_that_names_the_cause(contest, body, cause):
    assert cause in (await contest.organiser.post(f"{contest.path}/readouts", body, expect=400))["message"]
    assert await reads(contest) == []


async def test_an_unknown_card_counts_once_a_team_has_it_and_goes_with_a_card_that_was_given_by_mistake(contest):
    foxes, owls = await card_team(contest), await card_team(contest, name="Owls")
    reply = await read(contest, MARI, (31, 300), finish=900)
    assert (reply["teamId"], reply["warnings"]) == (
        None,
        [f"No team has card {MARI}. Give it to a team, and this read counts."],
    )
    assert (await give(foxes, MARI))["siCards"] == [{"number": MARI, "name": "Mari"}]
    assert await result(foxes) == (10, at(0), at(900))
    assert [(each["teamId"], each["warnings"]) for each in await reads(contest)] == [(foxes.id, [])]
    assert f"Card {MARI} belongs to team 1, Foxes." in (await give(owls, JURI, MARI, expect=409))["message"]
    await give(foxes, byMistake=True)
    await give(owls, MARI)
    assert (await result(foxes), await visits(foxes)) == ((0, None, None), [])
    assert await result(owls) == (10, at(0), at(900))
    assert [row["name"] for row in (await contest.results())["teams"] if row["startDT"]] == ["Owls"]


async def test_a_card_is_one_teams_only_within_its_contest(contest, organiser):
    await card_team(contest, MARI)
    other = await card_team(await Contest.create(organiser), MARI)
    await read(contest, MARI, (31, 300))
    assert await visits(other) == []
    assert "twice" in (await give(other, JURI, JURI, expect=400))["message"]


async def test_an_unknown_code_counts_once_it_exists(contest):
    team = await card_team(contest, MARI)
    [warning] = (await read(contest, MARI, (64, 300), (75, 400), finish=900))["warnings"]
    assert warning.startswith("No checkpoint has these codes: 64, 75.")
    await contest.add_checkpoint("064", score=6)
    typo = await contest.add_checkpoint("57", score=7)
    assert (await result(team))[0] == 6
    await contest.organiser.put(f"{ORGANISER}/check-points/{typo['id']}", typo | {"cpCode": "75"})
    assert ((await result(team))[0], (await reads(contest))[0]["warnings"]) == (13, [])


async def test_a_code_that_two_checkpoints_share_counts_once_only_one_has_it(contest):
    team, twin = await card_team(contest, MARI), await contest.add_checkpoint("31", cpid="Another", score=1)
    assert "Several checkpoints" in (await read(contest, MARI, (31, 300), finish=900))["warnings"][0]
    await contest.organiser.delete(f"{ORGANISER}/check-points/{twin['id']}")
    assert (await result(team))[0] == 10


@pytest.mark.parametrize(
    ("card", "advice"),
    [
        ({"punches": [(31, NINE - 600)], "finish": None}, "Have the runner punch the finish"),
        ({"punches": [(42, NINE - 1800), (31, NINE - 600)]}, "may not have been cleared"),
        ({"punches": [(31, NINE - 600)], "weekday": 1}, "weekdays on the card"),
        ({"punches": [(31, NINE - 600)] * 128}, "The card is full"),
        ({"punches": [(31, NINE - 600)], "start": None}, "Give the class a mass start"),
    ],
)
async def test_a_doubtful_card_is_kept_with_a_warning_that_says_what_to_do(contest, card, advice):
    team = await card_team(contest, MARI)
    [warning] = (await read_memory(contest, memory(**{"start": NINE - 900, "finish": NINE - 60} | card)))["warnings"]
    assert advice in warning
    assert (await result(team))[0] == 10


async def test_a_second_read_with_the_finish_settles_the_first(contest):
    team = await card_team(contest, MARI)
    await read(contest, MARI, (31, 300))
    await read(contest, MARI, (31, 300), finish=900)
    assert [each["warnings"] for each in await reads(contest)] == [[], []]
    assert await visits(team) == [("S", 0), ("31", 300), ("F", 900)]


async def test_a_read_is_taken_after_the_finish_and_the_close_and_judged_by_its_times(contest, clock):
    team = await (await contest.team()).run("31", finish=900)
    await give(team, MARI)
    clock.advance(6 * HOUR)
    await read(contest, MARI, (42, 600), (53, 901), start=None)
    assert (await result(team), await contest.held()) == ((30, at(0), at(900)), [])
    assert (await team.markings())[-1]["flags"] == ["fast", "outsideRace"]


async def test_a_card_that_is_checked_before_the_opening_starts_nobody(contest, clock):
    team = await card_team(contest, MARI)
    await contest.edit(openFrom=at(600))
    reply = await read(contest, MARI, (31, -8000), start=-9000, finish=-7000)
    assert "before the contest opened" in reply["warnings"][0]
    assert await result(team) == (0, None, None)
    await contest.edit(openFrom=at(-9000))
    assert await result(team) == (10, at(-9000), at(-7000))


async def test_a_start_left_on_one_card_from_another_event_gives_way(contest):
    team = await card_team(contest, MARI, JURI)
    await read(contest, JURI, (42, -20 * HOUR), start=-21 * HOUR, finish=-19 * HOUR)
    await read(contest, MARI, (31, 300), finish=900)
    assert await result(team) == (10, at(0), at(900))


@pytest.mark.parametrize("read_first", [True, False])
async def test_a_mass_start_gives_the_start_that_cards_lack(contest, read_first):
    team = await card_team(contest, MARI)
    steps = [
        lambda: read(contest, MARI, (42, -300), (31, 300), start=None, finish=900),
        lambda: contest.organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(0)}),
    ]
    for step in steps if read_first else steps[::-1]:
        await step()
    assert await result(team) == (10, at(0), at(900))


async def test_a_time_that_an_organiser_set_stands_against_cards(contest):
    team = await card_team(contest, MARI, JURI)
    await contest.organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(0)})
    await read(contest, MARI, start=0, finish=900)
    await team.edit("?rescore=true", finishDT=at(950))
    await read(contest, JURI, start=-5, finish=890)
    assert await result(team) == (0, at(0), at(950))


async def test_a_course_made_for_cards_gets_its_start_and_finish(organiser):
    contest = await Contest.create(organiser, {"31": (1, 10, None), "F": (1, 5, None)})
    team = await card_team(contest, MARI)
    await read(contest, MARI, (31, 300), finish=900)
    assert (await visits(team), await result(team)) == ([("S", 0), ("31", 300), ("FINISH", 900)], (10, at(0), at(900)))


async def test_what_an_organiser_deletes_or_edits_is_not_made_again(contest):
    team = await card_team(contest, MARI, JURI)
    await radio(contest, (MARI, 31, 301))
    await read(contest, MARI, (42, 600))
    _, first, second = await team.markings()
    await contest.organiser.delete(f"{ORGANISER}/markings/{first['id']}?rescore=true")
    await contest.organiser.put(f"{ORGANISER}/markings/{second['id']}?rescore=true", second | {"dt": at(700)})
    await read(contest, MARI, (31, 300), (42, 600), finish=900)
    assert (await visits(team), (await result(team))[0]) == ([("S", 0), ("42", 700), ("F", 900)], 20)


async def test_typed_totals_keep_their_difference(contest):
    team = await card_team(contest, MARI, score=5, finalScore=5)
    await read(contest, MARI, (31, 300))
    assert (await result(team))[0] == 15
    await give(team)
    assert (await result(team))[0] == 5


async def test_a_read_can_be_set_aside_and_counted_again(contest):
    team, console = await card_team(contest, MARI), await Console.of(contest)
    page = f"/sportident/readouts/{(await read(contest, MARI, (31, 300), finish=900))['id']}"
    await console.submit(page, "set_aside", reason="Last week's")
    assert (await result(team), (await reads(contest))[0]["setAside"]) == ((0, None, None), True)
    assert "Read-out set aside" in await console.text("/audit")
    await console.submit(page, "set_aside")
    assert await result(team) == (10, at(0), at(900))


async def test_a_corrected_time_zone_dates_the_cards_again(contest):
    team = await card_team(contest, MARI)
    await read_memory(contest, memory(punches=[(31, 12 * HOUR - 600)], start=12 * HOUR - 900, finish=12 * HOUR - 60))
    assert "contest's time zone, UTC" in (await reads(contest))[0]["warnings"][0]
    await contest.settings(timeZone="Europe/Tallinn")
    assert (await result(team), (await reads(contest))[0]["warnings"]) == ((10, at(-900), at(-60)), [])


async def test_a_podium_waits_for_a_finished_teams_last_card(contest):
    await card_team(contest, MARI, JURI, startDT=at(-900))
    await read(contest, MARI, (31, -300), start=None, finish=-60)
    console = await Console.of(contest)
    assert not (await contest.results())["classes"][0]["podiumDecided"]
    assert "1 team has a card to read out." in await console.text("/results")
    await read(contest, JURI, start=None)
    assert (await contest.results())["classes"][0]["podiumDecided"]


async def test_the_safety_list_names_a_card_that_is_not_in_until_it_is_or_an_organiser_says_so(contest):
    await card_team(contest, MARI, JURI, 77, startDT=at(-900))
    await read(contest, MARI, start=None, finish=-60)
    console = await Console.of(contest)
    assert "Not in yet: Jüri, card 77" in await console.text("/live/safety")
    await read(contest, JURI, start=None)
    assert "Not in yet: card 77" in await console.text("/live/safety")
    await console.submit("/live", "back")
    assert "Nobody is out" in await console.text("/live/safety")


async def test_a_read_in_mid_race_adds_up_with_the_last_and_brings_nobody_home(contest, clock):
    team = await card_team(contest, MARI, JURI)
    await read(contest, JURI, (31, -300), start=-900)
    clock.advance(1800)
    await read(contest, MARI, start=None, finish=1790)
    console = await Console.of(contest)
    assert "Not in yet: Jüri" in await console.text("/live/safety")
    await read(contest, JURI, (42, 600), start=None)
    assert "Nobody is out" in await console.text("/live/safety")
    assert await result(team) == (30, at(-900), at(1790))


async def test_the_console_takes_and_finds_a_cards_number_however_it_is_grouped(contest):
    team, console = await contest.team("Foxes"), await Console.of(contest)
    for typed in ("8,123,456", " 2 045 678 ", "51.000"):
        await console.submit(f"/teams/{team.id}", "add_card", number=typed)
    for typed in ("8.12E+06", "7000001, 7000002"):
        assert "one card's number" in text_of(await console.submit(f"/teams/{team.id}", "add_card", 400, number=typed))
    assert {card["number"] for card in (await team.details())["siCards"]} == {8123456, 2045678, 51000}
    await contest.organiser.post(f"{contest.path}/readouts", {"card": 8123456, "punches": []})
    for page in ("/teams", "/sportident/readouts"):
        assert ["Foxes" in await console.text(f"{page}?q=8 123 {end}") for end in (456, 457)] == [True, False]


async def test_the_console_shows_its_tab_only_once_cards_are_used(contest):
    team, console = await contest.team(), await Console.of(contest)
    assert "Results Files" in await console.text("/teams")
    page = f"/teams/{team.id}"
    await console.submit(page, "add_card", number=MARI, name="<b>Mari</b>")
    assert "Results SPORTident Files" in await console.text("/teams")
    assert "Foxes" in await console.text(f"/teams?q={MARI}")
    other = await contest.team("Owls")
    assert "belongs to team 1" in text_of(await console.submit(f"/teams/{other.id}", "add_card", 409, number=MARI))
    assert f"{MARI} (<b>Mari</b>)" in await console.text(page)
    await console.submit(page, "remove_card")
    assert (await team.details())["siCards"] == []


async def test_the_desk_keeps_a_frozen_boards_places_from_the_runner(contest):
    await card_team(contest, MARI)
    page = f"/sportident/readouts/{(await read(contest, MARI, (31, 300), finish=900))['id']}"
    console = await Console.of(contest)
    assert "Place so far: 1" in await console.text(page)
    await contest.settings(freezeAt=at(0))
    assert "Place so far – " in await console.text(page)
    assert "Place so far:" not in await console.text(page)


async def test_the_list_finds_reads_by_card_team_and_warning(contest):
    await card_team(contest, MARI)
    await read(contest, MARI, finish=900)
    await read(contest, JURI, finish=900)
    console = await Console.of(contest)
    for query, found in {
        "": [MARI, JURI],
        "q=fox": [MARI],
        f"q={JURI}": [JURI],
        "warned=on": [JURI],
        "q=owl": [],
    }.items():
        text = await console.text(f"/sportident/readouts?{query}")
        assert [card for card in (MARI, JURI) if str(card) in text] == found


async def test_all_that_cards_stored_goes_with_its_contest(site, contest):
    team = await card_team(contest, MARI)
    await read(contest, MARI, (31, 300), (42, 400))
    await radio(contest, (MARI, 53, 500))
    await set_stations(contest, "31", (131, 5))
    await contest.organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[1]['id']}")
    await site.db.write(delete_with_everything, contest.id)
    assert [line for line in site.dump() if contest.id in line or str(MARI) in line] == []
