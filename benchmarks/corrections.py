"""What a correction for a whole field costs the scans of another contest."""

import gc
import random
import sqlite3
import time
from collections import Counter
from contextlib import ExitStack, closing
from itertools import count

import orjson

from benchmarks import servers
from benchmarks.load import Crowd, Scanners, now
from benchmarks.seed import post, seed
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident.actions import readouts
from nutikas_live.sportident.model import Content, Punch, Readout
from nutikas_live.storage.connection import Tx, connect

TEAM_COUNT, PUNCHES, LEG_SECONDS = 3_000, 20, 600
# Every team has punched this station, whose clock was slow.
STATION, SLOW_SECONDS = "31", 47 * 60
SCANS_A_SECOND, QUIET_SECONDS, LONGEST_SECONDS = 50, 5, 60
# Scans go on for this long after the spectator has had the new standings.
AFTERWARDS_SECONDS = 0.5
TARGET_MS = 100


def _seed_cards(path, teams):
    """One class whose cards have all been read out. Returns the station's checkpoint, the class and its true times."""
    chance = random.Random(1)
    with closing(connect(path, writable=True)) as connection:
        connection.execute("BEGIN")
        tx = Tx(connection, time.time())
        start = tx.now - 6 * 3600
        CONTESTS.insert(tx, contest := Contest(new_id(), "club", "On cards", 0, start - 3600, tx.now + 86400))
        CLASSES.insert(tx, everyone := ContestClass(new_id(), contest.id, "Open", 1, 4 * 3600, None, 60, 1))
        kinds = {str(code): Kind.REGULAR for code in range(31, 91)} | {"S": Kind.START, "F": Kind.FINISH}
        course = [Checkpoint(new_id(), contest.id, new_id(), code, kind, 3) for code, kind in kinds.items()]
        CHECKPOINTS.insert(tx, *course)
        reads, true_times = [], {}
        for number in range(1, teams + 1):
            team = Team(new_id(), contest.id, everyone.id, number, f"Team {number}", "", new_id(), 0)
            card = 1_000_000 + number
            team.si_cards_json = orjson.dumps([[card, None]]).decode()
            TEAMS.insert(tx, team)
            codes = [str(each) for each in chance.sample(range(32, 91), PUNCHES - 1)]
            codes.insert(chance.randrange(PUNCHES), STATION)
            times = {code: start + LEG_SECONDS * n + chance.randrange(120) for n, code in enumerate(codes, 1)}
            true_times[team.id] = times[STATION]
            times[STATION] -= SLOW_SECONDS
            finish = Punch(None, start + LEG_SECONDS * (PUNCHES + 1) + chance.randrange(900))
            content = Content(tx.now, tuple(Punch(*each) for each in times.items()), Punch(None, start), finish)
            reads.append(Readout(new_id(), contest.id, card, None, tx.now, content.as_json()))
        readouts.add(tx, contest.id, reads)
        connection.commit()
    return course[0], everyone, true_times


def _slowest_scan(phones, scans, is_over):
    """In milliseconds from its planned time."""
    phones.waits, began, before = Counter(), now(), phones.replies
    for sent in count():
        planned = began + sent / SCANS_A_SECOND
        while now() < planned:
            phones.read(0.001)
        if is_over():
            break
        if planned > began + LONGEST_SECONDS:
            raise RuntimeError("a correction did not end")
        phones.send(next(scans), planned)
    while phones.replies < before + sent and now() < planned + LONGEST_SECONDS:
        phones.read(0.01)
    if phones.failures or phones.replies < before + sent:
        raise RuntimeError("a scan was refused, or not answered")
    return max(phones.waits)


def _during(request, organiser, spectator, phones, scans):
    """The slowest scan, and the seconds until the organiser's reply."""
    organiser.waits, frames, ends = Counter(), len(spectator.frames), []

    def is_over():
        organiser.read()
        spectator.read()
        if not ends and organiser.waits and len(spectator.frames) > frames:
            ends.append(now() + AFTERWARDS_SECONDS)
        return bool(ends) and now() > ends[0]

    organiser.send(request, now())
    slowest = _slowest_scan(phones, scans, is_over)
    if organiser.failures:
        raise RuntimeError("a correction was refused")
    return slowest, max(organiser.waits) / 1000


def _check(path, station, true_times):
    with closing(sqlite3.connect(path)) as connection:
        scores = connection.execute(
            "SELECT DISTINCT score, bonus FROM teams WHERE contest_id = ?", [station.contest_id]
        )
        if scores.fetchall() != [(3 * PUNCHES + 6, 5)]:
            raise RuntimeError("a team lacks the new value or the new rule")
        times = connection.execute("SELECT team_id, dt FROM markings WHERE checkpoint_id = ?", [station.id])
        if dict(times) != true_times:
            raise RuntimeError("a punch has not been moved")
        if connection.execute("SELECT 1 FROM clock_signs").fetchall():
            raise RuntimeError("a card still says that the station's clock is wrong")


def corrections(curves, teams=TEAM_COUNT):
    with servers.scratch() as folder, ExitStack() as stack:
        other, port = seed(path := folder / "bench.db"), servers.free_port()
        station, everyone, true_times = _seed_cards(path, teams)
        server = stack.enter_context(servers.running(servers.product("serve", "--db", path, "--port", port), port))
        server.socket_path, server.first_frames = f"/ws/contests/{station.contest_id}", 1
        server.socket_headers = servers.OFFER
        changes = {
            "a checkpoint's value": (
                f"check-points/{station.id}",
                {"cpid": station.cpid, "cpCode": STATION, "score": 9},
            ),
            "a rule": (f"contest-classes/{everyone.id}/rules", {"sets": [{"codes": [STATION], "points": 5}]}),
            "a station's offset": (
                f"check-points/{station.id}/stations",
                {"stations": [{"code": STATION, "offset": SLOW_SECONDS}]},
            ),
        }
        spectator, organiser, phones = Crowd(server, 1, stack), Scanners(port, stack, 1), Scanners(port, stack, 16)
        scans = iter(other.scans(SCANS_A_SECOND * LONGEST_SECONDS * (len(changes) + 1)))
        gc.disable()
        stack.callback(gc.enable)
        # To warm up. With this small change the server also looks at the podiums, as it would have after each read.
        spare = {"name": "Spare", "orderNr": 2, "duration": 3600, "overDurationUnit": 60, "overDurationPenalty": 1}
        address = f"/api/v1/organiser/contests/{station.contest_id}/contest-classes"
        _during(post(address, orjson.dumps(spare), other.organiser), organiser, spectator, phones, scans)
        until = now() + QUIET_SECONDS
        quiet = _slowest_scan(phones, scans, lambda: now() > until)
        results = {}
        for name, (address, body) in changes.items():
            request = post(f"/api/v1/organiser/{address}", orjson.dumps(body), other.organiser)
            results[name] = _during(request.replace(b"POST", b"PUT", 1), organiser, spectator, phones, scans)
        _check(path, station, true_times)
    figures = "; ".join(
        f"{name} **{slowest} ms** ({slowest / quiet:.1f}×, done in {seconds:.1f} s)"
        for name, (slowest, seconds) in results.items()
    )
    measure = f"Another contest's slowest scan during a correction for {teams:,} teams, against none ({quiet} ms)"
    return [(measure, figures, f"{TARGET_MS} ms", max(each for each, _ in results.values()) <= TARGET_MS)]
