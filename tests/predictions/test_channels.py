import aiohttp
import pytest

from nutikas_live.core.ids import new_id
from tests.support.pools import HOUR, move, ms, player, points
from tests.support.site import Person


async def refused_with(person, path, **options):
    with pytest.raises(aiohttp.WSServerHandshakeError) as refusal:
        await person.listen(path, **options)
    return refusal.value.status


async def test_only_members_may_listen(site, pool, host):
    assert await refused_with(site.nobody, pool.socket) == 401
    assert await refused_with(await player(site), pool.socket) == 403
    assert await refused_with(host, f"/ws/pools/{new_id()}") == 404
    assert (await (await Person(site).listen(f"{pool.socket}?access_token={host.jwt}")).news())["type"] == "snapshot"
    guest = await site.user()
    await pool.join(guest)
    visitor = await guest.with_cookie()
    assert await refused_with(visitor, pool.socket, headers={"Origin": "https://elsewhere.example"}) == 401
    assert (await (await visitor.listen(pool.socket, {"Origin": site.url})).news())["type"] == "snapshot"


async def test_joins_results_and_errata_arrive_with_the_leaderboard_and_picks_never_do(pool, host):
    listener = await host.listen(pool.socket)
    snapshot = await listener.news()
    first = {"id": "m1", "kickoffUtc": ms(HOUR), "deadlineUtc": ms(HOUR - 600), "isLocked": False}
    assert (snapshot["data"]["matches"][0], snapshot["data"]["results"]) == (first, [])
    guest = await pool.member()
    joined = await listener.news()
    assert points(joined["data"]["leaderboard"]) == [("Hele Host", 0), ("Jüri Järv", 0)]

    await pool.pick(guest, "m1", (2, 1))
    await pool.pick(guest, "m2", "AWAY")
    await pool.publish("m1", 2, 1)
    published = await listener.news()
    assert [(each["matchId"], each["homeGoals"]) for each in published["data"]["results"]] == [("m1", 2)]
    assert points(published["data"]["leaderboard"])[0] == ("Jüri Järv", 5)
    await pool.publish("m1", 1, 1, "Offside")
    corrected = await listener.news()
    assert [(each["versionNumber"], each["reason"]) for each in corrected["data"]["results"]] == [(2, "Offside")]
    assert corrected["data"]["leaderboard"] == await host.get(f"{pool.path}/leaderboard")

    frames = [snapshot, joined, published, corrected]
    assert [frame["type"] for frame in frames] == ["snapshot", "update", "update", "update"]
    assert snapshot["seq"] < joined["seq"] < published["seq"] < corrected["seq"]
    everything = str([*frames, await (await host.listen(pool.socket)).news()])
    assert not [word for word in ("pick", "AWAY", "SCORE") if word in everything]


async def test_a_client_resumes_with_what_it_missed_also_after_a_restart(site, pool, host):
    await pool.publish("m2", 0, 0)
    listener = await host.listen(pool.socket)
    seq = (await listener.news())["seq"]
    await listener.socket.close()
    await pool.publish("m1", 1, 0)
    await pool.publish("m1", 2, 0, "Recount")
    await site.restart()
    missed = await (await host.listen(f"{pool.socket}?since={seq}")).news()
    assert (missed["type"], [each["homeGoals"] for each in missed["data"]["results"]]) == ("update", [1, 2])
    nothing = await (await host.listen(f"{pool.socket}?since={missed['seq']}")).news()
    assert nothing == {"type": "update", "seq": missed["seq"], "data": {"results": []}}
    assert (await (await host.listen(f"{pool.socket}?since=999")).news())["type"] == "snapshot"


async def test_a_change_of_the_instance_sends_a_snapshot(admin, pool, host):
    listener = await host.listen(pool.socket)
    await listener.news()
    await move(admin, pool.instance_id, "complete")
    assert (await listener.news())["data"]["tournamentInstance"]["status"] == "COMPLETED"


async def test_a_ban_or_an_expired_token_closes_the_socket(pool, host, clock):
    guest = await pool.member()
    banned, expiring = await guest.listen(pool.socket), await host.listen(pool.socket)
    await host.post(f"{pool.path}/members/{guest.id}/ban")
    assert await banned.close_code() == 4401
    clock.advance(4 * HOUR)
    assert await expiring.close_code() == 4401
