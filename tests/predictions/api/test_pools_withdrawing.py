"""A result that comes too early, or by mistake."""

from tests.support.pools import HOUR, events, move, points, refusal


async def withdraw(pool, match_id, reason="Wrong match", person=None, **options):
    return await (person or pool.host).post(f"{pool.path}/results/{match_id}/withdraw", {"reason": reason}, **options)


async def test_an_early_result_shows_nobodys_pick_before_the_deadline(pool, host, clock):
    guest = await pool.member()
    await pool.pick(guest, "m1", (7, 6))
    await pool.publish("m1", 1, 0)
    breakdown = f"{pool.path}/members/{guest.id}/breakdown"
    await host.get(f"{pool.path}/matches/m1/picks", expect=403)
    [hidden], [own] = [(await person.get(breakdown))["breakdown"] for person in (host, guest)]
    assert (hidden["pickJson"], hidden["isPickHidden"], hidden["pointsEarned"]) == (None, True, 3)
    assert (own["pickJson"]["homeGoals"], own["isPickHidden"]) == (7, False)
    clock.advance(HOUR - 600)
    assert (await host.get(breakdown))["breakdown"] == [own]
    assert len(await host.get(f"{pool.path}/matches/m1/picks")) == 1


async def test_a_withdrawn_result_leaves_the_standings_and_the_socket_and_stays_in_the_history(pool, host, admin):
    await pool.pick(host, "m1", (2, 1))
    await pool.publish("m1", 2, 1)
    listener = await host.listen(pool.socket)
    before = await listener.news()
    version = await withdraw(pool, "m1", expect=200)
    assert (version["status"], version["versionNumber"], version["reason"]) == ("WITHDRAWN", 2, "Wrong match")

    returning = await host.listen(f"{pool.socket}?since={before['seq']}")
    for frame in (await listener.news(), await returning.news()):
        assert (frame["type"], frame["data"]["results"]) == ("snapshot", [])
        assert frame["data"]["withdrawn"] == [{"matchId": "m1", "reason": "Wrong match"}]
        assert points(frame["data"]["leaderboard"]) == [("Hele Host", 0)]
    overview = await host.get(f"{pool.path}/overview?leaderboardVerbose=1")
    [row] = overview["leaderboard"]["rows"]
    assert (overview["matches"][0]["result"], row["matchesScored"], row["exactScoreCount"]) == (None, 0, 0)
    assert row["breakdown"] == []
    event = (await events(admin))[-1]
    assert (event["action"], event["actorUserId"], event["dataJson"]["matchId"]) == ("RESULT_WITHDRAWN", host.id, "m1")

    await pool.publish("m1", 1, 0, expect=400)
    assert (await pool.publish("m1", 1, 0, "Played now"))["currentVersion"]["versionNumber"] == 3
    assert await pool.points() == [("Hele Host", 3)]
    versions = await host.get(f"{pool.path}/results/m1/versions")
    assert [each["status"] for each in versions] == ["PUBLISHED", "WITHDRAWN", "PUBLISHED"]


async def test_withdrawing_opens_a_match_again_only_if_the_points_gave_no_pick_away(pool, host):
    await pool.pick(await pool.member(), "m1", "HOME")
    for match_id in ("m1", "m2"):
        await pool.publish(match_id, 1, 0)
        await withdraw(pool, match_id)
    assert [match["isLocked"] for match in await host.get(f"{pool.path}/matches")] == [True, False, False]
    await pool.pick(host, "m1", "HOME", expect=409)
    await host.get(f"{pool.path}/matches/m1/picks", expect=403)
    await pool.pick(host, "m2", "HOME")
    await pool.pick(host, "m2", "AWAY")
    await pool.publish("m2", 0, 1, "Played now")
    assert await pool.points() == [("Hele Host", 3), ("Jüri Järv", 0)]


async def test_only_the_host_withdraws_a_result_that_stands_and_says_why(pool, admin):
    nothing = refusal("CONFLICT", "This match has no result to withdraw.")
    assert await withdraw(pool, "m1", expect=409) == nothing
    await pool.publish("m1", 1, 0)
    await withdraw(pool, "m1", person=await pool.member(), expect=403)
    await withdraw(pool, "m9", expect=404)
    for reason in (None, " ", "x" * 501):
        await withdraw(pool, "m1", reason, expect=400)
    await withdraw(pool, "m1")
    assert await withdraw(pool, "m1", expect=409) == nothing
    await pool.publish("m2", 1, 0)
    await move(admin, pool.instance_id, "complete", "archive")
    await withdraw(pool, "m2", expect=409)
    assert [len(await pool.history(match_id)) for match_id in ("m1", "m2")] == [2, 1]
