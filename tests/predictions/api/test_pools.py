import asyncio
import re

from nutikas_live.core.ids import new_id
from nutikas_live.predictions.limits import WRONG_CODES
from tests.support.pools import API, Pool, cup, events, instance, move, ms, player, points, refusal


async def test_creating_a_pool_makes_its_host_and_first_invite(admin, host):
    settings = {
        "name": "Office",
        "description": "The crew",
        "timeZone": "America/Mexico_City",
        "deadlineMinutesBeforeKickoff": 0,
        "scoringPresetKey": "EXACT_HEAVY",
    }
    instance_id = await instance(admin)
    created = await host.post(f"{API}/pools", {"tournamentInstanceId": instance_id, **settings}, expect=201)
    pool_id = created["pool"]["id"]
    shown = {"id": pool_id, **settings, "visibility": "PRIVATE", "createdAtUtc": ms(0)}
    whole = shown | {"tournamentInstanceId": instance_id, "createdByUserId": host.id, "updatedAtUtc": ms(0)}
    seat = {"poolId": pool_id, "userId": host.id, "role": "HOST", "status": "ACTIVE", "joinedAtUtc": ms(0)}
    seat["leftAtUtc"] = None
    assert (created["pool"], created["membership"]) == (whole, {"id": created["membership"]["id"], **seat})
    assert re.fullmatch("[0-9a-f]{12}", created["firstInviteCode"])
    label = {"id": instance_id, "name": "Winter Cup", "status": "ACTIVE"}
    assert await host.get(f"{API}/pools/{pool_id}") == whole | {"tournamentInstance": label | {"dataJson": cup()}}
    assert await host.get(f"{API}/me/pools") == [{"id": pool_id, **seat, "pool": shown | {"tournamentInstance": label}}]


async def test_a_pool_has_defaults_and_bounds(pool, host):
    made = await host.get(pool.path)
    keys = ("description", "timeZone", "deadlineMinutesBeforeKickoff", "scoringPresetKey")
    assert [made[key] for key in keys] == [None, "UTC", 10, "CLASSIC"]
    good = {"tournamentInstanceId": pool.instance_id, "name": "Sofa"}
    for field, values in {
        "tournamentInstanceId": ["cup", None],
        "name": ["ab", "x" * 121],
        "description": ["x" * 501],
        "timeZone": ["Mars/Olympus"],
        "deadlineMinutesBeforeKickoff": [-1, 1441, 1.5, "10", True],
        "scoringPresetKey": ["LUCK"],
    }.items():
        for value in values:
            error = await host.post(f"{API}/pools", good | {field: value}, expect=400)
            assert list(error["details"]["fieldErrors"]) == [field]
    error = await host.post(f"{API}/pools", good | {"tournamentInstanceId": new_id()}, expect=404)
    assert error == refusal("NOT_FOUND", "TournamentInstance not found")


async def test_a_pool_is_closed_to_everyone_but_its_members(pool, admin):
    for tail in (
        *("", "/overview", "/members", "/matches", "/picks", "/leaderboard"),
        *("/matches/m1/picks", "/results/m1/versions", f"/members/{pool.host.id}/breakdown"),
    ):
        assert await admin.get(pool.path + tail, expect=403) == refusal("FORBIDDEN", "Not a member of this pool")
        assert await admin.get(f"{API}/pools/{new_id()}{tail}", expect=404) == refusal("NOT_FOUND", "Pool not found")
    assert await pool.pick(admin, "m1", "HOME", expect=403) == refusal("FORBIDDEN", "Not a member of this pool")


async def test_joining_makes_a_player_who_sees_only_their_own_email(site, pool, clock):
    guest = await player(site, "Jüri Järv")
    clock.advance(5)
    joined = await pool.join(guest, f" {pool.code.upper()} ", expect=200)
    seat = {"id": joined["membership"]["id"], "userId": guest.id, "role": "PLAYER", "status": "ACTIVE"}
    seat |= {"joinedAtUtc": ms(5), "leftAtUtc": None}
    assert joined == {
        "pool": {"id": pool.id, "name": "Sofa", "description": None},
        "membership": seat | {"poolId": pool.id},
    }
    first, second = await guest.get(f"{pool.path}/members")
    assert first["user"] == {"id": pool.host.id, "displayName": "Hele Host"}
    assert second == seat | {"user": {"id": guest.id, "displayName": "Jüri Järv", "email": guest.email}}
    assert await pool.join(guest, expect=409) == refusal("CONFLICT", "Already a member of this pool")
    assert [invite["uses"] for invite in await pool.host.get(f"{pool.path}/invites")] == [1]


async def test_my_pools_and_members_come_in_pages_when_asked(pool, host):
    later = await Pool.create(host, pool.instance_id)
    assert [each["poolId"] for each in await host.get(f"{API}/me/pools")] == [later.id, pool.id]
    assert [each["poolId"] for each in (await host.get(f"{API}/me/pools?limit=1&page=2"))["data"]] == [pool.id]
    guest = await pool.member()
    page = await host.get(f"{pool.path}/members?page=1")
    assert [each["userId"] for each in page["data"]] == [host.id, guest.id]
    assert page["pagination"] == {"page": 1, "limit": 50, "totalPages": 1, "totalItems": 2}


async def test_an_invite_works_until_it_expires(site, pool, host, clock):
    invite = await host.post(f"{pool.path}/invites", {"maxUses": 10, "expiresAtUtc": ms(60)}, expect=201)
    assert invite == {
        "id": invite["id"],
        "poolId": pool.id,
        "code": invite["code"],
        "createdByUserId": host.id,
        "maxUses": 10,
        "uses": 0,
        "expiresAtUtc": ms(60),
        "createdAtUtc": ms(0),
    }
    clock.advance(59)
    await pool.join(await player(site), invite["code"])
    clock.advance(1)
    late = await player(site)
    assert await pool.join(late, invite["code"], expect=409) == refusal("CONFLICT", "Invite code has expired")
    await pool.join(late)


async def test_only_the_host_makes_lists_and_withdraws_invites(site, pool, host):
    guest, path = await pool.member(), f"{pool.path}/invites"
    assert await guest.post(path, {}, expect=403) == refusal("FORBIDDEN", "Only HOST can create invites")
    for bad in ({"maxUses": 0}, {"maxUses": 2**70}, {"expiresAtUtc": "June"}):
        await host.post(path, bad, expect=400)
    invite = await host.post(path)
    assert (invite["maxUses"], invite["expiresAtUtc"]) == (None, None)
    await guest.get(path, expect=403)
    await guest.delete(f"{path}/{invite['id']}", expect=403)
    rival = await Pool.create(guest, pool.instance_id)
    await guest.delete(f"{rival.path}/invites/{invite['id']}", expect=404)
    await host.delete(f"{path}/{invite['id']}", expect=204)
    await pool.join(await player(site), invite["code"], expect=404)


async def test_simultaneous_joins_never_pass_max_uses(site, pool, host):
    invite = await host.post(f"{pool.path}/invites", {"maxUses": 3})
    crowd = [await player(site) for _ in range(20)]
    replies = await asyncio.gather(
        *(each.request("POST", f"{API}/pools/join", {"code": invite["code"]}) for each in crowd)
    )
    refused = [await reply.json() for reply in replies if reply.status != 200]
    assert refused == [refusal("CONFLICT", "Invite code has reached max uses")] * 17
    assert len(await host.get(f"{pool.path}/members")) == 4
    assert (await host.get(f"{pool.path}/invites"))[0]["uses"] == 3


async def test_guessing_codes_slows_only_the_guesser(site, pool, clock):
    guesser = await player(site)
    for _ in range(WRONG_CODES):
        assert await pool.join(guesser, "0" * 12, expect=404) == refusal("NOT_FOUND", "Invite code not found")
    assert (await pool.join(guesser, expect=429))["error"] == "RATE_LIMITED"
    await pool.member()
    clock.advance(30)
    await pool.join(guesser)


async def test_a_full_pool_names_its_limit(site, pool, monkeypatch):
    monkeypatch.setattr("nutikas_live.predictions.actions.invites.MAX_MEMBERS", 2)
    await pool.member()
    assert "limit of 2 members" in (await pool.join(await player(site), expect=409))["message"]


async def test_someone_who_leaves_and_comes_back_has_their_points(pool, host, clock):
    guest = await pool.member()
    await pool.pick(guest, "m1", (2, 1))
    clock.advance(7)
    left = await guest.post(f"{pool.path}/leave")
    assert (left["status"], left["leftAtUtc"]) == ("LEFT", ms(7))
    await guest.get(pool.path, expect=403)
    await pool.publish("m1", 2, 1)
    assert (await guest.get(f"{API}/me/pools"), await pool.points()) == ([], [("Hele Host", 0)])
    await pool.join(guest)
    assert await pool.points() == [("Jüri Järv", 5), ("Hele Host", 0)]
    await host.post(f"{pool.path}/leave", expect=409)


async def test_a_banned_member_stays_out_until_the_ban_is_lifted(pool, host):
    guest = await pool.member()
    await guest.post(f"{pool.path}/members/{host.id}/ban", expect=403)
    await host.post(f"{pool.path}/members/{host.id}/ban", expect=409)
    await host.post(f"{pool.path}/members/{new_id()}/ban", expect=404)
    await host.post(f"{pool.path}/members/{guest.id}/unban", expect=409)
    await host.post(f"{pool.path}/members/{guest.id}/ban")
    assert [each["status"] for each in await host.get(f"{pool.path}/members")] == ["ACTIVE", "BANNED"]
    assert await pool.join(guest, expect=409) == refusal("CONFLICT", "You are banned from this pool")
    await host.post(f"{pool.path}/members/{guest.id}/unban")
    await pool.join(guest)


async def test_a_completed_instances_pool_goes_on_and_an_archived_ones_is_read_only(site, admin, pool, host):
    await move(admin, pool.instance_id, "complete")
    guest, stranger = await pool.member(), await player(site)
    await pool.pick(guest, "m1", "HOME")
    await pool.publish("m1", 1, 0)
    await move(admin, pool.instance_id, "archive")
    before = site.dump()
    for error in (
        await pool.pick(guest, "m2", "HOME", expect=409),
        await pool.publish("m2", 1, 0, expect=409),
        await pool.join(stranger, expect=409),
        await host.post(f"{pool.path}/invites", expect=409),
        await guest.post(f"{pool.path}/leave", expect=409),
    ):
        assert error["error"] == "CONFLICT"
    assert site.dump() == before
    overview = await host.get(f"{pool.path}/overview")
    assert overview["permissions"] == {"canManageResults": False, "canInvite": False}
    assert points(overview["leaderboard"])[0] == ("Jüri Järv", 3)


async def test_a_pool_and_its_history_outlive_deleted_accounts(site, pool, host):
    heir, other = await pool.member(), await pool.member("Kai Kask")
    for person in (host, heir, other):
        await pool.pick(person, "m1", "HOME")
    await pool.publish("m1", 1, 0)
    await site.db.write(lambda tx: tx.run("DELETE FROM users WHERE id IN (?, ?)", host.id, other.id))

    pool.host = heir
    assert (await heir.get(pool.path))["createdByUserId"] is None
    listed = [(each["role"], each["status"], each["userId"]) for each in await heir.get(f"{pool.path}/members")]
    assert listed == [("PLAYER", "LEFT", None), ("HOST", "ACTIVE", heir.id), ("PLAYER", "LEFT", None)]
    assert await pool.points() == [("Jüri Järv", 3)]
    await pool.publish("m1", 0, 0, "Recount")
    assert await pool.history("m1") == [(1, 0, None), (0, 0, "Recount")]

    await site.db.write(lambda tx: tx.run("DELETE FROM users WHERE id = ?", heir.id))
    assert (await pool.join(await player(site)))["membership"]["role"] == "HOST"


async def test_play_is_audited_without_picks_or_codes(admin, pool, host):
    await host.post(f"{pool.path}/invites")
    guest = await pool.member()
    await pool.pick(guest, "m1", "AWAY")
    await pool.pick(guest, "m9", "AWAY", expect=404)
    await pool.publish("m1", 1, 0)
    trail = await events(admin)
    assert [(event["action"], event["actorUserId"]) for event in trail[-6:]] == [
        ("POOL_CREATED", host.id),
        ("POOL_INVITE_CREATED", host.id),
        ("USER_REGISTERED", guest.id),
        ("POOL_JOINED", guest.id),
        ("PREDICTION_UPSERTED", guest.id),
        ("RESULT_PUBLISHED", host.id),
    ]
    assert "AWAY" not in str(trail)
    assert pool.code not in str(trail)
