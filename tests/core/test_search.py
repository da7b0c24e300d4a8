"""Every search folds letters the same way."""

import pytest
from playwright.async_api import expect

from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.web.assets import asset_url
from tests.support.console import Console, text_of

FOUND = [
    ("losie", "Łosie"),
    ("ŁOSIE", "Losie"),
    ("bjorn", "Bjørn"),
    ("strasse", "Straße"),
    ("blabaer", "Blåbær"),
    ("dorde", "Đorđe"),
    ("juri", "Ju\u0308ri"),
    ("isik", "Işık"),
    ("елки", "ЁЛКИ"),
    ("οδυσ", "ΟΔΥΣΣΕΑΣ"),
    ("o'neill", "O’Neill"),
    ("mets mari", "Mari Mets"),
]


@pytest.mark.parametrize(("search", "name"), FOUND)
def test_case_and_accents_do_not_matter(search, name):
    assert finds(search_words(search), search_key(name))
    assert not finds(search_words(search + "x"), search_key(name))


async def test_the_browser_folds_every_letter_as_the_server_does(browser):
    blocks = (0x20, 0x370), (0x386, 0x530), (0x1E00, 0x2000), (0x2010, 0x2020), (0xFB00, 0xFB07), (0xFF01, 0xFF5F)
    texts = [chr(code) for block in blocks for code in range(*block)] + [name for _, name in FOUND]
    page = await browser.open("/login")
    script = "async ([url, texts]) => texts.map((await import(url)).searchKey)"
    assert await page.evaluate(script, [asset_url("js/search.js"), texts]) == [search_key(text) for text in texts]


async def test_each_search_box_finds_losie(browser, site, contest):
    await contest.team("Łosie", "S", person=await site.user("Łucja", "Łoś"))
    await contest.team("Foxes", "S")
    admin = await (await site.organiser("Admins", admin=True)).with_cookie()
    assert "Łucja" in text_of(await admin.get("/admin/accounts?q=LOS+lucja"))
    assert "Łucja" not in text_of(await admin.get("/admin/accounts?q=losie"))
    served = text_of(await site.nobody.get(f"/contests/{contest.id}?q=losie"))
    for text in served, await (await Console.of(contest)).text("/teams?q=juri+losie"):
        assert ("Łosie" in text, "Foxes" in text) == (True, False)
    page = await browser.open(f"/contests/{contest.id}")
    await page.fill("#search", "losie")
    await expect(page.locator("#boards .name")).to_have_text(["Łosie"])
