"""How the cost of a report and of an `around` query grows from 5,000 participants to 50,000.

Two real servers take requests in turn, so that whatever else the machine is doing weighs on both alike.
With 50 goals, about a fiftieth of the field shares each score.
"""

import asyncio
import random
import statistics
import time
from collections import defaultdict
from contextlib import AsyncExitStack

import aiohttp

from benchmarks.servers import free_port, product, running, scratch
from nutikas_live.challenges.actions import admin, participation
from nutikas_live.challenges.actions.participation import Holder
from nutikas_live.challenges.shapes import ChallengeJoinRequest, ChallengeRequest, ProgressReport
from nutikas_live.core.clock import Clock
from nutikas_live.storage import Database, Tx

SIZES = (5_000, 50_000)
GOALS = [str(code) for code in range(31, 81)]
ROUNDS, WARM_UP = 600, 50
MOST_RATIO = 2
MOST_SECONDS = 900


def fill(tx: Tx, size: int) -> tuple[str, list[str]]:
    """Everyone joins and reports through the actions that the routes call. Returns the challenge's path and tokens."""
    configuration = {"goals": {"items": [{"id": goal} for goal in GOALS]}}
    challenge_id = admin.save(tx, None, ChallengeRequest(name="Hunt", type="collection", configuration=configuration))[
        "data"
    ]["id"]
    chance, tokens = random.Random(size), []
    for number in range(size):
        token = participation.join(tx, challenge_id, Holder(), ChallengeJoinRequest(callsign=f"P{number}"))[
            "deviceToken"
        ]
        report = ProgressReport(completed_goals=GOALS[: chance.randint(0, len(GOALS))])
        participation.report(tx, challenge_id, Holder(token), report)
        tokens.append(token)
    return f"/api/challenges/v1/challenges/{challenge_id}", tokens


async def one_round(
    session: aiohttp.ClientSession, path: str, tokens: list[str], chance: random.Random
) -> dict[str, float]:
    """A random participant reports, and then looks up their neighbours. The two replies must agree on the rank."""
    number, done = chance.randrange(len(tokens)), GOALS[: chance.randint(0, len(GOALS))]
    headers = {"Authorization": f"Bearer {tokens[number]}"}
    began = time.perf_counter()
    async with session.post(f"{path}/progress", json={"completedGoals": done}, headers=headers) as reply:
        await reply.read()
        reported = time.perf_counter()
        progress = (await reply.json())["data"]["serverProgress"]
    asked = time.perf_counter()
    async with session.get(f"{path}/leaderboard", params={"around": f"P{number}", "limit": 11}) as reply:
        await reply.read()
        answered = time.perf_counter()
        board = (await reply.json())["data"]
    mine = [(row["rank"], row["score"]) for row in board["leaderboard"] if row["callsign"] == f"P{number}"]
    if mine != [(progress["rank"], len(done))] or board["total"] != len(tokens):
        raise SystemExit("The report and the leaderboard disagree.")
    return {"a report": reported - began, "an `around` query": answered - asked}


async def measure() -> dict[str, dict[int, list[float]]]:
    seconds: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    async with asyncio.timeout(MOST_SECONDS), AsyncExitStack() as stack:
        folder, sites = stack.enter_context(scratch()), {}
        for size in SIZES:
            async with Database(folder / f"{size}.db", Clock()).open() as db:
                path, tokens = await db.write(fill, size)
            port = free_port()
            command = product("serve", "--db", folder / f"{size}.db", "--port", port)
            stack.enter_context(running(command, port, NUTIKAS_RATE_LIMITS="off"))
            session = aiohttp.ClientSession(f"http://127.0.0.1:{port}", raise_for_status=True)
            sites[size] = (await stack.enter_async_context(session), path, tokens)
        chance = random.Random(0)
        for turn in range(WARM_UP + ROUNDS):
            for size in chance.sample(SIZES, len(SIZES)):
                for kind, took in (await one_round(*sites[size], chance)).items():
                    if turn >= WARM_UP:
                        seconds[kind][size].append(took)
    return seconds


def challenges(curves):
    rows = []
    for kind, by_size in asyncio.run(measure()).items():
        few, many = (statistics.median(by_size[size]) * 1e3 for size in SIZES)
        figures = f"**{many / few:.2f}×** ({many:.2f} ms against {few:.2f} ms)"
        label = f"Challenge, 50,000 participants against 5,000: {kind}"
        rows.append((label, figures, f"{MOST_RATIO}×", many <= MOST_RATIO * few))
    return rows
