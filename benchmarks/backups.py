"""What the default backups of a large database cost a scan."""

import gc
import time
from collections import Counter
from contextlib import ExitStack, closing
from statistics import median
from urllib.request import ProxyHandler, Request, build_opener

import orjson

from benchmarks import servers
from benchmarks.load import DRAIN_SECONDS, Scanners, now, percentile
from benchmarks.seed import seed
from nutikas_live.server.backup_pace import AT_ONCE, LONGEST_SECONDS
from nutikas_live.storage.backup import DRAFT_PREFIX
from nutikas_live.storage.connection import connect

DATABASE_BYTES = 10**9
# Five championships' trackers, each with a fix every 5 s for a day. They are half of the file, and tiles the rest.
OLD_TRACKERS, FIXES_OF_A_TRACKER, TILE_BYTES = 1_000, 17_280, 20_000
OLD_MARKINGS = 100_000
SCANS_A_SECOND = 100
QUIET_SECONDS, BEGIN_SECONDS, LONGEST_COPY_SECONDS = 8, 3, 120
# The server still syncs the folder and deletes older backups after a new one has its name.
AFTER_COPY_SECONDS = 0.5
TICKS_A_SECOND = 10_000


def _numbers(count):
    return f"WITH RECURSIVE numbers(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < {count})"


def _add_years(path, contest_id):
    with closing(connect(path, writable=True)) as connection:
        connection.executescript(
            f"""PRAGMA journal_mode = OFF; PRAGMA foreign_keys = OFF;
            INSERT INTO trackers (contest_id, team_id, user_team_id, token, fixes)
                SELECT contest_id, team_id, user_teams.id, user_teams.id, {FIXES_OF_A_TRACKER}
                FROM user_teams JOIN teams ON teams.id = team_id
                WHERE contest_id != '{contest_id}' LIMIT {OLD_TRACKERS};
            CREATE TEMP TABLE day AS {_numbers(FIXES_OF_A_TRACKER)}
                SELECT 1700000000 + 5 * n AS dt, 59000000 + 7 * n AS lat, 24700000 + random() % 999 AS lon FROM numbers;
            INSERT INTO fixes SELECT id, dt, lat, lon, 0, dt FROM trackers NOT INDEXED CROSS JOIN day;
            INSERT INTO maps VALUES ('old', '[]', 10, 17);"""
        )
        tiles = (DATABASE_BYTES - path.stat().st_size) // TILE_BYTES + 1
        connection.executescript(
            f"""{_numbers(tiles)} INSERT INTO map_tiles
                SELECT 'old', 17, n / 256, n % 256, randomblob({TILE_BYTES}) FROM numbers;
            PRAGMA journal_mode = WAL;"""
        )


def _scan_while(phones, scans, goes_on):
    """How long the scans waited for their replies, from their planned times."""
    phones.waits, phones.replies, sent, began = Counter(), 0, 0, now()
    while goes_on(now() - began):
        while (planned := began + sent / SCANS_A_SECOND) <= now():
            phones.send(next(scans), planned)
            sent += 1
        phones.read()
    deadline = now() + 10 * DRAIN_SECONDS
    while phones.replies < sent and now() < deadline:
        phones.read()
    if phones.failures or phones.replies < sent:
        raise RuntimeError("a scan was refused, or not answered")
    return phones.waits


class _Copy:
    """One more backup in the folder, which has been asked for."""

    def __init__(self, folder):
        self._folder, self._earlier = folder, set(folder.glob("*.db"))
        self.seconds = self.size = None

    def _goes_on(self, elapsed):
        if self.seconds is not None:
            return elapsed < self.seconds + AFTER_COPY_SECONDS
        if new := set(self._folder.glob("*.db")) - self._earlier:
            self.seconds, self.size = elapsed, new.pop().stat().st_size
        elif elapsed > LONGEST_COPY_SECONDS:
            raise RuntimeError("the backup did not end")
        return elapsed < BEGIN_SECONDS or self._has_begun()

    def scan_meanwhile(self, phones, scans):
        """After a slow copy the server rests before the next. The scans of that rest do not count."""
        waits = _scan_while(phones, scans, self._goes_on)
        for _ in range(LONGEST_SECONDS * 10):
            if self._has_begun():
                return waits if self.seconds is not None else _scan_while(phones, scans, self._goes_on)
            time.sleep(0.1)
        raise RuntimeError("the backup did not begin")

    def _has_begun(self):
        return any(self._folder.glob(f"{DRAFT_PREFIX}*")) or set(self._folder.glob("*.db")) - self._earlier


def _ask_for_a_backup(port, seeded, turn):
    """Any change of a contest's settings is backed up at once. The regular copy would come only every 5 minutes."""
    url = f"http://127.0.0.1:{port}/api/v1/organiser/contests/{seeded.contest_id}/settings"
    headers = {"Authorization": f"Bearer {seeded.organiser}"}
    request = Request(url, orjson.dumps({"gpsRadius": 40 + turn}), headers, method="PATCH")
    build_opener(ProxyHandler({})).open(request).close()


def backups(curves):
    with servers.scratch() as folder, ExitStack() as stack:
        seeded, port = seed(path := folder / "club.db", old_markings=OLD_MARKINGS), servers.free_port()
        _add_years(path, seeded.contest_id)
        scans = iter(seeded.scans(SCANS_A_SECOND * (AT_ONCE + 1) * (QUIET_SECONDS + LONGEST_COPY_SECONDS)))
        first = _Copy(folder / "club-backups")
        stack.enter_context(servers.running(servers.product("serve", "--db", path, "--port", port), port))
        phones = Scanners(port, stack, 16, TICKS_A_SECOND)
        gc.disable()
        stack.callback(gc.enable)
        # The backup that every start takes is the warm-up.
        first.scan_meanwhile(phones, scans)
        quiet, busy, copies = [], [], []
        for turn in range(AT_ONCE):
            time.sleep(1)
            quiet.append(_scan_while(phones, scans, lambda elapsed: elapsed < QUIET_SECONDS))
            copies.append(_Copy(folder / "club-backups"))
            _ask_for_a_backup(port, seeded, turn)
            busy.append(copies[-1].scan_meanwhile(phones, scans))
    if min(each.size for each in copies) < DATABASE_BYTES:
        raise RuntimeError("a backup is too small")
    tick = 1000 / TICKS_A_SECOND
    p99s = [[round(percentile(waits, 0.99) * tick, 1) for waits in turns] for turns in (quiet, busy)]
    print(f"  p99 of each turn, without and with: {p99s}", flush=True)
    base, p99 = map(median, p99s)
    figures = (
        f"**{p99 / base:.2f}×** ({p99:.1f} ms against {base:.1f} ms); the slowest of {sum(map(Counter.total, busy)):,} "
        f"took {max(map(max, busy)) * tick:.0f} ms; a copy takes {median(each.seconds for each in copies):.0f} s"
    )
    measure = "A scan's reply, p99, while the default backups copy a 1 GB database, against between copies"
    return [(measure, figures, "2×", p99 <= 2 * base)]
