"""The system's Chromium, driven by Playwright."""

from contextlib import AsyncExitStack
from functools import partial

from axe_playwright_python.async_playwright import Axe

from nutikas_live.rogaine.pages.participant.race import PAGE_JWT_SECONDS
from tests.support.site import PASSWORD, form_token_in
from tests.support.tools import require_tool

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True, "device_scale_factor": 2}
DESKTOP = {"viewport": {"width": 1280, "height": 800}}

# Keeps Chromium off the network, apart from our loopback server.
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


# A page lives for seconds here, so optimising its scripts and starting helper processes cost more than they save.
FLAGS += ["--js-flags=--max-opt=1 --single-threaded-gc", "--in-process-gpu"]
CHROMIUM = "chromium", "chromium-browser", "google-chrome"


class SharedChromium:
    """One for all the tests of a process. The headless shell is the same engine, at half the cost of a page."""

    def __init__(self, playwright):
        self.playwright = playwright
        self._launched = None

    async def get(self):
        if self._launched is None or not self._launched.is_connected():
            program = require_tool("chromium-headless-shell", *CHROMIUM)
            self._launched = await self.playwright.chromium.launch(executable_path=program, args=FLAGS)
        return self._launched


class Browser:
    """Opens pages, and collects what they log as errors. The fixture fails a test that leaves any in `errors`.

    A test that changes `flags` before its first page gets a whole Chromium of its own, which asks for permissions.
    """

    def __init__(self, shared, site):
        self._shared = shared
        self._site = site
        self._chromium = None
        self._opened = AsyncExitStack()
        self.flags = list(FLAGS)
        self._logged = []
        self._forgiven = []
        self._dropped_flags = []

    def keep_pages_for_going_back(self):
        """Playwright turns the back/forward cache off. Call this before the first page."""
        self.flags.append("--enable-features=BackForwardCache")
        self._dropped_flags.append("--disable-back-forward-cache")

    async def _start(self):
        if self.flags == FLAGS:
            return await self._shared.get()
        own = await self._shared.playwright.chromium.launch(
            executable_path=require_tool(*CHROMIUM), args=self.flags, ignore_default_args=self._dropped_flags
        )
        return await self._opened.enter_async_context(own)

    async def open(self, path, device=DESKTOP, person=None, **options):
        """Each call is another device, with cookies and storage of its own."""
        self._chromium = self._chromium or await self._start()
        context = await self._chromium.new_context(base_url=self._site.url, **device | options)
        self._opened.push_async_callback(context.close)
        page = await context.new_page()
        page.on("console", partial(self._hear, self._site.clock.now() + PAGE_JWT_SECONDS))
        page.on("pageerror", lambda error: self._logged.append(str(error)))
        if person:
            # The form is posted with the context's own cookies, which spares drawing two pages.
            token = form_token_in(await (await context.request.get("/login")).text())
            form = {"csrf": token, "email": person.email, "password": PASSWORD}
            assert (await context.request.post("/login", form=form, max_redirects=0)).status == 303
        await page.goto(path)
        return page

    def _hear(self, token_ends, message):
        """A race screen that polls just as the clock jumps past its token's end gets a 401, and then renews it."""
        is_renewal = "status of 401" in message.text and self._site.clock.now() >= token_ends
        if message.type == "error" and not is_renewal:
            self._logged.append(message.text)

    def forgive(self, *fragments):
        """At a test's end: excuses the errors that it caused on purpose, those of requests still under way too."""
        self._forgiven.extend(fragments)

    def forgive_so_far(self, *fragments):
        """Midway through a test: the same error still fails it later on."""
        self._logged = [error for error in self._logged if not any(part in error for part in fragments)]

    @property
    def errors(self):
        return [error for error in self._logged if not any(part in error for part in self._forgiven)]

    async def close(self):
        await self._opened.aclose()


async def assert_usable(page):
    """No serious accessibility violation, and no sideways scrolling."""
    await page.evaluate("document.getAnimations().forEach(each => each.cancel())")
    violations = (await Axe().run(page)).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert not [(each["id"], [node["html"] for node in each["nodes"]][:3]) for each in serious]
    assert await page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
