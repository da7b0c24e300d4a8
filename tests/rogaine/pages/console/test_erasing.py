import logging

from tests.support.clock import at
from tests.support.console import Console, forms_of, text_of
from tests.support.contest import HOUR, Contest
from tests.support.erasing import change_people, entered, erase, left_in_files
from tests.support.recovery import backup_of, go_back_to
from tests.support.tour import MARI

PEOPLE = "/organiser/people"


async def test_finding_ticking_and_erasing(site, contest, console, browser, caplog):
    caplog.set_level(logging.INFO)
    await entered(contest, "Foxes", MARI, "Jüri Kask")
    await change_people(await entered(contest, "Owls", "Kati Kuusk", "Mari Kask"), {})
    page = await browser.open("/organiser", person=contest.organiser)
    await page.get_by_role("link", name="Find a person").click()
    await page.get_by_label("Name").fill("kask")
    await page.keyboard.press("Enter")
    await page.get_by_label("Jüri Kask").wait_for()
    for box in await page.get_by_label("Mari Kask").all():
        await box.check()
    async with page.expect_navigation():
        await box.press("Enter")  # It only opens the question.
    assert left_in_files(site, "Mari Kask")
    await page.get_by_role("button", name="Yes, erase").click()
    await page.get_by_role("status").wait_for()
    assert left_in_files(site, "Mari Kask", "Jüri Kask") == ["Jüri Kask"]
    assert "kask" not in page.url.lower() + caplog.text.lower()
    assert "A person was erased" in await console.text("/audit")


async def test_with_no_tick_or_with_anothers_person_nobody_is_erased(site, contest, console):
    team = await entered(contest, "Foxes", MARI)
    foreign = await entered(await Contest.create(await site.organiser("Bog Club")), "Owls", MARI)
    ids = [(await each.details())["people"][0]["id"] for each in (team, foreign)]
    form, before = forms_of(await console.visitor.get(f"{PEOPLE}?q=mari"))[-1], site.dump()
    page = Console(console.visitor, PEOPLE)
    assert "Tick those" in await page.send("", form, 400)
    await page.send("", form, 404, person=ids)
    assert site.dump() == before


async def test_the_page_says_when_the_backups_will_be_gone(start_site, console, tmp_path):
    assert "Automatic backups are off" in await console.text("/purge")
    site = await start_site(backups=True, db=tmp_path / "other.db")
    console = await Console.of(await Contest.create(await site.organiser()))
    assert "7 May 2027" in text_of(await console.visitor.get(f"{PEOPLE}?done=erased"))


async def test_the_purge_is_suggested_after_the_close_while_there_is_something_to_purge(contest, console, clock):
    async def offers():
        listed = text_of(await console.visitor.get("/organiser"))
        return "Remove private details" in listed, "Private details are still stored" in await console.text()

    assert "Remove private details" not in await console.text()
    await entered(contest, "Foxes", MARI)
    assert await offers() == (False, False)
    assert "Still out needs" in await console.text("/purge")
    clock.advance(6 * HOUR)
    assert await offers() == (True, True)
    assert "Still out needs" not in await console.text("/purge")
    await console.send("/purge", await console.form("", "purge"))
    assert await offers() == (False, False)


async def test_a_page_from_before_the_close_was_moved_warns_first(contest, console, clock):
    team = await entered(contest, "Foxes", MARI)
    clock.advance(6 * HOUR)
    form = await console.form("", "purge")
    await contest.edit(openTo=at(9 * HOUR))
    assert "Still out needs" in await console.send("/purge", form, 409)
    assert (await team.details())["people"][0]["phone"]
    await console.submit("/purge", "purge")
    assert not (await team.details())["people"][0]["phone"]


async def test_a_restore_does_not_undo_an_erasure_quietly(site, contest, console, clock):
    await entered(contest, "Foxes", MARI)
    clock.advance(6 * HOUR)
    backup = await backup_of(site)
    await erase(contest.organiser, "Mari")
    assert "erased again" not in await console.visitor.get("/organiser")
    await go_back_to(site, backup)
    assert "erased after 7 May 2026 18:00 is back" in text_of(await console.visitor.get("/organiser"))
    clock.advance(14 * 24 * HOUR)
    assert "erased again" not in await console.visitor.get("/organiser")
