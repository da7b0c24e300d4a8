"""Entering and joining a team, and what the race screen's routes give away."""

import re

from nutikas_live.accounts.guests import RESEND_SECONDS
from nutikas_live.web.forms import LOGIN_COOKIE
from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.guests import code_of, slip_of
from tests.support.site import Person, Visitor


async def test_entering_twice_makes_one_team(site, contest):
    person = await site.user()
    visitor = await person.with_cookie()
    fields = {"teamName": "Foxes", "teamMembers": "Mari", "contestClassId": contest.class_id}
    replies = [await visitor.submit(f"/contests/{contest.id}/enter", fields) for _ in range(2)]
    [team] = await person.get("/api/v1/userteams")
    assert [reply.headers["Location"] for reply in replies] == [f"/race/{team['id']}"] * 2


async def test_a_failed_entry_keeps_what_was_typed(site, contest):
    visitor = await (await site.user()).with_cookie()
    reply = await visitor.submit(f"/contests/{contest.id}/enter", {"teamName": "Foxes", "teamMembers": "Mari"})
    assert reply.status == 400
    assert 'value="Foxes"' in await reply.text()
    assert "This is required." in await reply.text()


async def test_a_contest_without_self_registration_asks_for_a_join_code(site, contest):
    await contest.settings(selfRegistration=False)
    visitor = await (await site.user()).with_cookie()
    page = await visitor.get(f"/contests/{contest.id}/enter")
    assert 'name="code"' in page
    assert 'name="teamName"' not in page
    fields = {"teamName": "Foxes", "teamMembers": "Mari", "contestClassId": contest.class_id}
    assert (await visitor.submit(f"/contests/{contest.id}/enter", fields)).status == 403


async def test_a_hidden_contest_cannot_be_entered_or_joined(site, contest):
    code = (await (await contest.team()).activation())["joinCode"]
    await contest.edit(visibleFrom=at(60), openFrom=at(120))
    visitor = await (await site.user()).with_cookie()
    await visitor.get(f"/contests/{contest.id}/enter", expect=404)
    await visitor.get(f"/race/join/{code}", expect=404)
    assert "Spring Rogaine" not in await visitor.get("/race")


async def test_opening_a_join_link_joins_nobody_and_a_pasted_one_does(site, contest):
    team = await contest.team("Foxes")
    link = f"/race/join/{(await team.activation())['joinCode'].lower()}"
    assert "Foxes" in await Visitor(site).get(link)
    visitor = await (await site.user()).with_cookie()
    assert "Foxes" in await visitor.get(link)
    assert len((await team.activation())["members"]) == 1
    joined = await visitor.submit("/race", {"code": site.url + link})
    assert len((await team.activation())["members"]) == 2
    assert (await visitor.request("GET", link)).headers["Location"] == joined.headers["Location"]


async def test_wrong_join_codes_are_slowed_on_pages_too(site):
    visitor = await (await site.user()).with_cookie()
    statuses = [(await visitor.submit("/race", {"code": "WRONG"})).status for _ in range(8)]
    assert statuses == [404] * 8
    await visitor.get("/race/join/WRONG", expect=429)


async def test_the_race_screen_is_the_same_for_every_reader_and_text(site, contest):
    team = await contest.team("Foxes", "S")
    visitor = await team.person.with_cookie()
    before = site.dump()
    paths = ["/race/app", f"/race/{team.user_team_id}", f"/c/QR-31?contest={contest.id}", "/c/un%2Freal%7B%ff"]
    [page] = {await reader.get(path) for reader in (visitor, site.nobody) for path in paths}
    assert not re.search('name="csrf"|Mari|QR-31', page)
    assert site.dump() == before


async def test_the_phone_is_given_no_unvisited_text(contest):
    details = str(await (await contest.team("Foxes", "S", "31")).activation())
    assert set(re.findall(r"QR-\w+", details)) == {"QR-S", "QR-31"}


async def test_the_cookie_gets_a_short_jwt_that_other_sites_cannot_read(site, clock):
    assert (await site.nobody.get("/race/session"))["jwt"] is None
    visitor = await (await site.user()).with_cookie()
    reply = await visitor.request("GET", "/race/session", headers={"Origin": "https://example.org"})
    assert "Access-Control-Allow-Origin" not in reply.headers
    assert reply.headers["Cache-Control"] == "no-store"
    script = Person(site, tokens={"jwt": (await reply.json())["jwt"], "refreshToken": None})
    await script.get("/api/v1/userteams")
    clock.advance(600)
    await script.get("/api/v1/userteams", expect=401)


async def test_my_teams_fits_a_phone_with_long_names(browser, contest):
    team = await contest.team("W" * 128, "S", "31")
    page = await browser.open("/login", PHONE, team.person)
    await assert_usable(page)
    for path in ("/race", f"/contests/{contest.id}/enter", f"/race/{team.user_team_id}"):
        await page.goto(path)
        await page.get_by_text("W" * 128).wait_for()
        await assert_usable(page)


async def test_a_guest_whose_reply_was_lost_presses_again_and_enters_one_team(site, contest, clock):
    path, visitor = f"/contests/{contest.id}/enter", Visitor(site)
    fields = {"name": "Mari", "teamName": "Foxes", "contestClassId": contest.class_id}

    async def press():
        visitor.cookies.pop(LOGIN_COOKIE, None)
        return (await visitor.submit(path, fields)).headers["Location"]

    first = await press()
    assert await press() == first
    [team] = await contest.organiser.get(f"{contest.path}/teams")
    assert team["memberNames"] == "Mari"
    assert (await Visitor(site).submit(path, fields)).status == 409
    fields["isAnother"] = "on"
    assert (await Visitor(site).submit(path, fields)).headers["Location"] != first
    clock.advance(RESEND_SECONDS)
    assert await press() != first


async def test_a_slip_with_an_old_code_or_no_name_says_so_and_keeps_the_form(site, contest):
    visitor = Visitor(site)
    page = await visitor.get("/race/join/OLDCODE2", expect=404)
    assert "No team has this join code." in page
    assert 'name="code"' in page
    reply = await visitor.submit(await slip_of(contest), {"name": " "})
    assert reply.status == 400
    assert "This is required." in await reply.text()


async def test_a_guest_types_a_code_stays_signed_in_for_the_season_and_joins_the_next_team(site, contest, clock):
    first, second, visitor = await code_of(contest), await slip_of(contest, "Owls"), Visitor(site)
    assert (await visitor.submit("/race", {"code": first, "name": "Mari"})).status == 303
    clock.advance(200 * 86400)
    assert 'value="Mari"' in await visitor.get(second)
    await visitor.submit(second, {"name": "Mari"})
    assert re.findall(r">(Foxes|Owls)<", await visitor.get("/race")) == ["Foxes", "Owls"]


async def test_the_entry_page_names_no_checkpoint_to_the_public(site, contest):
    await contest.add_checkpoint("Kx64", checkPointType=1, score=6)
    await contest.rules(required={"codes": ["Kx64"]})
    path = f"/contests/{contest.id}/enter"
    assert "Kx64" not in await Visitor(site).get(path)
    assert "Kx64" in await (await (await site.user()).with_cookie()).get(path)
