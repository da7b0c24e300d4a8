"""People in the exports: what the public gets, what a federation gets, and what only the organiser gets."""

from io import BytesIO

import openpyxl
import pytest
from lxml import etree, html

from tests.office.actions.test_import_people import ENTRIES, teams
from tests.office.files.test_results import assert_valid, export, result_list
from tests.support.clock import at
from tests.support.contest import ORGANISER
from tests.support.files import csv_rows, fetch, upload

pytestmark = pytest.mark.slow

CONTACTS = ("5123 4567", "555 0100", "mari@example.org", "Owes")
SPORTING = ("1984-03-09", ">1979", ",1979", "04711", "sex=")


@pytest.fixture
async def raced(contest):
    await upload(contest, "teams", ENTRIES)
    foxes = (await teams(contest))[0]
    path = f"{ORGANISER}/teams/{foxes['id']}"
    await contest.organiser.put(path, foxes | {"note": "Owes 5 €", "paid": True})
    scans = [{"cpCode": code, "dt": at(seconds)} for code, seconds in (("S", -600), ("31", -300), ("F", 0))]
    await contest.organiser.post(f"{path}/card", {"scans": scans})
    return contest


def cells(data):
    return [cell for sheet in openpyxl.load_workbook(BytesIO(data)) for row in sheet for cell in row]


async def all_public(contest):
    files = [await export(contest, "csv"), await export(contest, "xml")]
    files.append(await fetch(contest.site.nobody, f"{contest.public}/results-routegadget.xml"))
    files.append(await fetch(contest.site.nobody, f"/contests/{contest.id}/print"))
    return b"".join(files).decode() + ",".join(str(cell.value) for cell in cells(await export(contest, "xlsx")))


async def test_the_public_gets_categories_clubs_and_countries_and_nothing_private(raced):
    [row] = csv_rows(await export(raced, "csv"))
    assert (row["Categories"], row["Club"], row["Country"]) == ("XV 1, XO 1", "Ilves / Kobras", "Eesti / Latvia")
    assert [cell.value for cell in cells(await export(raced, "xlsx"))][-2:] == [row["Club"], row["Country"]]
    assert "Ilves / Kobras · Eesti / Latvia" in await raced.site.nobody.get(f"/contests/{raced.id}/print")
    document = await result_list(raced)
    assert_valid(document)
    assert [
        (
            each.findtext(".//{*}Family"),
            each.findtext("{*}Organisation/{*}Name"),
            each.find(".//{*}Nationality").get("code"),
        )
        for each in document.iterfind(".//{*}TeamMemberResult")
    ] == [("Mets", "Ilves", "EST"), ("Järv", "Kobras", "LAT")]
    assert [(each.text, each.get("position")) for each in document.iterfind(".//{*}Category")] == [
        ("XV", "1"),
        ("XO", "1"),
    ]
    everything = await all_public(raced)
    assert [each for each in (*CONTACTS, *SPORTING) if each in everything] == []


async def test_a_contest_that_hides_names_exports_no_person(raced):
    await raced.settings(showNames=False)
    assert_valid(document := await result_list(raced))
    assert [each.text for each in document.iterfind(".//{*}Family")] == []
    everything = await all_public(raced)
    assert [each for each in ("Ilves", "Latvia", "Mari", "Mets", "Järv") if each in everything] == []


async def test_a_federation_gets_births_but_no_contacts_and_the_true_results_in_a_freeze(raced):
    await raced.settings(freezeAt=at(0))
    await raced.organiser.post(
        f"{ORGANISER}/teams/{(await teams(raced))[0]['id']}/adjustments", {"points": 5, "reason": "Gate"}
    )
    table, xml = [await fetch(raced.organiser, f"{raced.path}/federation.{kind}") for kind in ("csv", "xml")]
    book = await fetch(raced.organiser, f"{raced.path}/federation.xlsx")
    mari, _, absent = csv_rows(table)
    assert list(mari.values()) == [
        *("1", "Foxes", "Open", "XV 1, XO 1", "1", "15", "0:10:00", "Finished", "1"),
        *("Mari Mets", "W", "1984-03-09", "Ilves", "Eesti", "04711"),
    ]
    assert (absent["Name"], absent["Rank"], absent["Total"]) == ("Mari Kask", "", "")
    assert_valid(document := etree.fromstring(xml))
    persons = list(document.iterfind(".//{*}Person"))[:2]
    assert [(each.get("sex"), each.findtext("{*}Id"), each.findtext("{*}BirthDate")) for each in persons] == [
        ("F", "04711", "1984-03-09"),
        ("M", None, "1979-01-01"),
    ]
    everything = (table + xml).decode() + str([cell.value for cell in cells(book)])
    assert [each for each in CONTACTS if each in everything] == []


async def test_the_organisers_own_list_has_everything_as_text(raced):
    await raced.settings(entryTerms="Be kind", timeZone="Europe/Tallinn")
    entry = {"teamName": "Owls", "teamMembers": "Ott", "contestClassId": raced.class_id, "agreesToTerms": True}
    await (await raced.site.user()).post(f"{raced.public}/teams", entry, expect=201)
    rows = csv_rows(await fetch(raced.organiser, f"{raced.path}/people.csv"))
    assert list(rows[0].values())[-6:] == [
        "'+372 5123 4567",
        "mari@example.org",
        "Ema, 555 0100",
        "yes",
        "Owes 5 €",
        "",
    ]
    assert rows[-1]["Agreed to the terms (Europe/Tallinn)"] == "2026-05-07 12:00:00"
    book = cells(await fetch(raced.organiser, f"{raced.path}/people.xlsx"))
    assert {("+372 5123 4567", "s"), ("04711", "s")} <= {(cell.value, cell.data_type) for cell in book}


async def test_a_diploma_has_the_places_in_categories_and_the_club(raced):
    organiser = await raced.organiser.with_cookie()
    page = html.fromstring(await organiser.get(f"/organiser/contests/{raced.id}/diplomas?each=member&category=XV"))
    mari, juri = ([line.text_content() for line in each.iter("p")][3:-1] for each in page.find_class("diploma"))
    assert mari == ["Place 1 in Open · XV", "Place 1 in XO", "Mari Mets", "Foxes", "Ilves · Eesti"]
    assert juri[2:] == ["Jüri Järv", "Foxes", "Kobras · Latvia"]


async def test_nothing_new_is_offered_until_someone_has_a_detail(contest):
    organiser, files = await contest.organiser.with_cookie(), f"/organiser/contests/{contest.id}/files"
    await contest.team("Walk-ins", "S")
    assert list(csv_rows(await export(contest, "csv"))[0])[-1].startswith("Finish")
    links = ("files/people.xlsx", "files/federation.xml")
    for content, offered in (
        ("Name\nOtt", []),
        ("Name,Phone\nOtt,5123 4567", links[:1]),
        ("Name,Born\nOtt,1979", links),
    ):
        await upload(contest, "teams", content)
        page = await organiser.get(files)
        assert [each for each in links if each in page] == list(offered)
