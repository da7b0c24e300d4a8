import html
import json
import re

from nutikas_live.rogaine.extensions import MESSAGES, UNACCOUNTED, TeamMessage
from nutikas_live.web.app_keys import DB
from tests.support.clock import START, at
from tests.support.contest import HOUR, queued
from tests.support.safety import panel


async def test_the_safety_list_has_who_is_out_with_the_overdue_first(console, contest, clock):
    long_class = await contest.add_class(name="Long", duration=4 * HOUR, maxDuration=None)
    await contest.team("Early", "S", class_id=long_class)
    await contest.team("Absent")
    await contest.team("Home", "S", "F")
    for name, status in [("Quitters", "retired"), ("Guests", "notCompeting"), ("Cheats", "disqualified")]:
        team = await contest.team(name, "S", class_id=long_class)
        await console.submit(f"/teams/{team.id}", "set_status", status=status, reason="Said so")
    clock.advance(600)
    late = await contest.team("Late", "S")
    await late.scan("42", 1200)
    await late.scan("31", 900)
    clock.advance(HOUR + 300)
    safety = await panel(console, "safety")
    assert re.findall(r"\d · (\w+)", safety) == ["Late", "Early", "Guests", "Cheats"]
    assert "Last at 42, 55 min ago 5 min overdue" in safety
    clock.advance(6 * HOUR)
    assert "Still out 4" in await panel(console, "safety")


async def test_any_sign_of_life_with_no_finish_after_it_keeps_a_team_on_the_safety_list(console, contest, clock):
    clock.advance(HOUR)
    stories = {
        "Unstarted": [[queued("31", 100)]],
        "Misprint": [[queued("nowhere", 200)]],
        "Straggler": [[queued("S", 300), queued("F", 900)], [queued("42", 1500)]],
        "Uploader": [[queued("S", 0), queued("F", 900)], [queued("42", 600)]],
        "Returned": [[queued("31", 100), queued("F", 900)]],
    }
    teams = {name: await contest.team(name) for name in stories}
    for name, batches in stories.items():
        for batch in batches:
            await teams[name].batch(*batch)

    async def out():
        return re.findall(r"\d · (\w+)", await panel(console, "safety"))

    assert await out() == ["Unstarted", "Misprint", "Straggler"]
    await console.submit("/live", "back", id=teams["Straggler"].id)
    await console.submit(f"/teams/{teams['Misprint'].id}", "set_status", status="retired", reason="Rang in")
    assert await out() == ["Unstarted"]
    clock.advance(600)
    await teams["Misprint"].batch(queued("53", HOUR + 300))
    assert await out() == ["Unstarted", "Misprint"]


async def test_a_long_safety_list_is_whole_on_its_own_page(console, contest):
    for number in range(62):
        entry = {"name": f"Team{number}", "memberNames": "Mari", "contestClassId": contest.class_id}
        await contest.organiser.post(f"{contest.path}/teams", entry | {"startDT": at(number)})
    assert (await panel(console, "safety")).endswith("And 2 more.")
    assert len(re.findall(r"Team\d+", await console.text("/live/safety"))) == 62


async def test_other_competitions_add_messages_and_teams_that_are_not_back(site, console, contest):
    team = await contest.team("Foxes", "S", "F")
    MESSAGES.add(site.app[DB], lambda tx, contest_id: [TeamMessage(team.id, "We are <lost>", START)])
    UNACCOUNTED.add(site.app[DB], lambda tx, contest_id: [team.id])
    assert "12:00 1 · Foxes We are <lost>" in await panel(console, "team-messages")
    assert "Foxes Not confirmed back" in await panel(console, "safety")


async def test_the_map_counts_teams_and_shows_where_each_was_last(console, contest):
    foxes = await contest.team("Foxes", "S", "31", "31")
    await contest.team("Owls", "S", "31")
    await foxes.scan("42", 60, lat="59.4021", lon="24.7001")
    await foxes.scan("MISPRINT")
    page = await console.visitor.get(f"{console.home}/live")
    places = json.loads(html.unescape(re.search(r"data-places='(.*?)'", page)[1]))
    assert {each["code"]: each["visits"] for each in places["checkpoints"] if each["kind"] == 1} == {
        "31": 2,
        "42": 1,
        "53": 0,
    }
    assert [(each["name"], each["lat"]) for each in places["teams"]] == [("Foxes", "59.4021"), ("Owls", "59.4010")]
    assert "Foxes QR-MISPRINT" in await panel(console, "unknown")


async def test_a_mass_start_starts_only_the_ticked_teams(console, contest):
    here, absent = await contest.team("Here"), await contest.team("Absent")
    path = f"/classes/{contest.class_id}/start"
    form = await console.form(path, "start")
    assert form["present"] == [here.id, absent.id]
    latecomer = await contest.team("Latecomer")
    await console.send(path, form, present=[here.id], dt="2026-05-07T11:55")
    assert [(await team.details())["startDT"] for team in (here, absent, latecomer)] == [at(-300), None, None]


async def test_a_scan_from_after_the_reveal_is_never_accepted_in_bulk(console, contest, clock):
    team = await contest.team("Foxes", "S")
    await team.scan("F", 1800)
    await team.batch(queued("31", 600), queued("42", 900))
    clock.advance(6 * HOUR)
    await team.batch(queued("53", 1200))
    assert (await panel(console, "held")).count("Received after the QR texts became public") == 1
    await console.submit("/live", "decide", acceptAll=team.id)
    [left] = await contest.held()
    assert (left["checkPointCPCode"], await team.totals()) == ("53", (30, 0, 0, 30))
    await console.submit(f"/teams/{team.id}", "decide", accept=left["id"])
    assert await team.totals() == (60, 0, 0, 60)


async def test_rejecting_all_leaves_other_teams_scans_waiting(console, contest):
    foxes, owls = await contest.team("Foxes"), await contest.team("Owls")
    for team in (foxes, owls):
        await team.batch(queued("31", 0), queued("42", 0))
    await console.submit("/live", "decide", rejectAll=foxes.id)
    await console.submit("/live", "decide", reject=(await contest.held())[0]["id"])
    assert [each["teamName"] for each in await contest.held()] == ["Owls"]
    assert await foxes.totals() == (0, 0, 0, 0)


async def test_a_paper_record_of_a_team_with_no_account_runs_past_midnight(console, contest, clock):
    clock.advance(13 * HOUR)
    await console.submit("/teams", "add", name="Paper", memberNames="Mari")
    [team] = await contest.organiser.get(f"{contest.path}/teams")
    await console.submit(f"/teams/{team['id']}/card", "enter", scans="s 23:30\r\n31 2350\n\n42, 0.10\nF 00:31:05")
    [team] = await contest.organiser.get(f"{contest.path}/teams")
    assert (team["startDT"], team["finishDT"]) == ("2026-05-07T20:30:00Z", "2026-05-07T21:31:05Z")
    assert (team["score"], team["penalty"]) == (30, 2)


async def test_a_card_with_a_bad_line_names_it_and_stores_nothing(console, contest):
    team = await contest.team("Foxes", "S", "F")
    path = f"/teams/{team.id}/card"
    for line, message in [("42 25:00", "“42 25:00” is not a code"), ("99 12:10", "No checkpoint has the code 99.")]:
        page = await console.submit(path, "enter", 400, scans=f"31 12:05\n{line}")
        assert message in page
        assert f"31 12:05\n{line}</textarea>" in page
    assert len(await contest.markings()) == 2
    await console.submit(path, "enter", scans="31 12:00")
    assert await team.totals() == (10, 0, 0, 10)


async def test_the_board_freezes_at_a_local_time_until_it_is_thawed(console, contest, clock):
    team = await contest.team("Foxes", "S")
    await console.submit("/results", "freeze", freezeAt="2026-05-07T12:30")
    await team.scan("31")
    clock.advance(1800)
    await team.scan("42")
    assert (await contest.results())["teams"][0]["finalScore"] == 10
    assert "1 · Foxes 30" in await console.text("/results")
    await console.submit("/results", "thaw")
    assert (await contest.results())["teams"][0]["finalScore"] == 30


async def test_the_prize_giving_can_keep_to_a_category_and_its_first_places(console, contest):
    for name, code, preset in [("Young", "53", "XO"), ("Old", "42", "XV"), ("Older", "31", "XSV")]:
        await console.submit(f"/teams/{(await contest.team(name, 'S', code, 'F')).id}", "save", preset=preset)

    async def called(query):
        return re.findall(r"(\d) (\w+) Mari", await console.text(f"/results/prizes?{query}"))

    assert await called("category=XV") == [("1", "Old"), ("2", "Older")]
    assert await called("places=2") == [("1", "Young"), ("2", "Old")]
