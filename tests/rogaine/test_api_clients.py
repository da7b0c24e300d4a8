"""What existing browser clients of the two contracts rely on."""

from urllib.parse import quote

from tests.support.contest import ORGANISER

ORIGIN = {"Origin": "https://client.example.org"}


async def test_paths_and_keys_match_in_any_case(site, organiser, contest):
    team = await contest.team()
    body = {"UserTeamId": team.user_team_id.upper(), "CHECKPOINTID": "QR-S", "somethingElse": [1]}
    assert (await team.person.post("/api/v1/Markings", body))["statusOk"]
    assert await site.nobody.get("/API/v1/Contests/") == await site.nobody.get("/api/v1/contests")
    assert await team.person.get(f"/api/v1/UserTeams/{team.user_team_id.upper()}") == await team.activation()
    assert await organiser.get(f"/api/v1/organiser/Teams/{team.id}") == await team.details()
    body = {"Name": "Owls", "membernames": "Kati", "ContestClassID": contest.class_id, "startDt": "2026-05-07T07:00Z"}
    assert (await organiser.put(f"{ORGANISER}/Teams/{team.id}", body))["startDT"] == "2026-05-07T07:00:00Z"
    code = (await team.activation())["joinCode"]
    await team.person.post("/api/v1/UserTeams/Join", {"Code": code}, expect=201)


async def test_any_origin_may_read_replies_and_errors_without_credentials(site, organiser, contest):
    person = await site.user()
    for caller, method, path, status in [
        (site.nobody, "GET", "/api/v1/Contests", 200),
        (person, "POST", "/api/v1/Markings", 400),
        (site.nobody, "POST", "/api/v1/Markings", 401),
        (person, "GET", contest.path, 403),
        (person, "GET", "/api/v1/nothing", 404),
        (person, "DELETE", "/api/v1/contests", 405),
        (organiser, "DELETE", contest.path, 409),
    ]:
        reply = await caller.request(method, path, headers=ORIGIN)
        assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (status, "*")
        assert "Access-Control-Allow-Credentials" not in reply.headers
        if status >= 400:
            error = await reply.json()
            assert error == {"status": status, "error": error["error"], "message": error["error"]}


async def test_a_preflight_needs_no_token(site, contest):
    asking = {"Access-Control-Request-Method": "PUT", "Access-Control-Request-Headers": "authorization,content-type"}
    reply = await site.nobody.request("OPTIONS", f"/api/v1/organiser/Contests/{contest.id}", headers=ORIGIN | asking)
    assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (204, "*")
    assert "PUT" in reply.headers["Access-Control-Allow-Methods"]
    assert reply.headers["Access-Control-Allow-Headers"] == "authorization,content-type"


async def test_an_error_lists_every_field_that_failed(site, contest):
    error = (await (await site.user()).post(f"{contest.public}/teams", {"teamMembers": 5}, expect=400))["error"]
    assert [part.partition(":")[0] for part in error.split("; ")] == ["teamName", "teamMembers", "contestClassId"]


async def test_an_expired_token_is_ignored_by_public_routes_only(contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(31 * 86400)
    await team.person.get(f"{contest.public}/results", expect=200)
    await team.person.get(f"{contest.public}/userteams", expect=401)


async def test_no_position_costs_a_scan(contest):
    team = await contest.team("Foxes", "S")
    cases = [
        ("59.4370", "59.4370"),
        (59.437, "59.437"),
        (59, "59"),
        (" -59,4370 ", "-59.4370"),
        ("59.43701234567890123456789", "59.4370123"),
        (1e-7, "0.0000001"),
        *((unreadable, None) for unreadable in ("", "undefined", "NaN", "9" * 5000, 1e300, 181, True, [], {"a": 1})),
    ]
    for second, (sent, kept) in enumerate(cases, 1):
        marking = (await team.scan("31", second, lat=sent, lon=sent))["result"]["markings"][0]
        assert (marking["lat"], marking["lon"]) == (kept, kept)


async def test_scanned_text_is_matched_exactly_and_then_loosely(contest):
    for code, text in ("1", "ÕUN Ä/1"), ("2", "twin"), ("3", "TWIN"), ("4", "a&amp;b"), ("5", "a&b"), ("6", "77"):
        await contest.add_checkpoint(code, cpid=text)
    team = await contest.team("Foxes", "S")
    link = f"https://live.example.org/c/{quote('ÕUN Ä/1', safe='')}"
    cases = {
        " ÕUN Ä/1\r\n": "1",
        "&Otilde;UN &Auml;/1": "1",
        "O\u0303UN A\u0308/1": "1",
        "õun ä/1": "1",
        link: "1",
        f"{link}?contest={contest.id}": "1",
        '{"cpid": "ÕUN Ä/1"}': "1",
        '{"CPID": "õun ä/1", "contest": 1}': "1",
        '{"cpid": 77}': "6",
        "twin": "2",
        " TWIN ": "3",
        "a&amp;b": "4",
        "a&b": "5",
        "Twin": None,
        "31": None,
        '{"cpCode": "31"}': None,
        "https://live.example.org/c/31": None,
        contest.checkpoints["31"]["id"]: None,
        "\0": None,
        "[" * 2000: None,
    }
    for second, (text, code) in enumerate(cases.items(), 1):
        result = (await team.scan("", second, checkPointId=text))["result"]
        assert (result and result["markings"][0]["checkPointCPCode"]) == code, text
