"""What a pool of 1,000 members costs against one of 100.

Both pools are on one real server, and every member has picked all 72 matches. Requests to the two take turns, so a
busy machine slows both alike. No reply is cached.
"""

import asyncio
import random
import statistics
import time
from contextlib import closing
from dataclasses import dataclass

import aiohttp
import jwt

from benchmarks.seed import SECRET
from benchmarks.servers import free_port, product, running, scratch
from nutikas_live.accounts.users import create_user
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import rules
from nutikas_live.predictions.actions import instances, pools, templates
from nutikas_live.predictions.model import InstanceStatus, Member, MemberStatus, Pick, Role
from nutikas_live.predictions.shapes import requests, times, tournament
from nutikas_live.predictions.store import MEMBERS, PICKS
from nutikas_live.storage.connection import Tx, connect
from nutikas_live.storage.migrate import migrate

SIZES = (100, 1000)
MATCHES = [f"m{number}" for number in range(72)]
ROUNDS = 31
MOST = 12


@dataclass
class Pool:
    id: str
    size: int
    host_id: str


def _instance(tx, user_id):
    match = {
        "phaseId": "p",
        "kickoffUtc": times.stamp(times.now(tx) + 86_400_000),
        "homeTeamId": "a",
        "awayTeamId": "b",
    }
    data = {
        "teams": [{"id": "a", "name": "Elks"}, {"id": "b", "name": "Cranes"}],
        "phases": [{"id": "p", "name": "League"}],
        "matches": [match | {"id": match_id} for match_id in MATCHES],
    }
    template_id = templates.create(tx, user_id, requests.TemplateRequest(key="cup", name="Cup"))["id"]
    version_id = templates.create_version(tx, user_id, template_id, tournament.check(data))["id"]
    templates.publish_version(tx, user_id, template_id, version_id)
    wanted = requests.InstanceRequest(template_version_id=version_id, name="Cup")
    instance_id = instances.create(tx, user_id, template_id, wanted)["id"]
    return instances.move(tx, user_id, instance_id, InstanceStatus.ACTIVE)["id"]


def _pool(tx, instance_id, user_ids, chance):
    created = pools.create(tx, user_ids[0], requests.PoolRequest(tournament_instance_id=instance_id, name="Pool"))
    pool_id, now = created["pool"]["id"], times.now(tx)
    players = [Member(new_id(), pool_id, user_id, Role.PLAYER, MemberStatus.ACTIVE, now) for user_id in user_ids[1:]]
    MEMBERS.insert(tx, *players)
    for member_id in (created["membership"]["id"], *(player.id for player in players)):
        scores = {match_id: (chance.randint(0, 3), chance.randint(0, 3)) for match_id in MATCHES}
        PICKS.insert(
            tx,
            *(
                Pick(new_id(), pool_id, match_id, member_id, rules.outcome_of(*score), *score, now, now)
                for match_id, score in scores.items()
            ),
        )
    return Pool(pool_id, len(user_ids), user_ids[0])


def seed(path):
    migrate(path)
    with closing(connect(path, writable=True)) as connection, connection:
        connection.execute("BEGIN")
        tx = Tx(connection, time.time())
        user_ids = [create_user(tx, f"{n}@example.org", "", "Player", str(n)).id for n in range(max(SIZES))]
        instance_id = _instance(tx, user_ids[0])
        return [_pool(tx, instance_id, user_ids[:size], random.Random(size)) for size in SIZES]


async def measure(port, both):
    """Each step's median seconds for the small pool and for the large."""
    token = jwt.encode({"sub": both[0].host_id, "exp": int(time.time()) + 3600}, SECRET)
    headers = {"Authorization": f"Bearer {token}"}
    async with aiohttp.ClientSession(f"http://127.0.0.1:{port}", headers=headers, raise_for_status=True) as session:
        medians = {}

        async def call(pool, tail, body=None):
            method = "PUT" if body else "GET"
            async with session.request(method, f"/api/predictions/pools/{pool.id}/{tail}", json=body) as reply:
                # The pieces are not joined, which for ten megabytes would be the client's cost and not the server's.
                return [piece async for piece in reply.content.iter_any()]

        async def step(label, act, rounds=ROUNDS):
            seconds = {pool.size: [] for pool in both}
            for turn in range(rounds):
                for pool in both:
                    began = time.perf_counter()
                    await act(pool, turn)
                    seconds[pool.size].append(time.perf_counter() - began)
            medians[label] = [statistics.median(each) for each in seconds.values()]

        def result(pool, turn, goals, reason=None):
            return call(pool, f"results/{MATCHES[turn]}", {"homeGoals": goals, "awayGoals": 1, "reason": reason})

        pick = {"pick": {"type": "SCORE", "homeGoals": 2, "awayGoals": 1}}
        await step("a pick", lambda pool, turn: call(pool, f"picks/{MATCHES[turn]}", pick))
        await step("a result", lambda pool, turn: result(pool, turn, 2), len(MATCHES))
        for label, tail in {
            "the leaderboard": "leaderboard",
            "the overview": "overview",
            "one member's breakdown": f"members/{both[0].host_id}/breakdown",
            "every breakdown": "leaderboard?verbose=1",
        }.items():
            await step(label, lambda pool, _, tail=tail: call(pool, tail))

        sockets = {pool.id: await session.ws_connect(f"/ws/pools/{pool.id}") for pool in both}
        for pool in both:
            rows = (await sockets[pool.id].receive_json())["data"]["leaderboard"]["rows"]
            assert len(rows) == pool.size
            assert rows[-1]["totalPoints"] > 0

        async def erratum(pool, turn):
            await result(pool, turn, 0, "Recount")
            while "Recount" not in await sockets[pool.id].receive_str():
                pass

        await step("an erratum, until its frame", erratum)
        for socket in sockets.values():
            await socket.close()
        return medians


def predictions(curves):
    port = free_port()
    with scratch() as folder:
        both = seed(folder / "bench.db")
        with running(product("serve", "--db", folder / "bench.db", "--port", port), port):
            medians = asyncio.run(asyncio.wait_for(measure(port, both), 300))
    figures = "; ".join(
        f"{label} {large / small:.1f}× ({large * 1e3:.1f} ms)" for label, (small, large) in medians.items()
    )
    worst = max(large / small for small, large in medians.values())
    return [
        (
            "Pool of 72 matches, 1,000 members against 100",
            f"At most **{worst:.1f}×**: {figures}",
            f"{MOST}×",
            worst <= MOST,
        )
    ]
