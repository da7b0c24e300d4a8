"""The people that an import stores, and what importing again does to them."""

import json
from datetime import date

import pytest
from playwright.async_api import expect

from nutikas_live.office.actions import import_teams
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.shapes import TeamOptions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.web.app_keys import DB
from tests.office.actions.test_import_teams import preview_in_console
from tests.support.browser import assert_usable
from tests.support.contest import ORGANISER
from tests.support.files import fetch, upload
from tests.support.guests import join_as_guest

pytestmark = pytest.mark.slow

ENTRIES = """No,Team,Name,Sex,Date of birth,Club,Country,Licence,Mobile,Emergency contact,Email,SI card
1,Foxes,Mari Mets,N,9.3.1984,Ilves,Eesti,04711,+372 5123 4567,"Ema, 555 0100",mari@example.org,8123456
1,Foxes,Jüri Järv,M,1979,Kobras,Latvia,,,,,2045678
2,Mari ja lapsed,Mari Kask,N,2009,,,,,,,
"""
PRIVATE = ("1984", "1979", "04711", "5123", "Ema", "mari@example.org")


async def teams(contest):
    """With only the names of their categories."""
    found = await contest.organiser.get(f"{contest.path}/teams")
    return [team | {"categories": [each["name"] for each in team["categories"]]} for team in found]


def counts(reply):
    return reply["created"], reply["updated"], reply["unchanged"]


async def test_an_ordinary_list_makes_people_with_their_cards_and_categories(contest):
    preview = await upload(contest, "teams", ENTRIES, dryRun="true")
    assert (preview["warnings"], await teams(contest)) == ([], [])
    await upload(contest, "teams", ENTRIES)
    foxes, other = await teams(contest)
    assert (foxes["memberNames"], foxes["categories"], other["categories"]) == (
        "Mari Mets; Jüri Järv",
        ["XV", "XO"],
        ["WJ", "WO"],
    )
    assert [(each["sex"], each["born"], each["phone"], each["siCards"]) for each in foxes["people"]] == [
        ("W", "1984-03-09", "+372 5123 4567", [8123456]),
        ("M", "1979", None, [2045678]),
    ]
    assert preview["items"][0]["people"][0].items() <= foxes["people"][0].items()
    assert preview["items"][0]["categories"] == ["XV", "XO"]
    assert counts(await upload(contest, "teams", ENTRIES)) == (0, 0, 2)


async def test_a_list_of_team_names_makes_no_people_and_a_large_team_is_taken(contest):
    many = [f"Runner number {number}" for number in range(51)]
    await upload(contest, "teams", f"Team,Members\nFoxes,\nSchool,{';'.join(many[:50])}")
    foxes, school = await teams(contest)
    assert (foxes["memberNames"], foxes["people"], len(school["people"])) == ("Foxes", [], 50)
    refusal = await upload(contest, "teams", "Team,Name\n" + "".join(f"Town,{name}\n" for name in many), 400)
    assert refusal["message"] == "Row 2: A team has a limit of 50 people."


async def test_our_own_files_import_back_unchanged_and_automatic_categories_stay_so(contest):
    await upload(contest, "teams", ENTRIES + "3,Twins,Mikk Kask,,,,,,,,,\n4,Nameless,,,,,,,,,,\n")
    twins = (await teams(contest))[2]
    await contest.organiser.put(f"{ORGANISER}/teams/{twins['id']}/people", {"people": [{"name": "Mikk Kask"}] * 2})
    await contest.organiser.put(f"{ORGANISER}/teams/{twins['id']}/categories", {"categories": ["MV"]})
    await (await contest.team("Typed")).edit(memberNames="Ann Aas & Ott Oja", note="=1, 2, 3\n4, 5, 6\n7", paid=True)
    before = await teams(contest)
    for name in ("teams.csv", "people.csv", "people.xlsx", "federation.csv?separator=semicolon"):
        reply = await upload(contest, "teams", await fetch(contest.organiser, f"{contest.path}/{name}"))
        assert (name, counts(reply)) == (name, (0, 0, 5))
    assert await teams(contest) == before
    await contest.settings(ages={"veteran": 45})
    assert (await teams(contest))[0]["categories"] == ["XO"]


async def test_a_files_categories_are_kept_until_their_cell_is_emptied(contest):
    header = "No,Team,Name,Sex,Born,Categories\n"
    await upload(contest, "teams", header + "1,Foxes,Mari,W,1984,WV")
    await contest.settings(ages={"veteran": 45})
    assert (await teams(contest))[0]["categories"] == ["WV", "WO"]
    await upload(contest, "teams", header + "1,Foxes,Mari,W,1984,")
    assert (await teams(contest))[0]["categories"] == ["WO"]


async def test_importing_again_keeps_ids_phones_cards_and_what_the_file_does_not_say(contest):
    await upload(contest, "teams", ENTRIES)
    phone = await contest.site.user("Jüri", "Järv")
    await phone.post("/api/v1/userteams/join", {"code": (await teams(contest))[0]["joinCode"]})
    mari, juri = (await teams(contest))[0]["people"]
    assert juri["userTeamIds"]
    # A spreadsheet has dropped Mari's + and 0, and the file has only the year of her birth.
    again = "No,Team,Name,Born,Phone,Licence,Club\n1,Foxes,Järv Jüri,1999,,,\n1,Foxes,Mari Mets,1984,37251234567,4711,"
    await upload(contest, "teams", again)
    foxes = (await teams(contest))[0]
    assert foxes["people"] == [juri | {"name": "Järv Jüri", "born": "1999"}, mari]
    assert (foxes["memberNames"], foxes["categories"]) == ("Järv Jüri; Mari Mets", ["XO"])


async def test_a_changed_detail_is_an_update_that_the_trail_names_but_does_not_hold(contest):
    await upload(contest, "teams", ENTRIES)
    changed = ENTRIES.replace("5123 4567", "5123 9999")
    assert counts(await upload(contest, "teams", changed, existing="keep")) == (0, 0, 2)
    reply = await upload(contest, "teams", changed)
    change = {"field": "phone", "person": "Mari Mets", "old": "+372 5123 4567", "new": "+372 5123 9999"}
    assert (counts(reply), reply["items"][0]["changes"]) == ((0, 1, 1), [change])
    entries = (await contest.organiser.get(f"{contest.path}/audit"))["items"]
    trail = json.dumps([(each["before"], each["after"]) for each in entries if each["what"] == "team.import"])
    assert '"1 details": "phone"' in trail
    assert [each for each in PRIVATE if each in trail] == []


async def test_a_detail_that_was_corrected_by_hand_is_pointed_out(contest):
    await upload(contest, "teams", ENTRIES)
    foxes = (await teams(contest))[0]
    foxes["people"][1]["born"] = "1978"
    await contest.organiser.put(f"{ORGANISER}/teams/{foxes['id']}/people", {"people": foxes["people"]})
    preview = await upload(contest, "teams", ENTRIES, dryRun="true")
    assert preview["warnings"] == ["These were edited by hand, and the file undoes that: 1 Foxes."]


async def test_someone_who_joined_by_herself_stays_and_her_team_is_still_recognised(contest):
    content = "Team,Members\nFoxes,Mari Mets"
    [item] = (await upload(contest, "teams", content))["items"]
    await (await contest.site.user("Liis", "Luik")).post("/api/v1/userteams/join", {"code": item["joinCode"]})
    assert counts(await upload(contest, "teams", content)) == (0, 0, 1)
    assert (await teams(contest))[0]["memberNames"] == "Mari Mets; Liis Luik"


async def test_a_phone_goes_to_its_owner_and_a_team_is_judged_again_where_every_member_must_visit(contest):
    team = await contest.team("Foxes", "S", "31", person=await contest.site.user("Ott", "Oja"))
    await contest.organiser.put(f"{team.path}/people", {"people": [{"name": "Mari"}]})
    await contest.rules(everyMember={})
    await upload(contest, "teams", "No,Team,Name,SI\n1,Foxes,Ott Oja,\n1,Foxes,Mari,8123456")
    assert [each["userTeamIds"] for each in (await team.details())["people"]] == [[team.user_team_id], []]
    assert (await team.totals())[0] == 0
    await upload(contest, "teams", "No,Team,Name,SI\n1,Foxes,Ott Oja,8123456")
    assert (await team.totals())[0] == 10


@pytest.mark.parametrize("by_route", [True, False], ids=["edited", "removed with no revision"])
async def test_a_plan_does_not_bring_back_a_detail_that_went_meanwhile(contest, by_route):
    await upload(contest, "teams", ENTRIES)
    db, foxes, options = contest.site.app[DB], (await teams(contest))[0], TeamOptions()
    actor = Actor(db.peek(lambda tx: tx.value("SELECT user_id FROM audit")), None)
    reading = read_teams(b"No,Team,Name,Club\n1,Foxes,Mari Mets,Uus", options, (), date(2026, 5, 7))
    plan = await db.read(import_teams.plan, actor, contest.id, reading, options)
    if by_route:
        people = [each | {"phone": None} for each in foxes["people"]]
        await contest.organiser.put(f"{ORGANISER}/teams/{foxes['id']}/people", {"people": people})
    else:
        await db.write(lambda tx: tx.run("UPDATE people SET phone = NULL"))
    await db.write(import_teams.store, actor, contest.id, plan, options)
    assert [(each["club"], each["phone"]) for each in (await teams(contest))[0]["people"]] == [("Uus", None)]


async def test_the_preview_shows_the_people_and_offers_their_columns(browser, contest):
    await upload(contest, "teams", ENTRIES)
    page = await preview_in_console(browser, contest, ENTRIES.replace("Date of birth", "Szül").replace("1979", "1999"))
    await page.get_by_label("Szül").select_option("born")
    await page.click("#refresh")
    row = page.locator(".preview tr", has_text="Foxes")
    for text in "Mari Mets W · 1984-03-09 · Ilves · Eesti", "Jüri Järv, Born: 1979 → 1999", "XV, XO → XO":
        await expect(row).to_contain_text(text)
    await assert_usable(page)


async def test_a_list_of_teams_and_numbers_gives_each_a_number_and_takes_nobody_away(contest):
    await upload(contest, "teams", ENTRIES)
    numbers = "No,Team,Mobile\n2,Mari ja lapsed,5234 5678\n3,Owls,5345 6789\n"
    assert counts(await upload(contest, "teams", numbers)) == (1, 1, 0)
    assert [[(each["name"], each["phone"]) for each in team["people"]] for team in (await teams(contest))[1:]] == [
        [("Mari Kask", "5234 5678")],
        [("Owls", "5345 6789")],
    ]
    assert counts(await upload(contest, "teams", numbers)) == (0, 0, 2)


async def test_a_list_without_numbers_knows_its_teams_after_a_joining_a_renaming_and_an_erasure(organiser, contest):
    rows = ["Team,Name,Born", "Mari's Foxes,Mari Mets,1984", "Mari's Foxes,Jüri Järv,1979", "Owls,Liisa Tamm,1990"]
    await upload(contest, "teams", "\n".join(rows))
    foxes, owls = await teams(contest)
    await join_as_guest(contest, owls["joinCode"], "Pets")
    await organiser.put(f"{ORGANISER}/teams/{owls['id']}", (await teams(contest))[1] | {"name": "Night Owls"})
    await organiser.post(f"{ORGANISER}/people/{foxes['people'][0]['id']}/erase")
    assert counts(await upload(contest, "teams", "\n".join(rows), dryRun="true"))[0] == 0
    assert counts(await upload(contest, "teams", "\n".join([rows[0], "Foxes,Jüri Järv,1979", rows[3]])))[0] == 0
    assert [team["memberNames"] for team in await teams(contest)] == ["Jüri Järv; Erased", "Liisa Tamm; Pets"]


async def test_a_corrected_spelling_is_the_same_person_unless_the_birth_differs(contest):
    await upload(contest, "teams", ENTRIES)
    for person, phone in [("Marii Mets,1984", "+372 5123 4567"), ("Marie Mets,2010", None)]:
        await upload(contest, "teams", f"No,Team,Name,Born\n1,Foxes,{person}")
        assert (await teams(contest))[0]["people"][0]["phone"] == phone


async def test_a_person_who_was_imported_as_a_team_is_found_and_erased(organiser, contest):
    await upload(contest, "teams", "No,Team\n1,Karl Kuusk")
    [found] = await organiser.get(f"{ORGANISER}/people?q=kuusk&former=true")
    await organiser.post(f"{ORGANISER}/people/{found['id']}/erase")
    assert "Kuusk" not in "".join(contest.site.dump())
