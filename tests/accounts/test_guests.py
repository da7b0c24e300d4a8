"""A guest becomes an account, or signs in to one, whether it came from a slip or from a lobby."""

import pytest

from nutikas_live.accounts.store import USERS
from nutikas_live.lobbies.access import GUEST_COOKIE
from tests.support.contest import ORGANISER, Team, queued
from tests.support.guests import code_of, guest_in_browser, join_as_guest
from tests.support.lobby import Lobby
from tests.support.site import IDENTITY, PASSWORD, Person, Visitor

NEW = {"email": "new@example.org", "password": PASSWORD, "firstname": "Mari", "lastname": "Mets"}


async def in_lobby(contest):
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id)
    [guest] = await lobby.start_with("Mari")
    user_team_id = (await guest.me())["user_team_id"]
    team = Team(contest, guest, (await guest.get(f"/api/v1/userteams/{user_team_id}"))["teamId"], user_team_id)
    await team.scan("31")
    return lobby, team


@pytest.fixture(params=["slip", "lobby"])
async def team(request, contest):
    if request.param == "lobby":
        return (await in_lobby(contest))[1]
    team = await join_as_guest(contest, await code_of(contest))
    await team.batch(queued("S", -60), queued("31", 0))
    return team


async def team_ids(person):
    return [each["id"] for each in await person.get("/api/v1/userteams")]


def signing_in(person):
    return {"email": person.email, "password": PASSWORD}


@pytest.mark.parametrize("route", ["register", "login"])
async def test_the_account_keeps_the_team_its_scans_and_its_id(site, contest, team, route):
    body = NEW if route == "register" else signing_in(await site.user())
    team.person = Person(site, tokens=await team.person.post(f"{IDENTITY}/{route}", body))
    assert await team_ids(team.person) == [team.user_team_id]
    assert (await team.scan("42"))["statusOk"]
    details = await team.activation()
    assert (details["finalScore"], details["isGuest"]) == (30, False)
    assert [each["email"] for each in await contest.organiser.get(f"{team.path}/user-teams")] == [body["email"]]


async def test_a_guest_is_taken_over_only_once_and_only_with_the_right_password(site, team):
    first, second = await site.user(), await site.user()
    await team.person.post(f"{IDENTITY}/login", signing_in(second) | {"password": "not the one"}, expect=400)
    for person in first, second:
        await team.person.post(f"{IDENTITY}/login", signing_in(person))
    assert (await team_ids(first), await team_ids(second)) == ([team.user_team_id], [])


async def test_the_guests_own_logins_end_but_a_lobbys_token_goes_on(site, contest):
    slip, (_, lobby) = await join_as_guest(contest, await code_of(contest)), await in_lobby(contest)
    account = await site.user()
    for team in slip, lobby:
        await team.person.post(f"{IDENTITY}/login", signing_in(account))
    await slip.person.get("/api/v1/userteams", expect=401)
    tokens = {"jwt": slip.person.jwt, "refreshToken": slip.person.refresh_token}
    await site.nobody.post(f"{IDENTITY}/refreshTokenData", tokens, expect=400)
    assert (await lobby.scan("42"))["statusOk"]


async def test_an_account_that_is_in_the_team_already_sends_the_guests_waiting_scans_too(contest):
    own = await contest.team("Foxes", "S")
    guest = await join_as_guest(contest, (await own.activation())["joinCode"])
    await guest.scan("31")
    await guest.person.post(f"{IDENTITY}/login", signing_in(own.person))
    guest.person = own.person
    assert (await guest.batch(queued("42", 0)))["scans"][0]["outcome"] == "accepted"
    assert await team_ids(own.person) == [own.user_team_id]
    assert (await own.totals())[0] == 30


async def test_an_account_does_not_undo_being_shut_out(site, contest):
    team = await join_as_guest(contest, code := await code_of(contest))
    await contest.organiser.post(f"{ORGANISER}/user-teams/{team.user_team_id}/revoke")
    team.person = Person(site, tokens=await team.person.post(f"{IDENTITY}/register", NEW))
    assert not (await team.scan("S"))["statusOk"]
    await team.person.post("/api/v1/userteams/join", {"code": code}, expect=403)


async def test_an_expired_guest_is_told_so_instead_of_losing_its_team(site, contest, clock):
    team = await join_as_guest(contest, await code_of(contest))
    clock.advance(site.settings.jwt_seconds)
    await team.person.post(f"{IDENTITY}/register", NEW, expect=401)
    await site.nobody.post(f"{IDENTITY}/register", NEW)


@pytest.mark.parametrize(("answer", "kept"), [({}, 2), ({"notMine": "on"}, 0)])
async def test_signing_in_on_a_page_says_whose_teams_come_along(site, contest, answer, kept):
    lobby, team = await in_lobby(contest)
    visitor, account = await guest_in_browser(site, await code_of(contest), "<b>Kati"), await site.user()
    visitor.cookies[GUEST_COOKIE + lobby.code] = team.person.token
    page = await visitor.get("/login")
    assert "racing as Mari, &lt;b&gt;Kati." in page
    assert (await visitor.submit("/login", signing_in(account) | answer)).status == 303
    assert len(await team_ids(account)) == kept
    assert "racing as" not in await Visitor(site).get("/login")


async def test_nobody_can_sign_in_as_a_guest_and_admins_do_not_manage_them(site, contest, admin):
    await join_as_guest(contest, await code_of(contest), "Guestname")
    guest = site.db.peek(USERS.first, "limited_to = 'racing'")
    await site.nobody.post(f"{IDENTITY}/login", {"email": guest.login, "password": PASSWORD}, expect=400)
    browser = await admin.with_cookie()
    assert "Guestname" not in await browser.get("/admin/accounts")
    assert (await browser.submit("/admin/accounts", {"do": "reset", "user": guest.id})).status == 404


async def test_deleting_a_lobby_deletes_its_guests(site, contest):
    lobby, team = await in_lobby(contest)
    await team.scan("F")
    await lobby.end()
    await lobby.instructor.delete(lobby.path)
    assert site.db.peek(USERS.count, "limited_to = 'racing'") == 0
    assert (await team.totals())[0] == 10
