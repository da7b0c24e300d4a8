"""The drill: a race on real phones loses its database, and ends as one that did not."""

import asyncio

from playwright.async_api import expect

from nutikas_live.storage.restore import restore
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.phone import NETWORK_ERRORS, catch_up, expect_waiting, race_screen, type_text
from tests.support.recovery import backup_of, destroy
from tests.support.spectating import expect_names, row, watch


async def run_race(browser, site, organiser, *, disaster):
    """Returns all that the public and the organiser can read of the result."""
    clock, begun = site.clock, site.clock.now()
    contest = await Contest.create(organiser)
    foxes, owls = await contest.team("Foxes"), await contest.team("Owls")
    mate = await foxes.mate()
    mari, juri, owl = [await race_screen(browser, team) for team in (foxes, mate, owls)]
    board = await watch(browser, f"/contests/{contest.id}")
    await board.evaluate("window.sameDocument = true")

    async def scan(minute, page, code):
        clock.advance(begun + 60 * minute - clock.now())
        # A phone asks for the server's time when its page opens, and this one's own clock then stands still.
        await page.clock.set_fixed_time(clock.now())
        await page.reload()
        await expect(page.locator("#connection")).to_have_text("Connected")
        await type_text(page, f"QR-{code}")
        if code == "F":
            await page.click("#finish")
        await expect(page.locator("#verdict:not([data-kind=sending])")).to_be_visible()

    async def expect_on_board(team, points):
        await expect(row(board, team).locator(".points b")).to_have_text(str(points))

    await scan(0, mari, "S")
    await scan(1, owl, "S")
    await scan(5, mari, "31")
    backup = await backup_of(site)
    await scan(10, juri, "42")
    await scan(15, mari, "53")
    await scan(16, owl, "53")
    await scan(20, owl, "42")
    await organiser.delete(f"{ORGANISER}/markings/{(await contest.markings())[0]['id']}?rescore=true")
    await catch_up(owl)
    await expect(owl.locator("#visits")).to_contain_text("An organiser decided")
    await scan(65, mari, "F")
    await expect_on_board(foxes, 55)
    for page in mari, juri:
        await page.goto("about:blank")

    if disaster:
        destroy(site.settings.db)
    await scan(70, owl, "31")
    if disaster:
        await expect_waiting(owl, 1)
        await site.stop()
        await asyncio.to_thread(restore, backup, site.settings.db, clock.now())
        await site.start()
        await expect_on_board(foxes, 10)
        await organiser.post(f"{contest.path}/restore-check")
        await catch_up(owl)
    await expect_on_board(owls, 40)
    await scan(72, owl, "F")

    # The Foxes open their phones only after the close, and the one with the finish comes first.
    clock.advance(5 * HOUR)
    await mari.goto(f"/race/{foxes.user_team_id}")
    await expect_on_board(foxes, 35 if disaster else 55)
    await juri.goto(f"/race/{mate.user_team_id}")
    await expect_on_board(foxes, 55)
    await expect_names(board, "Foxes", "Owls")
    assert await board.evaluate("window.sameDocument")
    for page in mari, juri, owl, board:
        await page.context.close()

    results = [await site.nobody.get(f"{contest.public}/teams/{team.id}") for team in (foxes, owls)]
    held = await contest.held()
    clock.advance(begun - clock.now())
    return without_ids(results), held


def without_ids(value):
    if isinstance(value, dict):
        return {key: without_ids(each) for key, each in value.items() if not key.endswith(("id", "Id"))}
    return list(map(without_ids, value)) if isinstance(value, list) else value


async def test_final_results_equal_those_of_an_undisturbed_race(browser, site, organiser):
    undisturbed, held = await run_race(browser, site, organiser, disaster=False)
    assert ([(team["finalScore"], len(team["markings"])) for team in undisturbed], held) == ([(55, 5), (29, 4)], [])
    assert await run_race(browser, site, organiser, disaster=True) == (undisturbed, held)
    browser.forgive(*NETWORK_ERRORS, "WebSocket connection", "status of 503")
