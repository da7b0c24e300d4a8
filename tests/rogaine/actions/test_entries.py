"""Entering a team, joining one, and reading one's own."""

import hashlib

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest

JOIN = "/api/v1/userteams/join"


def entry(contest, **fields):
    return {"teamName": "Foxes", "teamMembers": "Mari; Jüri", "contestClassId": contest.class_id, **fields}


async def test_entering_a_team_gives_the_callers_place_in_it(site, contest):
    person = await site.user()
    item = await person.post(f"{contest.public}/teams", entry(contest), expect=201)
    [team] = await contest.organiser.get(f"{contest.path}/teams")
    assert item == {
        "id": team["members"][0]["userTeamId"],
        "teamId": team["id"],
        "teamName": "Foxes",
        "memberNames": "Mari; Jüri",
        "contestClassId": contest.class_id,
        "contestClassName": "Open",
        "startDT": None,
        "finishDT": None,
        "finalScore": 0,
    }
    assert await person.get(f"{contest.public}/userteams") == [item]
    assert await (await site.user()).get(f"{contest.public}/userteams") == []


async def test_an_entry_is_checked(site, organiser, contest):
    person, path = await site.user(), f"{contest.public}/teams"
    other = await Contest.create(organiser, {})
    for field, value in [
        ("teamName", "x" * 129),
        ("teamName", "  "),
        ("teamMembers", "x" * 256),
        ("teamMembers", None),
        ("contestClassId", other.class_id),
    ]:
        assert field in (await person.post(path, entry(contest, **{field: value}), expect=400))["error"]
    await person.post(f"/api/v1/contests/{new_id()}/teams", entry(contest), expect=404)
    await person.post(path, entry(contest, teamName="x" * 128, teamMembers="x" * 255), expect=201)


async def test_a_team_can_be_entered_whenever_the_contest_is_visible(site, organiser, clock):
    contest = await Contest.create(organiser, {}, visibleFrom=at(10), openFrom=at(20), openTo=at(30))
    person = await site.user()
    for status in 404, 201, 201, 201:
        await person.post(f"{contest.public}/teams", entry(contest), expect=status)
        clock.advance(10)


async def test_without_self_registration_a_team_can_still_be_joined(site, contest):
    team = await contest.team()
    await contest.settings(selfRegistration=False)
    await team.person.post(f"{contest.public}/teams", entry(contest), expect=403)
    assert (await (await team.mate()).activation())["teamId"] == team.id


async def test_my_teams_span_contests_and_leave_out_hidden_ones(site, organiser, contest):
    person = await site.user()
    later, hidden = await Contest.create(organiser, {}, openFrom=at(0)), await Contest.create(organiser, {})
    for each in contest, later, hidden:
        await each.team(person=person)
    await contest.team("Somebody else's")
    await hidden.edit(visibleFrom=at(HOUR))
    assert [team["contestId"] for team in await person.get("/api/v1/userteams")] == [later.id, contest.id]


async def test_an_activation_holds_what_a_phone_needs_offline(contest):
    team = await contest.team("Foxes", "S")
    mate = await team.mate()
    await mate.scan("31", 300, lat="59.4011", lon="24.7001")
    await team.scan("42", 200)
    state = await team.activation()
    assert state.items() >= {
        "userTeamId": team.user_team_id,
        "teamName": "Foxes",
        "contestId": contest.id,
        "contestName": "Spring Rogaine",
        "contestClassName": "Open",
        "startDT": at(0),
        "finishDT": None,
        "score": 30,
        "bonus": 0,
        "penalty": 0,
        "finalScore": 30,
        "teamId": team.id,
        "rank": 1,
        "status": "running",
        "deadline": at(HOUR),
        "openTo": at(5 * HOUR),
        "joinCode": (await team.details())["joinCode"],
        "members": [{"name": "Mari Mets", "isYou": True}, {"name": "Jüri Järv", "isYou": False}],
        "finishHashes": [hashlib.sha256(f"{state['finishSalt']}qr-f".encode()).hexdigest()],
    }.items()  # fmt: skip
    assert [marking["checkPointCPCode"] for marking in state["markings"]] == ["31", "42", "S"]
    assert state["markings"][0] == {
        "id": (await contest.markings())[0]["id"],
        "dt": at(300),
        "checkPointId": contest.checkpoints["31"]["id"],
        "checkPointCPID": "QR-31",
        "checkPointCPCode": "31",
        "checkPointType": 1,
        "score": 10,
        "lat": "59.4011",
        "lon": "24.7001",
    }
    assert not [text for text in ("QR-53", "QR-F", "QR-W") if text in str(state)]


async def test_an_activation_is_only_for_its_holder(site, contest):
    team = await contest.team("Secret name")
    mate = await team.mate()
    refusal = await mate.person.get(f"/api/v1/userteams/{team.user_team_id}", expect=403)
    assert "Secret name" not in str(refusal)
    await mate.person.get(f"/api/v1/userteams/{new_id()}", expect=404)


async def test_a_join_code_works_however_it_is_typed_and_joins_once(site, contest):
    team, person = await contest.team(), await site.user()
    code = (await team.activation())["joinCode"]
    item = await person.post(JOIN, {"code": f" {code[:4]}-{code[4:]} ".lower()}, expect=201)
    assert (item["teamId"], item["teamName"]) == (team.id, "Foxes")
    assert await person.post(JOIN, {"code": code}, expect=201) == item
    assert len((await team.details())["members"]) == 2


async def test_a_new_join_code_ends_the_old_one(site, organiser, contest):
    team, person = await contest.team(), await site.user()
    old = (await team.activation())["joinCode"]
    new = (await organiser.post(f"{team.path}/join-code", expect=200))["joinCode"]
    await person.post(JOIN, {"code": old}, expect=404)
    await person.post(JOIN, {"code": new}, expect=201)


async def test_a_revoked_member_is_shut_out_and_their_markings_stay(organiser, contest):
    team = await contest.team("Foxes", "S")
    mate = await team.mate()
    await mate.scan("31")
    await organiser.post(f"{ORGANISER}/user-teams/{mate.user_team_id}/revoke", expect=200)
    assert (await mate.scan("42"))["statusCode"] == 1
    await mate.person.get(f"/api/v1/userteams/{mate.user_team_id}", expect=403)
    await mate.person.post(JOIN, {"code": (await team.activation())["joinCode"]}, expect=403)
    assert await mate.person.get("/api/v1/userteams") == []
    assert (await team.activation())["score"] == 10
    await organiser.post(f"{team.path}/user-teams", {"email": mate.person.email}, expect=201)
    assert (await mate.scan("42"))["result"]["score"] == 30
