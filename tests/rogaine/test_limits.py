"""Past a limit comes a refusal that names it."""

import pytest

from nutikas_live.rogaine import limits
from nutikas_live.rogaine.store import facts
from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import CLASS, Contest, queued
from tests.support.sportident import card_team, give


async def test_a_batch_holds_500_scans(site, contest):
    team = await contest.team("Foxes", "S")
    body = {"userTeamId": team.user_team_id, "scans": [queued("31", second) for second in range(501)]}
    assert "500" in (await team.person.post("/api/v1/markings/batch", body, expect=400))["error"]
    assert len((await team.batch(*body["scans"][:500]))["result"]["markings"]) == 501


async def test_a_team_at_2000_scans_can_only_finish(organiser, contest):
    await contest.add_checkpoint("64")
    team = await contest.team("Foxes", "S")
    await team.batch(queued("S", 900))
    for _ in range(4):
        reply = await team.batch(*(queued("64", second) for second in range(500)))
    assert [scan["outcome"] for scan in reply["scans"]] == ["accepted"] * 498 + ["rejected"] * 2
    assert "2000" in reply["scans"][-1]["message"]
    refusal = await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "31", "dt": at(1)}]}, expect=409)
    assert "2000" in refusal["error"]
    await organiser.post(f"/api/v1/organiser/held-scans/{(await contest.held())[0]['id']}/accept")
    assert "2000" in (await team.scan("31"))["message"]
    assert (await team.scan("F", 1000))["statusOk"]


@pytest.mark.parametrize(
    ("constant", "collection", "limit"),
    [
        ("teams.MAX_TEAMS", "teams", 1),
        ("checkpoints.MAX_CHECKPOINTS", "check-points", 7),
        ("classes.MAX_CLASSES", "contest-classes", 2),
    ],
)
async def test_a_contest_holds_a_limited_number(organiser, contest, monkeypatch, constant, collection, limit):
    monkeypatch.setattr(f"nutikas_live.rogaine.actions.{constant}", limit)
    body = CLASS | {"memberNames": "Kati", "contestClassId": contest.class_id, "cpCode": "1"}
    await organiser.post(f"{contest.path}/{collection}", body | {"cpid": "one"}, expect=201)
    refusal = await organiser.post(f"{contest.path}/{collection}", body | {"cpid": "two"}, expect=409)
    assert f"limit of {limit} " in refusal["error"]


@pytest.mark.parametrize(
    ("constant", "route", "body"),
    [
        ("readouts.MAX_READS", "readouts", lambda card: {"card": card}),
        ("radios.MAX_RADIO_PUNCHES", "punches", lambda card: {"punches": [{"card": card, "code": 31, "dt": at(0)}]}),
    ],
)
async def test_a_contest_holds_so_many_reads_and_punches(organiser, contest, monkeypatch, constant, route, body):
    monkeypatch.setattr(f"nutikas_live.sportident.actions.{constant}", 1)
    for _ in range(2):
        await organiser.post(f"{contest.path}/{route}", body(1))
    assert "limit of 1 " in (await organiser.post(f"{contest.path}/{route}", body(2), expect=409))["error"]


async def test_a_team_has_20_cards(contest):
    team = await card_team(contest, *range(1, 21))
    assert "20" in (await give(team, *range(1, 22), expect=400))["error"]
    assert "limit of 20 cards" in await (await Console.of(contest)).submit(
        f"/teams/{team.id}", "add_card", 409, number=21
    )


async def test_a_json_body_holds_256_kib(contest):
    team = await contest.team()
    assert (await team.scan("S", padding="x" * 255 * 1024))["statusOk"]
    assert "256 KiB" in (await team.person.post("/api/v1/markings", {"a": "x" * 256 * 1024}, expect=413))["error"]


async def test_unknown_texts_slow_only_their_own_team_and_the_last_20_are_kept(site, contest, clock):
    team = await contest.team("Foxes", "S")
    mate, rival = await team.mate(), await contest.team("Owls", "S", person=team.person)
    for number in range(limits.UNKNOWN_TEXTS):
        await rival.scan(f"guess {number}", userTeamId=mate.user_team_id)
        assert (await team.scan(f"guess {number}"))["statusCode"] == 1
    reply = await mate.person.request(
        "POST", "/api/v1/markings", {"userTeamId": mate.user_team_id, "checkPointId": "x"}
    )
    assert (reply.status, reply.headers["Retry-After"]) == (429, "6")
    assert (await rival.scan("31"))["statusOk"]
    clock.advance(6)
    assert (await mate.scan("31"))["statusOk"]
    kept = await site.db.read(facts.unknown_in_contest, contest.id)
    assert [each.unknown_text for each in kept] == [f"QR-guess {number}" for number in range(24, 4, -1)]


async def test_a_real_text_found_among_a_batch_of_guesses_is_held(contest):
    team = await contest.team("Foxes", "S")
    guesses = [queued(f"guess {number}", 20) for number in range(40)]
    reply = await team.batch(queued("31", 10), *guesses, queued("53", 30))
    assert [scan["outcome"] for scan in reply["scans"]] == ["accepted"] + ["rejected"] * 25 + ["held"] * 16
    body = {"userTeamId": team.user_team_id, "scans": [queued("42", 40)]}
    await team.person.post("/api/v1/markings/batch", body, expect=429)


async def test_wrong_join_codes_slow_only_their_own_account(site, contest, clock):
    team, guesser = await contest.team(), await site.user()
    right = {"code": (await team.activation())["joinCode"]}
    for _ in range(limits.WRONG_JOIN_CODES):
        await guesser.post("/api/v1/userteams/join", {"code": "00000000"}, expect=404)
    await guesser.post("/api/v1/userteams/join", right, expect=429)
    await team.mate()
    clock.advance(limits.WRONG_JOIN_CODE_SECONDS)
    await guesser.post("/api/v1/userteams/join", right, expect=201)


@pytest.mark.parametrize(("rate_limits", "status"), [(True, 409), (False, 201)])
async def test_one_account_enters_200_teams_of_a_contest_unless_limits_are_off(start_site, rate_limits, status):
    site = await start_site(rate_limits=rate_limits)
    contest, teacher = await Contest.create(await site.organiser()), await site.user()
    for number in range(200):
        await contest.team(f"Pupils {number}", person=teacher)
    entry = {"teamName": "One more", "teamMembers": "Kati", "contestClassId": contest.class_id}
    reply = await teacher.post(f"{contest.public}/teams", entry, expect=status)
    assert ("limit of 200 teams" in str(reply)) == rate_limits
    await contest.team("Someone else's")
    await (await Contest.create(contest.organiser)).team("In another contest", person=teacher)
