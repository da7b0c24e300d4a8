"""The contract's single scan."""

import asyncio

import pytest

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, Contest, queued

ACTIVATION = {"userTeamId", "teamName", "contestId", "contestName", "contestClassName", "startDT", "finishDT"}
ACTIVATION |= {"score", "bonus", "penalty", "finalScore", "markings"}


def verdict(reply):
    assert reply.keys() == {"statusOk", "statusCode", "message", "result"}
    assert reply["message"]
    assert (reply["result"] is not None) == reply["statusOk"]
    return reply["statusOk"], reply["statusCode"]


async def test_a_race_from_start_to_finish(contest):
    team = await contest.team()
    steps = [
        ("31", False, 2),
        ("F", False, 2),
        ("S", True, 0),
        ("S", False, 4),
        ("31", True, 0),
        ("31", True, 0),
        ("W", True, 0),
        ("nowhere", False, 1),
        ("F", True, 3),
        ("42", False, 3),
        ("S", False, 3),
        ("F", False, 3),
    ]
    assert [(code, *verdict(await team.scan(code))) for code, _, _ in steps] == steps
    markings = (await team.activation())["markings"][::-1]
    assert [(each["checkPointCPCode"], each["score"]) for each in markings] == [
        ("S", 0),
        ("31", 10),
        ("31", 0),
        ("W", 0),
        ("F", 0),
    ]
    assert await team.totals() == (10, 0, 0, 10)
    assert await contest.held() == []


async def test_a_scans_reply_holds_the_activation_after_it(contest):
    team = await contest.team("Foxes", "S")
    result = (await team.scan("42"))["result"]
    assert result.keys() == ACTIVATION
    assert result.items() <= (await team.activation()).items()
    assert result["finalScore"] == 20


async def test_twenty_simultaneous_scans_of_one_checkpoint_score_once(contest):
    team = await contest.team("Foxes", "S")
    phones = [team, await team.mate()] * 10
    replies = await asyncio.gather(*(phone.scan("53") for phone in phones))
    assert [verdict(reply) for reply in replies] == [(True, 0)] * 20
    assert sorted(each["score"] for each in await contest.markings()) == [0] * 20 + [30]
    assert await team.totals() == (30, 0, 0, 30)


async def test_simultaneous_starts_start_once(contest):
    team = await contest.team()
    replies = await asyncio.gather(*(team.scan("S") for _ in range(10)))
    assert sorted(reply["statusCode"] for reply in replies) == [0] + [4] * 9


async def test_starts_and_finishes_earn_nothing_whatever_their_score(organiser):
    contest = await Contest.create(
        organiser, {"S": (3, 7, None), "F": (2, 9, None)}, bonusTimeStart=at(0), bonusTimeEnd=at(9), bonusPerMarking=1
    )
    assert await (await contest.team("Foxes", "S", "F")).totals() == (0, 0, 0, 0)


async def test_the_bonus_goes_to_first_visits_dated_in_the_window(contest):
    await contest.edit(bonusTimeStart=at(100), bonusTimeEnd=at(200), bonusPerMarking=5)
    await contest.add_checkpoint("64", score=40)
    team = await contest.team("Foxes", "S")
    visits = [("31", 99), ("31", 150), ("W", 150), ("42", 100), ("53", 200), ("64", 201)]
    assert [(await team.scan(*visit))["result"]["bonus"] for visit in visits] == [0, 0, 0, 5, 10, 10]
    assert await team.totals() == (100, 10, 0, 110)


async def test_every_started_unit_of_lateness_costs(contest):
    class_id = await contest.add_class(overDurationUnit=240, maxDuration=HOUR + 600)
    outcomes = []
    for late in 0, 1, 240, 241, 600, 601:
        team = await contest.team("Foxes", "S", "53", class_id=class_id)
        await team.scan("F", HOUR + late)
        details = await team.details()
        outcomes.append((details["penalty"], details["finalScore"], details["status"]))
    assert outcomes == [(n, 30 - n, "finished") for n in (0, 1, 1, 2, 3)] + [(3, 0, "overTime")]


@pytest.mark.parametrize("none", [None, "", 0])
async def test_a_class_may_have_no_longest_time(contest, none):
    class_id = await contest.add_class(maxDuration=none, overDurationUnit=HOUR)
    team = await contest.team("Foxes", "S", "53", class_id=class_id)
    await team.scan("F", 11 * HOUR)
    assert await team.totals() == (30, 0, 10, 20)


async def test_a_penalty_never_makes_the_final_score_negative(contest):
    team = await contest.team("Foxes", "S", "31")
    await team.scan("F", HOUR + 30 * 60)
    assert await team.totals() == (10, 0, 30, 0)


async def test_the_window_goes_by_the_servers_clock(organiser, clock):
    contest = await Contest.create(organiser, openFrom=at(10), openTo=at(20))
    team = await contest.team()
    clock.advance(9)
    assert verdict(await team.scan("S", 15)) == (False, 2)
    clock.advance(1)
    assert verdict(await team.scan("S", -500)) == (True, 0)
    clock.advance(9)
    assert verdict(await team.scan("31", 500)) == (True, 0)
    clock.advance(1)
    assert verdict(await team.scan("42", 15)) == (False, 3)


async def test_a_close_set_before_the_opening_ends_the_contest(contest):
    team = await contest.team("Foxes", "S")
    await contest.edit(openFrom=at(HOUR), openTo=at(-1))
    assert verdict(await team.scan("31")) == (False, 3)


async def test_a_refused_scan_stores_nothing(site, contest):
    team, other = await contest.team("Foxes", "S"), await contest.team("Owls", "S")
    before = site.dump()
    assert verdict(await team.scan("31", userTeamId=other.user_team_id)) == (False, 1)
    assert verdict(await team.scan("31", userTeamId=new_id())) == (False, 1)
    assert verdict(await team.scan("F", -1)) == (False, 1)
    assert site.dump() == before


async def test_another_contests_checkpoint_is_not_found(organiser, contest):
    await Contest.create(organiser, {"99": (1, 90, None)})
    reply = await (await contest.team("Foxes", "S")).scan("99")
    assert verdict(reply) == (False, 1)
    assert "checkpoint not found" in reply["message"]


async def test_a_time_is_taken_as_sent_in_whole_seconds_of_utc(contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(7.9)
    for sent, kept in [
        ("2026-05-07T08:05:00.9999999Z", "2026-05-07T08:05:00Z"),
        ("2026-05-07T11:05:01+03:00", "2026-05-07T08:05:01Z"),
        ("2026-05-07T08:05:02", "2026-05-07T08:05:02Z"),
        ("2031-01-01T00:00:00Z", "2031-01-01T00:00:00Z"),
        ("", at(7)),
        ("0001-01-01T00:00:00", at(7)),
    ]:
        known = {each["id"] for each in await contest.markings()}
        await team.scan("31", dt=sent)
        [new] = [each for each in await contest.markings() if each["id"] not in known]
        assert (new["dt"], new["receivedAt"]) == (kept, at(7))


async def test_a_changed_checkpoint_counts_from_the_next_scan(organiser, contest):
    team = await contest.team("Foxes", "S", "31")
    old = contest.checkpoints["42"]
    await organiser.put(f"/api/v1/organiser/check-points/{old['id']}", old | {"cpid": "QR-new", "score": 7})
    assert verdict(await team.scan("42")) == (False, 1)
    assert (await team.scan("new"))["result"]["score"] == 17


async def test_with_the_server_clock_a_race_cannot_be_shortened(contest, clock):
    await contest.settings(serverClock=True)
    team, early = await contest.team(), await contest.team()
    assert (await early.scan("S", -60))["result"]["startDT"] == at(-60)
    await team.scan("S", 600)
    await team.scan("53", 700)
    clock.advance(HOUR + 120)
    await team.scan("F", HOUR)
    times = [(each["dt"], each["claimedDT"]) for each in await contest.markings() if each["teamId"] == team.id]
    assert times == [(at(HOUR + 120), at(HOUR)), (at(700), at(700)), (at(0), at(600))]
    assert await team.totals() == (30, 0, 2, 28)
    await contest.organiser.post(
        f"{early.path}/markings", {"checkPointId": contest.checkpoints["F"]["id"], "dt": at(9)}
    )
    assert (await early.details())["finishDT"] == at(9)


async def test_an_account_that_has_been_shut_out_cannot_scan_and_spoils_no_other_scan(site, contest):
    teams = [await contest.team("Foxes", "S") for _ in range(4)]
    changes = "disabled = 1", "login_version = login_version + 1", "limited_to = 'lobbies'"
    for team, change in zip(teams, changes, strict=False):
        sql = f"UPDATE users SET {change} WHERE email = ?"
        await site.db.write(lambda tx, *values: tx.run(*values), sql, team.person.email)

    async def statuses(path, **body):
        calls = (team.person.request("POST", path, {"userTeamId": team.user_team_id, **body}) for team in teams)
        return [reply.status for reply in await asyncio.gather(*calls)]

    assert await statuses("/api/v1/markings", checkPointId="QR-31") == [401, 401, 403, 200]
    assert await statuses("/api/v1/markings/batch", scans=[queued("42", 0)]) == [401, 401, 403, 200]
    assert await statuses("/api/v1/markings") == [401, 401, 403, 400]
    assert [(await team.totals())[0] for team in teams] == [0, 0, 0, 30]
