import asyncio
from collections import Counter

import pytest

from nutikas_live.core.ids import new_id
from tests.support.challenge import ADMIN, API, Challenge, bearer, between, refusal
from tests.support.clock import at


async def test_joining_issues_a_token_that_is_stored_only_as_a_hash(site, challenge):
    body = {"callsign": "W1ABC", "deviceName": "iPhone", "inviteToken": "unneeded"}
    joined = (await site.nobody.post(f"{challenge.path}/join", body, expect=201))["data"]
    token = joined.pop("deviceToken")
    assert len(joined.pop("participationId")) == 36
    assert joined == {"joinedAt": at(0), "status": "active", "historicalAllowed": True}
    assert token.startswith("fd_")
    assert token[3:] not in "".join(site.dump())
    assert (await challenge.get("/progress", bearer(site, token)))["rank"] == 1


async def test_a_callsign_joins_once_in_any_case(challenge):
    await challenge.join("Õie/P")
    assert await challenge.refuses(" õIE/p ") == (409, "ALREADY_JOINED")


@pytest.mark.parametrize("callsign", [None, "", " ", "..", "x" * 33, "a\0b", "a\u202eb", 5, ["a"]])
async def test_an_unusable_callsign_is_refused(challenge, callsign):
    assert await challenge.refuses(callsign) == (400, "VALIDATION_ERROR")


async def test_a_collection_counts_distinct_known_goals(challenge):
    device = await challenge.join("W1ABC")
    reply = await challenge.report(
        device, "B", "A", "B", "Z", currentValue=47, qualifyingQsoCount=52, lastQsoDate=at(0)
    )
    progress = {"completedGoals": ["B", "A"], "currentValue": 2, "percentage": 50.0, "score": 2, "rank": 1}
    assert reply == {"accepted": True, "serverProgress": progress | {"currentTier": "half"}, "newBadges": []}
    assert isinstance(reply["serverProgress"]["score"], int)
    assert await challenge.get("/progress", device) == reply["serverProgress"]
    assert (await challenge.get("/participation", device))["qualifyingQsoCount"] == 52


@pytest.mark.parametrize(
    ("kind", "configuration", "score", "percentage"),
    [
        ("collection", {"scoring": {"method": "points"}}, 40, 50),
        ("collection", {"scoring": {"method": "percentage"}}, 50, 50),
        ("cumulative", {"goals": {"targetValue": 50}}, 12.5, 25),
        ("cumulative", {"goals": {"targetValue": 10}}, 12.5, 100),
        ("cumulative", {"goals": {"targetValue": 12.5001}, "scoring": {"method": "percentage"}}, 99.99, 99.99),
        ("timeBounded", between(at(-60), at(60)), 2, 50),
        ("timeBounded", {"goals": {"targetValue": 50}, **between(at(-60), at(60))}, 12.5, 25),
    ],
)
async def test_each_type_and_method_scores(admin, kind, configuration, score, percentage):
    challenge = await Challenge.create(admin, kind, **configuration)
    progress = (await challenge.report(await challenge.join("W1ABC"), "A", "C", currentValue=12.5))["serverProgress"]
    assert (progress["score"], progress["percentage"]) == (score, percentage)


@pytest.mark.parametrize(
    "body",
    [{}, [], {"completedGoals": "A"}, {"completedGoals": [1]}, {"completedGoals": [], "lastQsoDate": "soon"}]
    + [{"currentValue": value} for value in (-1, 1e13, "NaN", True)],
)
async def test_a_bad_report_changes_nothing(site, challenge, body):
    device = await challenge.join("W1ABC", "A")
    assert await refusal(device, "POST", f"{challenge.path}/progress", body) == (400, "VALIDATION_ERROR")
    assert await challenge.board() == [("W1ABC", 1)]


async def test_a_report_replaces_the_last_and_the_first_to_a_score_is_ahead(challenge, clock):
    first, second = await challenge.join("first"), await challenge.join("second")
    await challenge.report(second, "A", "B")
    await challenge.report(first, "C", "D")
    await challenge.report(second, "B", "C")
    assert await challenge.board() == [("second", 2), ("first", 2)]
    clock.advance(5)
    await challenge.report(second, *"ABCD")
    assert (await challenge.get("/leaderboard"))["leaderboard"][0]["completedAt"] == at(5)
    assert (await challenge.report(second, "A", "B"))["serverProgress"]["rank"] == 2
    assert (await challenge.get("/leaderboard"))["leaderboard"][1]["completedAt"] is None


async def test_the_leaderboard_pages_and_centres(site, challenge):
    devices = [await challenge.join(f"P{number}") for number in range(1, 10)]

    async def names(query):
        return "".join(callsign[1] for callsign, _ in await challenge.board(query))

    assert await names("?limit=2&offset=3") == "45"
    assert [await names(f"?limit=3&around=p{number}") for number in (1, 5, 9)] == ["123", "456", "789"]
    assert await names("?offset=5000") == ""
    board = await challenge.get("/leaderboard?around=p5&limit=1", devices[7])
    assert board == {
        "leaderboard": [{"rank": 5, "callsign": "P5", "score": 0, "currentTier": None, "completedAt": None}],
        "total": 9,
        "userPosition": {"rank": 5, "callsign": "P5", "score": 0},
        "lastUpdated": at(0),
    }
    assert (await challenge.get("/leaderboard?limit=1", devices[7]))["userPosition"]["rank"] == 8
    for query, person in (("", None), ("?around=nobody", None), ("", bearer(site, "fd_wrong"))):
        assert (await challenge.get(f"/leaderboard{query}", person))["userPosition"] is None
    assert await refusal(site.nobody, "GET", f"{challenge.path}/leaderboard?limit=-1") == (400, "VALIDATION_ERROR")


async def test_a_token_covers_only_what_it_joined(admin, challenge):
    other, third = await Challenge.create(admin), await Challenge.create(admin)
    owner = await challenge.join("W1ABC", "A")
    stranger = await other.join("w1abc")
    for method, path in (("POST", "/progress"), ("GET", "/progress"), ("DELETE", "/leave")):
        assert await refusal(stranger, method, challenge.path + path, {"completedGoals": []}) == (
            403,
            "NOT_PARTICIPATING",
        )
    assert await challenge.board() == [("W1ABC", 1)]
    assert (await third.join("w1abc", "B", person=owner)).jwt == owner.jwt
    assert (await other.join("K2XYZ", person=owner)).jwt != owner.jwt
    assert await refusal(owner, "GET", f"{other.path}/progress") == (403, "NOT_PARTICIPATING")


@pytest.mark.parametrize("token", [None, "fd_wrong", "wrong", "fd_õ"])
async def test_a_participants_routes_need_a_valid_token(site, challenge, token):
    for method, path in (("POST", "/progress"), ("GET", "/progress"), ("GET", "/participation"), ("DELETE", "/leave")):
        assert await refusal(bearer(site, token), method, challenge.path + path) == (401, "INVALID_TOKEN")


async def test_revoking_shuts_devices_out_until_a_new_token_is_issued(site, admin, challenge):
    other = await Challenge.create(admin)
    device, bystander = await challenge.join("ES1ABC/P", "A"), await challenge.join("K2XYZ")
    await other.join("ES1ABC/P", person=device)
    await admin.delete(f"{ADMIN}/participants/es1abc%2Fp/tokens", expect=204)
    assert await refusal(device, "GET", f"{other.path}/progress") == (401, "INVALID_TOKEN")
    assert (await challenge.get("/progress", bystander))["rank"] == 2
    issue = f"{challenge.admin_path}/participants/es1abc/p/tokens"
    lost, found = [bearer(site, (await admin.post(issue, expect=201))["data"]["deviceToken"]) for _ in range(2)]
    assert (await challenge.get("/progress", found))["completedGoals"] == ["A"]
    assert await refusal(lost, "GET", f"{challenge.path}/progress") == (401, "INVALID_TOKEN")
    assert await refusal(found, "GET", f"{other.path}/progress") == (403, "NOT_PARTICIPATING")


async def test_leaving_removes_everything_and_frees_the_callsign(admin, challenge):
    device = await challenge.join("W1ABC", "A")
    await challenge.join("K2XYZ")
    await device.delete(f"{challenge.path}/leave", expect=204)
    assert await challenge.board() == [("K2XYZ", 0)]
    assert (await challenge.get("/progress", await challenge.join("W1ABC")))["score"] == 0
    assert await refusal(device, "GET", f"{challenge.path}/progress") == (403, "NOT_PARTICIPATING")
    await admin.delete(f"{challenge.admin_path}/participants/k2xyz", expect=204)
    assert await challenge.board() == [("W1ABC", 0)]


async def test_an_account_joins_once_and_takes_its_place_with_it(site, challenge):
    user = await site.user()
    await challenge.join("Mari", person=user)
    await challenge.report(user, "A")
    assert await refusal(user, "POST", f"{challenge.path}/join", {"callsign": "Other"}) == (409, "ALREADY_JOINED")
    last = await challenge.join("Last")
    await site.db.write(lambda tx: tx.run("DELETE FROM users WHERE email = ?", user.email))
    board = await challenge.get("/leaderboard", last)
    assert (board["total"], board["userPosition"]["rank"]) == (1, 1)


async def test_invites_admit_until_they_expire_or_are_withdrawn(admin, clock):
    challenge = await Challenge.create(admin, inviteRequired=True)
    elsewhere = await (await Challenge.create(admin)).invite()
    for token in (None, "invite_wrong", elsewhere["token"]):
        assert await challenge.refuses("A1", inviteToken=token) == (403, "INVITE_REQUIRED")
    token = (await challenge.invite(maxUses=2, expiresAt=at(60)))["token"]
    await challenge.join("A1", inviteToken=token)
    assert await challenge.refuses("A1", inviteToken=token) == (409, "ALREADY_JOINED")
    clock.advance(60)
    assert await challenge.refuses("A2", inviteToken=token) == (403, "INVITE_EXPIRED")
    await admin.delete(f"{ADMIN}/invites/{token}", expect=204)
    assert await challenge.refuses("A2", inviteToken=token) == (403, "INVITE_REQUIRED")


@pytest.mark.parametrize(
    ("configuration", "uses", "code"), [({}, 5, "INVITE_EXHAUSTED"), ({"maxParticipants": 5}, None, "MAX_PARTICIPANTS")]
)
async def test_twenty_simultaneous_joins_for_five_places_admit_five(site, admin, configuration, uses, code):
    challenge = await Challenge.create(admin, inviteRequired=True, **configuration)
    token = (await challenge.invite(maxUses=uses))["token"]
    bodies = [{"callsign": f"P{number}", "inviteToken": token} for number in range(20)]
    replies = await asyncio.gather(*(site.nobody.request("POST", f"{challenge.path}/join", body) for body in bodies))
    outcomes = [(reply.status, (await reply.json()).get("error", {}).get("code")) for reply in replies]
    assert Counter(outcomes) == {(201, None): 5, (403, code): 15}
    assert len(await challenge.board()) == 5


async def test_a_time_bounded_challenge_takes_reports_only_within_its_dates(admin, clock):
    challenge = await Challenge.create(admin, "timeBounded", **between(at(60), at(120)))
    device = await challenge.join("W1ABC")
    report = (device, "POST", f"{challenge.path}/progress", {"completedGoals": ["A", "B"]})
    assert await refusal(*report) == (400, "VALIDATION_ERROR")
    clock.advance(60)
    await challenge.report(device, "A")
    clock.advance(60)
    assert await refusal(*report) == (400, "CHALLENGE_ENDED")
    assert await challenge.refuses("K2XYZ") == (400, "CHALLENGE_ENDED")
    assert await challenge.board() == [("W1ABC", 1)]


async def test_every_route_of_an_unknown_challenge_says_so(site, admin, challenge):
    device = await challenge.join("W1ABC")
    body = (await challenge.get()) | {"callsign": "K2XYZ", "completedGoals": []}
    public = [
        "GET ",
        "POST /join",
        "POST /progress",
        "GET /progress",
        "GET /leaderboard",
        "DELETE /leave",
        "GET /snapshot",
    ]
    private = ["PUT ", "DELETE ", "POST /badges", "POST /invites", "POST /end", "POST /participants/W1ABC/tokens"]
    for unknown in (new_id(), "nonsense", "%FF%00"):
        for person, base, calls in ((device, API, public), (admin, ADMIN, private)):
            for method, path in (call.split(" ") for call in calls):
                outcome = await refusal(person, method, f"{base}/challenges/{unknown}{path}", body)
                assert outcome == (404, "CHALLENGE_NOT_FOUND")
