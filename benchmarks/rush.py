"""How the cost of a finish, of a card's read and of the list of reads grows from 300 teams in a class to 3,000.

Two real servers take single requests in turn, each with a spectator and an organiser on their sockets. Every phase of
the rush has its own pair of servers, and a row has the phase in which its ratio of medians is worst.
"""

import asyncio
import random
import time
from collections import defaultdict
from contextlib import AsyncExitStack
from statistics import median

import aiohttp

from benchmarks.field import CODES, seed_field
from benchmarks.servers import free_port, product, running, scratch
from nutikas_live.web.forms import LOGIN_COOKIE

SIZES = (300, 3_000)
# So many teams finish by phone in each phase, and as many by card. The first few only warm the server up.
ROUNDS, WARM_UP = 55, 5
PAGE_EVERY = 3
MOST_SECONDS = 300
PHASES = {
    "the first finishers": lambda size: {"back": 0, "absent": ROUNDS + size // 20, "mass_start": True},
    "half in": lambda size: {"back": size // 2, "rules_json": '{"ties":"shared"}', "cards": 2},
    "half in and a wrong clock": lambda size: {"back": size // 2, "wrong_clock": True},
    "the last teams overdue": lambda size: {"back": size - 2 * ROUNDS, "overdue": True},
}
FINISH, SCAN = "A phone's finish", "A start, or an overdue team's scan"
READ, RADIO, SLIP = "A card's read", "A radio punch", "The desk's result and slip"
PAGE, LIST = "The first 100 read-outs on their page", "The first 100 read-outs in the API"
TARGETS = {FINISH: 1.2, SCAN: 1.2, READ: 1.2, RADIO: 1.2, SLIP: 1.2, PAGE: 1.5, LIST: 1.5}
# This one moves points between the latest markings, which an update cannot tell.
MATE = "The read of a team's second card, with earlier punches"
MATE_HEARD = "That read, until both sockets have it"
TARGETS |= {MATE: 1.2, MATE_HEARD: None}


def _require(condition, what):
    if not condition:
        raise RuntimeError(f"wrong answer: {what}")


class Race:
    """One server. `seconds` has each kind of request's times."""

    def __init__(self, session, field, sockets):
        self.session, self.field, self.sockets = session, field, sockets
        self.seconds = defaultdict(list)

    async def ask(self, kind, path, body=None, token=None):
        headers = {"Authorization": f"Bearer {token or self.field.organiser}"}
        began = time.perf_counter()
        async with self.session.request("POST" if body else "GET", path, json=body, headers=headers) as reply:
            await reply.read()
            self.seconds[kind].append(time.perf_counter() - began)
            return await (reply.json() if reply.content_type == "application/json" else reply.text())

    async def heard_of(self, entrant):
        """Waits until both sockets have told of the team, so that this server is at rest when the other is timed."""
        for socket in self.sockets:
            while entrant.id not in await socket.receive_str():
                pass

    async def scan(self, kind, entrant, code):
        reply = await self.ask(kind, "/api/v1/markings", entrant.scan(code), entrant.token)
        _require(reply["statusOk"] and bool(reply["result"]["finishDT"]) == (code == "F"), kind)
        await self.heard_of(entrant)

    async def one_round(self, turn, overdue):
        field = self.field
        api, console = f"/api/v1/organiser/contests/{field.contest_id}", f"/organiser/contests/{field.contest_id}"
        if overdue:
            await self.scan(SCAN, field.phones[turn], CODES[0])
        await self.scan(FINISH, field.phones[turn], "F")
        if field.absent:
            await self.scan(SCAN, field.absent[turn], "S")
        runner, finish = field.out[turn], int(time.time())
        reply = await self.ask(RADIO, f"{api}/punches", runner.radio(1))
        _require(reply == {"created": 1, "unchanged": 0, "unknownCards": [], "unknownCodes": []}, RADIO)
        await self.heard_of(runner)
        read = await self.ask(READ, f"{api}/readouts", runner.read(finish))
        _require(read["teamId"] == runner.id, READ)
        await self.heard_of(runner)
        if len(runner.cards) > 1:
            began = time.perf_counter()
            read = await self.ask(MATE, f"{api}/readouts", runner.read(finish, member=1))
            _require(read["teamId"] == runner.id, MATE)
            await self.heard_of(runner)
            self.seconds[MATE_HEARD].append(time.perf_counter() - began)
        slip = await self.ask(SLIP, f"{console}/sportident/readouts/{read['id']}?desk")
        _require("Place so far: " in slip and "The whole team has read out." in slip, SLIP)
        if field.back and turn % PAGE_EVERY == 0:
            page = await self.ask(PAGE, f"{console}/sportident/readouts")
            _require(read["id"] in page and page.count('<a class="code"') == 100, PAGE)
            _require(len(await self.ask(LIST, f"{api}/readouts?page=1")) == 100, LIST)


async def _race(stack, path, size, options):
    field, port = seed_field(path, size, phones=ROUNDS, **options), free_port()
    stack.enter_context(running(product("serve", "--db", path, "--port", port), port, NUTIKAS_RATE_LIMITS="off"))
    headers = {"Cookie": f"{LOGIN_COOKIE}={field.cookie}"}
    session = aiohttp.ClientSession(f"http://127.0.0.1:{port}", headers=headers, raise_for_status=True)
    await stack.enter_async_context(session)
    sockets = []
    for address in ("/ws/contests", "/ws/organiser/contests"):
        bearer = {"Authorization": f"Bearer {field.organiser}"}
        socket = session.ws_connect(f"{address}/{field.contest_id}?patches=true", headers=bearer, max_msg_size=0)
        sockets.append(await stack.enter_async_context(socket))
        _require(len((await sockets[-1].receive_json())["data"]["teams"]) >= size - len(field.absent), "a snapshot")
    return Race(session, field, sockets)


async def _phase(options_of):
    """For each kind of request, the median milliseconds at each size."""
    async with asyncio.timeout(MOST_SECONDS), AsyncExitStack() as stack:
        folder, chance = stack.enter_context(scratch()), random.Random(0)
        races = [await _race(stack, folder / f"{size}.db", size, options_of(size)) for size in SIZES]
        for turn in range(ROUNDS):
            for race in chance.sample(races, len(races)):
                if turn == WARM_UP:
                    race.seconds.clear()
                await race.one_round(turn, options_of(0).get("overdue"))
    return {kind: [median(race.seconds[kind]) * 1e3 for race in races] for kind in races[0].seconds}


def rush(curves):
    by_kind = defaultdict(list)
    for phase, options_of in PHASES.items():
        for kind, (few, many) in asyncio.run(_phase(options_of)).items():
            print(f"  {phase}: {kind}: {many / few:.2f}× ({many:.2f} ms against {few:.2f} ms)", flush=True)
            by_kind[kind].append((many / few, many, few, phase))
    rows = []
    for kind, target in TARGETS.items():
        ratio, many, few, phase = max(by_kind[kind])
        figures = f"At most **{ratio:.2f}×** ({many:.1f} ms against {few:.1f} ms, with {phase})"
        verdict = (f"{target}×", ratio <= target) if target else ("", None)
        rows.append((f"{kind}, at 3,000 teams in a class against 300", figures, *verdict))
    return rows
