import pytest
from lxml import html
from playwright.async_api import expect

from tests.support.browser import PHONE, assert_usable
from tests.support.console import text_of
from tests.support.contest import HOUR, ORGANISER
from tests.support.lateness import BIKE

EVERY_RULE = BIKE | {
    "lateUnits": "reached",
    "negative": True,
    "checkpoints": ["31", "42", "53"],
    "required": {"codes": ["42", "31"], "inOrder": True, "penalty": 4},
    "sets": [{"name": "<b>Bog</b>", "codes": ["31", "W"], "points": 5, "inOrder": False}],
    "clearBonus": {"unit": 90, "points": 2},
    "ties": "shared",
}


@pytest.fixture
def path(contest):
    return f"/classes/{contest.class_id}"


async def saved(contest):
    return await contest.organiser.get(f"{ORGANISER}/contest-classes/{contest.class_id}/rules")


@pytest.mark.parametrize("rules", [{}, EVERY_RULE], ids=["plain", "every rule"])
async def test_saving_an_untouched_form_keeps_the_rules(console, contest, path, rules):
    await contest.rules(**rules)
    await console.submit(path, "save")
    assert await saved(contest) == rules


async def test_the_trail_says_what_changed_in_the_rules(console, contest):
    await contest.rules(**EVERY_RULE)
    trail = await console.text("/audit")
    for words in "Rules changed", "42 → 31 (−4)", "<b>Bog</b> 31, W (+5)", "They share a place", "0:05:00: 2 / 0:01:00":
        assert words in trail


async def test_a_preset_shows_its_rules_and_saves_nothing(site, console, path):
    before = site.dump()
    shown = {
        name: text_of(await console.submit(path, "save", 200, preview=name)) for name in ("rogaine", "bike", "line")
    }
    assert "longer than 1 h 30 min gets 0 points" in shown["rogaine"]
    assert "Minutes late 1 5 10 30 Points lost 1 5 15 190" in shown["bike"]
    assert "Visit these in this order: 31 → 42 → 53 → W." in shown["line"]
    assert site.dump() == before


async def test_codes_are_typed_as_people_list_them(console, contest, path):
    await contest.add_checkpoint("Oak, north", checkPointType=1, score=1)
    await console.submit(path, "save", requiredCodes="53-31; Oak, north, w", requiredInOrder="on")
    assert (await saved(contest))["required"] == {"codes": ["53", "42", "31", "Oak, north", "W"], "inOrder": True}


@pytest.mark.parametrize(
    ("fields", "wrong"),
    [
        ({"setCodes0": "31, 99", "setPoints0": "5"}, "setCodes0"),
        ({"setCodes0": "31"}, "setPoints0"),
        ({"stepAfter0": "0", "stepPoints0": "2", "stepUnit0": "1"}, "stepAfter0"),
        ({"stepAfter0": "5", "stepPoints0": "2", "stepUnit0": "0"}, "stepUnit0"),
        ({"requiredPenalty": "5"}, "requiredCodes"),
        ({"requiredCodes": "31", "requiredOnly": "on", "checkpoints": "42"}, "checkpoints"),
    ],
)
async def test_a_mistake_is_marked_on_its_field_and_nothing_is_saved(site, console, path, fields, wrong):
    before = site.dump()
    page = html.fromstring(await console.submit(path, "save", 400, name="Renamed", **fields))
    assert page.xpath("//details[@open]//*[@aria-invalid]/@name") == [wrong]
    assert page.xpath("//*[@name='name']/@value") == ["Renamed"]
    assert site.dump() == before


async def test_an_organiser_picks_a_preset_adds_a_set_and_reads_the_rules_while_typing(browser, console, contest, path):
    team = await (await contest.team()).run("31", "42", finish=HOUR + 450)
    page = await browser.open(console.home + path, PHONE, contest.organiser)
    await expect(page.locator("details.rule[open]")).to_have_count(0)
    await page.get_by_role("button", name="Stepped mountain-bike penalties").click()
    await expect(page.locator("#in-words")).to_contain_text("Not saved yet")
    await page.get_by_text("Sets", exact=True).click()
    await page.fill("[name=setPoints0]", "25")
    await page.fill("[name=setCodes0]", "31 42")
    await expect(page.locator("#in-words")).to_contain_text("Visit all of 31, 42 for a bonus of 25 points.")
    await assert_usable(page)
    async with page.expect_navigation():
        await page.press("[name=setCodes0]", "Enter")
    await expect(page.locator("#in-words")).not_to_contain_text("Not saved yet")
    assert await team.totals() == (30, 25, 11, 44)
    browser.forgive("400")  # A preview of the set before it had its codes.
