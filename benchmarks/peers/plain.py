"""Baselines on our own stack: an empty handler, and a scan stored the plain way, in a transaction of its own.

The plain handler uses the same schema, durability and reply. It checks less than the product does and wakes no channel.
"""

import asyncio
import os
import sys
import time

import aiosqlite
import jwt
import orjson
import uvloop
from aiohttp import web

from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso, parse_time

TEAM = """SELECT t.id, t.contest_id, t.name, t.start_dt, t.score FROM user_teams AS ut
          JOIN teams AS t ON t.id = ut.team_id WHERE ut.id = ? AND ut.user_id = ? AND t.finish_dt IS NULL"""
CHECKPOINT = """SELECT id, score * NOT EXISTS (SELECT 1 FROM markings WHERE team_id = ? AND checkpoint_id = c.id)
                FROM checkpoints AS c WHERE contest_id = ? AND cpid = ?"""
INSERT = """INSERT INTO facts (id, contest_id, team_id, user_team_id, checkpoint_id, dt, claimed_dt, received_at,
            lat, lon, score, outcome, revision) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'accepted', ?)"""
SCORE = "UPDATE teams SET score = score + ?1, final_score = final_score + ?1, revision = ?2 WHERE id = ?3"
REVISION = "UPDATE contests SET revision = revision + 1 WHERE id = ? RETURNING revision"
MARKINGS = """SELECT m.id, m.dt, c.id, c.cpid, c.code, c.kind, m.score, m.lat, m.lon FROM markings AS m
              JOIN checkpoints AS c ON c.id = m.checkpoint_id WHERE m.team_id = ? ORDER BY m.dt DESC"""
FIELDS = ("id", "dt", "checkPointId", "checkPointCPID", "checkPointCPCode", "checkPointType", "score", "lat", "lon")


async def main(path, port):
    lock = asyncio.Lock()

    async def empty(request):
        return web.Response()

    async def scan(request):
        user_id = jwt.decode(request.headers["Authorization"][7:], os.environ["NUTIKAS_SECRET"], ["HS256"])["sub"]
        body = orjson.loads(await request.read())
        dt, run = parse_time(body["dt"]), db.execute_fetchall
        async with lock:
            await run("BEGIN IMMEDIATE")
            [(team_id, contest_id, name, start, score)] = await run(TEAM, (body["userTeamId"], user_id))
            [(checkpoint_id, points)] = await run(CHECKPOINT, (team_id, contest_id, body["checkPointId"]))
            [(revision,)] = await run(REVISION, (contest_id,))
            ids = (new_id(), contest_id, team_id, body["userTeamId"], checkpoint_id)
            await run(INSERT, (*ids, dt, dt, int(time.time()), body["lat"], body["lon"], points, revision))
            await run(SCORE, (points, revision, team_id))
            rows = await run(MARKINGS, (team_id,))
            await run("COMMIT")
        markings = [dict(zip(FIELDS, row, strict=True)) | {"dt": iso(row[1])} for row in rows]
        result = {"teamName": name, "startDT": iso(start), "score": score + points, "markings": markings}
        return web.Response(body=orjson.dumps({"statusOk": True, "result": result}), content_type="application/json")

    async with aiosqlite.connect(path, isolation_level=None) as db:
        await db.executescript("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")
        app = web.Application()
        app.add_routes([web.route("*", "/empty", empty), web.post("/api/v1/markings", scan)])
        runner = web.AppRunner(app, access_log=None)
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", port).start()
        await asyncio.Event().wait()


if __name__ == "__main__":
    uvloop.run(main(sys.argv[1], int(sys.argv[2])))
