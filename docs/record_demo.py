"""Records the demo's "Try it" page for the README: `make recording`. It needs Chromium."""

import re
import shutil
import subprocess
import sys
import time
from io import BytesIO
from itertools import pairwise
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Locator, Page, sync_playwright

TARGET = Path(__file__).parent / "images" / "try-it.gif"
WINDOW = 1100, 690
FRAME_SECONDS = 0.16
COLOURS = 96
OFFLINE_FLAGS = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Recording:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._frames: list[tuple[float, Image.Image]] = []

    def watch(self, seconds: float, finger: tuple[float, float] | None = None) -> None:
        end = time.monotonic() + seconds
        while (now := time.monotonic()) < end:
            frame = Image.open(BytesIO(self._page.screenshot())).convert("RGB")
            if finger:
                ImageDraw.Draw(frame).circle(finger, 26, outline="#a1198f", width=6)
            self._frames.append((now, frame))
            self._page.wait_for_timeout(1000 * max(0.0, now + FRAME_SECONDS - time.monotonic()))

    def tap(self, target: Locator, then_watch: float) -> None:
        box = target.bounding_box()
        assert box is not None
        self.watch(0.5, (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))
        target.click()
        self.watch(then_watch)

    def save(self, path: Path) -> None:
        """All frames share one palette, so that only what changes between them is stored."""
        times, frames = zip(*self._frames, strict=True)
        sample = frames[::4]
        sheet = Image.new("RGB", (WINDOW[0], WINDOW[1] * len(sample)))
        for place, frame in enumerate(sample):
            sheet.paste(frame, (0, WINDOW[1] * place))
        palette = sheet.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
        first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
        durations = [round(1000 * (later - earlier)) for earlier, later in pairwise(times)] + [1500]
        first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


def record(page: Page) -> Recording:
    recording, signal = Recording(page), page.get_by_role("switch")
    page.locator(".checkpoint:enabled").first.wait_for()
    page.frame_locator("#board").locator(".linked").wait_for()
    page.wait_for_timeout(1000)
    recording.watch(1.2)
    recording.tap(page.get_by_role("button", name="+11"), 2.4)
    recording.tap(signal, 0.6)
    recording.tap(page.get_by_role("button", name="+10"), 0.8)
    recording.tap(page.get_by_role("button", name="+9"), 1.6)
    recording.tap(signal, 2.4)
    return recording


def address_of(demo: subprocess.Popen[str]) -> str:
    for line in demo.stdout or ():
        if found := re.search(r"http://\S+/try", line):
            return found[0]
    sys.exit("The demo did not start.")


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("Install Chromium first.")
    command = [sys.executable, "-m", "nutikas_live", "demo", "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)
            page = browser.new_page(viewport={"width": WINDOW[0], "height": WINDOW[1]})
            page.goto(address_of(demo))
            recording = record(page)
        finally:
            demo.terminate()
    recording.save(TARGET)
    print(f"{TARGET.name}: {TARGET.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
