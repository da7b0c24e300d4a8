"""Scans that phones send again after a restore."""

import itertools

import pytest

from nutikas_live.rogaine.limits import UNKNOWN_TEXTS
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.recovery import backup_of, go_back_to, with_receipts


async def state(team):
    """Less the ids that a restore makes anew."""
    details = await team.details()
    visits = [each for each in await team.markings() if each["checkPointType"] == 1]
    return (
        [details[key] for key in ("startDT", "finishDT", "score", "bonus", "penalty", "finalScore")],
        [[each[key] for key in ("checkPointCPCode", "dt", "receivedAt", "score")] for each in visits],
        [(each["checkPointCPCode"], each["reason"]) for each in await team.contest.held()],
    )


def answers(reply):
    return [(scan["outcome"], scan["reason"]) for scan in reply["scans"]]


@pytest.mark.parametrize("server_clock", [False, True])
async def test_a_race_comes_back_as_it_was_after_the_close_in_any_order(site, contest, clock, server_clock):
    await contest.settings(serverClock=server_clock)
    first = await contest.team()
    second, third = await first.mate(), await first.mate()
    backup, kept = await backup_of(site), {0: [], 1: [], 2: []}
    phones = first, second, third
    # The phone, the code, when it was scanned and when it arrived.
    for phone, code, scanned, arrived in [
        (0, "S", 20, 20),
        (1, "S", 5, 25),
        (1, "31", 300, 900),
        (0, "42", 1200, 1200),
        (0, "F", HOUR + 100, HOUR + 200),
        (1, "F", HOUR + 150, HOUR + 230),
        (2, "53", 2000, HOUR + 500),
        (2, "W", 2100, 5 * HOUR + 1),
    ]:
        clock.set(at(arrived))
        kept[phone] += await with_receipts(phones[phone], queued(code, scanned))
    undisturbed = await state(first)
    clock.advance(HOUR)
    for order in itertools.permutations(kept):
        await go_back_to(site, backup)
        for phone in order:
            await phones[phone].batch(*kept[phone])
        assert await state(first) == undisturbed, order


async def test_the_team_is_told_which_scans_the_server_has(contest):
    team = await contest.team()
    scans = queued("S", 0), queued("S", 900), queued("nowhere", 9)
    await team.batch(*scans)
    expected = dict(zip((scan["id"] for scan in scans), ("accepted", "held", "rejected"), strict=True))
    assert (await team.activation())["scanOutcomes"] == expected


async def test_a_held_scan_that_an_organiser_accepted_comes_back_accepted(site, contest, organiser):
    team = await contest.team("Foxes", "S")
    backup, scans = await backup_of(site), (queued("F", 600), queued("53", 700))
    await team.batch(scans[0])
    await contest.edit(openTo=at(0))
    await team.batch(*scans)
    await organiser.post(f"{ORGANISER}/held-scans/{(await contest.held())[0]['id']}/accept")
    kept = await with_receipts(team, *scans)
    await go_back_to(site, backup)
    assert (await team.batch(*kept))["result"]["score"] == 30


async def test_visits_wait_for_a_mass_start_that_was_lost(site, contest, organiser):
    team, start = await contest.team(), f"{ORGANISER}/contest-classes/{contest.class_id}/start"
    backup = await backup_of(site)
    await organiser.post(start, {"dt": at(0)})
    kept = await with_receipts(team, queued("42", 300), queued("F", 600))
    await go_back_to(site, backup)
    assert answers(await team.batch(*kept)) == [("held", "notStarted")] * 2
    await organiser.post(start, {"dt": at(0)})
    assert ((await team.activation())["status"], await team.totals()) == ("finished", (20, 0, 0, 20))


async def test_a_marking_deleted_before_the_backup_stays_deleted(site, contest, organiser):
    team = await contest.team("Foxes", "S")
    kept = await with_receipts(team, queued("53", 60))
    await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}?rescore=true")
    await go_back_to(site, await backup_of(site))
    reply = await team.batch(*kept)
    assert (answers(reply), reply["scans"][0]["receipt"], reply["result"]["score"]) == (
        [("rejected", "organiser")],
        None,
        0,
    )


async def test_a_lost_teams_scans_go_to_one_new_team_only(site, contest, clock):
    backup = await backup_of(site)
    kept = await with_receipts(await contest.team(), queued("S", 0), queued("53", 60), queued("F", 90))
    await go_back_to(site, backup)
    again, friends = await contest.team(), await contest.team("Owls")
    clock.advance(6 * HOUR)
    assert (await again.batch(*kept))["result"]["score"] == 30
    assert answers(await friends.batch(*kept)) == [("rejected", "notYourTeam")] * 3


async def test_the_markings_of_a_team_that_was_deleted_do_not_come_back_to_another(contest, organiser):
    trial = await contest.team("Trial")
    kept = await with_receipts(trial, queued("S", 0), queued("53", 60))
    for marking in await trial.markings():
        await organiser.delete(f"{ORGANISER}/markings/{marking['id']}")
    await organiser.delete(trial.path)
    real = await contest.team("Real", person=trial.person)
    assert answers(await real.batch(*kept)) == [("rejected", "organiser")] * 2


async def test_a_receipt_vouches_only_for_its_own_scan_as_it_was(site, contest, clock):
    team = await contest.team("Foxes", "S")
    backup = await backup_of(site)
    [true] = await with_receipts(team, queued("31", 60))
    [resent] = await with_receipts(team, true | {"checkPointId": "QR-53"})
    clock.advance(6 * HOUR)
    times_changed = true["receipt"].replace(true["receipt"].split("~")[4], "1778144400")
    for forged in (
        resent,
        true | {"id": queued("31", 0)["id"]},
        true | {"receipt": times_changed},
        true | {"receipt": "~"},
        true | {"receipt": "õ" * 5000},
    ):
        await go_back_to(site, backup)
        assert answers(await team.batch(forged)) == [("held", "afterClose")]
    await go_back_to(site, backup)
    await team.batch(true | {"dt": at(5)})
    assert (await team.markings())[-1]["dt"] == at(60)


async def test_a_guess_gets_no_receipt_that_would_clear_it(contest):
    team = await contest.team("Foxes", "S")
    guesses = [queued(f"guess {number}", 1) for number in range(UNKNOWN_TEXTS)]
    assert {scan["receipt"] for scan in await with_receipts(team, *guesses, queued("53", 2))} == {None}
