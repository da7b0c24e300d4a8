"""The least that a durable scan can cost on our stack: the same rows through our writer, and nothing else.

It checks no caller, validates nothing and judges nothing, and its reply is fixed bytes of the usual size.
"""

import asyncio
import sys
from pathlib import Path

import orjson
from aiohttp import web

from benchmarks.peers.plain import INSERT, REVISION, SCORE
from nutikas_live.core.clock import Clock
from nutikas_live.core.ids import new_id
from nutikas_live.server.process import run
from nutikas_live.storage import Database

# The product's reply for a team with ten markings.
REPLY = b" " * 2700


async def main(path, port):
    def store(tx, scans):
        [(revision,)] = tx.rows(REVISION, contest_id)
        rows = []
        for scan in scans:
            ids = new_id(), contest_id, teams[scan["userTeamId"]], scan["userTeamId"], course[scan["checkPointId"]]
            rows.append((*ids, tx.now, tx.now, tx.now, scan["lat"], scan["lon"], 1, revision))
        tx.run_many(INSERT, rows)
        tx.run_many(SCORE, [(1, revision, row[2]) for row in rows])
        return scans

    async def scan(request):
        await db.write_in_set(store, orjson.loads(await request.read()))
        return web.Response(body=REPLY)

    async with Database(path, Clock(), served=True).open() as db:
        contest_id = db.peek(lambda tx: tx.value("SELECT id FROM contests"))
        teams = db.peek(lambda tx: dict(tx.rows("SELECT id, team_id FROM user_teams")))
        course = db.peek(lambda tx: dict(tx.rows("SELECT cpid, id FROM checkpoints")))
        app = web.Application()
        app.router.add_post("/api/v1/markings", scan)
        runner = web.AppRunner(app, access_log=None)
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", port).start()
        await asyncio.Event().wait()


if __name__ == "__main__":
    run(main(Path(sys.argv[1]), int(sys.argv[2])))
