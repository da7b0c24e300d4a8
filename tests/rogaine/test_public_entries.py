"""Entries are public only if the contest says so."""

import time
from io import BytesIO

import openpyxl
import pytest
from lxml import etree
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER
from tests.support.files import csv_rows, fetch
from tests.support.shared_data import shared_file


async def test_entries_are_hidden_until_the_setting_is_on(contest, site):
    await contest.team("Owls")
    foxes, page = await contest.team("Foxes"), f"/contests/{contest.id}"
    await foxes.edit(plannedStart=at(5400))
    for path in f"{contest.public}/entries", f"{page}/entries":
        await site.nobody.get(path, expect=404)
    assert "Foxes" not in await site.nobody.get(page) + str(await site.nobody.get(f"{page}/surroundings.json"))

    assert (await contest.settings(publicEntries=True))["publicEntries"]
    first, second = await site.nobody.get(f"{contest.public}/entries")
    assert first == {
        "id": foxes.id,
        "number": 2,
        "name": "Foxes",
        "memberNames": "Mari; Jüri",
        "contestClassId": contest.class_id,
        "contestClassName": "Open",
        "categories": [],
        "plannedStart": at(5400),
        "status": "notStarted",
    }
    assert (second["name"], second["plannedStart"]) == ("Owls", None)
    assert "2 Foxes Mari; Jüri 10:30 1 Owls" in text_of(await site.nobody.get(page))
    assert "10:30 2 Foxes" in text_of(await site.nobody.get(f"{page}/entries"))
    assert (await contest.results())["teams"] == []

    await (await Console.of(contest)).submit("/settings", "save", publicEntries="")
    for path in f"{contest.public}/entries", f"{page}/entries":
        await site.nobody.get(path, expect=404)
    assert "Foxes" not in await site.nobody.get(page)


async def test_a_contest_made_in_the_console_shows_its_entries(organiser, site):
    [club] = await organiser.get(f"{ORGANISER}/organisations")
    times = {"openFrom": "2026-06-01T10:00", "openTo": "2026-06-01T18:00", "timeZone": "UTC"}
    await (await organiser.with_cookie()).submit(
        "/organiser/new", {"name": "New", "organisationId": club["id"], **times}
    )
    [made] = await organiser.get(f"{ORGANISER}/contests")
    assert await site.nobody.get(f"/api/v1/contests/{made['id']}/entries") == []


@pytest.mark.slow
async def test_after_the_close_paper_and_files_list_non_starters_last(contest, site, clock):
    await contest.team("Sleepers")
    await contest.team("Foxes", "S")

    async def listings():
        csv, xlsx, xml = [
            await fetch(site.nobody, f"{contest.public}/results.{each}") for each in ("csv", "xlsx", "xml")
        ]
        document = etree.fromstring(xml)
        etree.XMLSchema(file=str(shared_file("IOF.xsd"))).assertValid(document)
        return (
            [row["Status"] for row in csv_rows(csv)],
            [row[9] for row in openpyxl.load_workbook(BytesIO(xlsx)).active.iter_rows(min_row=2, values_only=True)],
            [each.findtext(".//{*}Status") for each in document.iterfind(".//{*}TeamResult")],
            "Sleepers #1 · Mari; Jüri Did not start" in text_of(await site.nobody.get(f"/contests/{contest.id}/print")),
        )

    await contest.settings(publicEntries=True)
    assert await listings() == (["On course"], ["On course"], ["Active"], False)
    clock.advance(5 * HOUR)
    words = ["Did not finish", "Did not start"]
    assert await listings() == (words, words, ["DidNotFinish", "DidNotStart"], True)
    assert [team["name"] for team in (await contest.results())["teams"]] == ["Foxes"]
    await (await contest.organiser.sign_in()).patch(f"{contest.path}/settings", {"publicEntries": False})
    assert await listings() == (words[:1], words[:1], ["DidNotFinish"], False)


async def test_the_contests_page_filters_its_entries_and_drops_each_as_it_starts(browser, contest):
    await contest.settings(publicEntries=True)
    await contest.team("<b>Łosie</b>", class_id=await contest.add_class(name="Long", orderNr=2))
    foxes = await contest.team("Foxes")
    page = await browser.open(f"/contests/{contest.id}?class={contest.class_id}", PHONE)
    listed = page.locator("#expected tbody th:visible")
    await expect(listed).to_have_text(["Foxes Mari; Jüri"])
    await expect(page.get_by_text("Nobody has started yet")).to_be_hidden()
    await assert_usable(page)
    await page.fill("#search", "losie")
    await expect(listed).to_have_text(["<b>Łosie</b> Mari; Jüri"])
    await expect(page.locator("#no-match")).to_be_hidden()
    await page.get_by_role("link", name="All classes").click()
    await expect(listed).to_have_count(2)
    await foxes.scan("S")
    await expect(page.locator("#boards .name")).to_have_text(["Foxes"])
    await expect(listed).to_have_count(1)


async def test_the_board_and_the_phone_say_when_a_team_starts(browser, contest):
    team = await contest.team()
    await team.edit(plannedStart=at(5400))
    phone = await browser.open(f"/race/{team.user_team_id}", PHONE, team.person)
    await expect(phone.locator("#advice")).to_have_text("Your planned start: 10:30. Scan the start when you set off.")
    board = await browser.open(f"/contests/{contest.id}", PHONE)
    await team.edit(startDT=at(1800))
    await expect(board.locator("#boards .time").last).to_have_text("Starts at 09:30")
    await expect(board.locator("#still-out")).to_have_text("0")
    await assert_usable(board)
    await phone.reload()
    await expect(phone.locator("#advice")).to_have_text("Starts at 09:30.")
    await expect(phone.locator("#clock-label")).to_have_text("To the start")
    await board.clock.set_system_time(time.time() + 1800)
    await expect(board.locator("#boards .state")).to_have_text("On course")
    await expect(board.locator("#still-out")).to_have_text("1")
