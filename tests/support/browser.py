"""The system's Chromium, driven by Playwright."""

import os
import shutil

import pytest
from axe_playwright_python.async_playwright import Axe

from tests.support.site import PASSWORD

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True, "device_scale_factor": 2}
DESKTOP = {"viewport": {"width": 1280, "height": 800}}

# Keeps Chromium off the network, apart from our loopback server.
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def require_tool(*names):
    """The first of these programs that is installed. In CI a missing one fails the test instead of skipping it."""
    for name in names:
        if path := shutil.which(name):
            return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")


class Browser:
    """Opens pages, and collects what they log as errors. The fixture fails a test that leaves any in `errors`."""

    def __init__(self, playwright, site):
        self._playwright = playwright
        self._site = site
        self._chromium = None
        self.flags = list(FLAGS)
        self.errors = []

    async def open(self, path, device=DESKTOP, person=None, **options):
        """Each call is another device, with cookies and storage of its own."""
        if self._chromium is None:
            path_to = require_tool("chromium", "chromium-browser", "google-chrome")
            self._chromium = await self._playwright.chromium.launch(executable_path=path_to, args=self.flags)
        context = await self._chromium.new_context(base_url=self._site.url, **device | options)
        page = await context.new_page()
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        if person:
            await page.goto("/login")
            await page.fill("[name=email]", person.email)
            await page.fill("[name=password]", PASSWORD)
            async with page.expect_navigation():
                await page.press("[name=password]", "Enter")
        await page.goto(path)
        return page

    def forgive(self, *fragments):
        """Drops the errors that a test caused on purpose."""
        self.errors[:] = [error for error in self.errors if not any(part in error for part in fragments)]

    async def close(self):
        if self._chromium:
            await self._chromium.close()


async def assert_usable(page):
    """No serious accessibility violation, and no sideways scrolling."""
    await page.evaluate("document.getAnimations().forEach(each => each.cancel())")
    violations = (await Axe().run(page)).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert not [(each["id"], [node["html"] for node in each["nodes"]][:3]) for each in serious]
    assert await page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
