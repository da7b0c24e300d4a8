"""Corrections that are stored a few teams at a time."""

import asyncio
import re
import sqlite3
from contextlib import closing, suppress

import aiohttp
import pytest

from nutikas_live.rogaine.actions import corrections, rescoring
from nutikas_live.rogaine.channels.feed import public_feed
from nutikas_live.rogaine.store.contests import being_corrected, topic
from nutikas_live.server.checking import check
from nutikas_live.web import readers
from tests.support.challenge import Challenge
from tests.support.clock import at
from tests.support.contest import CLASS, HOUR, ORGANISER, Contest, queued
from tests.support.corrections import Halted, set_value, take_one_team_a_step
from tests.support.gps import Tracker, park, run
from tests.support.recovery import backup_of, fail_writes, go_back_to
from tests.support.site import PATIENCE
from tests.support.sportident import card_team, memory, radio, read, read_memory, set_stations
from tests.support.watcher import Watcher

BEFORE, AFTER = [10] * 4, [15] * 4


@pytest.fixture
async def teams(contest):
    return [await contest.team(name, "S", "31") for name in ("Foxes", "Hares", "Owls", "Wolves")]


@pytest.fixture
def halt(site, contest, monkeypatch):
    """By default checkpoint 31 becomes worth 15, and the first team has been judged."""
    return lambda request=None, **more: Halted.begin(site, monkeypatch, request or set_value(contest, "31", 15), **more)


def scores(rows):
    return [each["finalScore"] for each in sorted(rows, key=lambda each: each["number"])]


async def shown(contest):
    return scores((await contest.results())["teams"])


def stored(site, contest):
    sql = "SELECT final_score FROM teams WHERE contest_id = ? ORDER BY number"
    return site.db.peek(lambda tx: tx.all(int, sql, contest.id))


async def rescored(team):
    entries = (await team.contest.organiser.get(f"{team.contest.path}/audit?teamId={team.id}"))["items"]
    own = (each for each in reversed(entries) if each["what"] == "team.rescore")
    return [(each["before"]["finalScore"], each["after"]["finalScore"]) for each in own]


# The same result as in one transaction


@pytest.fixture
async def field(contest, clock):
    """Teams on phones, on cards and heard by radio, and three that have not started. Station 42 is an hour slow."""
    clock.advance(2 * HOUR)
    await contest.settings(serverClock=True)
    for number in range(3):
        team = await contest.team(f"Phone {number}")
        await team.batch(queued("S", 0), queued("31", 300), queued("new", 400), *[queued("F", 4000)][:number])
        await team.edit(score=99)
        await card_team(contest, 100 + number)
        await radio(contest, (100 + number, "S", 0), (100 + number, "31", 600), (100 + number, "77", 700))
        await card_team(contest, 200 + number)
        await contest.team(f"Waiting {number}")
    for number in range(2):
        await read(contest, 200 + number, ("31", 300), ("42", 900 - HOUR), ("53", 1500), ("77", 1600), finish=3700)
    for number in range(2):
        await card_team(contest, 300 + number)
        await read_memory(contest, memory(300 + number, [(31, 9 * HOUR + 300)], 9 * HOUR, 10 * HOUR))
    return contest


async def start_and_move(contest):
    path = f"{ORGANISER}/contest-classes/{contest.class_id}/start"
    started = await contest.organiser.post(path, {"dt": at(60)})
    return started, await contest.organiser.post(f"{path}/move", {"dt": at(120)})


async def delete_a_checkpoint(contest):
    await contest.rules(clearBonus={"unit": 60, "points": 1})
    await contest.organiser.delete(f"{ORGANISER}/check-points/{contest.checkpoints['W']['id']}")


CORRECTIONS = {
    "value": lambda contest: set_value(contest, "31", 15, "?reason=Misprint"),
    "new checkpoint": lambda contest: contest.add_checkpoint("77", cpid="QR-new", score=7),
    "deleted checkpoint": delete_a_checkpoint,
    "class": lambda c: c.organiser.put(f"{ORGANISER}/contest-classes/{c.class_id}", CLASS | {"duration": 1800}),
    "rules": lambda contest: contest.rules(required={"codes": ["53"]}),
    "bonus": lambda contest: contest.edit(bonusTimeStart=at(0), bonusTimeEnd=at(500), bonusPerMarking=2),
    "clocks": lambda contest: contest.settings(serverClock=False),
    "zone": lambda contest: contest.settings(timeZone="Africa/Lagos"),
    "rescore": lambda contest: contest.organiser.post(f"{contest.path}/rescore"),
    "mass start": start_and_move,
    "offset": lambda contest: set_stations(contest, "42", ("42", HOUR)),
    "further code": lambda contest: set_stations(contest, "W", ("77", 0)),
    "clock error": lambda contest: read(contest, 202, ("31", 300), ("42", 900 - HOUR), ("53", 1500), finish=3700),
}
_RESULTS = {
    "teams": "number, start_dt, finish_dt, score, bonus, penalty, final_score, lacks_required",
    "facts JOIN checkpoints AS c ON c.id = checkpoint_id": "team_id, code, dt, outcome, flags, facts.score, bonus",
    "set_times": "team_id, kind, dt",
    "classes": "id, podium_from",
    "clock_signs": "card, station, least, most",
    "audit": "team_id, user_id, action, reason, after_json ->> 'finalScore', before_json ->> 'finalScore'",
}


def results_of(site):
    return {
        table: sorted(site.db.peek(lambda tx, sql: tx.rows(sql), f"SELECT {columns} FROM {table}"), key=repr)
        for table, columns in _RESULTS.items()
    }


@pytest.mark.parametrize("name", CORRECTIONS)
async def test_steps_give_the_results_the_trail_and_the_reply_of_one_transaction(site, field, monkeypatch, name):
    backup, before, outcomes, commits = await backup_of(site), results_of(site), [], []
    for weight in (10**9, 1):
        await go_back_to(site, backup)
        monkeypatch.setattr(corrections, "STEP_WEIGHT", weight)
        began = site.db.writer.commits
        reply = re.sub(r"'id': '[\w-]+'", "", repr(await CORRECTIONS[name](field)))
        commits.append(site.db.writer.commits - began)
        preview = await field.organiser.post(f"{field.path}/rescore?dryRun=true")
        outcomes.append((reply, results_of(site), preview))
    assert outcomes[0] == outcomes[1]
    assert outcomes[0][1] != before
    assert commits[0] <= 2 < commits[1]
    # Only the totals that were typed differ from a rescore.
    assert len(preview["teams"]) == (0 if name == "rescore" else 3)


async def test_a_step_is_bounded_by_facts_and_not_only_by_teams(contest, teams, site, monkeypatch):
    for team in teams[:2]:
        await team.visit_often(200)
    sizes, judge_all = [], rescoring.judge_all
    monkeypatch.setattr(
        rescoring, "judge_all", lambda ledger, how: sizes.append(len(ledger.states)) or judge_all(ledger, how)
    )
    await set_value(contest, "31", 15)
    assert (sizes, await shown(contest)) == ([1, 3], AFTER)


# All or nothing


async def test_every_reader_sees_all_of_it_or_nothing(site, organiser, contest, teams, halt):
    other, watchers = await Contest.create(organiser), [Watcher(contest), Watcher(contest, private=True)]
    for each in watchers:
        await each.connect()

    async def by_socket():
        return scores((await (await contest.spectator()).frame())["data"]["teams"])

    async def by_organiser():
        return scores(await organiser.get(f"{contest.path}/teams"))

    async def on_the_page(path):
        return [int(each) for each in re.findall(r'"finalScore":(\d+)', await site.nobody.get(path))]

    async def by_each_member():
        return [each["finalScore"] for each in await asyncio.gather(*(team.activation() for team in teams))]

    async def by_relay():
        reading = await public_feed(site.db, topic(contest.id)).read([watchers[0].seq])
        assert (reading.seq, reading.frames) == (watchers[0].seq, {})

    correction, asked, seen = await halt(steps=0), [], []
    while site.db.peek(being_corrected):
        seen.append(stored(site, contest))
        ways = by_socket(), by_organiser(), by_each_member(), shown(contest), on_the_page(f"/contests/{contest.id}")
        asked += map(asyncio.create_task, ways)
        await by_relay()
        assert await (await other.team("Others", "S", "31")).totals() == (10, 0, 0, 10)
        assert not correction.request.done()
        await correction.step()
    assert [15, 15, 10, 10] in seen
    assert await asyncio.gather(*asked) == [AFTER] * len(asked)
    for each in watchers:
        assert scores(each.take(await each.listener.news())["data"]["teams"]) == AFTER


async def test_a_crowd_gets_what_was_cached_and_keeps_no_other_reader_waiting(start_site, monkeypatch):
    monkeypatch.setattr(readers, "MAX_WAITING", 2)
    site = await start_site()
    contest, other = [await Contest.create(await site.organiser()) for _ in range(2)]
    teams = [await contest.team(name, "S", "31") for name in "ABCD"]
    page = f"/contests/{contest.id}"
    before = await contest.results(), await site.nobody.get(page)
    correction, waiting = await Halted.begin(site, monkeypatch, set_value(contest, "31", 15)), []
    for team in teams:
        waiting.append(asyncio.create_task(site.nobody.get(f"{page}/teams/{team.id}")))
        assert (await contest.results(), await site.nobody.get(page)) == before
        await site.nobody.get(f"/contests/{other.id}?q=search")
        await site.nobody.get("/")
    assert not any(each.done() for each in waiting)
    await correction.end()
    assert await asyncio.gather(*waiting) == [await site.nobody.get(f"{page}/teams/{team.id}") for team in teams]
    assert await shown(contest) == AFTER


async def test_a_challenge_follows_only_the_whole(admin, contest, teams, halt):
    hunt = await Challenge.create(admin, "cumulative", goals={"targetValue": 100}, sourceContests=[contest.id])
    for team, name in ((teams[0], "First"), (teams[-1], "Last")):
        await hunt.join(name, person=team.person)
    correction = await halt()
    following = asyncio.create_task(hunt.caught_up())
    await correction.step()
    assert await hunt.board() == [("First", 10), ("Last", 10)]
    await correction.end()
    assert await following == [("First", 15), ("Last", 15)]


# What goes on meanwhile


async def test_a_scan_does_not_wait_and_its_team_is_corrected_first(contest, teams, halt):
    correction = await halt()
    for team in (teams[0], teams[-1]):
        assert (await team.scan("42"))["result"]["finalScore"] == 35
    await correction.end()
    assert await shown(contest) == [35, 15, 15, 35]
    assert [await rescored(team) for team in teams] == [[(10, 15)]] * 4


async def test_a_rescore_lists_a_team_that_scanned_meanwhile(organiser, contest, teams, halt):
    for team in teams:
        await team.edit(score=99)
    expected = await organiser.post(f"{contest.path}/rescore?dryRun=true")
    correction = await halt(organiser.post(f"{contest.path}/rescore"))
    await teams[-1].scan("42")
    assert (await correction.end(), len(expected["teams"])) == (expected, 4)


async def test_a_tracker_punches_meanwhile(site, organiser, monkeypatch):
    contest = await park(organiser, gpsPunching=True)
    *_, team = [await contest.team(name, "S", "31") for name in "ABC"]
    tracker = await Tracker.of(team)
    correction = await Halted.begin(site, monkeypatch, set_value(contest, "31", 15))
    await tracker.send(run("31", "42", "53", 30, start=10))
    assert stored(site, contest) == [15, 3, 24]
    await correction.end()


async def test_cards_and_radios_wait_and_are_kept(contest, teams, halt):
    on_card, by_radio = await card_team(contest, 1), await card_team(contest, 2)
    correction = await halt()
    sent = asyncio.gather(read(contest, 1, ("31", -5), start=-60), radio(contest, (2, "S", -60), (2, "31", -5)))
    await correction.step()
    await correction.end()
    await sent
    assert [await on_card.totals(), await by_radio.totals()] == [(15, 0, 0, 15)] * 2


async def test_an_undo_meanwhile_comes_after_it(contest, teams, halt):
    correction = await halt()
    undo = asyncio.create_task(set_value(contest, "31", 10))
    await teams[-1].scan("W")
    await correction.end()
    await undo
    assert await shown(contest) == BEFORE
    assert [await rescored(team) for team in teams] == [[(10, 15), (15, 10)]] * 4


async def test_during_a_freeze_the_public_sees_none_of_it(contest, teams, halt, clock):
    await contest.settings(freezeAt=at(60))
    clock.advance(60)
    await (await halt()).end()
    assert await shown(contest) == BEFORE
    await contest.settings(freezeAt=None)
    assert await shown(contest) == AFTER


async def test_a_freeze_that_comes_meanwhile_copies_all_of_it_and_no_later_scan(site, organiser, contest, teams, halt):
    other = await (await Contest.create(organiser)).team("Others", "S")
    await contest.settings(freezeAt=at(60))
    correction = await halt()
    site.clock.advance(60)
    late = asyncio.create_task(teams[0].scan("42"))
    assert (await other.scan("31"))["statusOk"]
    await correction.step()
    await correction.end()
    assert (await late)["result"]["finalScore"] == 35
    assert await shown(contest) == AFTER


# When it is cut off


async def test_it_is_completed_although_its_organiser_hangs_up(contest, teams, halt):
    correction = await halt()
    correction.request.cancel()
    correction.let_go()
    assert await shown(contest) == AFTER


async def test_a_backup_from_halfway_is_sound_and_completes_itself(site, contest, teams, halt):
    correction = await halt()
    backup = await backup_of(site)
    await correction.end()
    assert check(backup, site.clock.now()) == []
    await go_back_to(site, backup)
    assert await shown(contest) == AFTER
    assert [await rescored(team) for team in teams] == [[(10, 15)]] * 4


async def test_after_a_full_disk_it_completes_itself_unasked(site, contest, teams, monkeypatch):
    take_one_team_a_step(monkeypatch)
    make_room = fail_writes(site, after=2)
    assert "The change is stored" in str(await set_value(contest, "31", 15, expect=503))
    await site.nobody.get(f"{contest.public}/results", expect=503)
    assert stored(site, contest) == [15, 10, 10, 10]
    make_room()
    ended = asyncio.Event()
    site.db.listen(lambda heard: heard == topic(contest.id) and ended.set())
    site.clock.advance(10)
    await asyncio.wait_for(ended.wait(), PATIENCE)
    assert stored(site, contest) == AFTER


async def test_a_team_that_cannot_be_judged_does_not_keep_the_contest_shut(contest, teams, monkeypatch, caplog):
    save_judged = rescoring.save_judged

    def faulty(tx, actor, ledger):
        save_judged(tx, actor, ledger)
        assert teams[1].id not in ledger.states

    monkeypatch.setattr(corrections, "STEP_WEIGHT", 2 * corrections.weight_of_facts(2))
    monkeypatch.setattr(rescoring, "save_judged", faulty)
    await set_value(contest, "31", 15)
    assert await shown(contest) == [15, 10, 15, 15]
    assert f"left out {teams[1].id}" in caplog.text
    caplog.clear()


@pytest.mark.slow
async def test_a_server_that_is_killed_halfway_completes_it(server):
    contest = await server.contest()
    for number in range(10):
        team = await contest.team(f"Team {number}")
        await team.batch(queued("S", 0), *(queued("31", second) for second in range(1, 300)))

    def is_halfway():
        with closing(sqlite3.connect(f"file:{server.db_path}?mode=ro", uri=True)) as connection:
            return len(connection.execute("SELECT DISTINCT score FROM teams").fetchall()) == 2

    # On a busy machine a correction can end before the kill.
    for value in range(11, 21):
        request = asyncio.create_task(set_value(contest, "31", value))
        while not (request.done() or await asyncio.to_thread(is_halfway)):
            pass
        await server.kill()
        with suppress(aiohttp.ClientError):
            await request
        was_halfway = is_halfway()
        await server.start()
        if was_halfway:
            break
    assert was_halfway
    assert [each["score"] for each in (await contest.results())["teams"]] == [value] * 10
    assert await contest.organiser.post(f"{contest.path}/rescore?dryRun=true") == {"teams": []}
