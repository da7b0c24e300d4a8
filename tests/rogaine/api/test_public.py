"""What anyone reads: contests, results and a team's detail."""

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, Contest


def column(results, key):
    return [team[key] for team in results["teams"]]


async def test_visible_contests_are_listed_latest_opening_first(site, organiser, contest):
    past = await Contest.create(organiser, {}, openFrom=at(-9 * HOUR), openTo=at(0))
    coming = await Contest.create(organiser, {}, visibleFrom=at(0), openFrom=at(1))
    opening = await Contest.create(organiser, {}, openFrom=at(0))
    await Contest.create(organiser, {}, visibleFrom=at(1))
    listed = await site.nobody.get("/api/v1/contests")
    assert [(each["id"], each["isOpenForParticipation"], each["hasResults"]) for each in listed] == [
        (coming.id, False, False),
        (opening.id, True, True),
        (contest.id, True, True),
        (past.id, False, True),
    ]
    assert listed[2] == {
        "id": contest.id,
        "name": "Spring Rogaine",
        "visibleFrom": "2026-05-06T09:00:00Z",
        "openFrom": "2026-05-07T08:00:00Z",
        "openTo": "2026-05-07T14:00:00Z",
        "isOpenForParticipation": True,
        "hasResults": True,
    }


async def test_a_contest_lists_its_classes_by_order_then_name(site, contest):
    easy = await contest.add_class(name="Easy", maxDuration=None)
    first = await contest.add_class(name="Youth", orderNr=0, duration=60)
    assert await site.nobody.get(contest.public) == {
        "id": contest.id,
        "name": "Spring Rogaine",
        "openFrom": at(-HOUR),
        "openTo": at(5 * HOUR),
        "contestClasses": [
            {"id": first, "name": "Youth", "orderNr": 0, "duration": 60, "maxDuration": 7200},
            {"id": easy, "name": "Easy", "orderNr": 1, "duration": 3600, "maxDuration": None},
            {"id": contest.class_id, "name": "Open", "orderNr": 1, "duration": 3600, "maxDuration": 7200},
        ],
    }


async def test_a_result_row_has_the_contracts_fields_and_ours(site, contest):
    team = await contest.team("Foxes", "S", "31")
    await team.scan("F", HOUR + 61)
    results = await contest.results()
    assert results["contest"] == (await site.nobody.get("/api/v1/contests"))[0]
    assert results["teams"] == [
        {
            "id": team.id,
            "name": "Foxes",
            "memberNames": "Mari; Jüri",
            "contestClassId": contest.class_id,
            "contestClassName": "Open",
            "contestClassOrderNr": 1,
            "startDT": at(0),
            "finishDT": at(HOUR + 61),
            "score": 10,
            "bonus": 0,
            "penalty": 2,
            "finalScore": 8,
            "number": 1,
            "status": "finished",
            "rank": 1,
            "categories": [],
        }
    ]


async def test_results_go_by_class_then_points_then_time_and_ties_share_a_rank(contest):
    await contest.team("Not started")
    await contest.team("Still out", "S", "31")
    for name, seconds in ("Slow", 900), ("Tied", 600), ("Tied too", 600):
        await (await contest.team(name, "S", "31")).scan("F", seconds)
    await contest.team("Most points", "S", "42")
    await contest.team("Later class", "S", "53", class_id=await contest.add_class(name="A", orderNr=2))
    await contest.team("Earlier name", "S", class_id=await contest.add_class(name="Easy"))
    results = await contest.results()
    assert [(team["name"], team["rank"]) for team in results["teams"]] == [
        ("Earlier name", 1),
        ("Most points", 1),
        ("Tied", 2),
        ("Tied too", 2),
        ("Slow", 4),
        ("Still out", 5),
        ("Later class", 1),
    ]


async def test_a_team_still_out_at_the_close_keeps_its_points_and_loses_its_rank(contest, clock):
    await contest.team("Out", "S", "53")
    await contest.team("Home", "S", "31", "F")
    await (await contest.team("Too late", "S", "42")).scan("F", 2 * HOUR + 1)
    results = await contest.results()
    assert column(results, "status") == ["running", "finished", "overTime"]
    assert column(results, "rank") == [1, 2, None]
    clock.advance(5 * HOUR)
    results = await contest.results()
    assert column(results, "status") == ["didNotFinish", "finished", "overTime"]
    assert column(results, "rank") == [None, 1, None]
    assert column(results, "finalScore") == [30, 10, 0]


async def test_results_are_not_sent_again_until_they_change(site, contest):
    team = await contest.team("Foxes", "S")
    path = f"{contest.public}/results"
    headers = {"If-None-Match": (await site.nobody.request("GET", path)).headers["ETag"]}
    assert (await site.nobody.request("GET", path, headers=headers)).status == 304
    await team.scan("31")
    assert (await site.nobody.request("GET", path, headers=headers)).status == 200


async def test_a_route_is_shown_from_the_close_in_order_of_time(site, contest, clock):
    team = await contest.team("Foxes", "S")
    await team.scan("42", 200)
    newest = (await team.scan("31", 100, lat="59.4011", lon="24.7001"))["result"]["markings"]
    path = f"{contest.public}/teams/{team.id}"
    clock.advance(5 * HOUR - 1)
    people = [{"name": name, "club": None, "country": None} for name in ("Mari", "Jüri")]
    assert await site.nobody.get(path) == (await contest.results())["teams"][0] | {"people": people, "markings": []}
    clock.advance(1)
    route = (await site.nobody.get(path))["markings"]
    assert route == newest[::-1]
    assert [marking["checkPointCPID"] for marking in route] == ["QR-S", "QR-31", "QR-42"]


async def test_reveal_at_keeps_routes_secret_past_the_close(site, contest, clock):
    path = f"{contest.public}/teams/{(await contest.team('Foxes', 'S')).id}"
    await contest.settings(revealAt=at(7 * HOUR))
    clock.advance(7 * HOUR - 1)
    assert (await site.nobody.get(path))["markings"] == []
    clock.advance(1)
    assert len((await site.nobody.get(path))["markings"]) == 1


async def test_a_team_is_found_only_under_its_own_contest(site, organiser, contest):
    team = await contest.team("Foxes")
    other = await Contest.create(organiser, {})
    assert (await site.nobody.get(f"{contest.public}/teams/{team.id}"))["status"] == "notStarted"
    await site.nobody.get(f"{other.public}/teams/{team.id}", expect=404)
    await site.nobody.get(f"{contest.public}/teams/{new_id()}", expect=404)
    await site.nobody.get(f"/api/v1/contests/{new_id()}", expect=404)
    await site.nobody.get(f"/api/v1/contests/{new_id()}/results", expect=404)
