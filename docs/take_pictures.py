"""Follows first-race.md on an empty server, and takes its pictures: `make pictures`. It needs Chromium."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, sync_playwright

IMAGES = Path(__file__).parent / "images"
ZONE = "Europe/Tallinn"
COLOURS = 128
OFFLINE_FLAGS = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
COMPUTER = {"viewport": {"width": 1000, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
# Each checkpoint's code, points and kind.
COURSE = [("S", 0, "Start"), ("F", 0, "Finish"), *((code, int(code[0]), "Checkpoint") for code in ("31", "42", "53"))]
# Each team's members, and the checkpoints that it visits.
TEAMS = {
    "Bog Foxes": ("Mari, Jüri", ["31", "42", "53"]),
    "Lost Owls": ("Kati, Peeter", ["53", "42"]),
    "Swift Snails": ("Liis, Anna", ["31", "42"]),
}


@contextmanager
def empty_server() -> Iterator[str]:
    """Gives the link that creates the first admin."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "nutikas_live", "serve", "--host", "127.0.0.1", "--port", "0"]
        settings = {name: value for name, value in os.environ.items() if not name.startswith("NUTIKAS_")} | {
            "NUTIKAS_DB": f"{folder}/nutikas.db",
            "NUTIKAS_PUBLIC_URL": "https://live.example.org",
        }
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=settings) as server:
            try:
                output = ""
                while not (path := re.search(r"/setup/\S+", output)):
                    output += server.stdout.readline() or sys.exit("The server did not start.")
                yield re.search(r"http://127\.0\.0\.1:\d+", output)[0] + path[0]
            finally:
                server.terminate()


def picture(*parts: Locator, margin: int = 12) -> Image.Image:
    """The smallest piece of the page that holds all the parts."""
    page = parts[0].page
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    page.wait_for_timeout(500)
    boxes = [part.bounding_box() for part in parts]
    left, top = (max(0, min(box[axis] for box in boxes) - margin) for axis in "xy")
    width = max(box["x"] + box["width"] for box in boxes) + margin - left
    height = max(box["y"] + box["height"] for box in boxes) + margin - top
    clip = {"x": left, "y": top, "width": width, "height": height}
    return Image.open(BytesIO(page.screenshot(clip=clip, full_page=True, animations="disabled")))


def printed(part: Locator) -> Image.Image:
    part.page.emulate_media(media="print")
    on_paper = picture(part, margin=0)
    part.page.emulate_media(media="screen")
    return on_paper


def save(name: str, *pictures: Image.Image, gap: int = 24) -> None:
    """Several pictures stand side by side."""
    size = sum(each.width + gap for each in pictures) - gap, max(each.height for each in pictures)
    sheet, left = Image.new("RGB", size, "white"), 0
    for each in pictures:
        sheet.paste(each, (left, 0))
        left += each.width + gap
    path = IMAGES / f"first-race-{name}.png"
    sheet.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


def press(page: Page, label: str) -> None:
    button, link = (page.get_by_role(role, name=label, exact=True) for role in ("button", "link"))
    button.or_(link).first.click()
    page.wait_for_load_state()


def fill(page: Page, fields: dict[str, str]) -> None:
    for label, value in fields.items():
        page.get_by_role("main").get_by_label(re.compile(f"^{label}")).first.fill(value)


def typed(time: datetime) -> str:
    return time.strftime("%Y-%m-%dT%H:%M")


def make_contest(page: Page, start: datetime) -> None:
    fill(page, {"Club or organisation": "Forest Club", "Email": "you@example.org", "Password": "a long password"})
    press(page, "Create the admin")
    press(page, "New contest")
    opens, closes = start - timedelta(hours=1), start + timedelta(hours=4)
    fill(page, {"Name": "Spring Rogaine", "Opens": typed(opens), "Closes": typed(closes)})
    press(page, "Create the contest")

    press(page, "Classes")
    fill(page, {"Name": "2 hours", "Penalty points": "1", "For every": "1"})
    for group, hours, minutes in ("Time limit", "2", "0"), ("Cut-off", "2", "30"):
        page.get_by_role("group", name=group).get_by_label("Hours").fill(hours)
        page.get_by_role("group", name=group).get_by_label("Minutes").fill(minutes)
    save("class", picture(page.locator("main form")))
    press(page, "Add the class")


def add_checkpoints(page: Page) -> dict[str, str]:
    """Gives each checkpoint's QR text."""
    press(page, "Checkpoints")
    for code, points, kind in COURSE:
        fill(page, {"Code": code, "Points": str(points)})
        page.get_by_label("Kind").select_option(label=kind)
        press(page, "Add the checkpoint")
    save("checkpoints", picture(page.get_by_role("table")))
    return {row.locator("th").inner_text(): row.locator(".code").inner_text() for row in page.locator("tbody tr").all()}


def add_teams(page: Page) -> dict[str, str]:
    """Gives each team's join code."""
    press(page, "Teams")
    for name, (members, _) in TEAMS.items():
        fill(page, {"Name": name, "Members": members})
        press(page, "Add the team")
    return dict(zip(TEAMS, page.locator("tbody .code").all_inner_texts(), strict=True))


def check_and_print(page: Page) -> None:
    press(page, "Overview")
    overview = page.url
    save("overview", picture(page.locator(".console-title"), page.locator(".steps")))
    press(page, "Print QR sheets")
    page.get_by_label("On each A4 page").select_option("6")
    press(page, "Update the preview")
    sheet = printed(page.locator(".board").nth(2))
    page.goto(overview)
    press(page, "Teams")
    press(page, "Print join slips")
    save("printed", sheet, printed(page.locator(".slip").first))
    page.goto(overview)


def join(browser: Browser, address: str, code: str, name: str) -> Page:
    phone = browser.new_page(**PHONE)
    phone.goto(f"{address}/race")
    fill(phone, {"Join code": code, "Your first name": name})
    press(phone, "Join the team")
    phone.get_by_text("Ready to race with no signal").wait_for()
    return phone


def scan(phone: Page, text: str) -> None:
    press(phone, "Type it")
    phone.get_by_label("The text under the QR code").fill(text)
    press(phone, "Save the scan")
    phone.wait_for_timeout(1000)


def screen(phone: Page) -> Image.Image:
    return Image.open(BytesIO(phone.screenshot(animations="disabled")))


def race(page: Page, phones: dict[str, Page], texts: dict[str, str], start: datetime) -> None:
    press(page, "Classes")
    press(page, "Mass start")
    fill(page, {"Start time": typed(start)})
    press(page, "Start the ticked teams")
    for name, (_, route) in TEAMS.items():
        for code in route:
            scan(phones[name], texts[code])
    winner, *others = phones.values()
    scored = screen(winner)
    scan(winner, texts["F"])
    save("phone", scored, screen(winner))
    press(winner, "Yes, finish")

    press(page, "Dashboard")
    save("dashboard", picture(page.locator(".figures"), page.locator("#feed")))
    press(page, "Results")
    press(page, "Set the freeze")
    for phone in others:
        scan(phone, texts["F"])
        press(phone, "Yes, finish")
        phone.get_by_text("Well done!").wait_for()


def give_prizes(page: Page) -> None:
    page.reload()
    page.get_by_text("Podium decided").wait_for()
    with page.expect_popup() as opened:
        press(page, "Begin the prize-giving")
    projector = opened.value
    projector.wait_for_load_state()
    while not projector.locator(".place-1").is_visible():
        projector.keyboard.press("Space")
    save("prizes", picture(projector.locator("h1"), projector.locator(".place-3")))
    projector.keyboard.press("Space")
    press(projector, "Thaw the board")


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("Install Chromium first.")
    # The race is taken to have begun a while ago, so that the clocks in the pictures show a race's times.
    start = datetime.now(ZoneInfo(ZONE)) - timedelta(minutes=95)
    start -= timedelta(minutes=start.minute % 15)
    with empty_server() as link, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_FLAGS)
        page = browser.new_context(timezone_id=ZONE, **COMPUTER).new_page()
        page.goto(link)
        make_contest(page, start)
        texts, codes = add_checkpoints(page), add_teams(page)
        check_and_print(page)
        address = link.partition("/setup/")[0]
        phones = {name: join(browser, address, codes[name], TEAMS[name][0].partition(",")[0]) for name in TEAMS}
        race(page, phones, texts, start)
        give_prizes(page)


if __name__ == "__main__":
    main()
