"""What the database keeps ready about cards stays what a look at the whole contest gives, whatever is done to it."""

import random

import pytest

from nutikas_live.core.ids import new_id
from nutikas_live.sportident import store, tasks
from nutikas_live.sportident.actions import readouts
from nutikas_live.sportident.model import NO_CARD, ClockSign, Content, Punch, Readout
from nutikas_live.sportident.rules.clock_errors import clock_errors
from tests.support import whole_class
from tests.support.clock import START, at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.formats import as_written_in_format
from tests.support.sportident import JURI, MARI, card_team, give, radio, read, reads, set_stations

CARDS = range(MARI, MARI + 7)


async def check(contest):
    """Before and after the reads' warnings are noted, so that the next change meets notes that it must take back."""
    met = await contest.site.db.write(whole_class.check_contest, contest.id)
    await tasks.check_reads(contest.site.app)
    return met | await contest.site.db.write(whole_class.check_contest, contest.id)


async def anything(chance, contest, teams, class_ids):
    """One thing that a team or an organiser might do. Many are refused, which is as good."""
    team, card, do = chance.choice(teams), chance.choice(CARDS), contest.organiser.request
    moment, some = chance.choice((-1500, -1000, -10, 0)), chance.choice
    readout = f"{ORGANISER}/readouts/{some(await reads(contest) or [{'id': new_id()}])['id']}"
    marking = f"{ORGANISER}/markings/{some(await contest.markings() or [{'id': new_id()}])['id']}"
    wrong = (31, -2500), (42, -2000 - some((0, HOUR, HOUR))), (some((53, 53, 53, 153)), -1600)
    match chance.randrange(20):
        case 0 | 1 | 2 | 3:
            await read(contest, card, *wrong, start=some((None, -3000, -3000)), finish=some((None, moment, moment)))
        case 4 | 5:
            await radio(contest, (card, some((31, "F")), moment))
        case 6 | 7:
            await team.batch(queued(some(("S", "31", "F", "F")), some((-3000, moment))))
        case 8:
            await do("PUT", f"{team.path}/si-cards", {"siCards": [{"number": card}], "byMistake": some((True, False))})
        case 9:
            await do(some(("POST", "DELETE")), f"{readout}/set-aside")
        case 10:
            await do("PUT", f"{readout}/team", {"teamId": team.id})
        case 11:
            await do("PUT", f"{readout}/old-punches", {"count": some((None, 0, 2))})
        case 12:
            await do("PUT", f"{team.path}/status", {"status": some(("retired", None, None)), "reason": "Said so"})
        case 13:
            await do("DELETE", marking)
        case 14:
            await do("POST", f"{team.path}/adjustments", {"points": some((-10, 30)), "reason": "Jury"})
        case 15:
            edit = some(({"contestClassId": some(class_ids)}, {"startDT": at(some((-3400, -2000)))}))
            await do("PUT", team.path, await team.details() | edit)
        case 16:
            await set_stations(contest, *some((["53"], ["53", (153, 0)], ["42", (42, HOUR)], ["42"])))
        case 17:
            await contest.edit(openFrom=at(some((-HOUR, -2 * HOUR))))
        case 18:
            for scan in await contest.held():
                await do("POST", f"{ORGANISER}/held-scans/{scan['id']}/reject")
        case 19:
            console = await Console.of(contest)
            await console.visitor.submit(f"{console.home}/live", {"do": "back", "id": team.id})


@pytest.mark.parametrize("seed", range(3))
async def test_it_follows_whatever_teams_and_organisers_do(contest, seed):
    chance, class_ids, met = random.Random(seed), [contest.class_id, await contest.add_class(name="Short")], set()
    teams = [await contest.team(f"Team {number}") for number in range(4)]
    for team, cards in zip(teams, (CARDS[:2], CARDS[2:4], CARDS[4:5], CARDS[5:6]), strict=True):
        await give(team, *cards)
    for _ in range(80):
        await anything(chance, contest, teams, class_ids)
        met |= await check(contest)
    assert {"awaited", "warned"} <= met


async def test_a_team_that_finished_by_phone_is_awaited_from_its_cards_first_punch_until_its_read(contest):
    team = await (await contest.team()).run("31", start=-1800, finish=0)
    await give(team, MARI)
    assert await check(contest) == {"podium"}
    await radio(contest, (MARI, 31, -100))
    assert await check(contest) == {"awaited"}
    stored = await read(contest, MARI, (31, -100), start=None)
    assert await check(contest) == {"podium"}
    await contest.organiser.post(f"{ORGANISER}/readouts/{stored['id']}/set-aside")
    assert await check(contest) == {"awaited"}


@pytest.mark.parametrize(
    "statements",
    [
        ["UPDATE facts SET dt = dt - 1500"],
        ["UPDATE facts SET revision = 0 WHERE checkpoint_id IN (SELECT id FROM checkpoints WHERE code = 'F')"],
        ["UPDATE checkpoints SET kind = 2 WHERE code = 'W'"],
        [
            "UPDATE contests SET open_from = open_from + 9000",
            "UPDATE teams SET start_dt = NULL",
            "UPDATE facts SET dt = dt - 1500",
            "UPDATE contests SET open_from = open_from - 9000",
        ],
    ],
    ids=["moved", "no marking", "another finish", "the opening"],
)
async def test_a_read_with_no_finish_is_weighed_again_although_the_teams_row_stays(site, contest, clock, statements):
    """It was read half an hour before the team's finish, and so in mid-race."""
    await card_team(contest, MARI)
    await read(contest, MARI, (31, -100), start=-1800)
    clock.advance(HOUR)
    await radio(contest, (MARI, "W", 0), (MARI, "F", 1800))
    for statement in statements:
        assert "awaited" in await check(contest)
        await site.db.write(lambda tx, sql: tx.run(sql), statement)
    assert "awaited" not in await check(contest)


async def is_warned(contest, card):
    await check(contest)
    return any(each["warnings"] for each in await reads(contest) if each["card"] == card)


async def test_warnings_follow_the_course(contest):
    team = await card_team(contest, MARI)
    await read(contest, MARI, (77, -100), start=-1800, finish=0)
    assert await is_warned(contest, MARI)
    added = await contest.add_checkpoint("77")
    path = f"{ORGANISER}/check-points/{added['id']}"
    for code in ("77", "78", "77"):
        await contest.organiser.put(path, added | {"cpCode": code})
        assert await is_warned(contest, MARI) == (code != "77")
    await contest.organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[1]['id']}")
    await contest.organiser.delete(path)
    assert await is_warned(contest, MARI)


async def test_warnings_follow_the_teams_start_and_the_opening(contest):
    team = await card_team(contest, MARI)
    await read(contest, MARI, start=None, finish=0)
    assert await is_warned(contest, MARI)
    await team.edit(startDT=at(-1800))
    assert not await is_warned(contest, MARI)
    await contest.edit(openFrom=at(4 * HOUR))
    assert await is_warned(contest, MARI)


async def test_warnings_follow_a_clock_error_that_a_result_confirms_until_its_team_is_deleted(site, contest):
    await card_team(contest, CARDS[2], name="Owls")
    await read(contest, CARDS[2], (42, -3400), start=-3500, finish=0)
    team, punches = await card_team(contest), [(31, -2500), (42, -2000 - HOUR), (53, -1600)]
    for card in (MARI, JURI):
        await read(contest, card, *punches, start=-3000, finish=0)
    assert not await is_warned(contest, CARDS[2])
    listed = tuple(Punch(str(code), START + time) for code, time in punches)
    content = Content(START, listed, Punch(None, START - 3000), Punch(None, START)).as_json()
    await site.db.write(readouts.add, contest.id, [Readout(new_id(), contest.id, NO_CARD, team.id, START, content)])
    for marking in await team.markings():
        await contest.organiser.delete(f"{ORGANISER}/markings/{marking['id']}")
    assert await is_warned(contest, CARDS[2])
    await contest.organiser.delete(team.path)
    assert not await is_warned(contest, CARDS[2])


async def test_clock_errors_are_the_same_sign_by_sign_as_from_all_signs(site, contest):
    def compare(tx):
        chance, changes = random.Random(1), 0
        for _ in range(60):
            tx.run("DELETE FROM readouts")
            stored = [Readout(new_id(), contest.id, chance.randrange(1, 25), None, 0, "{}") for _ in range(25)]
            store.READOUTS.insert(tx, *stored)
            for readout in (*stored, *chance.sample(stored, 5)):
                signs, before = [], store.clock_errors(tx, contest.id)
                for _ in range(chance.randrange(3)):
                    station, rival = chance.sample(["1", "1", "2", "3", None], 2)
                    span = sorted((chance.randrange(-6, 2) * 30, chance.randrange(-1, 7) * 30))
                    signs.append(ClockSign(readout.id, contest.id, readout.card, station or "1", *span, rival))
                store.replace_signs(tx, contest.id, [readout], signs)
                errors, everything = store.clock_errors(tx, contest.id), store.signs_of_contest(tx, contest.id)
                assert repr(sorted(errors.items())) == repr(sorted(clock_errors(everything).items()))
                plain = whole_class.clock_errors(everything)
                assert {station: (each.least, each.cards) for station, each in errors.items()} == plain
                changes += errors != before
        return changes

    assert await site.db.write(compare) > 100


async def test_an_older_database_is_filled_in(site, contest):
    for card in CARDS[:3]:
        await card_team(contest, card, name=str(card))
        await read(contest, card, (31, -2500), (42, -2000 - HOUR), (53, -1600), start=-3000, finish=0)
    other = await contest.add_class(name="Short")
    await card_team(contest, *CARDS[3:5], contestClassId=other)
    await read(contest, CARDS[3], (31, -2500), start=-3000, finish=0)
    out = await contest.team("Out", "S")
    await contest.organiser.post(f"{out.path}/adjustments", {"points": 5, "reason": "Jury"})
    await radio(contest, (CARDS[6], 31, 0))
    await site.stop()
    as_written_in_format(14, site.settings.db)
    await site.start()
    assert await check(contest) == {"podium", "awaited", "error", "warned"}
