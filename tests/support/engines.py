"""Chromium, WebKit and Firefox at a phone's size, all driven the same way, through Selenium.

Playwright drives only its own builds of the last two, which no package registry has.
"""

import asyncio
import os
import subprocess
from contextlib import ExitStack, asynccontextmanager
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import JavascriptException, TimeoutException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.support.browser import CHROMIUM, FLAGS
from tests.support.site import PATIENCE
from tests.support.tools import require_tool

ENGINES = ("chromium", "webkit", "firefox")
WIDTH, HEIGHT = 360, 740
# Nothing listens here, so a browser that tries to call home reaches nothing.
DEAD_PROXY = "127.0.0.1", 9
# The widest font that a phone or a Linux desktop falls back on.
FONTS = """<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir><cachedir prefix="xdg">fontconfig</cachedir>
<match><edit name="family" mode="assign" binding="strong"><string>DejaVu Sans</string></edit></match></fontconfig>"""
# Without it, the buttons of WebKit's window keep that wider than a phone.
GTK_STYLE = "button, entry { min-width: 0; padding: 0; margin: 0; }"
FIREFOX_PREFERENCES = {
    "network.proxy.type": 1,
    **{f"network.proxy.{scheme}": DEAD_PROXY[0] for scheme in ("http", "ssl")},
    **{f"network.proxy.{scheme}_port": DEAD_PROXY[1] for scheme in ("http", "ssl")},
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "app.update.enabled": False,
    "javascript.options.ion": False,
    "dom.ipc.processPrelaunch.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "toolkit.telemetry.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
}
SHOWN_TEXT = """return [...document.querySelectorAll(arguments[0])]
    .filter((each) => each.getClientRects().length).map((each) => each.innerText.trim())"""


def _chromium(home, env, cleanup):
    options = webdriver.ChromeOptions()
    options.binary_location = require_tool(*CHROMIUM)
    for flag in ["--headless", f"--user-data-dir={home / 'profile'}", *FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(flag)
    options.add_experimental_option("mobileEmulation", {"deviceMetrics": {"width": WIDTH, "height": HEIGHT}})
    service = webdriver.ChromeService(require_tool("chromedriver"), env=env)
    return cleanup.enter_context(webdriver.Chrome(options, service))


def _screen(cleanup):
    """Starts an X server on a free display, and returns that."""
    command = [require_tool("Xvfb"), "-displayfd", "1", "-screen", "0", "1000x1100x24", "-nolisten", "tcp"]
    server = cleanup.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL))
    cleanup.callback(server.terminate)
    return f":{int(server.stdout.readline())}"


def _webkit(home, env, cleanup):
    program = require_tool("WebKitWebDriver")
    (style := home / ".config/gtk-3.0").mkdir(parents=True)
    (style / "gtk.css").write_text(GTK_STYLE)
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr").glob("lib*/**/webkit2gtk-4.1/MiniBrowser")))
    options.add_argument("--automation")
    proxies = dict.fromkeys(("httpProxy", "sslProxy"), "{}:{}".format(*DEAD_PROXY))
    options.set_capability("proxy", {"proxyType": "manual", "noProxy": ["127.0.0.1"], **proxies})
    service = webdriver.WebKitGTKService(program, env=env | {"DISPLAY": _screen(cleanup)})
    driver = cleanup.enter_context(webdriver.WebKitGTK(options, service))
    driver.set_window_size(WIDTH, HEIGHT + 40)
    return driver


def _firefox(home, env, cleanup):
    options = webdriver.FirefoxOptions()
    options.binary_location = require_tool("firefox-esr", "firefox")
    options.add_argument("-headless")
    options.enable_bidi = True
    for name, value in FIREFOX_PREFERENCES.items():
        options.set_preference(name, value)
    service = webdriver.FirefoxService(require_tool("geckodriver"), env=env | {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"})
    driver = cleanup.enter_context(webdriver.Firefox(options, service))
    size = {"width": WIDTH, "height": HEIGHT}
    driver.browsing_context.set_viewport(context=driver.current_window_handle, viewport=size)
    return driver


class Phone:
    """Selenium blocks, and the server under test shares the test's event loop, so each call runs in a thread."""

    def __init__(self, engine, driver, url):
        self.engine, self._driver, self._url = engine, driver, url

    async def run(self, script, *arguments):
        return await asyncio.to_thread(self._driver.execute_script, script, *arguments)

    async def until(self, script, *arguments, holds=bool):
        """Runs the script again and again, also across a navigation, until its result holds."""
        results = [None]

        def check(driver):
            results[0] = driver.execute_script(script, *arguments)
            return holds(results[0])

        wait = WebDriverWait(self._driver, PATIENCE, 0.05, [JavascriptException])
        try:
            await asyncio.to_thread(wait.until, check)
        except TimeoutException:
            page = await self.run("return [location.pathname, document.body.innerText]")
            raise AssertionError(f"{self.engine}: {arguments or script} gave {results[0]} on {page}") from None

    async def sees(self, selector, text=""):
        await self.until(SHOWN_TEXT, selector, holds=lambda found: any(text in each for each in found))

    async def sees_exactly(self, selector, *texts):
        await self.until(SHOWN_TEXT, selector, holds=lambda found: found == list(texts))

    async def open(self, path):
        await asyncio.to_thread(self._driver.get, self._url + path)

    async def back(self):
        await asyncio.to_thread(self._driver.back)

    async def reload(self):
        """As a person does it: Firefox's driver would bypass the service worker."""
        await self.run("window.beforeReload = true; setTimeout(() => location.reload())")
        await self.until("return !window.beforeReload && document.readyState === 'complete'")

    async def _with(self, selector, act):
        await self.until("return document.querySelector(arguments[0]) !== null", selector)
        await asyncio.to_thread(lambda: act(self._driver.find_element(By.CSS_SELECTOR, selector)))

    async def tap(self, selector):
        await self.sees(selector)
        scroll = "document.querySelector(arguments[0]).scrollIntoView({block: 'center'})"
        await self.run(scroll, selector)
        await self._with(selector, lambda element: element.click())

    async def type(self, selector, text):
        """For a file input, the text is the file's path."""
        await self._with(selector, lambda element: element.send_keys(str(text)))

    async def put_away(self):
        """The next test's server has another port, and so storage and a worker of its own. Only cookies would pass."""
        await asyncio.to_thread(self._driver.delete_all_cookies)
        await asyncio.to_thread(self._driver.get, "about:blank")

    async def forget_everything(self):
        await asyncio.to_thread(self._driver.delete_all_cookies)
        await self.run("""localStorage.clear();
            return new Promise((resolve) => indexedDB.deleteDatabase("nutikas").onsuccess = () => resolve())""")


@asynccontextmanager
async def browser_of(engine, home):
    home.mkdir(mode=0o700)
    (fonts := home / "fonts.conf").write_text(FONTS)
    env = {"PATH": os.environ["PATH"], "HOME": str(home), "XDG_RUNTIME_DIR": str(home), "FONTCONFIG_FILE": str(fonts)}
    start, cleanup = {"chromium": _chromium, "webkit": _webkit, "firefox": _firefox}[engine], ExitStack()
    try:
        yield await asyncio.to_thread(start, home, env | {"LANG": "C.UTF-8"}, cleanup)
    finally:
        await asyncio.to_thread(cleanup.close)
