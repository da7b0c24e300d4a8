import pytest

from tests.support.contest import ORGANISER, Contest
from tests.support.guests import join_as_guest
from tests.support.people import born, categories_of, people_of, set_people

JUNE = {"openFrom": "2026-06-06T09:00:00Z", "openTo": "2026-06-06T19:00:00Z"}
VETERANS = born("M", "1970"), born("W", "1980-01-01")


@pytest.mark.parametrize(
    ("people", "by_default", "at_years_end"),
    [
        ([("M", "1986-06-06"), ("W", "1970-01-01")], "XV XO", "XO"),
        ([("M", "1986-06-07"), ("M", "1950-01-01")], "MO", "MO"),
        ([("W", "1981-12-31"), ("W", "1971-12-31")], "WV WO", "WV WO"),
        ([("W", "2003-06-07"), ("M", "2008")], "XJ XO", "XO"),
        ([("M", "1961"), ("M", "1955")], "MUV MSV MV MO", "MUV MSV MV MO"),
        ([("M", "1961"), (None, "1955")], "", ""),
        ([("M", "1961"), ("M", None)], "", ""),
    ],
)
async def test_categories_follow_from_ages_and_sexes(organiser, people, by_default, at_years_end):
    contest = await Contest.create(organiser, {}, **JUNE)
    team = await contest.team()
    await set_people(team, *(born(*each) for each in people))
    assert await categories_of(team) == by_default.split()
    await contest.settings(ages={"on": "yearEnd", "veteran": 45})
    assert await categories_of(team) == at_years_end.split()
    await contest.settings(ages=None)
    assert await categories_of(team) == by_default.split()


async def test_the_day_of_the_race_is_the_openings_in_its_own_zone(organiser):
    contest = await Contest.create(organiser, {}, **JUNE | {"openFrom": "2026-06-05T22:00:00Z"})
    team = await contest.team()
    await set_people(team, born("W", "1986-06-06"))
    assert await categories_of(team) == ["WO"]
    await contest.settings(timeZone="Europe/Tallinn")
    assert await categories_of(team) == ["WV", "WO"]
    await contest.edit(openFrom="2026-06-05T09:00:00Z")
    assert await categories_of(team) == ["WO"]


async def test_an_organisers_choice_stands_until_it_is_cleared(organiser, contest):
    team = await contest.team()
    await organiser.put(f"{team.path}/categories", {"categories": ["Family"]})
    await set_people(team, *VETERANS)
    await contest.settings(ages={"veteran": 35})
    assert await categories_of(team) == ["Family"]
    await organiser.put(f"{team.path}/categories", {"categories": []})
    assert await categories_of(team) == ["XV", "XO"]


@pytest.mark.parametrize("ages", [{"veteran": 60}, {"juniorUnder": 41}, {"veterans": 45}, {"on": "birthday"}])
async def test_limits_that_make_no_sense_are_refused(organiser, contest, ages):
    await organiser.patch(f"{contest.path}/settings", {"ages": ages}, expect=400)


async def test_spectators_get_the_new_categories_of_a_large_contest(organiser, contest):
    entry = {"teamName": "Foxes", "people": VETERANS, "contestClassId": contest.class_id}
    person = await contest.site.user()
    for _ in range(100):
        await person.post(f"{contest.public}/teams", entry)
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {})
    spectator = await contest.spectator()
    await spectator.frame()
    await contest.settings(ages={"veteran": 50})
    rows = (await spectator.news())["data"]["teams"]
    assert [[each["name"] for each in row["categories"]] for row in rows] == [["XO"]] * 100


async def test_joining_takes_the_categories_only_from_a_team_that_has_not_started(contest):
    for codes, expected in [((), []), (("S",), ["XV", "XO"])]:
        team = await contest.team("Foxes", *codes)
        code = (await set_people(team, *VETERANS))["joinCode"]
        await join_as_guest(contest, code, "Kati")
        await team.edit(name="Hares")
        assert (len(await people_of(team)), await categories_of(team)) == (3, expected)
    await contest.settings(ages={"veteran": 50})
    assert await categories_of(team) == ["XO"]
    *entered, kati = await people_of(team)
    await set_people(team, entered[1], kati | born("W", "2000", "Kati"))
    assert await categories_of(team) == ["WO"]


async def test_a_nickname_goes_once_its_phone_is_given_to_its_owner(organiser, contest):
    team = await contest.team()
    reply = await set_people(team, *VETERANS)
    phone = await join_as_guest(contest, reply["joinCode"], "Pets")
    await organiser.put(f"{ORGANISER}/user-teams/{phone.user_team_id}/person", {"personId": reply["people"][0]["id"]})
    assert [each["userTeamIds"] for each in await people_of(team)] == [[phone.user_team_id], []]
    assert await categories_of(team) == ["XV", "XO"]


async def test_categories_outlast_an_erasure_until_someone_takes_that_place(organiser, contest):
    team = await contest.team()
    man, woman = (await set_people(team, *VETERANS))["people"]
    await organiser.post(f"{ORGANISER}/people/{man['id']}/erase")
    await team.edit(name="Hares")
    assert await categories_of(team) == ["XV", "XO"]
    await set_people(team, born("W", "2000"), woman)
    assert await categories_of(team) == ["WO"]
