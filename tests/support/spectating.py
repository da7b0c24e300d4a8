"""Reading the spectator's pages in a browser."""

from playwright.async_api import expect

MARKUP_NAME = "<img src=x onerror=alert(1)>"


async def watch(browser, path, *device, **options):
    """Opens a page, and waits for its socket."""
    page = await browser.open(path, *device, **options)
    await expect_state(page, "live")
    return page


async def expect_state(page, state):
    await expect(page.locator("#connection")).to_have_attribute("data-state", state)


def row(page, team):
    return page.locator(f".class-board:not([data-class=followed]) [data-team='{team.id}']")


async def expect_names(page, *names):
    await expect(page.locator(".board .name")).to_have_text(list(names))
