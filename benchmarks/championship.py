"""One whole championship, from the entries to the close, with its 24 hours run in about three minutes."""

import asyncio
import gc
import re
import sqlite3
import subprocess
from contextlib import closing, suppress
from pathlib import Path

import aiohttp
import psutil
import uvloop

from benchmarks import servers
from benchmarks.load import now
from benchmarks.race_day import devices, plan
from benchmarks.race_day.crowd import Crowd
from benchmarks.race_day.devices import Day, Login
from benchmarks.race_day.plan import CLOSE, CUT_OFF, FREEZE, HOUR, LIMIT, MINUTE, START, THAW
from benchmarks.race_day.server import SharedClock
from nutikas_live.core.validation import iso
from nutikas_live.demo import terrain
from nutikas_live.demo.client import IDENTITY
from nutikas_live.demo.race import ORGANISER, ZONE

TEAMS, TRACKERS, SPECTATORS, DESKS = 500, 200, 2_000, 4
MIB = 1024 * 1024
CAP_BYTES = 1024 * MIB
ACCOUNT = {"email": "organiser@example.org", "password": "for this run only"}
# Someone opens the leaderboard, the results and the live map this often.
READ_SECONDS = 10 * MINUTE


class Championship:
    def __init__(self, day, port):
        self.day, self.crowd, self.teams = day, Crowd(), plan.teams(TEAMS)
        # What a spectator had been sent at some moment, in bytes, and the public results of that moment.
        self.shown, self.frozen = [], {}
        self._port, self._senders = port, []

    async def set_up(self):
        self._office = Login(self.day, await self.day.call("POST", f"{IDENTITY}/login", ACCOUNT))
        call = self._office.call
        times = {"visibleFrom": START - 24 * HOUR, "openFrom": START, "openTo": LIMIT + 2 * HOUR}
        times |= {"bonusTimeStart": plan.BONUS_FROM, "bonusTimeEnd": plan.BONUS_TO}
        self._contest = {name: iso(time) for name, time in times.items()} | {
            "name": "Championship",
            "bonusPerMarking": plan.BONUS,
            "organisationId": (await call("GET", f"{ORGANISER}/organisations"))[0]["id"],
        }
        self._id = (await call("POST", f"{ORGANISER}/contests", self._contest))["id"]
        self._path = f"{ORGANISER}/contests/{self._id}"
        settings = {"timeZone": ZONE, "trackingDelay": 10 * MINUTE, "freezeAt": iso(FREEZE)}
        await call("PATCH", f"{self._path}/settings", settings)
        self._checkpoints = {}
        for spot in plan.COURSE:
            added = await call("POST", f"{self._path}/check-points", _checkpoint(spot, spot.score))
            self._checkpoints[spot] = f"{ORGANISER}/check-points/{added['id']}"
        await call("POST", f"{self._path}/map", terrain.map_as_kmz(plan.COURSE, 1))
        self._class_ids = []
        for number in range(plan.CLASSES):
            details = {"name": f"Class {number}", "duration": LIMIT - START, "maxDuration": CUT_OFF - START}
            self._class_ids.append((await call("POST", f"{self._path}/contest-classes", details))["id"])
            await call(*self._rules(number, plan.PENALTY))
        tracked = [team for team in self.teams if not team.cards][:TRACKERS]
        for team in self.teams:
            await self._enter(team, team in tracked)
        for class_id in self._class_ids:
            await call("POST", f"{ORGANISER}/contest-classes/{class_id}/start", {"dt": iso(START)})
        on_cards = [team for team in self.teams if team.cards]
        self._senders += [(devices.radio, on_cards, station, self._office, self._path) for station in plan.RADIOS]
        self._senders += [(devices.desk, on_cards[n::DESKS], self._office, self._path) for n in range(DESKS)]
        await self.crowd.gather(self._port, self._id, SPECTATORS)

    def _rules(self, number, penalty):
        rules = {"lateSteps": [{"after": 0, "unit": MINUTE, "points": penalty}]}
        rules |= {"everyMember": {"within": MINUTE}} if number >= plan.PHONE_CLASSES else {}
        return "PUT", f"{ORGANISER}/contest-classes/{self._class_ids[number]}/rules", rules

    async def _enter(self, team, is_tracked):
        day, class_id = self.day, self._class_ids[team.class_number]
        entry = {"name": f"Team {team.number}", "memberNames": "Mari Mets; Jüri Järv", "contestClassId": class_id}
        entered = await self._office.call("POST", f"{self._path}/teams", entry)
        team.id = entered["id"]
        if team.cards:
            cards = {"siCards": [{"number": number} for number in team.cards]}
            await self._office.call("PUT", f"{ORGANISER}/teams/{team.id}/si-cards", cards)
            return
        guest = await day.call("POST", "/api/v1/identity/guest", {"name": "Mari Mets", "code": entered["joinCode"]})
        self._senders.append((devices.phone, team, login := Login(day, guest), guest["userTeamId"]))
        if is_tracked:
            address = await login.call("POST", f"/api/v1/userteams/{guest['userTeamId']}/tracker")
            self._senders.append((devices.tracker, team, address["url"][address["url"].index("/api/") :]))

    async def race(self):
        self.day.began = now() + 1
        async with asyncio.TaskGroup() as group:
            for send, *arguments in self._senders:
                group.create_task(send(self.day, *arguments))
            group.create_task(self._organise())
            group.create_task(self._read())
        # Corrections and the last read-outs can take any time, so the end waits for them.
        await self.day.until(THAW)
        await self._note_what_is_shown()
        await self._office.call("PATCH", f"{self._path}/settings", {"freezeAt": None})
        await self._note_what_is_shown()
        await self.day.until(CLOSE)
        await self._office.call("PUT", self._path, self._contest | {"openTo": iso(CLOSE)})
        await self._note_what_is_shown()

    async def _organise(self):
        """The corrections come in the thick of the finish rush."""
        day, call = self.day, self._office.call
        await day.until(FREEZE + 10 * MINUTE)
        self.frozen = await self._results()
        revalued = _checkpoint(plan.REVALUED, plan.CORRECTED_VALUE)
        await day.at(LIMIT - 5 * MINUTE, "correction", call, "PUT", self._checkpoints[plan.REVALUED], revalued)
        stations = {"stations": [{"code": plan.MISTIMED.code, "offset": -plan.AHEAD_SECONDS}]}
        await day.at(
            LIMIT - MINUTE, "correction", call, "PUT", f"{self._checkpoints[plan.MISTIMED]}/stations", stations
        )
        for number in range(plan.CLASSES):
            time = LIMIT + (5 + number) * MINUTE
            await day.at(time, "correction", call, *self._rules(number, plan.CORRECTED_PENALTY))

    async def _read(self):
        page = f"/contests/{self._id}"
        for time in range(START + READ_SECONDS, CUT_OFF, READ_SECONDS):
            paths = page, f"/api/v1{page}/results", f"/api/v1{page}/positions"
            await asyncio.gather(*(self.day.at(time, "page", self.day.call, "GET", path) for path in paths))

    async def _results(self):
        results = await self.day.call("GET", f"/api/v1/contests/{self._id}/results")
        return {team["id"]: team for team in results["teams"]}

    async def _note_what_is_shown(self):
        """The crowd gets a second to receive it."""
        results = await self._results()
        await asyncio.sleep(1)
        self.shown.append((self.crowd.bytes_each, results))

    async def faults(self, database):
        before, expected = await self._results(), {team.id: team.result() for team in self.teams}
        fields = expected[self.teams[0].id].keys()

        def differ(ours, theirs):
            return sum(any(ours.get(each, {}).get(name) != theirs[each][name] for name in fields) for each in theirs)

        rescored = (await self._office.call("POST", f"{self._path}/rescore"))["teams"]
        with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as connection:
            stored = {marking_id for (marking_id,) in connection.execute("SELECT id FROM markings")}
            missing = {
                table: sent - connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
                for table, sent in self.day.acknowledged.items()
            }
        counts = {
            "results that the simulation does not expect": differ(before, expected),
            "results that a rescore changes": len(rescored) or differ(await self._results(), before),
            "results that moved during the freeze": differ(self.shown[0][1], self.frozen),
            "wrong results on the board": sum(differ(self.crowd.teams(size), true) for size, true in self.shown),
            "spectators out of step": SPECTATORS - self.crowd.count_in_step(),
            "scans lost": len(self.day.marking_ids - stored),
            **{f"rows of {table} lost": count for table, count in missing.items()},
        }
        return [f"{count:,} {what}" for what, count in counts.items() if count]


def _checkpoint(spot, score):
    return {"cpid": spot.cpid, "cpCode": spot.code, "checkPointType": spot.kind, "score": score, **spot.position()}


class Gauges:
    """Watches the memory of the server with its children, the size of the database's log, and the backups."""

    def __init__(self, server, database):
        self._server, self._database = server, database
        self._status = Path(f"/proc/{server.process.children()[0].pid}/status")
        self.memory = self.log = 0
        self.backups = set()

    def _look(self):
        # The kernel keeps the server's own peak, so only a child's can fall between two looks.
        own_peak = int(re.search(r"VmHWM:\s*(\d+)", self._status.read_text())[1]) * 1024
        with suppress(psutil.NoSuchProcess):
            self.memory = max(self.memory, own_peak, self._server.memory())
        self.log = max(self.log, Path(f"{self._database}-wal").stat().st_size)
        self.backups.update(self._database.parent.glob("*-backups/*.db"))

    async def watch(self):
        while True:
            self._look()
            await asyncio.sleep(0.1)


async def _hold(server, clock, database):
    gauges = Gauges(server, database)
    watching = asyncio.create_task(gauges.watch())
    connector = aiohttp.TCPConnector(limit=0)
    async with aiohttp.ClientSession(f"http://127.0.0.1:{server.port}", connector=connector) as session:
        held = Championship(Day(session, clock), server.port)
        try:
            await held.set_up()
            gc.freeze()
            await held.race()
            faults = await held.faults(database)
        finally:
            gc.unfreeze()
            held.crowd.leave()
    if watching.done():
        watching.result()
    watching.cancel()
    return held.day, gauges, faults


def _milliseconds(waits, share=1):
    return f"{sorted(waits)[round(share * (len(waits) - 1))][0] * 1000:,.0f} ms"


def championship(curves):
    with servers.scratch() as folder:
        database, port = folder / "championship.db", servers.free_port()
        add_user = servers.product("add-user", ACCOUNT["email"], "--organisation", "Club", "--password-stdin")
        subprocess.run(
            [*add_user, "--db", database], input=ACCOUNT["password"].encode(), capture_output=True, check=True
        )
        clock = SharedClock.create(folder / "clock", START - 10 * MINUTE)
        # The kernel refuses each process more private memory than this. A cap on their sum would need a cgroup.
        command = [
            "prlimit",
            f"--data={CAP_BYTES}",
            *servers.product(folder / "clock", module="benchmarks.race_day.server"),
        ]
        with servers.running(command, port, NUTIKAS_DB=str(database), PORT=str(port)) as server:
            day, gauges, faults = uvloop.run(_hold(server, clock, database))
            with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as connection:
                [(size,)] = connection.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
    for kind, waits in day.waits.items():
        shares = ", ".join(_milliseconds(waits, share) for share in (0.5, 0.99, 1))
        print(f"  {kind}: {len(waits):,}; median, p99, slowest {shares}, at hour {(max(waits)[1] - START) / HOUR:.2f}")
    scans, refused = day.waits["scan"], day.refusals.total()
    by_day = [each for each in scans if each[1] < devices.RUSH_FROM]
    speed = (
        f"Slowest scan **{_milliseconds(scans)}** ({_milliseconds(by_day)} before the rush), "
        f"p99 {_milliseconds(scans, 0.99)}; slowest read-out {_milliseconds(day.waits['read-out'])}; "
        f"slowest batch of fixes {_milliseconds(day.waits['batch of fixes'])}; {refused} requests refused"
    )
    room = (
        f"Peak memory **{gauges.memory / MIB:.0f} MiB**, {gauges.memory / CAP_BYTES:.2f}× the cap, which binds each "
        f"process and is only watched for their sum; database **{size / MIB:.0f} MiB** with "
        f"{day.acknowledged['fixes']:,} fixes, and its log at most {gauges.log / MIB:.0f} MiB; "
        f"{len(gauges.backups)} backups"
    )
    right = f"All {TEAMS} equal a rescore and the simulation's own; nothing lost; every spectator has them"
    measure = f"A 24-hour championship: {TEAMS} teams, {TRACKERS} trackers, {SPECTATORS:,} spectators"
    return [
        (measure, speed, "None refused", not refused),
        ("Its memory and disk", room, "1 GiB", gauges.memory <= CAP_BYTES),
        ("Its results", "; ".join(faults) or right, "No fault", not faults),
    ]
