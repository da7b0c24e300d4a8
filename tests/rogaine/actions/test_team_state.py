"""Which visits count, and when."""

import pytest

from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, queued


@pytest.fixture
async def later(contest, clock):
    """The scans of a test are all in the past."""
    clock.advance(2 * HOUR)
    return contest


async def judged(team, ignore=("delayed", "fast", "clock")):
    return [
        (each["checkPointCPCode"], each["score"], *(flag for flag in each["flags"] if flag not in ignore))
        for each in await team.markings()
    ]


async def times(team):
    details = await team.details()
    return details["startDT"], details["finishDT"]


async def test_a_visit_dated_over_two_minutes_before_the_start_earns_nothing(contest):
    team = await contest.team("Foxes", "S")
    await team.batch(queued("31", -HOUR), queued("42", -121), queued("53", -120))
    assert await judged(team) == [("31", 0, "outsideRace"), ("42", 0, "outsideRace"), ("53", 30), ("S", 0)]
    await team.batch(queued("31", 60))
    assert await team.totals() == (40, 0, 0, 40)


async def test_what_is_dated_before_the_opening_is_flagged_and_so_is_a_start(contest):
    team = await contest.team("Foxes", "S")
    await team.batch(queued("31", -30 * 24 * HOUR))
    assert await judged(team) == [("31", 0, "beforeOpening", "outsideRace"), ("S", 0)]
    early = await (await contest.team("Owls")).run(start=-HOUR - 1)
    assert await judged(early) == [("S", 0, "beforeOpening")]


@pytest.mark.parametrize("finish_first", [True, False])
async def test_a_second_phones_visit_after_the_finish_earns_nothing_whichever_arrives_first(
    contest, clock, finish_first
):
    team = await contest.team("Foxes", "S", "31")
    clock.advance(HOUR)
    uploads = [(await team.mate(), queued("53", 2400)), (team, queued("F", 1800))]
    for phone, scan in uploads[:: -1 if finish_first else 1]:
        await phone.batch(scan)
    assert await team.totals() == (10, 0, 0, 10)


async def test_a_visit_that_the_server_had_before_the_finish_counts_however_fast_the_clock(contest, clock):
    team = await contest.team("Foxes", "S")
    await (await team.mate()).batch(queued("53", HOUR))
    clock.advance(600)
    await team.batch(queued("F", 600))
    assert await team.totals() == (30, 0, 0, 30)


@pytest.mark.parametrize("order", [(900, 1500), (1500, 900)])
async def test_the_earliest_visit_decides_the_bonus(contest, order):
    await contest.edit(bonusTimeStart=at(600), bonusTimeEnd=at(1200), bonusPerMarking=3)
    team = await contest.team("Foxes", "S")
    for phone, seconds in zip((team, await team.mate()), order, strict=True):
        await phone.batch(queued("42", seconds))
    assert await team.totals() == (20, 3, 0, 23)
    assert await judged(team) == [("S", 0), ("42", 20), ("42", 0)]


@pytest.mark.parametrize("singly", [True, False])
async def test_with_the_server_clock_visits_dated_before_a_fresh_start_win_nothing(contest, singly):
    await contest.settings(serverClock=True)
    team = await contest.team()
    for code, seconds in ("S", 0), ("31", -1800), ("53", -900), ("F", 0):
        await (team.scan(code, seconds) if singly else team.batch(queued(code, seconds)))
    assert await team.totals() == (0, 0, 0, 0)
    assert (await judged(team))[:2] == [("31", 0, "outsideRace"), ("53", 0, "outsideRace")]


async def test_with_the_server_clock_a_scan_that_arrives_after_the_finish_is_always_held(later):
    await later.settings(serverClock=True)
    team = await later.team("Foxes", "S", "F")
    assert (await team.batch(queued("31", 2 * HOUR)))["scans"][0]["outcome"] == "held"


@pytest.mark.parametrize("singly", [True, False])
async def test_scans_of_a_deleted_checkpoint_count_once_it_is_added_again(organiser, contest, singly):
    team, scan = await contest.team("Foxes", "S"), queued("42", 60)
    await organiser.delete(f"{ORGANISER}/check-points/{contest.checkpoints['42']['id']}")
    await (team.scan("42", 60) if singly else team.batch(scan))
    await team.scan("F", 120)
    assert await team.totals() == (0, 0, 0, 0)
    await contest.add_checkpoint("42", checkPointType=1, score=20)
    assert await team.totals() == (20, 0, 0, 20)
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    assert singly or (await team.batch(scan))["scans"][0]["outcome"] == "accepted"
    assert len(await team.markings()) == 3


async def test_scans_of_a_misprinted_board_count_once_the_text_is_corrected(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.batch(queued("misprint", 60))
    checkpoint = contest.checkpoints["53"]
    await organiser.put(f"{ORGANISER}/check-points/{checkpoint['id']}", checkpoint | {"cpid": "QR-misprint"})
    assert await team.totals() == (30, 0, 0, 30)


async def test_a_single_scan_that_was_received_within_the_race_counts_whatever_its_time(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.scan("31", -900)
    assert await judged(team) == [("31", 10, "outsideRace"), ("S", 0)]
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}


async def test_a_single_scan_that_no_witness_puts_within_the_race_earns_nothing(later):
    team = await later.team()
    assert (await team.scan("31"))["statusCode"] == 2
    for code, seconds in ("S", 0), ("31", -900), ("F", 600):
        assert (await team.scan(code, seconds))["statusOk"]
    assert (await team.scan("42", 300))["statusOk"] is False
    assert await team.totals() == (0, 0, 0, 0)


async def test_a_scan_from_within_the_race_counts_after_the_finish_and_is_flagged_late(later):
    team = await (await later.team()).run("31", finish=1800)
    await (await team.mate()).batch(queued("53", 900))
    assert await judged(team) == [("S", 0), ("31", 10), ("53", 30, "late"), ("F", 0)]
    assert await later.held() == []


async def test_after_the_close_a_late_scan_is_held_all_the_same(later, clock):
    team = await (await later.team()).run("31", finish=1800)
    clock.advance(4 * HOUR)
    await team.batch(queued("53", 900))
    assert [each["reason"] for each in await later.held()] == ["afterClose"]


@pytest.mark.parametrize("step", [1, -1])
async def test_the_earliest_start_and_finish_stand_and_only_distant_others_are_shown(later, step):
    team = await later.team()
    for code, seconds in [("S", 0), ("S", 120), ("S", 121), ("F", 1800), ("F", 1920), ("F", 1921)][::step]:
        await team.batch(queued(code, seconds))
    assert await times(team) == (at(0), at(1800))
    assert sorted(each["dt"] for each in await later.held()) == [at(121), at(1921)]


async def test_a_start_that_an_organiser_has_chosen_is_not_replaced(organiser, later):
    team = await (await later.team()).run()
    await team.batch(queued("S", 600))
    await organiser.post(f"{ORGANISER}/held-scans/{(await later.held())[0]['id']}/accept")
    await team.batch(queued("S", -600))
    assert await times(team) == (at(600), None)


async def test_an_organiser_can_count_a_visit_and_take_that_back(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.batch(queued("53", -900))
    path = f"{ORGANISER}/markings/{(await team.markings())[0]['id']}/count"
    counted = await organiser.post(f"{path}?reason=Wrong+clock")
    assert (counted["counted"], counted["score"], "outsideRace" in counted["flags"]) == (True, 30, True)
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    assert (await contest.results())["teams"][0]["finalScore"] == 30
    entry = (await organiser.get(f"{contest.path}/audit"))["items"][0]
    assert (entry["what"], entry["reason"]) == ("marking.count", "Wrong clock")
    await organiser.delete(path)
    assert await team.totals() == (0, 0, 0, 0)


async def test_what_an_organiser_enters_or_accepts_counts_whatever_its_time(organiser, contest, clock):
    team = await contest.team("Foxes", "S")
    await organiser.post(f"{team.path}/markings", {"checkPointId": contest.checkpoints["31"]["id"], "dt": at(-900)})
    await team.scan("F")
    await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "42", "dt": at(900)}]})
    clock.advance(6 * HOUR)
    await team.batch(queued("53", 1800))
    await organiser.post(f"{ORGANISER}/held-scans/{(await contest.held())[0]['id']}/accept")
    assert await team.totals() == (60, 0, 0, 60)


async def test_a_scan_after_a_closed_contest_is_reopened_counts_and_is_flagged(contest):
    team = await contest.team("Foxes", "S")
    await contest.edit(openTo=at(0))
    await contest.edit(openTo=at(HOUR))
    await team.scan("31", 10)
    await team.batch(queued("42", 20))
    assert await judged(team) == [("S", 0), ("31", 10, "afterReveal"), ("42", 20, "afterReveal")]


async def test_a_later_scan_adds_only_its_own_difference_to_totals_that_were_typed_in(contest):
    await contest.rules(sets=[{"codes": ["31", "42"], "points": 7}])
    team = await contest.team("Foxes", "S", "31")
    await team.edit(score=100, finalScore=100)
    await team.scan("42")
    await team.scan("31")
    assert await team.totals() == (120, 7, 0, 127)


async def test_a_phones_scans_move_together_by_its_measured_error(organiser, contest, clock):
    team = await contest.team("Foxes", "S")
    mate = await team.mate()
    clock.advance(1800)
    await mate.batch(queued("42", 600 - HOUR), queued("53", 1500 - HOUR), sentAt=at(1800 - HOUR))
    await team.batch(queued("31", 300), sentAt=at(1800))
    path = f"{ORGANISER}/user-teams/{mate.user_team_id}/clock"
    for _ in range(2):
        reply = await organiser.put(path, {})
        assert (reply["clockError"], reply["moved"], reply["team"]["finalScore"]) == (-HOUR, 2, 60)
        assert [each["dt"] for each in await team.markings()] == [at(0), at(300), at(600), at(1500)]
    assert (await organiser.put(path, {"clockError": 0}))["team"]["finalScore"] == 10
    refusal = await organiser.put(f"{ORGANISER}/user-teams/{team.user_team_id}/clock", {}, expect=400)
    assert refusal["error"].startswith("clockError: ")


async def test_moving_a_phones_scans_moves_its_finish_but_never_before_the_start(site, organiser, contest):
    team = await contest.team("Foxes", "S", "53")
    mate = await team.mate()
    await mate.batch(queued("F", HOUR + 600))
    path, before = f"{ORGANISER}/user-teams/{mate.user_team_id}/clock", site.dump()
    await organiser.put(path, {"clockError": 2 * HOUR}, expect=400)
    assert site.dump() == before
    await organiser.put(path, {"clockError": 540})
    assert (await times(team), await team.totals()) == ((at(0), at(HOUR + 60)), (30, 0, 1, 29))


async def correct(phone, error):
    await phone.contest.organiser.put(f"{ORGANISER}/user-teams/{phone.user_team_id}/clock", {"clockError": error})


async def test_a_correction_holds_for_later_scans_until_the_phones_clock_is_put_right(contest, clock):
    team = await contest.team()
    clock.advance(1000)
    await team.batch(queued("S", -600), sentAt=at(400))
    await correct(team, None)
    clock.advance(3000)
    await team.batch(queued("31", 2400), sentAt=at(3410))
    await team.batch(queued("F", 3900), sentAt=at(4000))
    assert [each["dt"] for each in await team.markings()] == [at(0), at(3000), at(3900)]


async def test_a_correction_leaves_a_time_that_an_organiser_has_edited(organiser, later):
    team = await (await later.team()).run("31", finish=3000)
    finish = (await team.markings())[-1]
    await organiser.put(f"{ORGANISER}/markings/{finish['id']}?rescore=true", finish | {"dt": at(3900)})
    for error in 300, 0:
        await correct(team, error)
        assert await times(team) == (at(-error), at(3900))


@pytest.mark.parametrize(("wrong", "error", "mates", "earliest"), [(3400, -600, 3450, 3450), (3700, 300, 3650, 3400)])
@pytest.mark.parametrize("step", [1, -1])
async def test_after_a_correction_the_earliest_finish_stands(later, wrong, error, mates, earliest, step):
    team = await (await later.team()).run("53")
    phone = await team.mate()
    for sender, seconds in [(team, mates), (phone, wrong)][::step]:
        await sender.batch(queued("F", seconds))
    await correct(phone, error)
    assert await times(team) == (at(0), at(earliest))
    assert len(await later.held()) == 1


async def test_a_finish_that_is_no_longer_counted_gives_way_to_the_earliest(organiser, later):
    team = await (await later.team()).run("31", finish=600)
    await team.batch(queued("42", 900), queued("F", 3000))
    await organiser.post(f"{ORGANISER}/held-scans/{(await later.held())[0]['id']}/accept")
    assert await team.totals() == (30, 0, 0, 30)
    await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}/count")
    assert (await times(team), await team.totals()) == ((at(0), at(600)), (10, 0, 0, 10))


@pytest.mark.parametrize("order", [(600, 3000), (3000, 600)])
async def test_a_rejected_finish_does_not_take_over_from_a_deleted_one(organiser, later, order):
    team = await (await later.team()).run()
    for seconds in order:
        await team.batch(queued("F", seconds))
    await organiser.post(f"{ORGANISER}/held-scans/{(await later.held())[0]['id']}/reject")
    await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[1]['id']}?rescore=true")
    assert await times(team) == (at(0), None)


async def test_a_start_that_the_server_dates_earlier_lets_in_the_visits_of_its_batch(contest):
    await contest.settings(serverClock=True)
    team = await contest.team()
    await team.batch(queued("42", 10), queued("S", 60))
    assert await team.totals() == (20, 0, 0, 20)
