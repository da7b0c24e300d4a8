import pytest

from tests.support.clock import at
from tests.support.console import Console, forms_of, text_of
from tests.support.contest import ORGANISER
from tests.support.people import born, categories_of, names_of, people_of, set_people
from tests.support.tour import MARI


@pytest.fixture
async def console(contest):
    return await Console.of(contest)


@pytest.fixture
async def team(contest):
    return await contest.team()


def field(person, name):
    return f"people.{person['id']}.{name}"


async def test_people_are_edited_added_and_removed(console, team):
    mari, juri = await people_of(team)
    changes = {field(mari, "born"): "9.3.1984", field(juri, "leaves"): "on", "people.new1.name": "Kati"}
    await console.submit(f"/teams/{team.id}", "save_people", **changes)
    assert await names_of(team) == ["Mari", "Kati"]
    assert (await people_of(team))[0] == mari | {"born": "1984-03-09"}
    assert "Members: Mari; Jüri → Mari; Kati Details that changed: Born" in await console.text("/audit")


async def test_a_refusal_keeps_what_was_typed_and_marks_the_right_person(console, team):
    mari, juri = await people_of(team)
    changes = {field(mari, "leaves"): "on", field(juri, "born"): "2090", "people.new0.name": "Kati"}
    page = await console.submit(f"/teams/{team.id}", "save_people", 400, **changes)
    assert f'id="{field(juri, "born")}-note">Must not be in the future' in page
    form = next(each for each in forms_of(page) if each.get("do") == ["save_people"])
    await console.send(f"/teams/{team.id}", form, **{field(juri, "born"): "1990"})
    assert await names_of(team) == ["Jüri", "Kati"]
    nobody = {field(each, "leaves"): "on" for each in await people_of(team)}
    assert "needs at least one person" in await console.submit(f"/teams/{team.id}", "save_people", 400, **nobody)


async def test_a_page_opened_earlier_undoes_nothing(console, team):
    mari, juri = await people_of(team)
    form = await console.form(f"/teams/{team.id}", "save_people")
    await set_people(team, mari | {"phone": "5550 1234"}, "Kati")
    await console.send(f"/teams/{team.id}", form, **{field(mari, "club"): "Sookail"})
    assert await names_of(team) == ["Mari", "Kati"]
    assert (await people_of(team))[0] == mari | {"phone": "5550 1234", "club": "Sookail"}
    page = await console.send(f"/teams/{team.id}", form, 409, **{field(juri, "name"): "Jüri Järv"})
    assert "Nothing was saved" in page


async def test_a_form_that_is_sent_twice_adds_one_person(console, team):
    form = await console.form(f"/teams/{team.id}", "save_people")
    for _ in range(2):
        await console.send(f"/teams/{team.id}", form, **{"people.new0.name": "Kati"})
    assert await names_of(team) == ["Mari", "Jüri", "Kati"]


async def test_saving_the_team_leaves_its_people_and_lets_categories_follow(contest, console, team):
    await set_people(team, MARI, born("W", "1970"))
    await console.submit(f"/teams/{team.id}", "save", name="Hares")
    assert (await people_of(team))[0]["phone"] == MARI["phone"]
    await contest.settings(ages={"veteran": 45})
    assert await categories_of(team) == ["WO"]
    await console.submit(f"/teams/{team.id}", "save", categories="Students")
    assert await categories_of(team) == ["WO", "Students"]
    await console.submit(f"/teams/{team.id}", "save", preset="", categories="")
    await contest.settings(ages={"veteran": 40})
    assert await categories_of(team) == ["WV", "WO"]


async def test_the_list_shows_payments_once_one_is_ticked(contest, console, team):
    other = await contest.team("Owls")
    assert "paid" not in (await console.text("/teams")).lower()
    await console.submit(f"/teams/{team.id}", "save_desk", note="Owes <5> €", paid="on")
    assert "Owes <5> €" in await console.text("/teams")
    await console.submit("/teams?q=owls", "mark_paid")
    assert (await other.details())["paid"]
    assert "2 paid" in await console.text("/teams")


async def test_a_phone_is_given_to_a_person(contest, console, team):
    assert "Whose phone" not in await console.text(f"/teams/{team.id}")
    await contest.rules(everyMember={})
    _, juri = await people_of(team)
    await console.submit(f"/teams/{team.id}", "set_holder", personId=juri["id"])
    assert [each["userTeamIds"] for each in await people_of(team)] == [[], [team.user_team_id]]


async def test_the_settings_for_entries_ages_and_privacy(organiser, contest, console):
    asks = {"asks.phone": "on", "asks.sex": "on"}
    await console.submit("/settings", "save_entry_form", entriesClose="2026-05-07T10:00", entryTerms="A\r\nB", **asks)
    await console.submit("/settings", "save_ages", veteran=45, on="yearEnd")
    await console.submit("/settings", "save_privacy", unlisted="on", hideNames="on")
    await console.submit("/settings", "save", name="School day")
    ages = {"on": "yearEnd", "juniorUnder": 23, "veteran": 45, "superVeteran": 55, "ultraVeteran": 65}
    expected = {"entryAsks": ["sex", "phone"], "entryTerms": "A\nB", "ages": ages, "unlisted": True, "showNames": False}
    settings = await organiser.get(f"{contest.path}/settings")
    assert settings == settings | expected | {"entriesClose": at(3600)}
    assert "The limits must rise" in await console.submit("/settings", "save_ages", 400, veteran=60)
    assert "The entry form asks for: – → Sex, Phone number" in await console.text("/audit")

    new = {"name": "Next year", "timeZone": "UTC", "openFrom": "2027-05-07T10:00", "openTo": "2027-05-07T14:00"}
    form = next(each for each in forms_of(await console.visitor.get("/organiser/new")) if "openFrom" in each)
    await Console(console.visitor, "").send("/organiser/new", form, **new, template=contest.id)
    copy = await organiser.get(
        f"{ORGANISER}/contests/{(await organiser.get(f'{ORGANISER}/contests'))[0]['id']}/settings"
    )
    assert copy == copy | expected | {"entriesClose": None}


async def test_the_size_of_a_team_is_set_in_its_class(organiser, contest, console, team):
    path = f"/classes/{contest.class_id}"
    assert "Must not be below the least" in await console.submit(path, "save", 400, sizeLeast=3, sizeMost=2)
    await console.submit(path, "save", sizeLeast=3, sizeMost=5)
    assert await organiser.get(f"{ORGANISER}/contest-classes/{contest.class_id}/rules") == {
        "teamSize": {"least": 3, "most": 5}
    }
    assert "too few or too many people for their class: 1" in await console.text()


async def test_the_overview_names_the_teams_that_lack_what_others_have(contest, console, team):
    await set_people(await contest.team("Owls"), "Liis")
    assert "These teams" not in await console.text()
    await set_people(team, MARI)
    overview = await console.text()
    assert "cannot follow from their people: 2" in overview
    assert "no phone number to ring: 2" in overview


async def test_the_teams_own_page_shows_only_what_is_asked_or_known(contest, team):
    own, path = Console(await team.person.with_cookie(), ""), f"/race/{team.user_team_id}/people"
    mari, juri = await people_of(team)
    [form] = [each for each in forms_of(await own.visitor.get(path)) if field(mari, "name") in each]
    assert {name.rpartition(".")[2] for name in form if name.startswith("people.")} == {"name"}
    await set_people(team, mari | {"phone": "5550 1234"}, juri)
    await own.send(path, form, **{field(mari, "name"): "Mari Mets"})
    assert (await people_of(team))[0] == mari | {"name": "Mari Mets", "phone": "5550 1234"}
    await team.scan("S")
    assert "The team has started" in text_of(await own.send(path, form, 403))
