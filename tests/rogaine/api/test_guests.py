"""Joining and entering teams without an account."""

import asyncio

import pytest

from nutikas_live.core import guess_pacer
from nutikas_live.rogaine import limits
from tests.support.clock import at
from tests.support.contest import ORGANISER, Contest, Team, queued
from tests.support.guests import GUEST, code_of, guest_team, join_as_guest
from tests.support.site import IDENTITY, Person


@pytest.fixture
async def code(contest):
    return await code_of(contest)


def entry(contest, **fields):
    return {"name": "Mari", "contestId": contest.id, "contestClassId": contest.class_id, "teamName": "Owls", **fields}


def from_address(number):
    return {"X-Forwarded-For": f"198.51.100.{number}"}


def guest_count(site):
    return site.db.peek(lambda tx: tx.value("SELECT count(*) FROM users WHERE limited_to = 'racing'"))


async def test_a_guest_races_and_refreshes_like_an_account(site, contest, code, clock):
    team = await join_as_guest(contest, f" {code[:4]}-{code[4:]} ".lower())
    assert (await team.scan("S"))["statusOk"]
    clock.advance(60)
    tokens = {"jwt": team.person.jwt, "refreshToken": team.person.refresh_token}
    team.person = Person(site, tokens=await site.nobody.post(f"{IDENTITY}/refreshTokenData", tokens))
    assert (await team.batch(queued("31", 30)))["scans"][0]["outcome"] == "accepted"
    details = await team.activation()
    assert (details["finalScore"], details["isGuest"], details["joinCode"]) == (10, True, code)
    assert details["members"] == [{"name": "Mari", "isYou": True}]
    assert [each["id"] for each in await team.person.get("/api/v1/userteams")] == [team.user_team_id]
    [member] = await contest.organiser.get(f"{team.path}/user-teams")
    assert (member["guestName"], member["userId"], member["email"]) == ("Mari", None, None)


async def test_a_guest_cannot_use_another_members_id(contest, code):
    mari, juri = await join_as_guest(contest, code), await join_as_guest(contest, code, "Jüri")
    borrowed = Team(contest, mari.person, juri.id, juri.user_team_id)
    assert not (await borrowed.scan("S"))["statusOk"]
    await mari.person.get(f"/api/v1/userteams/{juri.user_team_id}", expect=403)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"code": "WRONG123"}, "No team has this join code."),
        ({"code": None}, "code: This is required."),
        ({"name": " "}, "name: This is required."),
        ({"name": "\u200b"}, "name: Must be a name that others can read."),
        ({"name": "M" * 65}, "name: Use at most 64 characters."),
    ],
)
async def test_bad_input_is_named_and_leaves_nothing_behind(site, code, change, said):
    before = site.dump()
    assert (await site.nobody.post(GUEST, {"code": code, "name": "Mari"} | change, expect=400))["error"] == said
    assert site.dump() == before


async def test_a_hidden_contest_takes_no_guests(site, contest, code):
    await contest.edit(visibleFrom=at(60), openFrom=at(120))
    for body in {"code": code, "name": "Mari"}, entry(contest):
        await site.nobody.post(GUEST, body, expect=400)


async def test_the_same_slip_and_name_give_the_same_member_and_none_of_the_first_phones_other_teams(contest, code):
    first = await (await join_as_guest(contest, code)).run("31")
    other = await first.person.post("/api/v1/userteams/join", {"code": await code_of(contest, "Owls")})
    again = await join_as_guest(contest, code, " MARI ")
    assert again.user_team_id == first.user_team_id
    assert (await again.scan("42", 400))["statusOk"]
    assert (await first.scan("53", 500))["statusOk"]
    details = await again.activation()
    assert (details["finalScore"], len(details["members"])) == (60, 1)
    await again.person.get(f"/api/v1/userteams/{other['id']}", expect=403)


async def test_coming_back_is_never_refused_and_does_not_grow_the_database(site, contest, code, monkeypatch):
    monkeypatch.setattr(limits, "MAX_GUESTS_OF_A_TEAM", 1)
    phones = [await join_as_guest(contest, code) for _ in range(limits.PHONES_OF_A_GUEST + 2)]
    assert guest_count(site) == limits.PHONES_OF_A_GUEST
    await phones[0].person.get("/api/v1/userteams")
    await phones[1].person.get("/api/v1/userteams", expect=401)
    assert "limit of 1" in (await site.nobody.post(GUEST, {"code": code, "name": "Jüri"}, expect=409))["error"]


async def test_a_guest_is_shut_out_and_let_back_in_like_any_member(site, contest, code):
    team = await (await join_as_guest(contest, code)).run("31")
    path = f"{ORGANISER}/user-teams/{team.user_team_id}"
    await contest.organiser.post(f"{path}/revoke")
    assert not (await team.scan("42", 400))["statusOk"]
    await team.person.post("/api/v1/userteams/join", {"code": code}, expect=403)
    await site.nobody.post(GUEST, {"code": code, "name": "mari"}, expect=403)
    assert (await contest.organiser.post(f"{path}/reinstate"))["revokedAt"] is None
    assert (await team.scan("42", 400))["statusOk"]
    assert (await team.totals())[0] == 30


async def test_a_guest_is_deleted_with_its_last_team(site, contest, code):
    team = await join_as_guest(contest, code)
    other = await team.person.post("/api/v1/userteams/join", {"code": await code_of(contest, "Owls")})
    await contest.organiser.delete(team.path)
    assert guest_count(site) == 1
    await contest.organiser.delete(f"{ORGANISER}/user-teams/{other['id']}")
    assert guest_count(site) == 0


async def test_a_guesser_is_slowed_and_locks_nobody_out_of_the_same_address(site, contest, code, clock):
    def send(text, number=1):
        body = {"code": text, "name": "Mari"}
        return asyncio.create_task(site.nobody.request("POST", GUEST, body, headers=from_address(number)))

    free = await asyncio.gather(*(send("WRONG") for _ in range(limits.WRONG_JOIN_CODES_OF_AN_ADDRESS)))
    assert {reply.status for reply in free} == {400}
    assert (await send("WRONG")).status == 429
    right, wrong = send(code), send("WRONG")
    await clock.until_waiting(2, within=3 * guess_pacer.TURN_SECONDS)
    assert (await send(code, 2)).status == 201
    assert (right.done(), wrong.done()) == (False, False)
    clock.advance(2.1 * guess_pacer.TURN_SECONDS)
    assert ((await right).status, (await wrong).status) == (201, 429)


async def test_a_guest_enters_a_team_where_the_organiser_allows_it(site, contest):
    team = await guest_team(contest, **entry(contest))
    assert (await team.scan("S"))["statusOk"]
    assert [(each["name"], each["memberNames"]) for each in (await contest.results())["teams"]] == [("Owls", "Mari")]
    assert (await join_as_guest(contest, (await team.activation())["joinCode"])).user_team_id == team.user_team_id
    refusal = await site.nobody.post(GUEST, entry(contest, teamName=None), expect=400)
    assert refusal["error"] == "teamName: This is required."
    await contest.settings(selfRegistration=False)
    await site.nobody.post(GUEST, entry(contest), expect=403)
    assert guest_count(site) == 2


async def test_one_guest_enters_only_a_few_teams(contest):
    person = (await guest_team(contest, **entry(contest))).person
    body = entry(contest, teamMembers="Mari")
    for status in [201] * (limits.MAX_TEAMS_OF_A_GUEST - 1) + [409]:
        await person.post(f"{contest.public}/teams", body, expect=status)


async def test_one_address_enters_teams_slowly_and_its_slips_still_work(site, contest, code, clock):
    for status in [201] * limits.GUEST_ENTRIES_OF_AN_ADDRESS + [429]:
        await site.nobody.post(GUEST, entry(contest), expect=status)
    await join_as_guest(contest, code)
    await contest.team("With an account")
    clock.advance(limits.GUEST_ENTRY_SECONDS)
    for status in 201, 429:
        await site.nobody.post(GUEST, entry(contest), expect=status)


async def test_all_guests_together_fill_only_their_part_of_a_contest(site, contest, organiser, code, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEAMS_OF_ALL_GUESTS", 3)
    await join_as_guest(contest, code)
    for number, status in enumerate([201, 201, 201, 409]):
        await site.nobody.post(GUEST, entry(contest), expect=status, headers=from_address(number))
    await contest.team("With an account")
    await join_as_guest(contest, await code_of(contest, "Entered at the desk"))
    await site.nobody.post(GUEST, entry(await Contest.create(organiser)), expect=201)
