"""Paper records."""

import re

import pytest

from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER, queued


def card(*scans):
    return {"scans": [{"cpCode": code, "dt": at(seconds)} for code, seconds in scans]}


async def test_a_card_makes_a_whole_race_for_a_team_with_no_account(organiser, contest, clock):
    clock.advance(2 * HOUR)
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


async def test_a_finish_that_has_not_come_yet_is_refused_and_the_team_stays_out(site, organiser, contest):
    team, console = await contest.team("Foxes", "S"), await Console.of(contest)
    before = site.dump()
    refusal = await organiser.post(f"{team.path}/card", card(("31", 0), ("F", 121)), expect=400)
    assert refusal["error"] == "scans.1.dt: The time of F has not come yet."
    page = await console.submit(f"/teams/{team.id}/card", "enter", 400, scans="31 09:00\nF 11:30")
    assert "The time of F has not come yet." in page
    assert site.dump() == before


@pytest.mark.parametrize(("mistyped", "right"), [("08:10", "08:40"), ("08:50", "08:40")])
async def test_a_corrected_card_replaces_the_mistyped_start_and_finish(contest, mistyped, right):
    team, console = await contest.team(), await Console.of(contest)
    for start, finish in ("08:00", mistyped), ("08:05", right):
        await console.submit(f"/teams/{team.id}/card", "enter", scans=f"S {start}\n31 08:08\nF {finish}")
    assert [each["dt"] for each in await team.markings()] == [at(-3300), at(-3120), at(-1200)]
    details = await team.details()
    assert (details["startDT"], details["finishDT"]) == (at(-3300), at(-1200))


async def test_the_console_says_so_if_the_cards_finish_does_not_stand(contest):
    team, console = await (await contest.team()).run(start=-3000, finish=-2000), await Console.of(contest)
    form = await console.form(f"/teams/{team.id}/card", "enter") | {"scans": ["F 08:50"]}
    data = {name: values[0] for name, values in form.items()}
    reply = await console.visitor.request("POST", f"{console.home}/teams/{team.id}/card", data=data)
    page = text_of(await console.visitor.get(reply.headers["Location"]))
    assert "the team has another start or finish, and that one stands" in page
    assert "Saved." not in page
    await console.submit(f"/teams/{team.id}", "count")
    assert (await team.details())["finishDT"] == at(-600)


@pytest.mark.parametrize("typed", ["31\n42\n31\n53", "31, 42, 31, 53", " 31 42\r\n31;53 "])
async def test_a_pin_punch_card_counts_in_its_order_with_no_times_and_no_bonus(site, contest, typed):
    await contest.edit(bonusTimeStart=at(-HOUR), bonusTimeEnd=at(0), bonusPerMarking=3)
    await contest.rules(required={"codes": ["31", "42", "31", "53"], "inOrder": True})
    team, console = await contest.team(), await Console.of(contest)
    lines = f"S 08:10\n{typed}\nF 08:50:30"
    await console.submit(f"/teams/{team.id}/card", "enter", scans=lines)
    assert ((await team.details())["status"], await team.totals()) == ("finished", (60, 0, 0, 60))
    assert [each["flags"] for each in await team.markings()][:5] == [[], *[["untimed"]] * 4]
    before = site.dump()
    await console.submit(f"/teams/{team.id}/card", "enter", scans=lines)
    assert site.dump() == before


async def test_pin_punches_follow_the_visits_that_the_phone_sent_before_it_died(organiser, contest):
    await contest.rules(required={"codes": ["31", "42", "53"], "inOrder": True})
    team = await (await contest.team()).run("31", start=-1800, finish=0)
    details = await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": code} for code in ("31", "42", "53")]})
    assert (details["status"], details["finalScore"], len(await team.markings())) == ("finished", 60, 5)


async def test_a_line_that_could_be_read_in_two_ways_and_a_finish_with_no_time_are_refused(contest):
    await contest.add_checkpoint("105", score=10)
    team, console = await contest.team("Foxes", "S"), await Console.of(contest)
    for line, message in ("31 105", "could be two codes"), ("F", "so it needs a time"), ("99", "has the code 99"):
        assert message in await console.submit(f"/teams/{team.id}/card", "enter", 400, scans=line)


@pytest.mark.parametrize("card_first", [True, False])
@pytest.mark.parametrize("pins", [["42"], ["31", "42", "53"]])
async def test_a_pin_card_and_a_phone_give_one_result_in_either_order(organiser, contest, clock, card_first, pins):
    await contest.edit(bonusTimeStart=at(200), bonusTimeEnd=at(900), bonusPerMarking=3)
    await contest.rules(required={"codes": ["31", "42", "53"], "inOrder": True})
    team = await contest.team("Foxes", "S")
    clock.advance(HOUR)
    for is_card in card_first, not card_first:
        if is_card:
            await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": code} for code in pins]})
        else:
            await team.batch(queued("31", 300), queued("53", 800), queued("F", 1000))
    assert ((await team.details())["status"], await team.totals()) == ("finished", (60, 6, 0, 66))


async def test_pin_punches_in_the_wrong_order_do_not_follow_a_line_course(organiser, contest):
    await contest.rules(required={"codes": ["31", "42"], "inOrder": True})
    team = await (await contest.team()).run(start=-900, finish=0)
    details = await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "42"}, {"cpCode": "31"}]})
    assert details["status"] == "missingCheckpoint"


@pytest.mark.slow
async def test_splits_make_up_no_time_and_show_no_finish_that_does_not_stand(site, organiser, contest, clock):
    team = await (await contest.team()).run("31", start=-1800, finish=-1000)
    await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "42"}]})
    await team.edit("?rescore=true", finishDT=at(0))
    clock.advance(6 * HOUR)
    splits = (await site.nobody.get(f"/contests/{contest.id}/teams/{team.id}/progress.json"))["route"]["splits"]
    assert [(each["code"], each["elapsed"], each["leg"]) for each in splits] == [
        ("S", 0, 0),
        ("42", None, None),
        ("31", 300, 300),
    ]
    assert "0:05:00" in await site.nobody.get(f"/contests/{contest.id}/teams/{team.id}")
    exported = await (await site.nobody.request("GET", f"{contest.public}/results.xml")).text()
    assert (
        re.findall(r"<ControlCode>(\d+)</ControlCode>\s*(?:<Time>(\d+))?", exported) == [("42", ""), ("31", "300")] * 2
    )
