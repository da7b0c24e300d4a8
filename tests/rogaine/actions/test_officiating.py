"""Mass starts, paper cards and a jury's points."""

from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest, queued


def card(*scans):
    return {"scans": [{"cpCode": code, "dt": at(seconds)} for code, seconds in scans]}


async def test_a_mass_start_leaves_out_absentees_starters_and_other_classes(organiser, contest):
    present, absent = await contest.team("Present"), await contest.team("Absent")
    await contest.team("Early", "S")
    await contest.team("Other", class_id=await contest.add_class(name="Short"))
    path = f"{ORGANISER}/contest-classes/{contest.class_id}/start"
    reply = await organiser.post(path, {"dt": at(60), "except": [absent.id]}, expect=200)
    assert reply == {"dt": at(60), "teams": [await present.details()]}
    assert [team["startDT"] for team in await organiser.get(f"{contest.path}/teams")] == [at(60), None, at(0), None]
    assert len(await contest.markings()) == 1
    assert (await present.scan("S"))["statusCode"] == 4
    assert (await present.scan("31"))["result"]["score"] == 10
    assert [team["startDT"] for team in (await organiser.post(path))["teams"]] == [at(0)]


async def test_a_mass_start_refuses_absentees_from_elsewhere(site, organiser, contest):
    await contest.team()
    foreign = await (await Contest.create(await site.organiser("Bog Club"), {})).team()
    before = site.dump()
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"except": [foreign.id]}, expect=400)
    assert site.dump() == before


async def test_a_mass_start_that_replaces_a_deleted_start_counts_the_lateness(organiser, contest):
    team = await contest.team("Foxes", "S", "53")
    await team.scan("F", HOUR)
    await organiser.delete(f"{ORGANISER}/markings/{(await contest.markings())[-1]['id']}?rescore=true")
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(-300)})
    assert await team.totals() == (30, 0, 5, 25)


async def test_a_card_makes_a_whole_race_for_a_team_with_no_account(organiser, contest):
    body = {"name": "Owls", "memberNames": "Kati", "contestClassId": contest.class_id}
    path = f"{ORGANISER}/teams/{(await organiser.post(f'{contest.path}/teams', body))['id']}"
    team = await organiser.post(f"{path}/card", card(("f", HOUR + 60), ("31", 600), ("S", 0), ("31", 300)), expect=200)
    assert (team["startDT"], team["finishDT"], team["penalty"], team["finalScore"]) == (at(0), at(HOUR + 60), 1, 9)
    markings = await contest.markings()
    assert [(each["userTeamId"], each["score"]) for each in markings] == [(None, 0), (None, 0), (None, 10), (None, 0)]
    edited = await organiser.put(
        f"{ORGANISER}/markings/{markings[0]['id']}?rescore=true", markings[0] | {"dt": at(900)}
    )
    assert (edited["userTeamId"], (await organiser.get(path))["finalScore"]) == (None, 10)


async def test_a_card_adds_to_a_finished_race_and_keeps_its_times(organiser, contest, clock):
    team = await contest.team("Foxes", "S", "31")
    await team.scan("F", 900)
    clock.advance(9 * HOUR)
    details = await organiser.post(f"{team.path}/card", card(("S", 60), ("31", 100), ("42", 200), ("F", 960)))
    assert (details["startDT"], details["finishDT"], details["finalScore"]) == (at(0), at(900), 30)


async def test_a_card_with_any_bad_row_stores_nothing_and_names_each(site, organiser, contest):
    await contest.add_checkpoint("42", cpid="Twin")
    team = await contest.team()
    before = site.dump()
    error = (await organiser.post(f"{team.path}/card", card(("S", 0), ("99", 1), ("42", 2)), expect=400))["error"]
    assert error == (
        "scans.1.cpCode: No checkpoint has the code 99.; scans.2.cpCode: Several checkpoints have the code 42."
    )
    await organiser.post(f"{team.path}/card", card(("31", 0), ("F", 1)), expect=409)
    await organiser.post(f"{team.path}/card", card(), expect=400)
    assert site.dump() == before


async def test_a_card_may_list_its_finish_before_a_start_of_the_same_time(organiser, contest):
    team = await contest.team()
    assert (await organiser.post(f"{team.path}/card", card(("F", 0), ("S", 0))))["status"] == "finished"


async def test_adjustments_count_by_their_sign_and_outlast_the_finish_and_a_rescore(organiser, contest):
    team = await contest.team("Foxes", "S", "53")
    path = f"{team.path}/adjustments"
    award = await organiser.post(path, {"points": 15, "reason": "Stolen flag"}, expect=201)
    assert award == {"id": award["id"], "teamId": team.id, "points": 15, "reason": "Stolen flag", "createdDT": at(0)}
    fine = await organiser.post(path, {"points": -4, "reason": "Out of bounds"})
    assert await team.totals() == (30, 15, 4, 41)
    await team.scan("F", HOUR + 120)
    assert await team.totals() == (30, 15, 6, 39)
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    for adjustment, totals in (fine, (30, 15, 2, 43)), (award, (30, 0, 2, 28)):
        assert await organiser.delete(f"{ORGANISER}/adjustments/{adjustment['id']}", expect=200) == adjustment
        assert await team.totals() == totals
    await organiser.delete(f"{ORGANISER}/adjustments/{award['id']}", expect=404)


async def test_an_adjustment_needs_points_and_a_reason(organiser, contest):
    path = f"{(await contest.team()).path}/adjustments"
    for body in {"points": 5}, {"points": 5, "reason": " "}, {"points": 0, "reason": "Jury"}:
        await organiser.post(path, body, expect=400)


async def test_an_award_does_not_rescue_a_team_over_the_longest_time(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.scan("F", 3 * HOUR)
    await organiser.post(f"{team.path}/adjustments", {"points": 500, "reason": "Jury"})
    assert await team.totals() == (0, 500, 120, 0)


async def test_the_same_card_entered_twice_changes_nothing(contest, organiser, site):
    team, lines = await contest.team(), [("S", -900), ("31", -600), ("31", -600), ("42", -290), ("F", 0)]
    first = await organiser.post(f"{team.path}/card", card(*lines))
    before = site.dump()
    assert await organiser.post(f"{team.path}/card", card(*lines)) == first
    assert site.dump() == before
    await organiser.post(f"{team.path}/card", card(*lines, ("53", -120), ("31", -60)))
    assert [each["checkPointCPCode"] for each in await team.markings()] == ["S", "31", "42", "53", "31", "F"]
    assert await team.totals() == (60, 0, 0, 60)


async def test_a_line_is_the_phones_scan_of_that_minute_and_stays_known_after_a_correction(contest, organiser):
    team = await contest.team()
    await team.batch(queued("S", -900), queued("31", -583), queued("53", -1500))
    lines = card(("31", -600), ("42", -300), ("53", -1500))
    await organiser.post(f"{team.path}/card", lines)
    assert await team.totals() == (60, 0, 0, 60)
    typed = (await team.markings())[-1]
    await organiser.put(f"{ORGANISER}/markings/{typed['id']}?rescore=true", typed | {"dt": at(-100)})
    await organiser.post(f"{team.path}/card", lines)
    assert [each["dt"] for each in await team.markings()] == [at(-1500), at(-900), at(-583), at(-100)]
