"""How the cost of a report and of an `around` query grows from 5,000 participants to 50,000.

Run `python benchmarks/challenges.py`. It starts two real servers on loopback, each with a scratch database, and
sends them the same kinds of request in turn, so that whatever else the machine is doing weighs on both alike.
With 50 goals, about a fiftieth of the field shares each score. Exits with 1 if a ratio is above 2.
"""

import asyncio
import os
import random
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from socket import socket

import aiohttp

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from nutikas_live.challenges import managing, taking_part  # noqa: E402
from nutikas_live.challenges.shapes import ChallengeJoinRequest, ChallengeRequest, ProgressReport  # noqa: E402
from nutikas_live.challenges.taking_part import Holder  # noqa: E402
from nutikas_live.clock import Clock  # noqa: E402
from nutikas_live.storage import Database, Tx  # noqa: E402

SIZES = (5_000, 50_000)
GOALS = [str(code) for code in range(31, 81)]
ROUNDS, WARM_UP = 600, 50
MOST_RATIO = 2
MOST_SECONDS = 900


def fill(tx: Tx, size: int) -> tuple[str, list[str]]:
    """Everyone joins and reports through the actions that the routes call. Returns the challenge's path and tokens."""
    configuration = {"goals": {"items": [{"id": goal} for goal in GOALS]}}
    challenge_id = managing.create(tx, ChallengeRequest(name="Hunt", type="collection", configuration=configuration))[
        "id"
    ]
    chance, tokens = random.Random(size), []
    for number in range(size):
        token = taking_part.join(tx, challenge_id, Holder(), ChallengeJoinRequest(callsign=f"P{number}"))["deviceToken"]
        report = ProgressReport(completed_goals=GOALS[: chance.randint(0, len(GOALS))])
        taking_part.report(tx, challenge_id, Holder(token), report)
        tokens.append(token)
    return f"/api/challenges/v1/challenges/{challenge_id}", tokens


@asynccontextmanager
async def serving(db: Path) -> AsyncIterator[aiohttp.ClientSession]:
    with socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUTIKAS_")}
    server = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "nutikas_live", "serve", "--db", str(db), "--port", str(port)),
        cwd=ROOT,
        env=environment | {"NUTIKAS_RATE_LIMITS": "off"},
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        # It prints its first line once it is listening.
        if not server.stdout or not await server.stdout.readline():
            raise SystemExit("The server did not start.")
        async with aiohttp.ClientSession(f"http://127.0.0.1:{port}", raise_for_status=True) as session:
            yield session
    finally:
        if server.returncode is None:
            server.terminate()
        await server.wait()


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
    return {"report": reported - began, "around": answered - asked}


async def measure() -> dict[str, dict[int, list[float]]]:
    seconds: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    async with asyncio.timeout(MOST_SECONDS), AsyncExitStack() as stack:
        folder, sites = Path(stack.enter_context(tempfile.TemporaryDirectory())), {}
        for size in SIZES:
            async with Database(folder / f"{size}.db", Clock()).open() as db:
                path, tokens = await db.write(fill, size)
            sites[size] = (await stack.enter_async_context(serving(folder / f"{size}.db")), path, tokens)
        chance = random.Random(0)
        for turn in range(WARM_UP + ROUNDS):
            for size in chance.sample(SIZES, len(SIZES)):
                for kind, took in (await one_round(*sites[size], chance)).items():
                    if turn >= WARM_UP:
                        seconds[kind][size].append(took)
    return seconds


def main() -> int:
    few, many = SIZES
    ratios = []
    seconds = asyncio.run(measure())
    print(f"{ROUNDS} requests of each kind at each size, one at a time")
    print(f"{'':8}{f'median at {few:,}':>18}{f'median at {many:,}':>18}{'ratio':>8}{'of means':>10}")
    for kind, by_size in seconds.items():
        low, high = (statistics.median(by_size[size]) for size in SIZES)
        of_means = statistics.mean(by_size[many]) / statistics.mean(by_size[few])
        ratios.append(high / low)
        print(f"{kind:8}{low * 1e3:15.2f} ms{high * 1e3:15.2f} ms{high / low:8.2f}{of_means:10.2f}")
    return int(max(ratios) > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
