"""A form that was opened earlier never undoes a colleague's edit."""

import pytest

from tests.support.clock import at
from tests.support.console import Console, forms_of, text_of
from tests.support.contest import HOUR


@pytest.fixture
async def console(contest):
    return await Console.of(contest)


async def pages(contest):
    team = await (await contest.team("Foxes")).run("31", start=-1800)
    return {
        "team": f"/teams/{team.id}",
        "checkpoint": f"/check-points/{contest.checkpoints['31']['id']}",
        "class": f"/classes/{contest.class_id}",
        "marking": f"/markings/{(await team.markings())[1]['id']}",
        "settings": "/settings",
        "map": "/map",
    }


@pytest.mark.parametrize(
    ("page", "do", "theirs", "mine"),
    [
        ("team", "save", {"number": "7", "categories": "School"}, {"name": "Hares"}),
        ("team", "save", {"startDT": "2026-05-07T08:31:05"}, {"memberNames": "Mari"}),
        ("team", "set_status", {"status": "retired", "reason": "Ill"}, {}),
        ("checkpoint", "save", {"score": "0"}, {"lat": "59.5"}),
        ("class", "save", {"durationMinutes": "30", "requiredCodes": "31"}, {"name": "Short"}),
        ("class", "save", {"setName0": "North", "setCodes0": "31, 42", "setPoints0": "5"}, {"negative": "on"}),
        ("marking", "save", {"dt": "2026-05-07T08:40"}, {"lat": "59.5", "lon": "24.5"}),
        ("settings", "save", {"serverClock": "on", "openTo": "2026-05-07T19:00"}, {"name": "Renamed"}),
        ("settings", "save", {"selfRegistration": []}, {"bonusPerMarking": "2"}),
        ("map", "punching", {"gpsPunching": "on"}, {"gpsRadius": "30"}),
    ],
    ids=str,
)
async def test_each_keeps_the_fields_that_the_other_changed(contest, console, page, do, theirs, mine):
    path = (await pages(contest))[page]
    early = await console.form(path, do)
    await console.submit(path, do, **theirs)
    await console.send(path, early, **mine)
    saved = await console.form(path, do)
    assert {name: saved.get(name, [[]])[0] for name in theirs | mine} == theirs | mine


async def test_a_change_of_class_through_the_api_outlasts_a_rename(contest, console):
    team, longer = await contest.team("Foxs"), await contest.add_class(name="2 h", duration=2 * HOUR)
    early = await console.form(f"/teams/{team.id}", "save")
    await team.edit(contestClassId=longer)
    await console.send(f"/teams/{team.id}", early, name="Foxes")
    details = await team.details()
    assert (details["name"], details["contestClassName"]) == ("Foxes", "2 h")


async def test_if_both_changed_a_field_nothing_is_saved_until_it_is_saved_again(site, contest, console):
    team = await contest.team("Foxes", "S")
    path, early = f"/teams/{team.id}", await console.form(f"/teams/{team.id}", "save")
    await team.edit(name="<Hares>", number=7, contestClassId=await contest.add_class(name="2 h"))
    await team.scan("F", 65)
    mine = {"name": "Owls", "contestClassId": await contest.add_class(name="3 h"), "finishDT": "2026-05-07T09:01"}
    before = site.dump()
    page = await console.send(path, early, 409, **mine)
    assert site.dump() == before
    for value in "<Hares>", "2 h", "2026-05-07 09:01:05":
        assert f"It is now “{value}”. Save again to replace that with yours." in text_of(page)
    await console.send(path, next(form for form in forms_of(page) if form.get("do") == ["save"]))
    details = await team.details()
    assert [details[key] for key in ("name", "number", "contestClassName", "finishDT")] == ["Owls", 7, "3 h", at(60)]


async def test_the_same_change_by_both_and_a_second_press_are_no_conflict(contest, console):
    path = (await pages(contest))["checkpoint"]
    early = await console.form(path, "save")
    for _ in range(2):
        await console.send(path, early, score="0")


async def test_hours_and_minutes_are_one_value(contest, console):
    path = f"/classes/{contest.class_id}"
    early = await console.form(path, "save")
    await console.submit(path, "save", durationMinutes="30")
    assert "It is now “30”." in text_of(await console.send(path, early, 409, duration="2"))


@pytest.mark.parametrize(
    ("page", "do", "typed"),
    [("", "save", {"finishDT": "2026-05-07T08:50"}), ("/card", "enter", {"scans": "31 08:50"})],
    ids=["finish", "paper record"],
)
async def test_a_time_is_not_read_in_a_zone_that_the_page_did_not_show(site, contest, console, page, do, typed):
    team = await (await contest.team("Foxes")).run(start=-1800)
    path = f"/teams/{team.id}{page}"
    early, details = await console.form(path, do), await console.form(f"/teams/{team.id}", "save")
    await console.submit("/settings", "save", timeZone="Europe/London")
    before = site.dump()
    assert "time zone has been changed to Europe/London" in await console.send(path, early, 409, **typed)
    assert site.dump() == before
    await console.send(f"/teams/{team.id}", details, name="Hares")
    assert [(await team.details())[key] for key in ("name", "startDT")] == ["Hares", at(-1800)]
