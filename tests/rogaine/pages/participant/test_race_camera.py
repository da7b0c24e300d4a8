"""A camera that fails, in each way that one can."""

import pytest
from playwright.async_api import expect

from tests.support.browser import assert_usable
from tests.support.phone import expect_verdict, race_screen

CANVAS = "const canvas = document.createElement('canvas'), pen = canvas.getContext('2d');"
NO_PICTURE = "The camera is sending no picture"


async def with_camera(browser, contest, answer):
    page = await race_screen(browser, await contest.team("Foxes", "S"))
    await page.evaluate(f"() => {{ navigator.mediaDevices.getUserMedia = async () => {{ {answer} }} }}")
    await page.click("#scan")
    return page


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (f"{CANVAS} return canvas.captureStream(0)", NO_PICTURE),
        ("return new Promise(() => {})", NO_PICTURE),
        (f"{CANVAS} setInterval(() => pen.fillRect(0, 0, 300, 150), 50); return canvas.captureStream()", "Point at"),
    ],
    ids=["no frames", "never opens", "black frames"],
)
async def test_a_camera_that_shows_nothing_offers_the_other_ways(browser, contest, answer, advice):
    page = await with_camera(browser, contest, answer)
    await expect(page.locator("#camera [data-way]:visible")).to_have_text(["Photo", "Type it"])
    await expect(page.locator("#camera-advice")).to_contain_text(advice)
    await assert_usable(page)
    await page.click("#camera [data-way=type]")
    await page.fill("#typed", "QR-31")
    await page.press("#typed", "Enter")
    await expect_verdict(page, "new", "+10")
    await page.click("#scan")
    await expect(page.locator("#camera")).to_be_visible()


@pytest.mark.parametrize(
    ("error", "said"),
    [("OverconstrainedError", "no camera"), ("NotReadableError", "Another app"), ("SecurityError", "not working here")],
)
async def test_only_a_busy_camera_is_blamed_on_another_app(browser, contest, error, said):
    page = await with_camera(browser, contest, f"throw new DOMException('', '{error}')")
    await expect(page.locator("#other-ways-why")).to_contain_text(said)
