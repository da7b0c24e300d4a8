"""Importing a file again, after the race office has changed its teams."""

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER
from tests.support.files import upload

pytestmark = pytest.mark.slow

NUMBERED = 'No,Team,Members,Class\n1,Foxes,"Mari, Jüri",Open\n2,Owls,Liis,Open\n', "3,Latecomers,Ott,Open\n"
UNNUMBERED = 'Team,Members,Class\nFoxes,"Mari, Jüri",Open\nOwls,Liis,Open\n', "Latecomers,Ott,Open\n"


async def moved_winner(contest, file):
    """Imports the file. Then Foxes get a longer class and a third member, and win it. Returns their path."""
    long_race = await contest.add_class(name="Long", duration=4 * HOUR, maxDuration=5 * HOUR)
    foxes = f"{ORGANISER}/teams/{(await upload(contest, 'teams', file))['items'][0]['id']}"
    await contest.organiser.put(foxes, {"name": "Foxes", "memberNames": "Mari, Jüri, Uku", "contestClassId": long_race})
    lines = [("S", -3 * HOUR), ("53", -HOUR), ("F", 0)]
    await contest.organiser.post(f"{foxes}/card", {"scans": [{"cpCode": code, "dt": at(dt)} for code, dt in lines]})
    return foxes


async def standing(contest, path):
    team = await contest.organiser.get(path)
    return team["contestClassName"], team["memberNames"], team["finalScore"], team["rank"]


def told(differences):
    return {each["field"]: (each["old"], each["new"]) for each in differences if each["field"] != "contestClassId"}


@pytest.mark.parametrize(("file", "latecomer"), [NUMBERED, UNNUMBERED], ids=["numbered", "unnumbered"])
async def test_the_preview_shows_what_would_be_lost_and_keep_only_adds(contest, file, latecomer):
    foxes = await moved_winner(contest, file)
    lost = {"memberNames": ("Mari, Jüri, Uku", "Mari, Jüri"), "contestClassName": ("Long", "Open")}
    preview = await upload(contest, "teams", file + latecomer, dryRun="true")
    assert [(item["change"], told(item["changes"])) for item in preview["items"]] == [
        ("updated", lost),
        ("unchanged", {}),
        ("created", {}),
    ]
    assert preview["warnings"] == [
        "These teams have started, and the file changes them: 1 Foxes.",
        "These were edited by hand, and the file undoes that: 1 Foxes.",
    ]
    reply = await upload(contest, "teams", file + latecomer, existing="keep")
    assert (reply["created"], reply["updated"], reply["unchanged"]) == (1, 0, 2)
    assert (reply["items"][0]["changes"], told(reply["items"][0]["kept"])) == ([], lost)
    assert reply["warnings"] == ["The file has other values for these, but they are kept as they are: 1 Foxes."]
    assert await standing(contest, foxes) == ("Long", "Mari, Jüri, Uku", 30, 1)
    await upload(contest, "teams", file + latecomer)
    assert await standing(contest, foxes) == ("Open", "Mari, Jüri", 0, None)


async def test_an_edit_that_the_file_does_not_touch_is_no_warning(contest):
    team = await contest.team("Foxes")
    await team.edit(plannedStart=at(0))
    reply = await upload(contest, "teams", "No,Team,Members\n1,Foxes,Mari")
    assert (reply["updated"], reply["warnings"], (await team.details())["plannedStart"]) == (1, [], at(0))


async def test_keep_says_when_a_number_is_anothers_and_minds_no_class_of_a_kept_team(contest):
    await contest.team("Walk-ins")
    reply = await upload(contest, "teams", "No,Team,Members,Class\n1,Latecomers,Ott,Gone", existing="keep")
    assert "Number 1 belongs to 'Walk-ins', so 'Latecomers' is not added" in reply["warnings"][0]
    await upload(contest, "teams", "Team\nElks", 400, existing="sometimes")


async def test_namesakes_keep_their_own_classes_whatever_the_order(contest):
    await contest.add_class(name="Long")
    await upload(contest, "teams", "Name,Class\nMikk Kask,Open\nMikk Kask,Long")
    assert (await upload(contest, "teams", "Name,Class\nMikk Kask,Long\nMikk Kask,Open"))["unchanged"] == 2


async def test_a_checkpoint_that_was_voided_by_hand_is_guarded_the_same_way(contest):
    stolen = contest.checkpoints["31"]
    await contest.organiser.put(f"{ORGANISER}/check-points/{stolen['id']}", stolen | {"score": 0})
    preview = await upload(contest, "check-points", "Code,Points\n31,10\n77,7", dryRun="true")
    assert told(preview["items"][0]["changes"]) == {"score": (0, 10)}
    assert preview["warnings"][0] == "These were edited by hand, and the file undoes that: 31."
    reply = await upload(contest, "check-points", "Code,Points\n31,10\n77,7", existing="keep")
    assert [item["score"] for item in reply["items"]] == [0, 7]


async def preview_in_console(browser, contest, text):
    page = await browser.open(f"/organiser/contests/{contest.id}/import/teams", PHONE, contest.organiser)
    await page.set_input_files("#file", {"name": "teams.csv", "mimeType": "text/csv", "buffer": text.encode()})
    await page.get_by_role("button", name="Preview").click()
    return page


async def test_the_console_keeps_once_a_team_has_started_and_shows_each_value(browser, contest):
    foxes = await moved_winner(contest, NUMBERED[0])
    page = await preview_in_console(browser, contest, "".join(NUMBERED))
    row = page.locator(".preview tr", has_text="Foxes")
    await expect(page.locator("#existing")).to_have_value("keep")
    await expect(row).to_contain_text("Class in the file: Open")
    await page.select_option("#existing", "update")
    await page.click("#confirm")
    await expect(page.get_by_text("Your choices changed the preview")).to_be_visible()
    for text in "Has started", "Edited by hand", "Class: Long → Open", "Members: Mari, Jüri, Uku → Mari, Jüri":
        await expect(row).to_contain_text(text)
    await assert_usable(page)
    await page.select_option("#existing", "keep")
    await page.click("#refresh")
    await page.click("#confirm")
    await expect(page.get_by_text("New: 1, changed: 0")).to_be_visible()
    assert await standing(contest, foxes) == ("Long", "Mari, Jüri, Uku", 30, 1)


async def test_before_any_start_the_console_replaces(browser, contest):
    await upload(contest, "teams", NUMBERED[0])
    page = await preview_in_console(browser, contest, NUMBERED[0].replace("Liis", "Liisa"))
    await expect(page.locator("#existing")).to_have_value("update")
    await page.click("#confirm")
    await expect(page.get_by_text("New: 0, changed: 1")).to_be_visible()
