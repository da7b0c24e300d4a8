import aiohttp
import pytest

from nutikas_live.challenges.actions import standings
from tests.support.challenge import Challenge, between
from tests.support.clock import at


def scores(frame):
    return [(row["rank"], row["callsign"], row["score"]) for row in frame["data"]["leaderboard"]]


async def test_a_snapshot_is_followed_by_updates_until_the_challenge_is_deleted(admin, challenge):
    await challenge.join("first", "A")
    second = await challenge.join("second")
    listener = await challenge.listen()
    snapshot = await listener.news()
    assert (snapshot["type"], snapshot["data"]["challenge"]["id"]) == ("snapshot", challenge.id)
    assert snapshot["data"]["leaderboard"] == (await challenge.get("/leaderboard"))["leaderboard"]
    await challenge.report(second, "A", "B")
    update = await listener.news()
    assert (update["type"], scores(update)) == ("update", [(1, "second", 2), (2, "first", 1)])
    assert update["seq"] > snapshot["seq"]
    await challenge.edit(scoring={"method": "points"})
    edited = await listener.news()
    assert (edited["type"], scores(edited)[0]) == ("snapshot", (1, "second", 30))
    await admin.delete(challenge.admin_path)
    assert await listener.close_code() == 4404
    with pytest.raises(aiohttp.WSServerHandshakeError, match="404"):
        await challenge.listen()


async def test_a_client_resumes_across_a_restart(site, challenge):
    device = await challenge.join("first")
    seq = (await (await challenge.listen()).news())["seq"]
    await challenge.report(device, "A")
    await site.restart()
    missed = await (await challenge.listen(f"?since={seq}")).news()
    assert (missed["type"], scores(missed)) == ("update", [(1, "first", 1)])
    assert (await (await challenge.listen(f"?since={seq + 1000}")).news())["type"] == "snapshot"


async def test_only_the_top_hundred_are_carried(challenge):
    devices = [await challenge.join(f"P{number}", "A", "B") for number in range(standings.TOP)]
    below = await challenge.join("below")
    listener = await challenge.listen()
    snapshot = await listener.news()
    assert (len(scores(snapshot)), snapshot["data"]["total"]) == (100, 101)
    await challenge.report(below, "A")
    await challenge.report(devices[-1])
    assert scores(await listener.news())[-1] == (100, "below", 1)


async def test_the_end_date_is_broadcast_with_nobody_asking(admin, clock):
    challenge = await Challenge.create(admin, "timeBounded", **between(end=at(5)))
    listener = await challenge.listen()
    assert (await listener.news())["data"]["challenge"]["isActive"]
    clock.advance(5)
    assert not (await listener.news())["data"]["challenge"]["isActive"]
