"""The projector's screen, in Chromium."""

from playwright.async_api import expect

from tests.support.spectating import expect_names, expect_state

# Runs after the fake clock is installed, and counts the timers that are waiting.
COUNT_TIMERS = """{
  window.timers = new Set();
  const real = { setTimeout, setInterval, clearTimeout, clearInterval };
  window.setTimeout = (run, ms) => {
    const id = real.setTimeout.call(window, () => (timers.delete(id), run()), ms);
    return timers.add(id), id;
  };
  window.setInterval = (run, ms) => {
    const id = real.setInterval.call(window, run, ms);
    return timers.add(id), id;
  };
  window.clearTimeout = window.clearInterval = (id) => (timers.delete(id), real.clearTimeout.call(window, id));
}"""


async def test_the_screen_pages_by_itself_and_does_not_grow(browser, contest):
    person = await contest.site.user()
    await contest.add_class(name="Empty", orderNr=2)
    short = await contest.add_class(name="Short", orderNr=3)
    teams = [await contest.team(f"Team {number}", "S", person=person) for number in range(12)]
    await contest.team("Hares", "S", class_id=short)
    page = await browser.open("/", reduced_motion="reduce")
    await page.clock.install()
    await page.add_init_script(COUNT_TIMERS)
    await page.goto(f"/contests/{contest.id}/screen?seconds=20")
    await expect_state(page, "live")
    await expect(page.locator("#page-number")).to_have_text("Page 1 of 3")
    await expect(page.locator(".qr-code svg")).to_be_in_viewport(ratio=1)
    await expect(page.locator(".board tbody tr").nth(9)).to_be_in_viewport(ratio=0.99)
    for names in (["Team 10", "Team 11"], ["Hares"]):
        await page.clock.run_for(20_000)
        await expect_names(page, *names)
    await page.click("#pause")
    await teams[0].scan("W")
    await page.clock.run_for(25_000)
    await expect_names(page, "Hares")

    devtools = await page.context.new_cdp_session(page)

    async def size_after(rounds):
        """Nodes that are off the page but still held count too."""
        for _ in range(rounds):
            for team in teams:
                await team.scan("W")
            await page.clock.run_for(1000)
            await page.evaluate("for (let turn = 0; turn < 30; turn++) document.getElementById('next').click()")
        await page.clock.run_for(1000)
        await page.screenshot()
        await devtools.send("HeapProfiler.collectGarbage")
        return (await devtools.send("Memory.getDOMCounters"))["nodes"], await page.evaluate("timers.size")

    nodes, _ = await size_after(2)
    later_nodes, timers = await size_after(10)
    assert later_nodes <= nodes + 50
    assert 1 <= timers <= 3
