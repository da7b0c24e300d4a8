"""A member's logins: what a slip opens, what belongs to one phone, and shutting one out."""

import pytest

from nutikas_live.rogaine import limits
from tests.support.console import Console
from tests.support.contest import ORGANISER, Team
from tests.support.gps import Tracker, own
from tests.support.guests import GUEST, code_of, join_as_guest
from tests.support.site import IDENTITY, PASSWORD, Person


@pytest.fixture
async def code(contest):
    return await code_of(contest)


async def with_account(team, email="mari@example.org"):
    info = {"email": email, "password": PASSWORD, "firstname": "Mari", "lastname": "Mets"}
    account = Person(team.contest.site, email, await team.person.post(f"{IDENTITY}/register", info))
    return Team(team.contest, account, team.id, team.user_team_id)


async def live_fixes(team):
    return (await team.person.get(own(team, "track")))["liveFixes"]


def phones_path(team):
    return f"{ORGANISER}/user-teams/{team.user_team_id}/phones"


async def test_a_slip_and_a_name_never_open_an_accounts_membership(contest, code):
    guest = await join_as_guest(contest, code)
    tracker = await Tracker.of(guest)
    await tracker.send([(0, 0j)])
    mari = await with_account(guest)
    stranger = await join_as_guest(contest, code, "mari")
    assert stranger.user_team_id != mari.user_team_id
    for method, what in ("POST", "tracker"), ("DELETE", "tracker"), ("DELETE", "track"), ("GET", "track"):
        await stranger.person.call(method, own(mari, what), expect=403)
    assert ((await Tracker.of(mari)).path, await live_fixes(mari)) == (tracker.path, 1)
    assert (await join_as_guest(contest, code, "mari")).user_team_id == stranger.user_team_id


async def test_nor_that_of_an_account_that_is_in_the_team_twice(site, contest, code):
    account, guest = await site.user(), await join_as_guest(contest, code)
    await account.post("/api/v1/userteams/join", {"code": code})
    await guest.person.post(f"{IDENTITY}/login", {"email": account.email, "password": PASSWORD})
    assert (await join_as_guest(contest, code)).user_team_id != guest.user_team_id


async def test_a_namesake_gets_neither_the_address_nor_the_track_even_with_an_account(site, contest, code):
    mari = await join_as_guest(contest, code)
    tracker = await Tracker.of(mari)
    stranger = await join_as_guest(contest, code, "mari")
    for time, phone in enumerate((stranger, None)):
        phone = phone or await with_account(stranger)
        await tracker.send([(time, 0j)])
        assert phone.user_team_id == mari.user_team_id
        assert ((await Tracker.of(phone)).path == tracker.path, await live_fixes(phone)) == (False, 0)
        for what in "track", "tracker":
            await phone.person.delete(own(phone, what))
    await (await phone.person.with_cookie()).submit("/account/delete", {"password": PASSWORD})
    await tracker.send([(9, 0j)])
    assert await live_fixes(mari) == 3


async def test_joining_over_and_over_signs_out_no_phone_that_has_a_track(site, contest, code, monkeypatch):
    monkeypatch.setattr(limits, "PHONES_OF_A_GUEST", 3)
    first, second = await join_as_guest(contest, code), await join_as_guest(contest, code)
    await (await Tracker.of(second)).send([(0, 0j)])
    for _ in range(4):
        stranger = await join_as_guest(contest, code)
    assert (await live_fixes(first), await live_fixes(second)) == (0, 1)
    await Tracker.of(stranger)
    assert "another name" in (await site.nobody.post(GUEST, {"code": code, "name": "Mari"}, expect=409))["error"]


@pytest.mark.parametrize("account", [None, "before", "after"])
async def test_an_organiser_shuts_out_one_phone_and_lets_it_back_in(organiser, contest, code, clock, account):
    mari = await (await join_as_guest(contest, code)).run("31")
    clock.advance(600)
    stranger = await join_as_guest(contest, code)
    tracker = await Tracker.of(stranger)
    await tracker.send([(600, 0j)])
    stranger = await with_account(stranger) if account == "before" else stranger
    phones = await organiser.get(phones_path(mari))
    assert [each["email"] for each in phones] == [None, stranger.person.email]
    for _ in range(2):
        await organiser.post(f"{phones_path(mari)}/{phones[1]['id']}/revoke")
    stranger = await with_account(stranger) if account == "after" else stranger

    await tracker.send([(605, 0j)])
    assert [(await each.scan("42"))["statusOk"] for each in (stranger, mari)] == [False, True]
    assert await organiser.get(f"{contest.path}/positions") == []
    assert (await live_fixes(stranger), await stranger.person.get("/api/v1/userteams")) == (1, [])
    await stranger.person.post("/api/v1/userteams/join", {"code": code}, expect=403)
    assert (await join_as_guest(contest, code)).user_team_id == mari.user_team_id

    console, page = await Console.of(contest), f"/teams/{mari.id}"
    assert (await console.text("/audit")).count("A member's phone shut out") == 1
    [shut_out] = [each["id"] for each in await organiser.get(phones_path(mari)) if each["revokedAt"]]
    await console.submit(page, "shut_out_phone", phone=shut_out, undo="on")
    assert (await stranger.scan("53"))["statusOk"]
    assert len(await organiser.get(f"{contest.path}/positions")) == 1
    assert [each["email"] for each in await organiser.get(f"{mari.path}/user-teams")] == [stranger.person.email]


async def test_a_phone_of_another_member_is_not_found_and_one_phone_is_not_listed_apart(organiser, contest, code):
    mari, juri = await join_as_guest(contest, code), await join_as_guest(contest, code, "Jüri")
    [phone] = await organiser.get(phones_path(juri))
    await organiser.post(f"{phones_path(mari)}/{phone['id']}/revoke", expect=404)
    assert "Phone 1" not in await (await Console.of(contest)).text(f"/teams/{mari.id}")


async def test_adding_an_account_whose_phone_was_shut_out_lets_it_back_in(organiser, contest):
    team = await contest.team("Foxes", "S")
    [phone] = await organiser.get(phones_path(team))
    await organiser.post(f"{phones_path(team)}/{phone['id']}/revoke")
    assert (await organiser.post(f"{team.path}/user-teams", {"email": team.person.email}))["id"] == team.user_team_id
    assert (await team.scan("31"))["statusOk"]
