"""Start lists, results and diplomas, as Chromium prints them."""

from urllib.parse import urlencode

import pytest
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.paper import printed, squeezed


async def sheets_of(page, path, folder):
    await page.goto(path)
    await assert_usable(page)
    return [words for words, _ in await printed(page, folder)]


def named(sheets, *names):
    return [[name for name in names if squeezed(name) in words] for words in sheets]


async def two_classes(contest):
    long_race = await contest.add_class(name="Long", orderNr=2)
    for name, codes in {"Foxes": ["53"], "Owls": ["42"], "Elks": ["31"], "Hares": []}.items():
        await (await contest.team(name)).run(*codes, start=-1000, finish=0)
    await (await contest.team("Bears", class_id=long_race)).run("31", start=-900, finish=0)
    await (await contest.team("Still out", class_id=long_race)).run("53", start=-900)
    return long_race


async def test_results_and_the_start_list_print_for_one_class_or_a_class_to_a_sheet(browser, contest, site, tmp_path):
    long_race, names = await two_classes(contest), ("Spring Rogaine", "Foxes", "Bears")
    await contest.settings(publicEntries=True)
    page = await browser.open("/", PHONE)
    for path in f"/contests/{contest.id}/print", f"/contests/{contest.id}/entries":
        assert named(await sheets_of(page, path, tmp_path), *names) == [list(names)]
        apart = await sheets_of(page, f"{path}?apart=on", tmp_path)
        assert named(apart, *names) == [["Spring Rogaine", "Foxes"], ["Spring Rogaine", "Bears"]]
        alone = await sheets_of(page, f"{path}?class={long_race}", tmp_path)
        assert named(alone, *names) == [["Spring Rogaine", "Bears"]]
        await site.nobody.get(f"{path}?class=none", expect=404)


async def test_a_planned_start_is_on_the_slip_and_in_the_offices_start_list(browser, contest, tmp_path):
    await contest.team("Owls")
    await (await contest.team("Foxes")).edit(plannedStart=at(5400))
    home = f"/organiser/contests/{contest.id}"
    page = await browser.open(home, PHONE, contest.organiser)
    [slips] = await sheets_of(page, f"{home}/join-slips", tmp_path)
    assert slips.count("Start10:30") == 1
    [listed] = await sheets_of(page, f"{home}/start-list", tmp_path)
    assert squeezed("Spring Rogaine Start list") in listed
    assert squeezed("10:30 2 Foxes") in listed
    assert listed.index("Foxes") < listed.index("Owls")
    assert "Draw" not in listed


async def test_diplomas_are_for_the_first_places_or_all_finishers(browser, contest, tmp_path):
    long_race, path = await two_classes(contest), f"/organiser/contests/{contest.id}/diplomas"
    await contest.settings(freezeAt=at(0))
    page = await browser.open(path, PHONE, contest.organiser)
    await expect(page.get_by_text("the podium is not decided in: Long.")).to_be_visible()
    names = "Foxes", "Owls", "Elks", "Hares", "Bears", "Still out"
    first = await sheets_of(page, path, tmp_path)
    assert named(first, *names) == [["Foxes"], ["Owls"], ["Elks"], ["Bears"]]
    assert squeezed("Place 2 in Open Owls Mari; Jüri 20 points · 0:16:40") in first[1]
    assert squeezed("Place 1 in Long") in first[3]
    assert len(await sheets_of(page, f"{path}?places=0", tmp_path)) == 5

    choices = {"class": long_race, "each": "member", "title": "Aukiri", "text": "<b>Tubli!</b>\nŠž", "signed": "Судья"}
    own = await sheets_of(page, f"{path}?{urlencode(choices)}", tmp_path)
    assert named(own, "Mari", "Jüri") == [["Mari"], ["Jüri"]]
    assert all(squeezed(text) in words for text in ("AUKIRI", "<b>Tubli!</b>Šž", "Судья") for words in own)


@pytest.mark.parametrize("share", [0.15, 0.2, 0.3, 0.45, 1])
async def test_texts_up_to_the_longest_fit_on_one_diploma(browser, contest, share):
    def times(count):
        return max(1, int(count * share))

    await contest.edit(name="Wide Words " * times(11))
    team = await (await contest.team()).run("31", start=-600, finish=0)
    await team.edit(name="Mighty Moose " * times(9), memberNames="Wilhelmina Wood, " * times(15))
    choices = {
        "title": "Honourable Mention " * times(2),
        "text": "Well done, all.\n" * times(25),
        "signed": "The Director " * times(6),
    }
    path = f"/organiser/contests/{contest.id}/diplomas?{urlencode(choices)}"
    page = await browser.open(path, PHONE, contest.organiser)
    await page.emulate_media(media="print")
    await expect(page.locator(".diploma .diploma-inside .diploma-text")).to_have_count(1)
    overflowing = (
        "(all) => all.filter((each) => each.scrollHeight > each.clientHeight + 8).map((each) => each.className)"
    )
    assert await page.locator(".diploma, .diploma-inside, .diploma-text").evaluate_all(overflowing) == []
