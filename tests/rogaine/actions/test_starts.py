"""Planned starts, a start that is set ahead, and moving a mass start."""

import pytest

from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.files import csv_rows, fetch, upload
from tests.support.formats import as_written_in_format


def path(contest, rest="", class_id=None):
    return f"{ORGANISER}/contest-classes/{class_id or contest.class_id}/start{rest}"


async def column(contest, field):
    return [team[field] for team in await contest.organiser.get(f"{contest.path}/teams")]


async def test_a_mass_start_is_moved_for_the_teams_that_it_started_and_they_are_rescored(contest, organiser, clock):
    names = "Foxes", "Owls", "Absent", "Edited", "Changed class"
    foxes, _, absent, edited, changed = [await contest.team(name) for name in names]
    await contest.team("Own start", "S")
    await organiser.post(path(contest), {"dt": at(1800), "except": [absent.id]})
    await absent.scan("S", -60)
    await edited.edit(startDT=at(5))
    await changed.edit(contestClassId=await contest.add_class(name="Long"))
    clock.advance(HOUR + 90)
    await foxes.batch(queued("31", 600), queued("42", 2400), queued("F", HOUR + 90))
    assert await foxes.totals() == (20, 0, 0, 20)
    board = await contest.spectator()
    await board.news()

    reply = await organiser.post(path(contest, "/move?reason=Typo"), {"dt": at(0)})
    assert (reply["dt"], [team["name"] for team in reply["teams"]]) == (at(0), ["Foxes", "Owls", "Changed class"])
    assert await column(contest, "startDT") == [at(0), at(0), at(-60), at(5), at(0), at(0)]
    assert await foxes.totals() == (30, 0, 2, 28)
    assert {team["name"]: team["finalScore"] for team in (await board.news())["data"]["teams"]}["Foxes"] == 28
    entry = (await organiser.get(f"{contest.path}/audit?teamId={foxes.id}"))["items"][0]
    assert (entry["what"], entry["before"]["startDT"], entry["reason"]) == ("team.massStartMove", at(1800), "Typo")

    again = await organiser.post(path(contest, "/move"), {"dt": at(120)})
    assert len(again["teams"]) == 3
    assert await foxes.totals() == (30, 0, 0, 30)


async def test_a_finish_that_waited_for_the_wrong_start_counts_once_that_is_moved(contest, organiser):
    team = await contest.team()
    await organiser.post(path(contest), {"dt": at(HOUR)})
    await team.batch(queued("31", -300), queued("F", 0))
    await organiser.post(path(contest, "/move"), {"dt": at(-600)})
    details = await team.details()
    assert (details["status"], details["finalScore"], await contest.held()) == ("finished", 10, [])


async def test_of_two_waves_the_last_is_moved_unless_another_is_named(contest, organiser):
    _, second = await contest.team("First"), await contest.team("Second")
    await organiser.post(path(contest), {"dt": at(600), "except": [second.id]})
    await organiser.post(path(contest), {"dt": at(60)})
    await organiser.post(path(contest, "/move"), {"dt": at(900)})
    await organiser.post(path(contest, "/move"), {"dt": at(0), "from": at(600)})
    assert await column(contest, "startDT") == [at(0), at(900)]


async def test_a_move_that_cannot_be_made_changes_nothing(contest, organiser, site):
    await contest.team("Owls")
    team = await contest.team("Foxes")
    await organiser.post(path(contest, "/move"), {"dt": at(0)}, expect=409)
    await organiser.post(path(contest), {"dt": at(-600)})
    await team.scan("F")
    before = site.dump()
    refusal = await organiser.post(path(contest, "/move"), {"dt": at(60)}, expect=400)
    assert refusal["message"] == "Team 2 finished before that time."
    await organiser.post(path(contest, "/move"), {"dt": at(-60), "from": at(1)}, expect=400)
    await organiser.post(path(contest, "/move"), {}, expect=400)
    assert site.dump() == before


async def test_a_mass_start_from_before_the_upgrade_can_be_moved(contest, organiser, site):
    await contest.team("Foxes")
    edited = await contest.team("Owls")
    await organiser.post(path(contest), {"dt": at(600)})
    await edited.edit(startDT=at(5))
    await site.stop()
    as_written_in_format(9, site.settings.db)
    await site.start()
    await organiser.post(path(contest, "/move"), {"dt": at(0)})
    assert await column(contest, "startDT") == [at(0), at(5)]
    assert (await organiser.get(f"{contest.path}/settings"))["publicEntries"] is False


async def test_the_console_moves_a_mass_start(contest):
    team, console = await contest.team(), await Console.of(contest)
    page = f"/classes/{contest.class_id}/start"
    await console.submit(page, "start", dt="2026-05-07T09:30")
    assert "Move the mass start: Open" in await console.text("/live")
    assert "Must be a date and a time" in text_of(await console.submit(page, "move", 400, movedTo=""))
    await console.submit(page, "move", movedTo="2026-05-07T08:30")
    assert (await team.details())["startDT"] == at(-1800)


async def test_a_draw_gives_each_waiting_team_a_time_and_starts_nobody(contest, organiser):
    teams = [await contest.team(f"Crew {number}") for number in range(14)]
    await teams[0].scan("S")
    await organiser.put(f"{teams[1].path}/status", {"status": "retired", "reason": "Ill"})
    await contest.team("Elsewhere", class_id=await contest.add_class(name="Long"))
    await organiser.post(path(contest, "/draw"), {"first": at(600), "interval": 90})
    planned, slots = await column(contest, "plannedStart"), [at(600 + 90 * place) for place in range(12)]
    assert (planned[:2], sorted(planned[2:14]), planned[14]) == ([None, None], slots, None)
    assert planned[2:14] != slots  # One draw in 479 million is in order.
    assert await column(contest, "startDT") == [at(0)] + [None] * 14
    await organiser.delete(path(contest, "/draw"))
    assert set(await column(contest, "plannedStart")) == {None}


async def test_a_draw_can_fill_the_gaps_between_the_times_that_teams_have(contest, organiser):
    teams = [await contest.team(name) for name in ("A", "B", "C")]
    await teams[2].edit(plannedStart=at(60))
    await organiser.post(path(contest, "/draw"), {"first": at(0), "interval": 60, "order": "number", "keep": True})
    assert await column(contest, "plannedStart") == [at(0), at(120), at(60)]
    await organiser.post(path(contest, "/draw"), {"first": at(30), "interval": 0})
    assert await column(contest, "plannedStart") == [at(30)] * 3
    for bad in {"interval": -1}, {"interval": 86401}, {"first": "9999-12-31T23:59:00Z", "interval": 60}:
        await organiser.post(path(contest, "/draw"), {"first": at(0)} | bad, expect=400)


async def test_a_planned_start_stays_unless_it_is_sent_and_does_not_bind_the_team(contest, organiser):
    team = await contest.team()
    await team.edit(plannedStart=at(HOUR))
    await organiser.put(team.path, {"name": "Foxes", "memberNames": "Mari", "contestClassId": contest.class_id})
    assert (await team.activation())["plannedStart"] == at(HOUR)
    assert (await team.scan("S"))["result"]["startDT"] == at(0)
    assert (await team.edit(plannedStart=None))["plannedStart"] is None


async def test_the_console_draws_types_and_lists_planned_starts(contest):
    await contest.settings(timeZone="Europe/Tallinn")
    await contest.team("Foxes")
    owls, console = await contest.team("Owls"), await Console.of(contest)
    await console.submit("/start-list", "draw", first="2026-05-07T12:30", interval="0,5", order="number")
    assert "12:30 1 Foxes Mari; Jüri 12:30:30 2 Owls" in await console.text("/start-list")
    await console.submit(f"/teams/{owls.id}", "save", plannedStart="2026-05-08T00:15")
    assert "8 May 2026 00:15 2 Owls Mari; Jüri Open" in await console.text("/start-list?by=time")
    assert "Not started Planned: 12:30" in await console.text("/teams")
    assert "is waiting for a time" in text_of(await console.submit("/start-list", "draw", 400))
    await console.submit("/start-list", "draw", clear="yes")
    assert await column(contest, "plannedStart") == [None, None]


@pytest.mark.slow
async def test_planned_starts_are_imported_and_their_export_imports_back(contest):
    await contest.settings(timeZone="Europe/Tallinn")
    reply = await upload(contest, "teams", "Team,Members,Start time\nFoxes,Mari,12:30\nOwls,Ott,\nElks,Liis,6:00")
    assert await column(contest, "plannedStart") == [at(1800), None, at(-6 * HOUR)]
    assert reply["warnings"] == ["The contest is not open at the planned start of: 3 Elks."]
    assert await column(contest, "startDT") == [None] * 3
    exported = await fetch(contest.organiser, f"{contest.path}/teams.csv")
    assert "12:30" in csv_rows(exported)[0]["Planned start (Europe/Tallinn)"]
    assert (await upload(contest, "teams", exported))["unchanged"] == 3
    assert (await upload(contest, "teams", exported.replace(b"12:30", b"12:45")))["updated"] == 1


@pytest.mark.slow
async def test_a_start_that_is_set_ahead_reads_starts_at_until_it_comes(contest, organiser, site, clock):
    await contest.settings(timeZone="Europe/Berlin")
    team, console = await contest.team(), await Console.of(contest)
    await organiser.post(path(contest), {"dt": at(1800)})
    board, racer = f"/contests/{contest.id}", await team.person.with_cookie()

    async def pages():
        public = [
            await site.nobody.get(board + rest) for rest in ("", "/screen", "/embed", "/print", f"/teams/{team.id}")
        ]
        own = [await console.text(rest) for rest in ("/teams", f"/teams/{team.id}", "/results")]
        files = [(await fetch(site.nobody, f"{contest.public}/results.csv")).decode()]
        return [*map(text_of, [*public, await racer.get("/race")]), *own, *files]

    assert {("Starts at 11:30" in text, "On course" in text) for text in await pages()} == {(True, False)}
    assert "Started 0 Still out 0" in (await pages())[0]
    assert "Starts at 11:30" in await console.text("/live")
    assert b"Inactive" in await fetch(site.nobody, f"{contest.public}/results.xml")
    assert (await team.details())["status"] == "running"
    clock.advance(1800)
    assert {("Starts at" in text, "On course" in text) for text in await pages()} == {(False, True)}
    assert b">Active" in await fetch(site.nobody, f"{contest.public}/results.xml")
    await team.edit(startDT=at(24 * HOUR))
    assert "Starts on 8 May 2026 at 11:00" in await console.text("/teams")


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


async def test_the_console_never_says_that_teams_have_started_when_none_has(site, contest):
    team, console, page = await contest.team(), await Console.of(contest), f"/classes/{contest.class_id}/start"
    form, before = await console.form(page, "start"), site.dump()
    for changes, message in [
        ({"present": []}, "No team is ticked"),
        ({"dt": "2026-05-06T09:00"}, "That is before the contest opens."),
        ({"dt": "2026-05-07T14:00"}, "The contest has closed by then."),
    ]:
        assert message in text_of(await console.send(page, form, 400, **changes))
    assert site.dump() == before
    await console.send(page, form, dt="2026-05-07T08:59:30")
    assert "had started already" in text_of(await console.send(page, form, 409))
    assert "That is before the contest opens." in text_of(
        await console.submit(page, "move", 400, movedTo="2026-05-06T09:00")
    )
    assert (await team.details())["startDT"] == at(-30)
