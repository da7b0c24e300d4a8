"""An organiser's markings, as the contract has them: without a rescore."""

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest, queued


async def test_a_marking_has_the_contracts_fields_and_ours(organiser, contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(310)
    await team.scan("31", 300, lat="59.4010", lon="24.7000")
    item = (await contest.markings())[0]
    assert item == {
        "source": "scan",
        "id": item["id"],
        "dt": at(300),
        "markingType": 0,
        "score": 10,
        "lat": "59.4010",
        "lon": "24.7000",
        "checkPointId": contest.checkpoints["31"]["id"],
        "checkPointCPID": "QR-31",
        "checkPointCPCode": "31",
        "checkPointType": 1,
        "userTeamId": team.user_team_id,
        "teamId": team.id,
        "teamName": "Foxes",
        "receivedAt": at(310),
        "claimedDT": at(300),
        "flags": [],
        "counted": False,
    }
    details = await organiser.get(f"{ORGANISER}/markings/{item['id']}")
    assert details == item | {"contestId": contest.id, "contestName": "Spring Rogaine"}


async def test_markings_are_paged_newest_first(site, organiser, contest):
    team, other = await contest.team("Foxes", "S"), await contest.team("Owls")
    await other.scan("S", 500)
    await team.batch(*(queued("31", second) for second in range(1, 104)))
    foreign = await (await Contest.create(await site.organiser("Bog Club"))).team("Hares", "S")

    async def page(query):
        reply = await organiser.get(f"{contest.path}/markings?{query}")
        times = [each["dt"] for each in reply.pop("items")]
        assert list(reply) == ["page", "pageSize", "totalCount", "totalPages"]
        return times[:1], len(times), *reply.values()

    assert await page("") == ([at(500)], 25, 1, 25, 105, 5)
    assert await page("page=5&teamId=") == ([at(4)], 5, 5, 25, 105, 5)
    assert await page("page=9") == ([], 0, 9, 25, 105, 5)
    assert await page("page=-3&pageSize=0") == ([at(500)], 1, 1, 1, 105, 105)
    assert await page("PAGESIZE=1000") == ([at(500)], 100, 1, 100, 105, 2)
    assert await page(f"teamId={team.id}") == ([at(103)], 25, 1, 25, 104, 5)
    assert await page(f"teamId={foreign.id}") == ([], 0, 1, 25, 0, 0)


async def test_a_marking_on_behalf_follows_the_rules_but_not_the_window(organiser, contest, clock):
    team = await contest.team()
    await team.mate()
    clock.advance(6 * HOUR)
    replies = [
        await organiser.post(f"{team.path}/markings", {"checkPointId": contest.checkpoints[code]["id"]}, expect=200)
        for code in ("31", "S", "S", "31", "F", "42")
    ]
    verdicts = [(reply["statusOk"], reply["statusCode"]) for reply in replies]
    assert verdicts == [(False, 2), (True, 0), (False, 4), (True, 0), (True, 3), (False, 3)]
    assert replies[4]["result"].items() <= (await team.activation()).items()
    made = [(each["userTeamId"], each["dt"]) for each in await contest.markings()]
    assert made == [(team.user_team_id, at(6 * HOUR))] * 3


async def test_a_marking_on_behalf_needs_a_member_and_a_checkpoint_of_the_contest(site, organiser, contest):
    team, other = await contest.team(), await Contest.create(organiser)
    body = {"name": "Owls", "memberNames": "Kati", "contestClassId": contest.class_id}
    empty = await organiser.post(f"{contest.path}/teams", body)
    before = site.dump()
    start = contest.checkpoints["S"]
    await organiser.post(f"{ORGANISER}/teams/{empty['id']}/markings", {"checkPointId": start["id"]}, expect=400)
    for checkpoint_id in other.checkpoints["S"]["id"], new_id(), start["cpid"]:
        await organiser.post(f"{team.path}/markings", {"checkPointId": checkpoint_id}, expect=400)
    assert site.dump() == before


async def test_editing_and_deleting_a_marking_leave_the_team_alone(organiser, contest):
    team = await contest.team("Foxes", "S", "31", "F")
    before = await team.details()
    finish, visit, start = await contest.markings()
    change = {"dt": at(5), "lat": "1.5", "lon": "2.5", "markingType": 2, "score": 99}
    change |= {"checkPointId": contest.checkpoints["53"]["id"], "userTeamId": team.user_team_id}
    edited = await organiser.put(f"{ORGANISER}/markings/{visit['id']}", change, expect=200)
    assert edited.items() >= (change | {"checkPointCPID": "QR-53", "contestId": contest.id}).items()
    assert await organiser.get(f"{ORGANISER}/markings/{visit['id']}") == edited
    await organiser.put(f"{ORGANISER}/markings/{visit['id']}", change | {"markingType": 3}, expect=400)
    await organiser.put(f"{ORGANISER}/markings/{start['id']}", start | {"dt": at(-3 * HOUR)})
    for marking in visit, finish:
        await organiser.delete(f"{ORGANISER}/markings/{marking['id']}", expect=204)
        await organiser.get(f"{ORGANISER}/markings/{marking['id']}", expect=404)
    assert await team.details() == before


async def test_a_marking_cannot_be_given_another_organisations_or_mismatched_ids(site, organiser, contest):
    await contest.team("Foxes", "S")
    foreign, own = await Contest.create(await site.organiser("Bog Club")), await Contest.create(organiser)
    theirs, ours = [
        [{"userTeamId": (await each.team()).user_team_id}, {"checkPointId": each.checkpoints["31"]["id"]}]
        for each in (foreign, own)
    ]
    [marking] = await contest.markings()
    path, before = f"{ORGANISER}/markings/{marking['id']}", site.dump()
    for change in *theirs, theirs[0] | theirs[1], *ours, {"userTeamId": None}, {"userTeamId": new_id()}:
        await organiser.put(path, marking | change, expect=400)
    assert site.dump() == before
    await organiser.put(path, marking | ours[0] | ours[1])
    assert (await contest.markings(), [each["id"] for each in await own.markings()]) == ([], [marking["id"]])
