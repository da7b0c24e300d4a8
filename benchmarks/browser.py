"""The leaderboard under a rush of scans, and the projector's screen over many updates.

The real server and the system's Chromium, on loopback, for about two minutes.
"""

import asyncio
import os
import shutil
import statistics
import sys
from contextlib import contextmanager
from itertools import pairwise

from playwright.async_api import async_playwright

from benchmarks.servers import CORES, nutikas

TEAMS = 1000
RATE = 50
SECONDS = 10
ROUNDS = 3
SCREEN_SCANS = 4000
# As many as in 24 hours, at ten seconds a page.
SCREEN_TURNS = 8640
FLAGS = ["--disable-gpu", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

RECORD = """(ms) => new Promise((resolve) => {
  const frames = [], longTasks = [];
  const observer = new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((task) => task.duration)));
  observer.observe({ type: "longtask" });
  const frame = (time) => {
    frames.push(time);
    if (time - frames[0] < ms) return requestAnimationFrame(frame);
    observer.disconnect();
    resolve({ frames, longTasks });
  };
  requestAnimationFrame(frame);
})"""
TURN = """async (turns) => {
  for (let turn = 0; turn < turns; turn++) {
    document.getElementById("next").click();
    if (turn % 20 === 0) await new Promise(requestAnimationFrame);
  }
}"""
SHOWS_TOTAL = """(total) =>
  [...document.querySelectorAll(".board .points b")].reduce((sum, cell) => sum + Number(cell.textContent), 0) === total
"""


async def send(port, scans, rate):
    """On a fixed schedule, over a few connections."""
    loop = asyncio.get_running_loop()
    began, lanes = loop.time(), 8

    async def lane(first):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for number in range(first, len(scans), lanes):
            await asyncio.sleep(began + number / rate - loop.time())
            writer.write(scans[number])
            head = (await reader.readuntil(b"\r\n\r\n")).lower()
            body = await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
            if b'"statusOk":true' not in body:
                raise RuntimeError(f"A scan was refused: {body[:200]}")
        writer.close()

    await asyncio.gather(*map(lane, range(lanes)))


async def open_page(chromium, server, path):
    page = await chromium.new_page(viewport={"width": 1280, "height": 800})
    await page.goto(f"http://127.0.0.1:{server.port}/contests/{server.seeded.contest_id}{path}")
    await page.wait_for_selector("#connection[data-state=live]")
    devtools = await page.context.new_cdp_session(page)
    await devtools.send("Performance.enable", {"timeDomain": "threadTicks"})
    await asyncio.sleep(2)
    return page, devtools


async def metrics(devtools):
    return {each["name"]: each["value"] for each in (await devtools.send("Performance.getMetrics"))["metrics"]}


async def record(page, devtools):
    before = await metrics(devtools)
    recorded = await page.evaluate(RECORD, SECONDS * 1000)
    busy = (await metrics(devtools))["TaskDuration"] - before["TaskDuration"]
    gaps = [later - earlier for earlier, later in pairwise(recorded["frames"])]
    return statistics.mean(gaps), statistics.quantiles(gaps, n=100)[98], len(recorded["longTasks"]), busy / SECONDS


async def leaderboard(chromium, server, scans):
    page, devtools = await open_page(chromium, server, "")
    idle, loaded = [], []
    for number in range(ROUNDS):
        idle.append(await record(page, devtools))
        rush = scans[number * RATE * SECONDS : (number + 1) * RATE * SECONDS]
        loaded.append((await asyncio.gather(record(page, devtools), send(server.port, rush, RATE)))[0])
        await asyncio.sleep(3)
    # A page that kept up by dropping scans would not count.
    url = f"http://127.0.0.1:{server.port}/api/v1/contests/{server.seeded.contest_id}/results"
    teams = (await (await page.request.get(url)).json())["teams"]
    await page.wait_for_function(SHOWS_TOTAL, arg=sum(team["finalScore"] for team in teams))
    await page.close()
    (calm, *_), (mean, p99, long, busy) = (map(statistics.median, zip(*runs, strict=True)) for runs in (idle, loaded))
    figures = f"Mean frame **{mean / calm:.2f}×** an idle page's ({mean:.1f} ms); p99 {p99:.0f} ms; "
    figures += f"{long} tasks over 50 ms; main thread {busy:.0%} busy"
    return f"Chromium, {len(teams):,} rows at {RATE} scans a second", figures, "", None


async def screen(chromium, server, scans):
    page, devtools = await open_page(chromium, server, "/screen")

    async def size_after(some_scans, turns):
        await asyncio.gather(send(server.port, some_scans, 200), page.evaluate(TURN, turns))
        await asyncio.sleep(3)
        await devtools.send("HeapProfiler.collectGarbage")
        now = await metrics(devtools)
        return {"heap": now["JSHeapUsedSize"], "nodes": now["Nodes"], "listeners": now["JSEventListeners"]}

    warm = await size_after(scans[:TEAMS], 1000)
    later = await size_after(scans[TEAMS:], SCREEN_TURNS)
    figures = "Against the warmed-up page: " + "; ".join(f"{name} {later[name] / warm[name]:.2f}×" for name in warm)
    return f"Projector screen after {SCREEN_SCANS:,} scans and 24 hours' page turns", figures, "", None


async def launch(playwright):
    program = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("Chromium is not installed.")
    return await playwright.chromium.launch(executable_path=program, args=FLAGS)


async def measure():
    in_rush = ROUNDS * RATE * SECONDS
    with nutikas(teams=TEAMS) as server:
        scans = server.scans(in_rush + TEAMS + SCREEN_SCANS)
        async with asyncio.timeout(480), async_playwright() as playwright:
            chromium = await launch(playwright)
            rows = [
                await leaderboard(chromium, server, scans[:in_rush]),
                await screen(chromium, server, scans[in_rush:]),
            ]
            await chromium.close()
    return rows


@contextmanager
def on_both_cores():
    """For Chromium's processes."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, CORES)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def browser(curves):
    with on_both_cores():
        return asyncio.run(measure())
