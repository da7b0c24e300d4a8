"""Reading the spectator's pages in a browser."""

from contextlib import asynccontextmanager

from aiohttp import web
from aiohttp.test_utils import TestServer
from playwright.async_api import expect

MARKUP_NAME = "<img src=x onerror=alert(1)>"


@asynccontextmanager
async def club_site(body):
    """The address of a page from another origin."""

    async def page(request):
        return web.Response(text=f'<!doctype html><link rel="icon" href="data:,">{body}', content_type="text/html")

    app = web.Application()
    app.router.add_get("/", page)
    async with TestServer(app) as server:
        yield str(server.make_url("/"))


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
