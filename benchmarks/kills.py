"""`python -m benchmarks.kills [COUNT]` kills a server under load again and again, and counts the scans that it lost."""

import asyncio
import random
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import aiohttp

from benchmarks.seed import seed
from benchmarks.servers import free_port, product, running, scratch
from nutikas_live.core.ids import new_id

PHONES = 32
LOAD_SECONDS = (0.05, 0.4)


async def scan_until_killed(session, seeded, chance, acknowledged):
    """Half go one at a time, and half as a race screen sends them."""
    with suppress(aiohttp.ClientError):
        while True:
            user_team_id, token = chance.choice(seeded.phones)
            scan = {"checkPointId": chance.choice(seeded.checkpoints).cpid}
            path, body = chance.choice([("", scan), ("/batch", {"scans": [scan | {"id": new_id()}]})])
            body, headers = body | {"userTeamId": user_team_id}, {"Authorization": f"Bearer {token}"}
            async with session.post(f"/api/v1/markings{path}", json=body, headers=headers) as reply:
                assert reply.status == 200, reply.status
                acknowledged.update(each["id"] for each in (await reply.json())["result"]["markings"])


async def load_and_kill(server, seeded, chance, acknowledged):
    async with aiohttp.ClientSession(f"http://127.0.0.1:{server.port}") as session:
        phones = asyncio.gather(*(scan_until_killed(session, seeded, chance, acknowledged) for _ in range(PHONES)))
        await asyncio.sleep(chance.uniform(*LOAD_SECONDS))
        for process in server.process.children():
            process.kill()
        await phones


def stored(path):
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
        return {marking_id for (marking_id,) in connection.execute("SELECT id FROM markings")}


def main(kills):
    chance, acknowledged, lost = random.Random(14), set(), set()
    with scratch() as folder:
        seeded, port = seed(path := folder / "race.db", teams=2000), free_port()
        serve = product("serve", "--db", path, "--port", port)
        for done in range(kills + 1):
            began = time.perf_counter()
            with running(serve, port, NUTIKAS_BACKUP_DIR=str(folder / "backups")) as server:
                start_seconds = time.perf_counter() - began
                lost |= acknowledged - stored(path)
                if done % 100 == 0 or done == kills:
                    print(f"After {done} kills: {len(acknowledged)} acknowledged, {len(lost)} lost", flush=True)
                if done < kills:
                    asyncio.run(load_and_kill(server, seeded, chance, acknowledged))
        print(f"The last start took {start_seconds:.1f} s, with a database of {path.stat().st_size / 1e6:.0f} MB.")
        checks = [subprocess.run(product("check", file)).returncode for file in (path, *folder.glob("backups/*.db"))]
    return bool(lost) or any(checks)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
