"""An organiser's teams, their members, statuses and categories."""

from tests.support.clock import at
from tests.support.contest import ORGANISER, Contest


def team_body(contest, **fields):
    return {"name": "Owls", "memberNames": "Kati; Mati", "contestClassId": contest.class_id, **fields}


async def test_a_team_is_created_replaced_and_deleted(organiser, contest):
    reply = await organiser.request("POST", f"{contest.path}/teams", team_body(contest, createdDT=at(-999)))
    created, path = await reply.json(), reply.headers["Location"]
    assert (reply.status, path) == (201, f"{ORGANISER}/teams/{created['id']}")
    assert created == {
        **team_body(contest),
        "id": created["id"],
        "contestId": contest.id,
        "contestClassName": "Open",
        "createdDT": at(0),
        "startDT": None,
        "finishDT": None,
        "score": 0,
        "bonus": 0,
        "penalty": 0,
        "finalScore": 0,
        "members": [],
        "number": 1,
        "status": "notStarted",
        "statusReason": None,
        "plannedStart": None,
        "rank": None,
        "categories": [],
        "joinCode": created["joinCode"],
        "revokedUserTeamIds": [],
        "siCards": [],
        "people": created["people"],
        "note": None,
        "paid": False,
        "termsAgreedAt": None,
    }
    assert "; ".join(each["name"] for each in created["people"]) == created["memberNames"]
    assert await organiser.get(f"{contest.path}/teams") == [await organiser.get(path)] == [created]
    results = {"startDT": at(0), "finishDT": at(60), "score": 1, "bonus": 2, "penalty": 3, "finalScore": 77}
    replaced = await organiser.put(path, team_body(contest, name="Hares", **results), expect=200)
    assert replaced == created | results | {"name": "Hares", "status": "finished", "rank": 1}
    assert await organiser.put(path, team_body(contest, **{key: created[key] for key in results})) == created
    await organiser.delete(path, expect=204)
    await organiser.get(path, expect=404)


async def test_scans_add_to_totals_that_an_organiser_has_edited(contest):
    team = await contest.team("Foxes", "S", "31")
    await team.edit(score=100, bonus=5, penalty=2)
    await team.scan("42")
    await team.scan("F")
    assert await team.totals() == (120, 5, 2, 123)


async def test_numbers_are_unique_and_given_in_order_while_names_may_repeat(organiser, contest):
    path, first = f"{contest.path}/teams", await contest.team("Owls")
    await organiser.post(path, team_body(contest, number=40))
    await organiser.post(path, team_body(contest))
    await organiser.post(path, team_body(contest, number=7))
    await organiser.post(path, team_body(contest, number=40), expect=400)
    await organiser.put(first.path, team_body(contest, number=41), expect=400)
    assert [team["number"] for team in await organiser.get(path)] == [1, 7, 40, 41]


async def test_a_team_after_the_highest_possible_number_gets_a_free_one(organiser, contest):
    await contest.team()
    await organiser.post(f"{contest.path}/teams", team_body(contest, number=2**31 - 1))
    assert (await (await contest.team()).edit())["number"] == 2


async def test_a_teams_class_must_be_of_its_contest(site, organiser, contest):
    team = await contest.team()
    others = [await Contest.create(organiser, {}), await Contest.create(await site.organiser("Bog Club"), {})]
    before = site.dump()
    for other in others:
        await organiser.post(f"{contest.path}/teams", team_body(other), expect=400)
        await organiser.put(team.path, team_body(other, contestId=other.id), expect=400)
    assert site.dump() == before


async def test_a_finish_cannot_be_put_before_the_start(organiser, contest):
    body = team_body(contest, startDT=at(10), finishDT=at(9))
    await organiser.post(f"{contest.path}/teams", body, expect=400)
    await organiser.put((await contest.team()).path, body, expect=400)


async def test_a_member_is_added_by_email_and_removed(site, organiser, contest):
    team, person = await contest.team(), await site.user()
    path = f"{team.path}/user-teams"
    item = await organiser.post(path, {"email": person.email.upper()}, expect=201)
    assert item == {"id": item["id"], "userId": item["userId"], "email": person.email, "teamId": team.id}
    assert (await organiser.get(path))[1:] == [item]
    member = {"userTeamId": item["id"], "userId": item["userId"], "email": person.email}
    assert (await team.details())["members"][1:] == [member]
    assert [each["id"] for each in await person.get(f"{contest.public}/userteams")] == [item["id"]]
    await organiser.post(path, {"email": person.email}, expect=400)
    await organiser.post(path, {"email": "nobody@example.org"}, expect=400)
    await organiser.delete(f"{ORGANISER}/user-teams/{item['id']}", expect=204)
    assert await person.get(f"{contest.public}/userteams") == []


async def test_a_team_without_markings_goes_with_its_members(organiser, contest):
    team = await contest.team()
    await organiser.delete(team.path, expect=204)
    await team.person.get(f"/api/v1/userteams/{team.user_team_id}", expect=404)


async def test_a_status_needs_a_reason_takes_the_rank_and_can_be_cleared(organiser, contest):
    team, _ = await contest.team("Foxes", "S", "53"), await contest.team("Owls", "S")
    path = f"{team.path}/status"

    async def board():
        return [(each["status"], each["rank"], each["finalScore"]) for each in (await contest.results())["teams"]]

    await organiser.put(path, {"status": "retired"}, expect=400)
    await organiser.put(path, {"status": "finished", "reason": "Jury"}, expect=400)
    for status in "retired", "disqualified", "notCompeting":
        assert (await organiser.put(path, {"status": status, "reason": "Jury"}))["statusReason"] == "Jury"
        await team.edit("?rescore=true")
        assert await board() == [(status, None, 30), ("running", 1, 0)]
    assert "Jury" not in str(await contest.results())
    assert (await organiser.put(path, {"status": None}))["statusReason"] is None
    assert await board() == [("running", 1, 30), ("running", 2, 0)]


async def test_a_team_ranks_in_each_of_its_categories_within_its_class(organiser, contest):
    other = await contest.add_class(name="Short", orderNr=2)
    for code, categories, class_id in [
        ("53", ["XO"], None),
        ("42", ["XO", "XV", "XO"], None),
        ("31", ["XV"], None),
        ("W", ["XO"], other),
    ]:
        team = await contest.team("Foxes", "S", code, class_id=class_id)
        await organiser.put(f"{team.path}/categories", {"categories": categories}, expect=200)
    assert [team["categories"] for team in (await contest.results())["teams"]] == [
        [{"name": "XO", "rank": 1}],
        [{"name": "XO", "rank": 2}, {"name": "XV", "rank": 1}],
        [{"name": "XV", "rank": 2}],
        [{"name": "XO", "rank": 1}],
    ]
    assert (await organiser.put(f"{team.path}/categories", {"categories": []}))["categories"] == []
