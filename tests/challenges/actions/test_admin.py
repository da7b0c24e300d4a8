import re

import pytest

from nutikas_live.challenges.limits import MAX_IMAGE_BYTES
from nutikas_live.web.routes import ROUTES
from tests.support.challenge import ADMIN, API, GOALS, SVG, Challenge, badge_form, bearer, between, png, refusal
from tests.support.clock import at


def nested(depth):
    return {"deeper": nested(depth - 1)} if depth else 1


async def test_a_challenge_comes_back_as_it_was_sent(site, admin):
    configuration = {
        "goals": {"type": "collection", "items": [{"id": "US-AL", "name": "Alabama", "flag": ""}]},
        "qualificationCriteria": {"bands": None, "dateRange": None, "matchRules": [{"qsoField": "state"}]},
        "scoring": {"method": "count", "displayFormat": "{value}/50 states"},
        "somethingNew": [None, 1.5, {"Key": ""}],
    }
    sent = {"name": "States", "description": "All", "author": "Club", "category": "award", "type": "collection"}
    sent["configuration"] = configuration
    made = (await admin.post(f"{ADMIN}/challenges", sent, expect=201))["data"]
    added = {"version": 1, "badges": [], "isActive": True, "createdAt": at(0), "updatedAt": at(0)}
    assert made == sent | added | {"id": made["id"]}
    assert await Challenge(admin, made["id"]).get() == made


async def test_the_tag_and_the_version_follow_edits(site, challenge):
    first = await site.nobody.request("GET", challenge.path)
    cached = {"If-None-Match": first.headers["ETag"]}
    again = await site.nobody.request("GET", challenge.path, headers=cached)
    assert (again.status, again.headers["X-Challenge-Version"]) == (304, "1")
    assert "X-RateLimit-Limit" in again.headers
    assert (await challenge.edit(maxParticipants=3))["version"] == 2
    edited = await site.nobody.request("GET", challenge.path, headers=cached)
    assert (edited.status, edited.headers["X-Challenge-Version"]) == (200, "2")
    await challenge.badge()
    assert (await site.nobody.request("GET", challenge.path)).headers["ETag"] != edited.headers["ETag"]


async def test_the_list_filters_and_pages(site, admin, challenge, clock):
    await challenge.join("W1ABC")
    await Challenge.create(admin, "cumulative", {"name": "Paused", "isActive": False}, goals={"targetValue": 5})
    await Challenge.create(admin, "timeBounded", {"name": "Over", "category": "event"}, **between(end=at(60)))
    clock.advance(60)

    async def listed(query):
        data = (await site.nobody.get(f"{API}/challenges?{query}"))["data"]
        return [each["name"] for each in data["challenges"]], data["total"]

    assert await listed("category=event") == (["Over"], 1)
    assert await listed("type=cumulative") == (["Paused"], 1)
    assert await listed("active=false") == (["Over", "Paused"], 2)
    assert await listed("limit=1&offset=1") == (["Paused"], 3)
    about = {"id": challenge.id, "name": "Summer hunt", "description": "Find them all", "category": "club"}
    assert (await site.nobody.get(f"{API}/challenges?active=true&limit=500"))["data"] == {
        "challenges": [about | {"type": "collection", "participantCount": 1, "isActive": True}],
        "total": 1,
        "limit": 100,
        "offset": 0,
    }
    assert await refusal(site.nobody, "GET", f"{API}/challenges?type=other") == (400, "VALIDATION_ERROR")


async def test_an_unusable_challenge_is_refused_by_field(admin):
    cases = [
        ("collection", {}, "goals.items"),
        ("collection", {"goals": {"items": [{"id": "A"}, {"id": "A"}]}}, "goals.items"),
        ("cumulative", {"goals": {"targetValue": 0}}, "goals.targetValue"),
        ("timeBounded", {"goals": GOALS}, "qualificationCriteria.dateRange.end"),
        ("timeBounded", {"goals": GOALS, **between(at(9), at(1))}, "qualificationCriteria.dateRange.end"),
        ("collection", {"goals": GOALS, "tiers": [{"id": "x"}]}, "tiers.0.threshold"),
        ("collection", {"goals": GOALS, "scoring": {"method": "luck"}}, "scoring.method"),
        ("collection", {"goals": GOALS, "sourceContests": ["0" * 8 + "-0000" * 4 + "0" * 8]}, "sourceContests"),
        ("collection", {"goals": GOALS, "extra": nested(300)}, ""),
    ]
    for kind, configuration, field in cases:
        body = {"name": "Bad", "type": kind, "configuration": configuration}
        error = (await admin.post(f"{ADMIN}/challenges", body, expect=400))["error"]
        assert error["code"] == "VALIDATION_ERROR"
        assert list(error["details"]["fields"]) == [f"configuration.{field}".rstrip(".")]


async def test_admin_routes_take_only_the_admin_token_or_an_admin(start_site):
    site = await start_site(admin_token="a secret of ours")
    challenge = await Challenge.create(bearer(site, "a secret of ours"))
    outsiders = [site.nobody, bearer(site, "a secret"), await challenge.join("W1ABC")]
    organiser = await site.organiser()
    routes = [route for route in site.app[ROUTES] if route.path.startswith(ADMIN)]
    assert len(routes) >= 8
    before = site.dump()
    for route in routes:
        path = re.sub(r"\{.*?\}", challenge.id, route.path)
        for person in outsiders:
            assert await refusal(person, route.method, path) == (401, "INVALID_TOKEN")
        assert await refusal(organiser, route.method, path) == (403, "FORBIDDEN")
    assert site.dump() == before


@pytest.mark.parametrize("header", ["Bearer ", "Bearer None", "Bearer"])
async def test_with_no_admin_token_set_none_matches(site, header):
    outcome = await refusal(site.nobody, "POST", f"{ADMIN}/challenges", headers={"Authorization": header})
    assert outcome == (401, "INVALID_TOKEN")


async def test_new_rules_score_everyone_again(challenge):
    await challenge.join("many", "A", "B")
    rich = await challenge.join("rich", "D")
    await challenge.edit(scoring={"method": "points"})
    assert await challenge.board() == [("rich", 40), ("many", 30)]
    await challenge.edit(goals={"items": GOALS["items"][:2]})
    assert await challenge.board() == [("many", 30), ("rich", 0)]
    assert (await challenge.get("/progress", rich))["rank"] == 2


async def test_deleting_leaves_nothing_of_a_challenge(site, admin, challenge):
    badge = await challenge.badge()
    await challenge.invite()
    await challenge.join("W1ABC", *"ABCD")
    await challenge.end()
    await admin.delete(challenge.admin_path, expect=204)
    assert not [line for line in site.dump() if challenge.id in line or badge in line]


async def test_a_badge_is_awarded_once_at_its_tier_or_on_completion(admin, challenge):
    half, whole = await challenge.badge(tierId="half"), await challenge.badge()
    device = await challenge.join("W1ABC")
    awarded = [(await challenge.report(device, *goals))["newBadges"] for goals in ("A", "AB", "A", "ABC", "ABCD")]
    assert awarded == [[], [half], [], [], [whole]]
    late = await challenge.badge(tierId="all")
    await admin.delete(f"{ADMIN}/badges/{half}", expect=204)
    assert [badge["id"] for badge in (await challenge.get("/participation", device))["badges"]] == [whole, late]
    assert (await challenge.report(device, *"ABCD"))["newBadges"] == [late]
    assert (await challenge.get())["badges"][1] == {"id": late, "name": "Medal", "tierId": "all"}
    assert await refusal(admin, "GET", f"{API}/badges/{half}/image") == (404, "BADGE_NOT_FOUND")
    assert await refusal(admin, "DELETE", f"{ADMIN}/badges/{half}") == (404, "BADGE_NOT_FOUND")


async def test_an_image_is_served_as_what_it_holds(site, challenge):
    largest = SVG.ljust(MAX_IMAGE_BYTES)
    for image, content_type in ((png(), "image/png"), (SVG, "image/svg+xml"), (largest, "image/svg+xml")):
        async with site.session.get(f"{site.url}{API}/badges/{await challenge.badge(image)}/image") as reply:
            assert (reply.content_type, await reply.read()) == (content_type, image)


async def test_anything_but_a_sound_image_is_refused(admin, challenge):
    entities = b'<!DOCTYPE svg [<!ENTITY a "b">]>' + SVG
    unknown_encoding = b'<?xml version="1.0" encoding="nonsense"?>' + SVG
    images = [b"", b"GIF89a", b"<html/>", png()[:-9], png()[:8] + b"x" * 40, entities, unknown_encoding]
    images += [SVG.ljust(MAX_IMAGE_BYTES + 1), SVG.ljust(MAX_IMAGE_BYTES + 70_000)]
    uploads = [{"data": badge_form(image)} for image in images]
    uploads += [{"data": badge_form(SVG, tierId="none")}, {"data": badge_form(SVG, name="")}, {"data": {"name": "x"}}]
    uploads += [{"data": b"--", "headers": {"Content-Type": "multipart/form-data"}}]
    for upload in uploads:
        assert await refusal(admin, "POST", f"{challenge.admin_path}/badges", **upload) == (400, "VALIDATION_ERROR")
    assert (await challenge.get())["badges"] == []


@pytest.mark.parametrize("by_date", [True, False])
async def test_a_snapshot_exists_from_the_end_and_never_changes(site, admin, clock, by_date):
    challenge = await Challenge.create(admin, "timeBounded", **between(end=at(100)))
    await challenge.join("winner", *"ABCD")
    await challenge.join("second", "A")
    assert await refusal(site.nobody, "GET", f"{challenge.path}/snapshot") == (404, "SNAPSHOT_NOT_FOUND")
    clock.advance(500 if by_date else 50)
    expected = {
        "challengeId": challenge.id,
        "endedAt": at(100 if by_date else 50),
        "finalStandings": [
            {"rank": 1, "callsign": "winner", "score": 4},
            {"rank": 2, "callsign": "second", "score": 1},
        ],
        "totalParticipants": 2,
        "statistics": {"averageScore": 2.5, "completionRate": 0.5},
    }
    if not by_date:
        assert await challenge.end() == expected
    assert not (await challenge.edit(scoring={"method": "points"}, **between(end=at(9000))))["isActive"]
    assert await challenge.refuses("late") == (400, "CHALLENGE_ENDED")
    await site.restart()
    assert await challenge.end() == await challenge.get("/snapshot") == expected


async def test_badges_that_are_listed_with_a_challenge_are_stored_and_can_be_given_an_image(site, admin):
    listed = [{"id": "badge-uuid", "name": "Medal", "tierId": "half"}, {"name": "Cup", "tierId": "all"}]
    challenge = await Challenge.create(admin, about={"badges": listed})
    medal, cup = (await challenge.get())["badges"]
    assert [(each["name"], each["tierId"]) for each in (medal, cup)] == [("Medal", "half"), ("Cup", "all")]
    assert (await challenge.report(await challenge.join("Mari"), "A", "B"))["newBadges"] == [medal["id"]]
    image = f"{API}/badges/{medal['id']}/image"
    assert (await site.nobody.request("GET", image)).content_type == "image/svg+xml"
    assert await challenge.badge(png(), tierId="half") == medal["id"]
    assert (await site.nobody.request("GET", image)).content_type == "image/png"

    body = await challenge.get() | {"badges": [medal | {"name": "Ribbon"}, {"name": "Pin"}]}
    for _ in range(2):
        badges = (await admin.put(challenge.admin_path, body))["data"]["badges"]
        assert ([each["name"] for each in badges], badges[0]["id"]) == (["Ribbon", "Cup", "Pin"], medal["id"])
    refused = await admin.post(f"{ADMIN}/challenges", body | {"badges": [{"name": "X", "tierId": "none"}]}, expect=400)
    assert "badges.0.tierId" in str(refused)
