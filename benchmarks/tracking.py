"""What live tracking costs a scan."""

import gc
import sqlite3
import time
from collections import Counter
from contextlib import ExitStack, closing
from statistics import median

from benchmarks import servers
from benchmarks.load import DRAIN_SECONDS, Scanners, now, percentile
from benchmarks.seed import post
from nutikas_live.maps.rules.strays import TRIAL_SECONDS

TRACKERS, FIX_SECONDS = 1_000, 5
SCANS_A_SECOND = 50
WARM_UP_SECONDS, SECONDS, TURNS = 5, 20, 5
# The checkpoints lie on one meridian. This share of the trackers runs along it, and passes one every 37 s.
ONE_ON_THE_COURSE_IN = 10
TICKS_A_SECOND = 10_000


def _fix(number):
    lap, tracker = divmod(number, TRACKERS)
    lat, lon = 59.0002 + tracker / 12_345 + lap * 0.000135, 24.71 if tracker % ONE_ON_THE_COURSE_IN else 24.7
    return post(f"/api/v1/trackers/token-{tracker}?lat={lat:.6f}&lon={lon}&accuracy=8", b"")


def _stored(server, sql):
    with closing(sqlite3.connect(server.command[server.command.index("--db") + 1])) as connection:
        return connection.execute(sql).fetchone()[0]


def _turn(trackers, punching):
    """How long scans waited for their replies, from their planned times. Each tracker has a connection of its own."""
    with servers.nutikas(teams=TRACKERS, tracked=True, gps_punching=punching) as server, ExitStack() as stack:
        phones, apps = Scanners(server.port, stack, 16, TICKS_A_SECOND), Scanners(server.port, stack, trackers)
        # A new tracker's fixes punch nothing until they are believed.
        warm_up = WARM_UP_SECONDS + (TRIAL_SECONDS if punching else 0)
        length, rate = warm_up + SECONDS, trackers // FIX_SECONDS
        # Scans are a little off the fixes' beat, so that they meet them in every phase.
        plan = [
            (n / (SCANS_A_SECOND + 0.37), phones, scan) for n, scan in enumerate(server.scans(SCANS_A_SECOND * length))
        ]
        plan += [(n / rate, apps, _fix(n)) for n in range(rate * length)]
        plan.sort(key=lambda each: each[0])
        gc.disable()
        stack.callback(gc.enable)
        began, sent, is_warm = now(), 0, False
        while phones.replies + apps.replies < len(plan) and now() < began + length + DRAIN_SECONDS:
            while sent < len(plan) and began + plan[sent][0] <= now():
                plan[sent][1].send(plan[sent][2], began + plan[sent][0])
                sent += 1
            if not is_warm and now() > began + warm_up:
                phones.waits, is_warm = Counter(), True
            phones.read()
            apps.read()
        if phones.failures or apps.failures or phones.replies + apps.replies < len(plan):
            raise RuntimeError("a scan or a fix was refused, or not answered")
        for _ in range(300):
            if _stored(server, "SELECT count(*) FROM fixes") == apps.replies:
                break
            time.sleep(0.1)
        else:
            raise RuntimeError("a fix was not stored")
        if punching and not _stored(server, "SELECT count(*) FROM markings WHERE source = 'tracker'"):
            raise RuntimeError("no tracker punched")
        return phones.waits


def tracking(curves):
    cases = {"none": (0, False), "tracking": (TRACKERS, False), "punching": (TRACKERS, True)}
    # One stall of the machine would decide a p99 of all turns together.
    p99s = {name: [] for name in cases}
    for _ in range(TURNS):
        for name, case in cases.items():
            p99s[name].append(percentile(_turn(*case), 0.99) * 1000 / TICKS_A_SECOND)
    base, plain, punching = map(median, p99s.values())
    figures = (
        f"**{plain / base:.2f}×** ({plain:.1f} ms against {base:.1f} ms); {punching / base:.2f}× when they also punch"
    )
    measure = "A scan's reply, p99, with 1,000 trackers at a fix every 5 s against none"
    return [(measure, figures, "2×", max(plain, punching) <= 2 * base)]
