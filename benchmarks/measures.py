"""The measures. Each returns rows of the table: what was measured, the figures, the target, and whether it is met."""

import re
import subprocess
from contextlib import ExitStack
from functools import partial
from operator import attrgetter
from statistics import harmonic_mean, mean, median
from urllib.request import ProxyHandler, build_opener

from benchmarks import servers
from benchmarks.arrival import backlog, page, readers, restart, sizes
from benchmarks.backups import backups
from benchmarks.browser import browser
from benchmarks.challenges import challenges
from benchmarks.championship import championship
from benchmarks.corrections import corrections
from benchmarks.load import broadcast, saturate
from benchmarks.predictions import predictions
from benchmarks.relayed_pages import relayed_pages
from benchmarks.rush import rush
from benchmarks.servers import LOAD_CORE, free_port, product, running
from benchmarks.tls import tls
from benchmarks.tracking import tracking

SPECTATORS = 5_000
SECONDS = 8
SCANS, TURN = 500 * 20, 2_000
HIGHEST_RATE = 6_400
OURS, SOCKETIO, NCHAN, BUN = "Nutikas Live", "Socket.IO", "Nchan", "Bun"
BATCHING, BUN_BATCHING = "Socket.IO, 100 ms batches", "Bun, 100 ms batches"
# Each system in the chart, and the rate at which the search for its limit begins.
SYSTEMS = {
    OURS: (servers.nutikas, 200),
    SOCKETIO: (servers.socketio, 8),
    NCHAN: (servers.nchan, 10),
    BATCHING: (partial(servers.socketio, batch_ms=100), 400),
    BUN_BATCHING: (partial(servers.bun, batch_ms=100), 400),
}
# Their other configurations. One that holds a higher rate than 100 ms batches takes their place in the comparison.
RIVALS = {
    "Socket.IO, 50 ms batches": partial(servers.socketio, batch_ms=50),
    "Socket.IO, 200 ms batches": partial(servers.socketio, batch_ms=200),
    "Socket.IO, 200 ms batches, compressed": partial(servers.socketio, batch_ms=200, compress=True),
    BUN: servers.bun,
    "Bun, 50 ms batches": partial(servers.bun, batch_ms=50),
    "Bun, 200 ms batches": partial(servers.bun, batch_ms=200),
    "Bun, 200 ms batches, compressed": partial(servers.bun, batch_ms=200, compress=True),
}


def _run(curves, name, rate, spectators=SPECTATORS):
    with (RIVALS.get(name) or SYSTEMS[name][0])() as server:
        run = broadcast(server, spectators, rate, SECONDS)
    print(f"  {name}: {run}", flush=True)
    if spectators == SPECTATORS and name in SYSTEMS:
        curves.setdefault(name, []).append(run)
    return run


def _highest_rate(curves, name, rate, passed=0):
    """Doubles the rate until a run fails, and then halves the gap until it is within a twentieth."""
    failed = None
    while rate <= HIGHEST_RATE and (failed is None or failed - passed > max(1, passed / 20)):
        run = _run(curves, name, rate)
        passed, failed = (rate, failed) if run.complete and run.p99 < 1000 else (passed, rate)
        rate = rate * 2 if failed is None else (passed + failed) // 2
    return passed


def _best_configuration(curves, rates, program, best):
    """Each one with batches is tried from a twentieth above the best rate so far."""
    for name in (each for each in RIVALS if each.startswith(f"{program}, ")):
        rates[name] = _highest_rate(curves, name, rates[best] + rates[best] // 20, passed=rates[best])
        best = name if rates[name] > rates[best] else best
    return best


def capacity(curves):
    rates = {name: _highest_rate(curves, name, first) for name, (_, first) in SYSTEMS.items()}
    socketio = _best_configuration(curves, rates, SOCKETIO, BATCHING)
    bun = _best_configuration(curves, rates, BUN, BUN_BATCHING)
    ratios = {name: rates[OURS] / max(1, rate) for name, rate in rates.items()}

    def against(*names):
        return "; ".join(f"{ratios[name]:.3g}× {name} ({rates[name]:,}/s)" for name in dict.fromkeys(names))

    return [
        (
            "Highest scan rate that reaches 5,000 spectators with p99 under 1 s",
            f"**{rates[OURS]:,}/s**: {against(bun, BUN_BATCHING)}",
            "2× Bun at its best",
            ratios[bun] >= 2,
        ),
        (
            "The same, against the other peers",
            against(socketio, SOCKETIO, NCHAN),
            "1.25× batches, 10× the others",
            ratios[socketio] >= 1.25 and min(ratios[SOCKETIO], ratios[NCHAN]) >= 10,
        ),
    ]


def delay(curves):
    """Bun and Nchan are close, so they and ours take five turns."""
    turns = [{name: _run({}, name, 2) for name in (OURS, BUN, NCHAN)} for _ in range(5)]
    runs = {name: _run({}, name, 2) for name in (SOCKETIO, BATCHING, BUN_BATCHING)}
    runs = {name: sorted((turn[name] for turn in turns), key=attrgetter("median"))[2] for name in turns[0]} | runs
    for name in SYSTEMS:
        curves.setdefault(name, []).append(runs[name])
    ours, complete = runs[OURS], all(run.complete for each in (runs, *turns) for run in each.values())
    others = NCHAN, SOCKETIO, BATCHING

    def against(*names):
        return "; ".join(f"{ours.median / runs[name].median:.2f}× {name} ({runs[name].median} ms)" for name in names)

    first = f"the first spectator has it after {ours.soonest} ms, against {runs[BUN].soonest} ms"
    memory = "; ".join(f"{name} {runs[name].bytes_per_spectator / 1000:.1f} kB" for name in (BUN, NCHAN, SOCKETIO))
    return [
        (
            "Median delay at 2 scans a second, 5,000 spectators",
            f"**{ours.median} ms**: {against(BUN)}; {first}",
            "1.1× Bun",
            complete and ours.median <= 1.1 * runs[BUN].median,
        ),
        (
            "The same, against the other peers",
            against(*others),
            "1× each",
            complete and all(ours.median <= runs[name].median for name in others),
        ),
        (
            "Server memory for each spectator, compression on",
            f"**{ours.bytes_per_spectator / 1000:.1f} kB**; {memory}",
            "14 kB",
            ours.bytes_per_spectator <= 14_000,
        ),
    ]


def crowd(curves):
    run = _run(curves, OURS, 50, spectators=10_000)
    share = run.reply_p99 / run.p99
    delivered = "All delivered" if run.complete else "Not all delivered"
    figures = f"{delivered}, p99 **{run.p99} ms**; the scanner's reply p99 {run.reply_p99} ms ({share:.2f}×)"
    return [
        ("10,000 spectators at 50 scans a second", figures, "All delivered; reply 0.5×", run.complete and share <= 0.5)
    ]


def _in_turns(loads, spectators=0, turn=TURN):
    """For each server and its requests, the rate and the CPU seconds a request.

    They take short turns, so that a slow spell of a shared machine or its disk falls on them alike.
    """
    turns = [
        [saturate(server, requests[first : first + turn], spectators=spectators) for server, requests in loads]
        for first in range(0, SCANS, turn)
    ]
    return [(harmonic_mean([rate for rate, _ in own]), mean(cpu for _, cpu in own)) for own in zip(*turns, strict=True)]


def throughput(curves):
    rates = []
    for _ in range(3):
        with servers.nutikas() as ours, servers.plain() as plain, servers.unchecked() as unchecked:
            loads = [(each, each.scans(SCANS)) for each in (ours, plain, unchecked)]
            rates.append([rate for rate, _ in _in_turns([*loads, (plain, plain.scans(SCANS, "/empty"))])])
    ours, plain, unchecked, empty = map(median, zip(*rates, strict=True))
    figures = f"**{ours:,.0f}/s**: {ours / plain:.1f}× a transaction per scan ({plain:,.0f}/s); "
    figures += f"{ours / empty:.2f}× an empty handler ({empty:,.0f}/s); "
    figures += f"{ours / unchecked:.2f}× storing them unchecked ({unchecked:,.0f}/s)"
    met = ours >= 4 * plain and ours >= empty / 4
    return [("Durable scans, 64 clients, 20 markings a team", figures, "4× a transaction per scan, 0.25× empty", met)]


def growth(curves):
    """The server's CPU time for 10,000 scans with a spectator connected. Teams average ten markings in each case.

    Every team scans once beforehand, as it would have in a race. For 5,000 teams that lap is timed too.
    """
    cases = {"base": {}, "teams": {"teams": 5000, "visited": 8}, "history": {"old_markings": 1_000_000}}
    costs = {name: [] for name in (*cases, "first")}
    for _ in range(3):
        with ExitStack() as stack:
            loads = []
            for name, contest in cases.items():
                server = stack.enter_context(servers.nutikas(**contest))
                teams = len(server.seeded.phones)
                scans = server.scans(teams + SCANS)
                _, cpu = saturate(server, scans[:teams], spectators=1)
                costs["first"] += [cpu * 1e6] if name == "teams" else []
                loads.append((server, scans[teams:]))
            for name, (_, cpu) in zip(cases, _in_turns(loads, spectators=1), strict=True):
                costs[name].append(cpu * 1e6)
    base, first = median(costs["base"]), median(costs["first"])
    measures = {
        "teams": ("at 5,000 teams against 500", f"; {first / base:.2f}× for a team's first scan after a restart"),
        "history": ("with a million old markings against none", ""),
    }
    return [
        (
            f"Cost of a scan {words}",
            f"**{cost / base:.2f}×** ({cost:.0f} µs against {base:.0f} µs of CPU){more}",
            "1.3×",
            cost <= 1.3 * base,
        )
        for name, (words, more) in measures.items()
        for cost in [median(costs[name])]
    ]


def judging(curves):
    """The server's CPU time for a scan, with a spectator connected."""
    # Four more scans each, so that the teams have 200 and 20 markings on average.
    with servers.nutikas(teams=2500, visited=198) as many, servers.nutikas(teams=2500, visited=18) as few:
        loads = [(each, each.scans(SCANS)) for each in (many, few)]
        cost, base = (cpu * 1e6 for _, cpu in _in_turns(loads, 1, turn=500))
    figures = f"**{cost / base:.2f}×** ({cost:.0f} µs against {base:.0f} µs of CPU)"
    return [("Cost of a scan for a team with 200 markings against 20", figures, "10×", cost <= 10 * base)]


def _wrk(url, *headers):
    command = ["wrk", "-t1", "-c64", "-d1s", *(part for header in headers for part in ("-H", header)), url]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    if "Non-2xx" in output or "Socket errors" in output:
        raise RuntimeError(output)
    return float(re.search(r"Requests/sec:\s*([\d.]+)", output)[1])


def polling(curves):
    """Many short turns, since a shared machine's speed drifts within seconds."""
    with servers.nutikas() as ours, servers.plain() as plain:
        url = f"http://127.0.0.1:{ours.port}/api/v1/contests/{ours.seeded.contest_id}/results"
        with build_opener(ProxyHandler({})).open(url) as reply:
            tag = reply.headers["ETag"]
        targets = [
            (url, f"If-None-Match: {tag}"),
            (url, "Accept-Encoding: gzip"),
            (f"http://127.0.0.1:{plain.port}/empty",),
        ]
        unchanged, full, empty = map(
            median, zip(*([_wrk(*target) for target in targets] for _ in range(15)), strict=True)
        )
    figures = f"**{unchanged:,.0f}/s**: {unchanged / empty:.2f}× an empty handler ({empty:,.0f}/s); "
    figures += f"full gzipped replies {full:,.0f}/s"
    return [("Unchanged `GET …/results`, 500 teams", figures, "0.5× an empty handler", unchanged >= empty / 2)]


def _relayed(relays, spectators):
    """With one spectator each, the server has its core and is measured. With a crowd, the relay is instead."""
    server_core, relay_core = (LOAD_CORE, servers.SERVER_CORE) if spectators else (servers.SERVER_CORE, LOAD_CORE)
    with ExitStack() as stack:
        port = free_port()
        stack.enter_context(
            running(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], port, LOAD_CORE)
        )
        broker = f"redis://127.0.0.1:{port}"
        server = stack.enter_context(servers.nutikas(server_core, {"NUTIKAS_BROKER": broker} if relays else {}))
        others = []
        for _ in range(relays):
            port = free_port()
            command = product(
                "relay", "--upstream", f"http://127.0.0.1:{server.port}", "--broker", broker, "--port", port
            )
            others.append(relay := stack.enter_context(running(command, port, relay_core)))
            relay.socket_path, relay.socket_headers, relay.first_frames = server.socket_path, server.socket_headers, 1
        if spectators:
            return broadcast(server, spectators, 50, SECONDS, watched=others[0])
        return broadcast(server, 0, 50, SECONDS, elsewhere=others)


def relays(curves):
    runs = {count: _relayed(count, 0) for count in (0, 1, 4)}
    loads = "; ".join(f"{run.server_load:.1%} with {count or 'no broker'}" for count, run in runs.items())
    run = _relayed(1, 10_000)
    figures = f"{'All' if run.complete else 'Not all'} delivered, p99 **{run.p99} ms**; "
    figures += (
        f"{run.bytes_per_spectator / 1000:.1f} kB a spectator; {run.bytes_per_delivery:.0f} bytes a scan and spectator"
    )
    if not all(each.complete for each in runs.values()):
        raise RuntimeError("a relay lost a marking")
    return [
        ("The server's share of a core at 50 scans a second, by its relays", loads, "", None),
        ("One relay, 10,000 spectators at 50 scans a second", figures, "", None),
    ]


MEASURES = {
    each.__name__: each
    for each in (
        *(capacity, delay, crowd, sizes, page, readers, backlog, restart),
        *(throughput, growth, judging, rush, corrections, tracking, polling, relays, relayed_pages),
        *(backups, tls, championship, browser, challenges, predictions),
    )
}
