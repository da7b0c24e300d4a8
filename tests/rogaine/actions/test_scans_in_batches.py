"""A phone's queue of scans, and those of them that wait for an organiser."""

import asyncio

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest, queued


def outcomes(reply):
    return [(scan["outcome"], scan["statusCode"]) for scan in reply["scans"]]


async def waiting(contest):
    return [(scan["checkPointCPCode"], scan["reason"]) for scan in await contest.held()]


async def decide(contest, code, decision, expect=200):
    [scan] = [scan for scan in await contest.held() if scan["checkPointCPCode"] == code]
    return await contest.organiser.post(f"{ORGANISER}/held-scans/{scan['id']}/{decision}", expect=expect)


async def test_a_batch_is_judged_by_time_and_answered_in_the_order_sent(contest):
    team = await contest.team()
    scans = [queued("F", 400), queued("31", 300), queued("nowhere", 250), queued("31", 200), queued("S", 100)]
    reply = await team.batch(*scans)
    assert [scan["id"] for scan in reply["scans"]] == [scan["id"] for scan in scans]
    assert outcomes(reply) == [("accepted", 3), ("accepted", 0), ("rejected", 1), ("accepted", 0), ("accepted", 0)]
    assert all(scan["message"] for scan in reply["scans"])
    markings = reply["result"]["markings"]
    assert [(each["dt"], each["score"]) for each in markings] == [
        (at(400), 0),
        (at(300), 0),
        (at(200), 10),
        (at(100), 0),
    ]


async def test_within_one_second_the_start_goes_first_and_the_finish_last(contest):
    reply = await (await contest.team()).batch(queued("F", 0), queued("31", 0), queued("S", 0))
    assert outcomes(reply) == [("accepted", 3), ("accepted", 0), ("accepted", 0)]


async def test_an_empty_batch_reads_the_state(contest):
    reply = await (await contest.team("Foxes", "S", "31")).batch()
    assert (reply["scans"], reply["result"]["score"]) == ([], 10)


async def test_a_batch_sent_again_stores_nothing_from_any_phone_or_after_a_restart(site, contest):
    team = await contest.team()
    mate = await team.mate()
    scans = [queued("S", 0), queued("S", 5), queued("31", 9), queued("typo", 10), queued("F", 20), queued("42", 30)]
    first = await team.batch(*scans)
    await site.restart()
    before = site.dump()
    assert await team.batch(*scans) == first
    assert (await mate.batch(*scans))["scans"] == first["scans"]
    assert site.dump() == before


async def test_one_id_makes_one_marking_however_it_is_repeated(contest):
    team, scan = await contest.team("Foxes", "S"), queued("31", 10)
    replies = await asyncio.gather(*(team.batch(scan, scan | {"checkPointId": "QR-53"}) for _ in range(10)))
    assert [outcomes(reply) for reply in replies] == [[("accepted", 0)] * 2] * 10
    assert [each["checkPointCPCode"] for each in await contest.markings()] == ["31", "S"]


async def test_another_team_may_use_the_same_id(contest):
    scan = queued("31", 10)
    for team in await contest.team("Foxes", "S"), await contest.team("Owls", "S"):
        assert (await team.batch(scan))["result"]["score"] == 10


async def test_two_phones_score_a_checkpoint_once_for_the_earliest_visit(contest):
    team = await contest.team("Foxes", "S")
    await team.batch(queued("53", 500))
    reply = await (await team.mate()).batch(queued("53", 490))
    assert outcomes(reply) == [("accepted", 0)]
    assert [each["score"] for each in reply["result"]["markings"]] == [0, 30, 0]


async def test_a_team_that_is_not_the_callers_is_rejected(site, contest):
    team, other = await contest.team("Foxes", "S"), await contest.team("Owls", "S")
    before = site.dump()
    for user_team_id in other.user_team_id, new_id():
        reply = await team.batch(queued("31", 10), userTeamId=user_team_id)
        assert (outcomes(reply), reply["result"]) == ([("rejected", 1)], None)
    assert site.dump() == before


async def test_a_scan_before_the_start_is_held_and_shown_to_the_organiser(contest):
    team, scan = await contest.team(), queued("31", 100, lat="59,4", lon=24.7)
    reply = await team.batch(scan)
    assert outcomes(reply) == [("held", 2)]
    assert (reply["result"]["score"], reply["result"]["markings"]) == (0, [])
    [held] = await contest.held()
    assert held["id"] != scan["id"]
    assert held.items() >= {
        "scanId": scan["id"],
        "teamId": team.id,
        "dt": at(100),
        "checkPointId": contest.checkpoints["31"]["id"],
        "lat": "59.4",
        "lon": "24.7",
        "reason": "notStarted",
        "afterReveal": False,
    }.items()  # fmt: skip


async def test_any_kind_of_start_releases_the_scans_that_waited(organiser, contest):
    start = contest.checkpoints["S"]["id"]
    starts = [
        lambda team: team.scan("S", 100),
        lambda team: team.batch(queued("S", 100)),
        lambda team: organiser.post(f"{team.path}/markings", {"checkPointId": start, "dt": at(100)}),
        lambda team: organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "S", "dt": at(100)}]}),
        lambda team: organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(100)}),
        lambda team: team.edit("?rescore=true", startDT=at(100)),
    ]
    for begin in starts:
        team = await contest.team()
        mate = await team.mate()
        scans = [queued("53", -21), queued("31", 100), queued("42", 200), queued("F", 300)]
        await mate.batch(*scans)
        await begin(team)
        reply = await mate.batch(*scans)
        assert outcomes(reply) == [("accepted", 0)] * 3 + [("accepted", 3)]
        assert (reply["result"]["finalScore"], reply["result"]["finishDT"]) == (30, at(300))


async def test_a_held_finish_does_not_shut_out_the_other_phones_visits(contest):
    team = await contest.team()
    await (await team.mate()).batch(queued("42", 200), queued("F", 400))
    reply = await team.batch(queued("S", 0), queued("31", 100), queued("53", 300), queued("W", 900))
    assert outcomes(reply) == [("accepted", 0)] * 4
    assert await team.totals() == (60, 0, 0, 60)


async def test_a_scan_that_arrives_after_the_close_waits_whatever_its_time(contest, clock):
    team = await contest.team("Foxes", "S", "31")
    await team.scan("F", 900)
    clock.advance(5 * HOUR)
    kept, dropped = queued("42", 100), queued("53", 200)
    assert outcomes(await team.batch(kept, dropped)) == [("held", 3)] * 2
    assert await team.totals() == (10, 0, 0, 10)
    accepted = await decide(contest, "42", "accept")
    rejected = await decide(contest, "53", "reject")
    assert (accepted["outcome"], rejected["outcome"], await contest.held()) == ("accepted", "rejected", [])
    assert outcomes(await team.batch(kept, dropped)) == [("accepted", 0), ("rejected", 1)]
    assert await team.totals() == (30, 0, 0, 30)
    for scan in accepted, rejected:
        await contest.organiser.post(f"{ORGANISER}/held-scans/{scan['id']}/accept", expect=409)


async def test_scans_outside_the_window_wait_for_an_organiser(organiser, clock):
    contest = await Contest.create(organiser, openFrom=at(121), openTo=at(300))
    team = await contest.team()
    assert outcomes(await team.batch(queued("S", 0))) == [("held", 2)]
    clock.advance(150)
    await team.batch(queued("31", 150))
    clock.advance(150)
    assert outcomes(await team.batch(queued("42", 160))) == [("held", 3)]
    assert [scan["afterReveal"] for scan in await contest.held()] == [False, False, True]
    await decide(contest, "S", "accept")
    assert await waiting(contest) == [("42", "afterClose")]
    assert await team.totals() == (10, 0, 0, 10)


async def test_a_scan_is_marked_once_the_texts_have_been_public_even_if_they_are_hidden_again(contest, clock):
    team = await contest.team("Foxes", "S", "F")
    await contest.settings(revealAt=at(6 * HOUR))
    clock.advance(5 * HOUR)
    await team.batch(queued("31", 1))
    clock.advance(HOUR)
    await contest.edit(openTo=at(9 * HOUR))
    await team.batch(queued("42", 2))
    assert ["afterReveal" in each["flags"] for each in await team.markings()] == [False, False, False, True]


async def test_a_second_start_or_finish_is_rejected_only_within_two_minutes(contest):
    team = await contest.team("Foxes", "S")
    reply = await team.batch(queued("S", 1), queued("S", 120), queued("S", 121))
    assert outcomes(reply) == [("rejected", 4), ("rejected", 4), ("held", 4)]
    reply = await team.batch(queued("F", 1000), queued("F", 1120), queued("F", 1121))
    assert outcomes(reply) == [("accepted", 3), ("rejected", 3), ("held", 3)]
    assert await waiting(contest) == [("S", "alreadyStarted"), ("F", "afterFinish")]


async def test_accepting_the_real_finish_repairs_a_stray_one(organiser, contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(2 * HOUR)
    await team.batch(queued("F", 60), queued("53", 1000), queued("F", HOUR + 300))
    await decide(contest, "F", "accept")
    assert await team.totals() == (30, 0, 5, 25)
    [stray] = [each for each in await contest.markings() if each["dt"] == at(60)]
    await organiser.delete(f"{ORGANISER}/markings/{stray['id']}?rescore=true")
    assert (await team.details())["finishDT"] == at(HOUR + 300)


async def test_accepting_a_second_start_moves_the_start(contest):
    team = await contest.team()
    await team.batch(queued("S", 0), queued("S", 600), queued("53", 700), queued("F", HOUR + 600))
    assert await team.totals() == (30, 0, 10, 20)
    await decide(contest, "S", "accept")
    assert await team.totals() == (30, 0, 0, 30)


async def test_a_finish_is_not_accepted_without_a_start_before_it(site, contest):
    team = await contest.team()
    await team.batch(queued("F", -500))
    await decide(contest, "F", "accept", expect=409)
    await team.scan("S")
    before = site.dump()
    await decide(contest, "F", "accept", expect=400)
    assert site.dump() == before


async def test_a_deleted_marking_does_not_come_back_when_its_scan_is_sent_again(organiser, contest):
    team, scan = await contest.team("Foxes", "S"), queued("31", 10)
    marking_id = (await team.batch(scan))["scans"][0]["markingId"]
    await organiser.delete(f"{ORGANISER}/markings/{marking_id}?rescore=true")
    reply = await team.batch(scan)
    assert (outcomes(reply), reply["result"]["score"]) == ([("rejected", 1)], 0)


async def test_a_held_scan_outlives_the_member_who_sent_it(organiser, contest):
    team = await contest.team()
    mate = await team.mate()
    await mate.batch(queued("31", 10))
    await organiser.delete(f"{ORGANISER}/user-teams/{mate.user_team_id}", expect=204)
    assert (await team.scan("S"))["result"]["score"] == 10


async def test_with_the_server_clock_a_queued_finish_takes_the_time_of_receipt(contest, clock):
    await contest.settings(serverClock=True)
    team = await contest.team()
    clock.advance(HOUR + 60)
    result = (await team.batch(queued("S", 0), queued("31", 100), queued("F", 200)))["result"]
    assert (result["startDT"], result["finishDT"], result["finalScore"]) == (at(0), at(HOUR + 60), 9)


async def test_a_held_finish_does_not_shut_out_a_held_visit_of_the_same_second(contest):
    team = await contest.team()
    await team.batch(queued("F", 400))
    await (await team.mate()).batch(queued("42", 400))
    assert (await team.scan("S"))["result"]["finalScore"] == 20


async def test_a_scan_is_marked_if_the_texts_were_public_between_the_close_and_a_freeze(contest, clock):
    team = await contest.team("Foxes", "S", "F")
    await contest.settings(freezeAt=at(6 * HOUR))
    clock.advance(7 * HOUR)
    await team.batch(queued("31", 1))
    assert [scan["afterReveal"] for scan in await contest.held()] == [True]


async def test_a_scans_id_comes_back_as_it_was_spelled_and_counts_once_in_any_case(contest):
    team, scan = await contest.team("Foxes", "S"), queued("31", 5)
    for spelling in (scan["id"].upper(), scan["id"]):
        reply = await team.batch(scan | {"id": spelling})
        assert (reply["scans"][0]["id"], len(reply["result"]["markings"])) == (spelling, 2)


async def test_trying_one_misprint_many_times_holds_up_nothing(contest):
    team = await contest.team("Foxes", "S")
    reply = await team.batch(*(queued("misprint", second) for second in range(40)), queued("31", 50))
    assert outcomes(reply)[-1] == ("accepted", 0)


async def test_a_slowed_team_still_learns_the_outcomes_of_what_it_has_sent(contest):
    team, scan = await contest.team("Foxes", "S"), queued("31", 5)
    await team.batch(scan, *(queued(f"guess {number}", 9) for number in range(30)))
    assert outcomes(await team.batch(scan)) == [("accepted", 0)]
    body = {"userTeamId": team.user_team_id, "scans": [scan, queued("42", 10)]}
    await team.person.post("/api/v1/markings/batch", body, expect=429)
