import re

from tests.support.clock import at
from tests.support.console import text_of
from tests.support.contest import HOUR, queued


async def finisher(contest, name, minutes, *codes):
    return await (await contest.team(name)).run(*codes, finish=minutes * 60)


async def test_a_longer_class_removes_the_penalty_and_the_trail_says_why(console, contest):
    team = await finisher(contest, "Foxes", 90, "53", "42")
    longer = await contest.add_class(name="2 h", duration=2 * HOUR)
    await console.submit(f"/teams/{team.id}", "save", contestClassId=longer, reason="Entered wrongly")
    assert await team.totals() == (50, 0, 0, 50)
    entry = f"{contest.organiser.email} Team changed Entered wrongly Class: Open → 2 h Penalty: 30 → 0 Total: 20 → 50"
    assert entry in await console.text(f"/teams/{team.id}")
    assert "Class: Open → 2 h" in await console.text("/audit")


async def test_moving_a_start_changes_the_penalty_and_the_ranks(console, contest):
    foxes, owls = await finisher(contest, "Foxes", 66, "53"), await finisher(contest, "Owls", 63, "53")
    await console.submit(f"/teams/{foxes.id}", "save", startDT="2026-05-07T12:05")
    assert await foxes.totals() == (30, 0, 1, 29)
    assert [(await team.details())["rank"] for team in (foxes, owls)] == [1, 2]


async def test_a_form_opened_before_the_finish_does_not_undo_it(console, contest):
    team = await contest.team("Foxs", "S")
    form = await console.form(f"/teams/{team.id}", "save")
    await team.scan("F", 1234)
    await console.send(f"/teams/{team.id}", form, name="Foxes")
    details = await team.details()
    assert (details["name"], details["finishDT"]) == ("Foxes", at(1234))
    await console.submit(f"/teams/{team.id}", "save", finishDT="")
    assert (await team.details())["status"] == "running"


async def test_deleting_a_first_visit_makes_the_repeat_count(console, contest):
    team = await contest.team("Foxes", "S", "31", "31")
    repeat, first, _ = await contest.markings()
    await console.submit(f"/markings/{first['id']}", "delete")
    assert (repeat["score"], (await contest.markings())[0]["score"]) == (0, 10)
    await console.submit(f"/markings/{repeat['id']}", "save", checkPointId=contest.checkpoints["53"]["id"])
    assert await team.totals() == (30, 0, 0, 30)
    assert "Marking deleted Team: Foxes Checkpoint: 31" in await console.text(f"/teams/{team.id}")


async def test_a_checkpoints_value_and_a_classs_penalty_rescore(console, contest):
    team = await finisher(contest, "Foxes", 62, "31")
    await console.submit(f"/check-points/{contest.checkpoints['31']['id']}", "save", score=50)
    await console.submit(f"/classes/{contest.class_id}", "save", overDurationPenalty=3)
    assert await team.totals() == (50, 0, 6, 44)


async def test_adjustments_and_statuses_need_a_reason(console, contest):
    team = await contest.team("Foxes", "S", "31")
    path = f"/teams/{team.id}"
    assert "Reason This is required." in text_of(await console.submit(path, "adjust", 400, points=-3))
    assert "Reason This is required." in text_of(await console.submit(path, "set_status", 400, status="retired"))
    await console.submit(path, "adjust", points=-3, reason="Crossed a field")
    assert await team.totals() == (10, 0, 3, 7)
    await console.submit(path, "withdraw")
    assert await team.totals() == (10, 0, 0, 10)


async def test_a_rescore_shows_its_changes_before_it_makes_them(console, contest):
    team = await contest.team("Foxes", "S", "31")
    await team.edit(score=15, finalScore=15)
    assert "Foxes 15 → 10 15 → 10 0 0" in await console.text("/results/rescore")
    assert await team.totals() == (15, 0, 0, 15)
    await console.submit("/results/rescore", "rescore")
    assert await team.totals() == (10, 0, 0, 10)
    assert "would change nothing" in await console.text("/results/rescore")


async def test_a_member_is_shut_out_and_let_back_in(console, contest):
    team = await contest.team("Foxes", "S")
    path, code = f"/teams/{team.id}", (await team.details())["joinCode"]
    await console.submit(path, "shut_out")
    await console.submit(path, "renew_code")
    assert not (await team.scan("31"))["statusOk"]
    assert (await team.details())["joinCode"] != code
    await console.submit(path, "add_member", email=team.person.email)
    assert (await team.scan("31"))["statusOk"]


async def test_a_visit_that_earned_nothing_is_explained_and_can_be_counted(console, contest):
    team = await contest.team("Foxes", "S")
    await team.batch(queued("53", -900))
    assert "Checkpoint 53: dated before the start" in await console.text(f"/teams/{team.id}")
    await console.submit(f"/teams/{team.id}", "count")
    assert await team.totals() == (30, 0, 0, 30)
    await console.submit(f"/teams/{team.id}", "count")
    assert await team.totals() == (0, 0, 0, 0)


async def test_one_button_corrects_a_measured_clock_and_a_form_any_other(console, contest):
    team = await contest.team("Foxes", "S")
    mate, page = await team.mate(), f"/teams/{team.id}"
    await mate.batch(queued("42", -3700), queued("53", -3600), sentAt=at(-3600))
    assert "The clock on the phone of Jüri Järv was 1:00:00 behind. Correct its 2 scans" in await console.text(page)
    await console.submit(page, "correct_clock")
    assert await team.totals() == (50, 0, 0, 50)
    typed = {"clockError": "", "direction": "behind", "error": ""}
    assert "Must not be 0." in await console.submit(page, "correct_clock", 400, **typed)
    await console.submit(page, "correct_clock", **typed, errorMinutes="58.5")
    assert await team.totals() == (30, 0, 0, 30)
    assert "A phone's clock corrected" in await console.text("/audit")
    await mate.batch(queued("31", -3400))
    assert "has sent more scans since its clock was corrected" in await console.text(page)
    await console.submit(page, "correct_clock")
    assert await team.totals() == (40, 0, 0, 40)


async def test_a_missing_finish_is_typed_with_seconds_but_not_ahead_of_time(console, contest, clock):
    team = await contest.team("Foxes", "S")
    path = f"/teams/{team.id}"
    clock.advance(HOUR)
    await contest.team("Owls")
    for page, name in (path, "finishDT"), (f"/classes/{contest.class_id}/start", "dt"):
        assert re.search(rf'<input id="{name}"[^>]* step="1"', await console.visitor.get(console.home + page))
    assert "That time has not come yet" in await console.submit(path, "save", 400, finishDT="2026-05-07T13:02:01")
    await console.submit(path, "save", finishDT="2026-05-07T12:59:58")
    assert (await team.details())["finishDT"] == at(HOUR - 2)
