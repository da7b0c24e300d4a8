import asyncio
import random

import pytest

from tests.support.pools import HOUR, Pool, cup, instance, ms, refusal

TOO_LATE = refusal("DEADLINE_PASSED", "Cannot modify pick after deadline")


async def test_a_pick_is_made_once_and_then_changed(pool, host, clock):
    first = await pool.pick(host, "m1", (2, 1), expect=200)
    assert first == {
        "id": first["id"],
        "poolId": pool.id,
        "userId": host.id,
        "matchId": "m1",
        "pickJson": {"type": "SCORE", "homeGoals": 2, "awayGoals": 1},
        "createdAtUtc": ms(0),
        "updatedAtUtc": ms(0),
    }
    clock.advance(9)
    second = await pool.pick(host, "m1", "DRAW")
    assert second == first | {"pickJson": {"type": "OUTCOME", "outcome": "DRAW"}, "updatedAtUtc": ms(9)}
    await pool.pick(await pool.member(), "m1", "AWAY")
    assert await host.get(f"{pool.path}/picks") == [second]


async def test_a_pick_at_the_deadline_is_refused_and_one_a_second_before_is_kept(pool, host, clock):
    async def first_match():
        return (await host.get(f"{pool.path}/matches"))[0]

    clock.advance(HOUR - 601)
    match = cup()["matches"][0] | {"kickoffUtc": ms(HOUR), "deadlineUtc": ms(HOUR - 600)}
    assert await first_match() == match | {"isLocked": False}
    kept = await pool.pick(host, "m1", "HOME")
    clock.advance(1)
    assert await first_match() == match | {"isLocked": True}
    assert await pool.pick(host, "m1", "AWAY", expect=409) == TOO_LATE
    assert await host.get(f"{pool.path}/picks") == [kept]
    await pool.pick(host, "m2", "AWAY")


async def test_a_result_locks_its_match_in_that_pool_alone(pool, host):
    other = await Pool.create(host, pool.instance_id)
    await pool.publish("m3", 1, 0)
    assert await pool.pick(host, "m3", "HOME", expect=409) == TOO_LATE
    assert [match["isLocked"] for match in await host.get(f"{pool.path}/matches")] == [False, False, True]
    await other.pick(host, "m3", "HOME")


async def test_a_bad_pick_is_refused(pool, host):
    for choice in ("WIN", (-1, 0), (0, 100), (1.5, 0), ("2", "1"), (True, 0), (1, None)):
        assert list((await pool.pick(host, "m1", choice, expect=400))["details"]["fieldErrors"]) == ["pick"]
    for pick in (None, "HOME", {}, {"type": "LUCK"}, {"type": []}):
        await host.put(f"{pool.path}/picks/m1", {"pick": pick}, expect=400)
    error = await pool.pick(host, "M1", "HOME", expect=404)
    assert error == refusal("NOT_FOUND", "Match not found in tournament instance")


async def test_members_see_each_others_picks_once_the_match_is_locked(pool, host, clock):
    guest = await pool.member()
    pick = await pool.pick(guest, "m1", (7, 6))
    await host.get(f"{pool.path}/matches/m1/picks", expect=403)
    for tail in ("/overview?leaderboardVerbose=1", "/leaderboard?verbose=1", f"/members/{guest.id}/breakdown"):
        assert "SCORE" not in str(await host.get(pool.path + tail))
    clock.advance(HOUR - 600)
    shown = pick | {"displayName": "Jüri Järv", "pointsEarned": None}
    assert await host.get(f"{pool.path}/matches/m1/picks") == [shown]
    await pool.publish("m1", 7, 6)
    assert await host.get(f"{pool.path}/matches/m1/picks") == [shown | {"pointsEarned": 5}]


async def test_an_erratum_needs_a_reason_and_keeps_the_earlier_version(pool, host, clock):
    first = await pool.publish("m1", 2, 1, expect=200)
    version = {"id": first["currentVersionId"], "resultId": first["id"], "versionNumber": 1, "status": "PUBLISHED"}
    version |= {"homeGoals": 2, "awayGoals": 1, "reason": None, "createdByUserId": host.id}
    times = {"createdAtUtc": ms(0), "updatedAtUtc": ms(0)}
    version |= {"publishedAtUtc": ms(0), **times}
    result = {"id": first["id"], "poolId": pool.id, "matchId": "m1", "currentVersionId": version["id"], **times}
    assert first == result | {"currentVersion": version}
    for reason in (None, "", "  "):
        error = await pool.publish("m1", 2, 0, reason, expect=400)
        assert (error["error"], error["message"]) == ("VALIDATION_ERROR", "reason is required for errata (version > 1)")
    clock.advance(60)
    second = await pool.publish("m1", 2, 0, "Offside")
    assert (second["id"], second["createdAtUtc"], second["updatedAtUtc"]) == (first["id"], ms(0), ms(60))
    assert (second["currentVersion"]["versionNumber"], second["currentVersion"]["reason"]) == (2, "Offside")
    assert await (await pool.member()).get(f"{pool.path}/results/m1/versions") == [version, second["currentVersion"]]


async def test_only_the_host_publishes_and_only_a_real_score_of_a_real_match(pool):
    guest = await pool.member()
    error = await guest.put(f"{pool.path}/results/m1", {"homeGoals": 1, "awayGoals": 0}, expect=403)
    assert error == refusal("FORBIDDEN", "Only HOST can publish results")
    assert await pool.publish("m9", 1, 0, expect=404) == refusal("NOT_FOUND", "Match not found in instance snapshot")
    for bad in ((100, 0), (0, -1), ("1", 0), (1, None), (1, 0, "x" * 501)):
        await pool.publish("m1", *bad, expect=400)
    assert await pool.history("m1") == []


async def test_simultaneous_errata_get_distinct_versions(pool, host):
    await pool.pick(host, "m1", (5, 0))
    await pool.publish("m1", 0, 0)
    replies = await asyncio.gather(*(pool.publish("m1", goals, 0, f"Count {goals}") for goals in range(1, 13)))
    numbers = {reply["currentVersion"]["versionNumber"]: reply["currentVersion"]["homeGoals"] for reply in replies}
    assert sorted(numbers) == list(range(2, 14))
    assert [home for home, _, _ in await pool.history("m1")] == [0, *(numbers[number] for number in range(2, 14))]
    assert await pool.points() == [("Hele Host", 5 if numbers[13] == 5 else 3)]


@pytest.mark.parametrize(("preset", "outcome", "bonus"), [("CLASSIC", 3, 2), ("EXACT_HEAVY", 2, 3)])
async def test_a_preset_pays_for_the_outcome_and_the_exact_score(admin, host, preset, outcome, bonus):
    pool = await Pool.create(host, await instance(admin), scoringPresetKey=preset)
    for match_id, choice, result in (("m1", (2, 1), (2, 1)), ("m2", (1, 1), (0, 0)), ("m3", "HOME", (0, 4))):
        await pool.pick(host, match_id, choice)
        await pool.publish(match_id, *result)
    row = {"rank": 1, "userId": host.id, "displayName": "Hele Host", "totalPoints": 2 * outcome + bonus}
    row |= {"matchesScored": 2, "exactScoreCount": 1, "joinedAtUtc": ms(0)}
    board = {"scoring": {"outcomePoints": outcome, "exactScoreBonus": bonus}, "rows": [row]}
    assert await host.get(f"{pool.path}/leaderboard?verbose=0") == board
    row["breakdown"] = [
        {
            "matchId": match_id,
            "pointsEarned": points + extra,
            "details": {
                "outcomeCorrect": points > 0,
                "exactScoreCorrect": extra > 0,
                "outcomePoints": points,
                "exactBonus": extra,
            },
        }
        for match_id, points, extra in (("m1", outcome, bonus), ("m2", outcome, 0), ("m3", 0, 0))
    ]
    assert await host.get(f"{pool.path}/leaderboard?verbose=1") == board
    assert (await host.get(f"{pool.path}/overview?leaderboardVerbose=true"))["leaderboard"] == board


async def test_an_outcome_only_pool_refuses_scores(admin, host):
    pool = await Pool.create(host, await instance(admin), scoringPresetKey="OUTCOME_ONLY")
    assert (await pool.pick(host, "m1", (1, 0), expect=400))["error"] == "VALIDATION_ERROR"
    await pool.pick(host, "m1", "HOME")
    await pool.publish("m1", 1, 0)
    assert await pool.points() == [("Hele Host", 3)]
    assert (await host.get(f"{pool.path}/overview"))["pool"]["scoringPreset"]["allowScorePick"] is False


async def test_on_equal_points_whoever_joined_first_is_ahead(pool, host):
    guests = [await pool.member(name) for name in ("Zelda", "Anna")]
    for guest in reversed(guests):
        await pool.pick(guest, "m1", "HOME")
    await pool.publish("m1", 1, 0)
    rows = (await host.get(f"{pool.path}/leaderboard"))["rows"]
    assert [(row["rank"], row["displayName"]) for row in rows] == [(1, "Zelda"), (2, "Anna"), (3, "Hele Host")]


async def test_totals_equal_their_breakdowns_after_any_run_of_errata(pool, host):
    chance, matches = random.Random(9), ("m1", "m2", "m3")
    for person in [await pool.member() for _ in range(8)]:
        for match_id in chance.sample(matches, 2):
            await pool.pick(person, match_id, chance.choice(["DRAW", (0, 0), (1, 0), (0, 1), (1, 1)]))
    for _ in range(25):
        await pool.publish(chance.choice(matches), chance.randint(0, 1), chance.randint(0, 1), "Recount")
        for row in (await host.get(f"{pool.path}/leaderboard?verbose=1"))["rows"]:
            earned = [entry["pointsEarned"] for entry in row["breakdown"]]
            expected = sum(earned), len(earned) - earned.count(0), earned.count(5)
            assert (row["totalPoints"], row["matchesScored"], row["exactScoreCount"]) == expected


async def test_a_breakdown_that_is_too_large_is_refused_and_one_members_is_not(pool, host, monkeypatch):
    monkeypatch.setattr("nutikas_live.predictions.actions.leaderboard.MAX_BREAKDOWN_ENTRIES", 1)
    await pool.pick(host, "m2", "HOME")
    await pool.publish("m1", 1, 0)
    await pool.publish("m2", 1, 0)
    await host.get(f"{pool.path}/leaderboard?verbose=1", expect=400)
    entries = (await host.get(f"{pool.path}/members/{host.id}/breakdown"))["breakdown"]
    assert [(each["awayTeamName"], each["pickJson"], each["pointsEarned"]) for each in entries] == [
        ("Cranes", None, 0),
        ("Otters", {"type": "OUTCOME", "outcome": "HOME"}, 3),
    ]


async def test_the_overview_has_everything_in_one_call(pool, host, clock):
    guest = await pool.member()
    pick = await pool.pick(guest, "m1", (2, 1))
    await pool.publish("m2", 3, 0)
    clock.advance(2)
    overview = await guest.get(f"{pool.path}/overview")
    assert list(overview) == ["nowUtc", "pool", "myMembership", "permissions", "matches", "leaderboard"]
    assert overview["nowUtc"] == ms(2)
    preset = overview["pool"]["scoringPreset"]
    assert list(preset) == ["key", "name", "description", "outcomePoints", "exactScoreBonus", "allowScorePick"]
    assert overview["myMembership"] == {"role": "PLAYER", "status": "ACTIVE", "joinedAtUtc": ms(0)}
    assert overview["permissions"] == {"canManageResults": False, "canInvite": False}
    assert (await host.get(f"{pool.path}/overview"))["permissions"] == {"canManageResults": True, "canInvite": True}
    assert overview["matches"][0] == (await guest.get(f"{pool.path}/matches"))[0] | {
        "homeTeam": cup()["teams"][0],
        "awayTeam": cup()["teams"][1],
        "myPick": {key: pick[key] for key in ("pickJson", "createdAtUtc", "updatedAtUtc")},
        "result": None,
    }
    version = {"versionNumber": 1, "homeGoals": 3, "awayGoals": 0, "reason": None}
    version |= {"createdByUserId": host.id, "publishedAtUtc": ms(0)}
    assert (overview["matches"][1]["myPick"], overview["matches"][1]["result"]) == (None, {"currentVersion": version})
    assert overview["leaderboard"] == await guest.get(f"{pool.path}/leaderboard")
