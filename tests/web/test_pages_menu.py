import pytest
from playwright.async_api import expect

from tests.support.browser import DESKTOP, PHONE, assert_usable


@pytest.mark.parametrize("locale", ["en", "et"])
@pytest.mark.parametrize("device", [PHONE, DESKTOP], ids=["phone", "desktop"])
async def test_every_part_of_the_site_is_within_reach(browser, admin, device, locale):
    page = await browser.open("/", device, admin, locale=locale)
    if device is PHONE:
        await expect(page.locator(".site-menu")).to_be_hidden()
        await page.locator(".site-menu-button").click()
    links = page.locator(".site-menu a")
    paths = [await link.get_attribute("href") for link in await links.all()]
    assert paths == ["/", "/race", "/organiser", "/lobbies", "/challenges", "/pools", "/admin"]
    for link in await links.all():
        await expect(link).to_be_in_viewport(ratio=1)
    await assert_usable(page)
    await links.last.click()
    await expect(page).to_have_url("/admin")
