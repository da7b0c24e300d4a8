"""Phones, trackers, radios and read-out desks. Each sends its part of the plan over HTTP when its time comes."""

import asyncio
import random
from collections import Counter, defaultdict, deque

import orjson

from benchmarks.load import now
from benchmarks.race_day.plan import CLOSE, FINISH, HOUR, LIMIT, MINUTE, START
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso
from nutikas_live.demo.client import IDENTITY
from nutikas_live.demo.desk import memory_of

# How many times faster than life the day passes, and the finish rush.
DAY_SPEED, RUSH_SPEED, RUSH_FROM = 550, 90, LIMIT - 30 * MINUTE
FIX_SECONDS, FIXES_IN_A_BATCH = 15, 60
# A third of the phones have no signal for so long, once.
OFFLINE_SECONDS = 4 * HOUR
# A JWT lasts an hour.
RENEW_SECONDS = 40 * MINUTE
MOST_TRIES = 5


class Day:
    """The fast time, and what the devices have met with. Nobody waits for another's reply."""

    def __init__(self, session, clock):
        self.session, self.clock = session, clock
        self.began = None
        self.waits, self.refusals = defaultdict(list), Counter()
        self.marking_ids, self.acknowledged = set(), Counter()

    def real_time(self, time):
        return self.began + (min(time, RUSH_FROM) - START) / DAY_SPEED + max(0, time - RUSH_FROM) / RUSH_SPEED

    def _tick(self):
        by_day = START + (now() - self.began) * DAY_SPEED
        in_rush = RUSH_FROM + (by_day - RUSH_FROM) * RUSH_SPEED / DAY_SPEED
        # It stops at the close, so that a slow machine makes no scan too late.
        self.clock.set(min(by_day, in_rush, CLOSE))

    async def until(self, time):
        if (wait := self.real_time(time) - now()) > 0:
            # The loop counts whole milliseconds, and the clock must not be short of the planned time.
            await asyncio.sleep(wait + 0.002)
        self._tick()

    async def at(self, time, kind, send, *request):
        """The wait runs from the planned time, so it includes a renewed token and any further tries."""
        await self.until(time)
        reply = await send(*request)
        self.waits[kind].append((now() - self.real_time(time), time))
        return reply

    async def call(self, method, path, body=None, login=None):
        content = {"data": body if isinstance(body, bytes) else orjson.dumps(body)} if body is not None else {}
        for _ in range(MOST_TRIES):
            headers = {"Authorization": f"Bearer {await login.jwt()}"} if login else {}
            async with self.session.request(method, path, headers=headers, **content) as reply:
                data = await reply.read()
            if reply.ok:
                return orjson.loads(data) if data and reply.content_type == "application/json" else data
            if reply.status not in (401, 503):
                break
            # A token can run out while its request waits, since an hour takes only seconds.
            if reply.status == 503:
                self.refusals[method, path] += 1
                await asyncio.sleep(int(reply.headers["Retry-After"]))
        raise RuntimeError(f"{method} {path} got {reply.status}: {data[:300]}")


class Login:
    def __init__(self, day, tokens):
        self._day, self._tokens, self._since = day, tokens, day.clock.now()
        self._renewing = asyncio.Lock()

    async def jwt(self):
        async with self._renewing:
            if (time := self._day.clock.now()) > self._since + RENEW_SECONDS:
                self._tokens = await self._day.call("POST", f"{IDENTITY}/refreshTokenData", self._tokens)
                self._since = time
        return self._tokens["jwt"]

    async def call(self, method, path, body=None):
        return await self._day.call(method, path, body, self)


async def phone(day, team, login, user_team_id):
    """As the race screen does, it sends all that it has in one batch whenever it has a signal."""
    lost_at = random.Random(team.number).randrange(START, LIMIT) if team.number % 3 == 0 else 0
    queue = []
    for dt, spot in team.visits:
        queue.append({"id": new_id(), "checkPointId": spot.cpid, "dt": iso(dt), **spot.position()})
        if spot is FINISH or not lost_at <= dt < lost_at + OFFLINE_SECONDS:
            body = {"userTeamId": user_team_id, "sentAt": iso(dt), "scans": queue}
            reply = await day.at(dt, "scan", login.call, "POST", "/api/v1/markings/batch", body)
            if any(each["outcome"] != "accepted" for each in reply["scans"]):
                raise RuntimeError(f"a scan was not accepted: {reply['scans']}")
            day.marking_ids.update(each["markingId"] for each in reply["scans"])
            queue = []


async def tracker(day, team, path):
    times = range(START, team.visits[-1][0], FIX_SECONDS)
    # Each has a first batch of another size, so that they do not all send at one moment.
    ends = [*range(1 + team.number % FIXES_IN_A_BATCH, len(times), FIXES_IN_A_BATCH), len(times)]
    for first, end in zip([0, *ends], ends, strict=False):
        await day.until(times[end - 1])
        places = ((time, *team.place_at(time)) for time in times[first:end])
        fixes = [{"tst": time, "lat": round(lat, 6), "lon": round(lon, 6), "acc": 8} for time, lat, lon in places]
        await day.at(times[end - 1], "batch of fixes", day.call, "POST", path, fixes)
        day.acknowledged["fixes"] += len(fixes)


async def radio(day, teams, station, login, contest_path):
    """Punches that are made while it waits for a reply go together in its next request."""
    made = ((dt, card, spot) for team in teams for card in team.cards for dt, spot in team.punches(card))
    unsent = deque(sorted((dt, card) for dt, card, spot in made if spot is station))
    while unsent:
        await day.until(first := unsent[0][0])
        punches = []
        while unsent and unsent[0][0] <= max(first, day.clock.now()):
            dt, card = unsent.popleft()
            punches.append({"card": card, "code": station.code, "dt": iso(dt)})
        await day.at(first, "radio punch", login.call, "POST", f"{contest_path}/punches", {"punches": punches})
        day.acknowledged["radio_punches"] += len(punches)


async def desk(day, teams, login, contest_path):
    """It reads one card at a time, from a minute after the finish. A runner's wait in its queue is not counted."""
    for team in sorted(teams, key=lambda team: team.visits[-1][0]):
        for card in team.cards:
            *punches, (finish, _) = team.punches(card)
            await day.until(finish + MINUTE)
            memory = memory_of(card, [(int(spot.code), dt) for dt, spot in punches], finish)
            began, time = now(), day.clock.now()
            await login.call("POST", f"{contest_path}/readouts", {"memory": memory, "readAt": iso(int(time))})
            day.waits["read-out"].append((now() - began, time))
            day.acknowledged["readouts"] += 1
