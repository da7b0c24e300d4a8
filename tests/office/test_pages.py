"""Importing and printing in Chromium."""

from urllib.parse import urlsplit

import pytest
from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable
from tests.support.paper import printed, squeezed

TITLE = "ÕÄÖÜ Šž Лоси"


async def console(browser, contest, path, device=DESKTOP):
    return await browser.open(f"/organiser/contests/{contest.id}/{path}", device, contest.organiser)


async def preview(page, content):
    await page.set_input_files("#file", {"name": "list.txt", "mimeType": "text/plain", "buffer": content})
    await page.get_by_role("button", name="Preview").click()
    await expect(page.locator("#preview")).to_be_visible()


@pytest.mark.parametrize(("per_page", "content"), [(1, "link"), (2, "text"), (6, "link")])
async def test_every_printed_code_scans_as_its_checkpoint(browser, contest, tmp_path, per_page, content):
    await contest.edit(name=TITLE)
    await contest.add_checkpoint("99", cpid="Jõgi/Šokk ?#&%")
    course = await contest.organiser.get(f"{contest.path}/check-points")
    page = await console(browser, contest, f"qr-sheets?perPage={per_page}&content={content}")
    await expect(page.get_by_text("That is localhost")).to_have_count(int(content == "link"))

    sheets = await printed(page, tmp_path)
    groups = [course[first : first + per_page] for first in range(0, len(course), per_page)]
    for (words, codes), group in zip(sheets, groups, strict=True):
        assert words.count(squeezed(TITLE)) == len(codes) == len(group)
        assert all(squeezed(each["cpid"]) in words and squeezed(TITLE) + each["cpCode"] in words for each in group)

    team, scanned = await contest.team(), [code for _, codes in sheets for code in codes]
    assert all(code.startswith("http://") == (content == "link") for code in scanned)
    start, finish, *others = scanned
    for seconds, code in enumerate([start, *others, finish]):
        assert (await team.scan("", seconds, checkPointId=code))["statusOk"]
    visited = [each["checkPointId"] for each in reversed(await contest.markings())]
    assert visited == [each["id"] for each in (course[0], *course[2:], course[1])]


async def test_a_printed_slip_joins_its_team(browser, contest, site, tmp_path):
    for name in ("Foxes", TITLE):
        await contest.team(name)
    [(words, links)] = await printed(await console(browser, contest, "join-slips"), tmp_path)
    assert squeezed(TITLE) in words
    page = await browser.open(urlsplit(links[1]).path, PHONE, await site.user())
    await page.locator("main").get_by_role("button", name="Join").click()
    await expect(page.get_by_text(TITLE).first).to_be_visible()


async def test_checkpoints_are_stored_only_as_they_were_previewed(browser, contest):
    page = await console(browser, contest, "import/check-points", PHONE)
    await assert_usable(page)
    await preview(page, b"Code\n77\n")
    await assert_usable(page)
    await page.select_option("[name=points]", "tens10")
    await page.click("#confirm")
    await expect(page.get_by_text("Your choices changed the preview")).to_be_visible()
    assert len(await contest.organiser.get(f"{contest.path}/check-points")) == 6
    await page.click("#confirm")
    await expect(page.get_by_text("New: 1, changed: 0")).to_be_visible()
    await assert_usable(page)
    stored = await contest.organiser.get(f"{contest.path}/check-points")
    assert [each["score"] for each in stored if each["cpCode"] == "77"] == [70]


async def test_the_preview_maps_columns_and_resolves_a_class(browser, contest):
    page = await console(browser, contest, "import/teams", PHONE)
    await preview(page, "Csapat;Futam\nJõgi Šokk;Avatud\n<b>Elks</b>;open\n".encode("cp1257"))
    await expect(page.get_by_role("alert")).to_contain_text("No header is known")
    await page.get_by_label("Csapat").select_option("team")
    await page.get_by_label("Futam").select_option("class")
    await page.click("#refresh")
    await expect(page.get_by_role("alert")).to_contain_text("no class 'Avatud'")
    await assert_usable(page)
    await page.get_by_label("Avatud").select_option(contest.class_id)
    await page.click("#refresh")
    await expect(page.locator(".preview")).to_contain_text("<b>Elks</b>")
    await page.click("#confirm")
    await expect(page.get_by_text("New: 2, changed: 0")).to_be_visible()
    teams = await contest.organiser.get(f"{contest.path}/teams")
    assert [each["name"] for each in teams] == ["Jõgi Šokk", "<b>Elks</b>"]


async def test_a_wrong_guess_of_the_encoding_shows_in_the_names_and_one_press_mends_it(browser, contest):
    page = await console(browser, contest, "import/teams", PHONE)
    await preview(page, "Team;Members\nFoxes;Jürgen Müller\nOwls;Anna Šmidt\n".encode("cp1257"))
    await expect(page.locator("p.spelling")).not_to_contain_text("Anna Šmidt")
    await assert_usable(page)
    guessed = await page.locator("p.spelling").inner_text()
    async with page.expect_navigation():
        await page.get_by_text("How the file is read").last.click()
        await page.press("[name=headerRow]", "Enter")
    await expect(page.locator("p.spelling")).to_have_text(guessed)
    await page.get_by_role("button", name="Anna Šmidt").click()
    await expect(page.locator("p.spelling")).to_contain_text("Anna Šmidt")
    await page.click("#confirm")
    await expect(page.get_by_text("New: 2, changed: 0")).to_be_visible()
    assert (await contest.organiser.get(f"{contest.path}/teams"))[1]["memberNames"] == "Anna Šmidt"


async def test_the_pages_for_paper_fit_a_phone(browser, contest):
    await contest.team("Foxes", "S", "31")
    page = await console(browser, contest, "qr-sheets", PHONE)
    await assert_usable(page)
    for path in (f"/organiser/contests/{contest.id}/join-slips", f"/contests/{contest.id}/print"):
        await page.goto(path)
        await assert_usable(page)
