"""A participant's phone: Chromium on the race screen, with a camera that sees what a test holds up to it."""

from io import BytesIO

import segno
from PIL import Image
from playwright.async_api import expect

from tests.support.browser import PHONE

NETWORK_ERRORS = ("ERR_INTERNET_DISCONNECTED", "ERR_CONNECTION", "ERR_FAILED", "ERR_EMPTY_RESPONSE")
UNTIL_THE_NEXT_WORKER = """() => new Promise((resolve) => {
    navigator.serviceWorker.oncontrollerchange = () => resolve();
    navigator.serviceWorker.ready.then((registration) => registration.update());
})"""


def qr_picture(text, size=(640, 480)):
    """The code a little askew on a green background, as a phone would see it."""
    drawn = BytesIO()
    segno.make_qr(text, error="m").save(drawn, kind="png", scale=12)
    side = min(size) * 2 // 3
    code = Image.open(drawn).convert("RGBA").resize((side, side)).rotate(8, Image.Resampling.BICUBIC, expand=True)
    picture = Image.new("RGB", size, "#47683a")
    picture.paste(code, ((size[0] - code.width) // 2, (size[1] - code.height) // 2), code)
    return picture


class Camera:
    """Chromium reads the file afresh each time that a page opens the camera. Make this before the first page."""

    def __init__(self, browser, folder):
        self._file = folder / "camera.y4m"
        self.show("nothing yet")
        browser.flags += ["--use-fake-device-for-media-stream", f"--use-file-for-fake-video-capture={self._file}"]

    def show(self, text):
        grey = qr_picture(text).convert("L").tobytes()
        frame = b"FRAME\n" + grey + b"\x80" * (len(grey) // 2)
        next_file = self._file.with_suffix(".next")
        next_file.write_bytes(b"YUV4MPEG2 W640 H480 F10:1 Ip A1:1 C420jpeg\n" + frame * 2)
        next_file.replace(self._file)


async def race_screen(browser, team, **options):
    """Signed in, and ready to lose its signal."""
    page = await browser.open(f"/race/{team.user_team_id}", PHONE, team.person, **options)
    await expect(page.locator("#readiness")).to_have_attribute("data-ready", "true")
    await expect(page.locator("#connection")).to_have_text("Connected")
    return page


async def type_text(page, text):
    await page.click(".dock [data-way=type]")
    await page.fill("#typed", text)
    await page.press("#typed", "Enter")


async def expect_verdict(page, kind, text=""):
    await expect(page.locator(f"#verdict[data-kind={kind}]:visible")).to_contain_text(text)


async def expect_waiting(page, count):
    if count:
        await expect(page.locator("#unsent-text")).to_contain_text(f"{count} scan")
    else:
        await expect(page.locator("#unsent")).to_be_hidden()


async def catch_up(page):
    """Takes the phone out of the pocket, instead of waiting for its next poll."""
    await page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
