import re

import pytest
from playwright.async_api import expect

from nutikas_live.web.routes import ROUTES
from tests.support.browser import PHONE, assert_usable
from tests.support.challenge import API, SVG, Challenge, bearer, between
from tests.support.clock import at
from tests.support.site import Visitor

MARKUP = "<b>100%</b>"


async def test_a_scan_moves_an_open_board_and_awards_a_badge(browser, admin, contest):
    goals = {"items": [{"id": code} for code in ("31", "42", "53")]}
    hunt = await Challenge.create(admin, goals=goals, sourceContests=[contest.id])
    await hunt.badge(name="Halfway", tierId="half")
    await hunt.join(MARKUP, person=(await contest.team("Owls", "S", "53")).person)
    team = await contest.team("Foxes", "S")
    watching = await browser.open(hunt.page)
    page = await browser.open(hunt.page, PHONE, team.person)
    await page.get_by_label("Your name on the leaderboard").fill("Mari")
    await page.get_by_role("button", name="Join the challenge").click()
    await expect(page.locator("#my-rank")).to_have_text("2")
    await expect(page.locator("#connection")).to_have_text("Live")
    await expect(page.get_by_text("Earned")).to_be_hidden()
    await team.scan("31")
    await team.scan("42")
    await expect(watching.locator("#board .name")).to_have_text(["Mari", MARKUP])
    await expect(watching.locator("#board .tier").first).to_have_text("Half")
    await expect(page.locator("#news")).to_have_text("New badge: Halfway")
    await expect(page.get_by_text("Earned")).to_be_visible()
    await expect(page.locator("#my-rank")).to_have_text("1")
    await expect(page.locator(".goals [data-done]")).to_have_count(2)
    await expect(watching.locator("[data-done]")).to_have_count(0)
    await assert_usable(page)
    await hunt.end()
    await expect(watching.get_by_role("heading", name="Provisional standings")).to_be_visible()
    await expect(watching.locator("#connection")).to_have_text("Live")
    await contest.edit(openTo=at(0))
    await expect(watching.get_by_role("heading", name="Final standings")).to_be_visible()


async def test_an_admin_sets_up_a_challenge_that_a_guest_joins_by_invite(browser, admin):
    page = await browser.open("/admin/challenges/new", PHONE, admin)
    await page.get_by_label("Name", exact=True).fill("Old mills")
    await page.get_by_label("Goals", exact=True).fill("Upper mill\nLower mill; 5")
    await page.get_by_label("Tiers").fill("Miller; 1")
    await page.get_by_label("Joining takes an invite").check()
    await assert_usable(page)
    await page.get_by_role("button", name="Save").click()
    await page.get_by_label("Name", exact=True).fill("Millstone")
    await page.get_by_label("Tier").select_option(label="Miller")
    await page.get_by_label("Image").set_input_files({"name": "a.svg", "mimeType": "image/svg+xml", "buffer": SVG})
    await page.get_by_role("button", name="Add the badge").click()
    await expect(page.locator(".medals b")).to_have_text("Millstone")
    await page.get_by_role("button", name="Make an invite").click()
    link = await page.locator(".invite a").get_attribute("href")
    await assert_usable(page)

    guest = await browser.open(link, PHONE, locale="et")
    await guest.get_by_label("Sinu nimi edetabelis").fill("Õie")
    await guest.get_by_role("button", name="Liitu väljakutsega").click()
    await guest.get_by_label("Lower mill").check()
    await guest.get_by_role("button", name="Salvesta").click()
    await expect(guest.locator(".medals [data-done] b")).to_have_text("Millstone")
    await assert_usable(guest)
    await guest.get_by_text("Lahku väljakutsest").click()
    await guest.get_by_role("button", name="Jah, lahku").click()
    await expect(guest.locator("#total")).to_have_text("0")
    await guest.goto("/challenges")
    await assert_usable(guest)
    browser.forgive("403")  # The page that was left may have asked for the guest's progress once more.


async def test_what_cannot_be_undone_is_folded_away_behind_a_question(site, browser, admin, contest):
    challenge = await Challenge.create(admin, goals={}, sourceContests=[contest.id])
    await challenge.join("Mari", person=admin)
    await challenge.badge()
    await challenge.invite()
    page = await browser.open(challenge.page, PHONE, admin)
    await expect(page.locator("main").get_by_role("button")).to_have_count(0)
    await page.get_by_role("link", name="Manage this challenge").click()
    await expect(page.locator("main button:visible")).to_have_text(["Add the badge", "Make an invite"])
    await page.get_by_text("Remove the participant").click()
    await page.locator("#remove-callsign").fill("Mari")
    await assert_usable(page)
    await page.keyboard.press("Enter")
    await expect(page.get_by_text("The participant was removed.")).to_be_visible()
    await page.get_by_text("End the challenge now").click()
    await page.get_by_role("button", name="Yes, end it").click()
    await expect(page.get_by_text("Make the scores final now")).to_be_visible()
    await expect(page.locator("main button:visible")).to_have_text(["Add the badge", "Make an invite"])


async def test_a_double_clicks_second_half_presses_nothing_on_the_next_page(browser, admin, challenge):
    page = await browser.open(f"/admin{challenge.page}", person=admin)
    await page.get_by_text("End the challenge now").hover()
    await page.mouse.down(click_count=2)
    await page.mouse.up(click_count=2)
    assert await page.locator("details[open]").count() == 0
    await page.get_by_text("End the challenge now").click()
    await expect(page.get_by_role("button", name="Yes, end it")).to_be_visible()


async def test_a_badge_opened_by_itself_runs_no_script(browser, challenge):
    scripted = SVG.replace(b"<circle", b'<script>document.documentElement.id = "ran"</script><circle')
    page = await browser.open(f"{API}/badges/{await challenge.badge(scripted)}/image")
    assert await page.evaluate("[document.documentElement.id, document.querySelectorAll('script').length]") == ["", 1]
    browser.forgive("sandbox", "Content Security Policy", "404")


async def test_the_list_filters_and_keeps_text_as_text(site, admin, challenge):
    await Challenge.create(admin, "timeBounded", {"name": MARKUP, "category": "event"}, **between(at(60), at(120)))
    page = await site.nobody.get("/challenges?category=event&type=&active=true")
    assert "&lt;b&gt;100%&lt;/b&gt;" in page
    assert "Summer hunt" not in page
    assert "No challenge matches" in await site.nobody.get("/challenges?active=false")


async def test_a_refused_join_keeps_what_was_typed(site, challenge):
    await challenge.join("Mari")
    reply = await Visitor(site).submit(f"{challenge.page}/join", {"callsign": "MARI"})
    assert reply.status == 409
    assert 'value="MARI"' in await reply.text()


async def test_a_token_brings_a_participation_to_another_browser(site, admin):
    challenge = await Challenge.create(admin, "cumulative", goals={"targetValue": 50, "unit": "km"})
    device, visitor = await challenge.join("Mari"), Visitor(site)
    assert (await visitor.submit(f"{challenge.page}/progress", {"currentValue": "5"})).status == 403
    assert (await visitor.submit(f"{challenge.page}/token", {"deviceToken": "fd_wrong"})).status == 400
    assert (await visitor.submit(f"{challenge.page}/token", {"deviceToken": device.jwt})).status == 303
    assert (await visitor.submit(f"{challenge.page}/progress", {"currentValue": "-1"})).status == 400
    assert (await visitor.submit(f"{challenge.page}/progress", {"currentValue": "12.5"})).status == 303
    assert await challenge.board() == [("Mari", 12.5)]
    assert "Your progress: 25%" in await visitor.get("/challenges")


async def test_an_invites_page_says_when_it_is_spent(site, admin):
    challenge = await Challenge.create(admin, inviteRequired=True)
    invite = await challenge.invite(maxUses=1)
    path = invite["url"].removeprefix(site.url)
    assert "You are invited" in await site.nobody.get(path)
    await challenge.join("Mari", inviteToken=invite["token"])
    assert "This invite has been used up." in await site.nobody.get(path)
    await site.nobody.get(path + "x", expect=404)


async def test_admin_pages_are_for_admins(site, organiser, challenge):
    outsider = await organiser.with_cookie()
    routes = [route for route in site.app[ROUTES] if route.path.startswith("/admin/challenges")]
    assert len(routes) > 10
    for route in routes:
        path = re.sub(r"\{.*?\}", challenge.id, route.path)
        assert (await site.nobody.request(route.method, path)).headers["Location"].startswith("/login")
        assert (
            await (outsider.submit(path) if route.method == "POST" else outsider.request("GET", path))
        ).status == 403


FORM = {"name": "Edited", "category": "club", "kind": "collection", "method": "count", "isActive": "on"}
FORM |= {"goals": "Goal B; 7\nNew one", "tiers": "Renamed; 2", "start": "", "end": "", "targetValue": ""}


async def test_editing_in_the_form_keeps_ids_and_unknown_keys(start_site):
    site = await start_site(time_zone="Europe/Tallinn")
    admin = await site.organiser(admin=True)
    challenge = await Challenge.create(admin, bands=["20m"])
    await challenge.join("Mari", "B")
    visitor = await admin.with_cookie()
    assert "Goal B; 20" in await visitor.get(f"/admin{challenge.page}/edit")
    assert (await visitor.submit(f"/admin{challenge.page}/edit", FORM | {"end": "2026-08-31T21:00"})).status == 303
    configuration = (await challenge.get())["configuration"]
    assert [(goal["id"], goal["points"]) for goal in configuration["goals"]["items"]] == [("B", 7), ("New one", 1)]
    assert configuration["tiers"] == [{"id": "half", "name": "Renamed", "threshold": 2}]
    assert configuration["qualificationCriteria"]["dateRange"]["end"] == "2026-08-31T18:00:00Z"
    assert (configuration["bands"], await challenge.board()) == (["20m"], [("Mari", 1)])


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"goals": ""}, "goals"),
        ({"goals": "Same\nSame"}, "goals"),
        ({"tiers": "No score"}, "tiers"),
        ({"kind": "timeBounded collection"}, "end"),
        ({"kind": "cumulative", "targetValue": "lots"}, "targetValue"),
        ({"start": "tomorrow"}, "start"),
    ],
)
async def test_the_form_marks_what_is_wrong(admin, typed, field):
    reply = await (await admin.with_cookie()).submit("/admin/challenges/new", FORM | typed)
    assert reply.status == 400
    assert f'class="field-error" id="{field}-note"' in await reply.text()
    assert 'value="Edited"' in await reply.text()


async def test_an_admin_revokes_reissues_ends_and_deletes(site, admin, challenge):
    device, visitor, path = await challenge.join("Mari", "A"), await admin.with_cookie(), f"/admin{challenge.page}"

    async def act(action, callsign="mari"):
        return await (await visitor.submit(f"{path}/participants", {"callsign": callsign, "action": action})).text()

    assert "1 token was revoked." in await act("revoke")
    await device.get(f"{challenge.path}/progress", expect=401)
    assert (await challenge.get("/progress", bearer(site, re.search(r"fd_[\w-]+", await act("issue"))[0])))[
        "score"
    ] == 1
    assert "Nobody has joined this challenge under that name." in await act("remove", "nobody")
    await visitor.submit(f"{path}/badges/{await challenge.badge()}/delete")
    assert (await challenge.get())["badges"] == []
    await visitor.submit(f"{path}/end")
    assert (await challenge.get("/snapshot"))["totalParticipants"] == 1
    assert "Ended" in await visitor.get("/admin/challenges")
    await visitor.submit(f"{path}/delete")
    await site.nobody.get(challenge.page, expect=404)
