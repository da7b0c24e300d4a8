"""What a club's crowd asks of a relay during a race, and how much of that reaches the server."""

import gzip
import re
import subprocess
import time
from contextlib import ExitStack, closing
from statistics import median
from urllib.request import ProxyHandler, Request, build_opener

import orjson

from benchmarks import servers
from benchmarks.load import DRAIN_SECONDS, Scanners, now
from benchmarks.servers import LOAD_CORE, free_port, product, running
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.storage.connection import Tx, connect

SCANS_A_SECOND = 50
TURNS, TURN_SECONDS = 3, 2
EMBED_ROWS = 10
METRICS_TOKEN = "figures"

# For wrk: the pollers send the newest tag that any of them has been given, and the full replies are counted.
POLLERS = """
local threads, asking = {}, nil
full = 0
function setup(thread) table.insert(threads, thread) end
function request() return asking or wrk.format() end
function response(status, headers)
  if status == 200 then
    full = full + 1
    wrk.headers["If-None-Match"] = headers["Etag"] or headers["ETag"]
    asking = wrk.format()
  end
end
function done() io.write("Full replies: " .. threads[1]:get("full") .. "\\n") end
"""


def _get(server, path, **headers):
    request = Request(f"http://127.0.0.1:{server.port}{path}", headers={"Accept-Encoding": "gzip", **headers})
    with build_opener(ProxyHandler({})).open(request, timeout=30) as reply:
        body = reply.read()
        return reply.headers["ETag"], gzip.decompress(body) if reply.headers["Content-Encoding"] else body


def _asked_of(server):
    """All the requests that the server has had, but for the scans and this count."""
    figures = _get(server, "/metrics", Authorization=f"Bearer {METRICS_TOKEN}")[1].decode()
    counts = re.findall(r'nutikas_replies_total\{route="(.*?)",status="\d+"\} (\S+)', figures)
    return sum(int(float(count)) for route, count in counts if route not in ("POST /api/v1/markings", "GET /metrics"))


def _quiet_results(server):
    """The path of another contest's results. With no scans of its own, every poll finds them unchanged."""
    with closing(connect(server.command[server.command.index("--db") + 1], writable=True)) as connection:
        tx = Tx(connection, time.time())
        CONTESTS.insert(tx, contest := Contest(new_id(), "club", "Quiet", 0, 0, tx.now + 86400, revision=1))
    return f"/api/v1/contests/{contest.id}/results"


def _turn(phones, scans, target, path, *options):
    """wrk's figures by name, for one turn. The scans keep to their schedule meanwhile."""
    command = ["wrk", "-t1", "-c64", f"-d{TURN_SECONDS}s", "-H", "Accept-Encoding: gzip", *options]
    with subprocess.Popen([*command, f"http://127.0.0.1:{target.port}{path}"], stdout=subprocess.PIPE) as crowd:
        began, count = now(), SCANS_A_SECOND * TURN_SECONDS
        wanted = phones.replies + count
        for number in range(count):
            while (wait := began + number / SCANS_A_SECOND - now()) > 0:
                phones.read(wait)
            phones.send(next(scans), now())
        while phones.replies < wanted and now() < began + TURN_SECONDS + DRAIN_SECONDS:
            phones.read(0.1)
        output = crowd.communicate(timeout=30)[0].decode()
    if phones.failures or phones.replies < wanted:
        raise RuntimeError("a scan was refused, or not answered")
    if crowd.returncode or "Non-2xx" in output or "Socket errors" in output:
        raise RuntimeError(output)
    patterns = {"rate": r"Requests/sec:\s*(\S+)", "requests": r"(\d+) requests in", "full": r"Full replies: (\d+)"}
    return {name: float(found[1]) for name, pattern in patterns.items() if (found := re.search(pattern, output))}


def _check(server, relay, results, pages):
    """Once the scans have ended, the relay must give the server's results, and pages that have its leader."""
    expected = _get(server, results)
    time.sleep(1.1)  # A page of a long table may be a second behind.
    if _get(relay, results) != expected:
        raise RuntimeError("the relay's results are not the server's")
    leader = orjson.loads(expected[1])["teams"][0]
    row = re.compile(rf'data-team="{leader["id"]}".*?<b>(\d+)</b>', re.DOTALL)
    if any(int(row.search(_get(relay, page)[1].decode())[1]) != leader["finalScore"] for page in pages):
        raise RuntimeError("a relay's page is behind")


def relayed_pages(curves):
    """The relay and the empty handler have one core in turn. The server, Redis and the load share the other."""
    with ExitStack() as stack:
        port = free_port()
        stack.enter_context(
            running(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], port, LOAD_CORE)
        )
        broker, port = f"redis://127.0.0.1:{port}", free_port()
        settings = {"NUTIKAS_BROKER": broker, "NUTIKAS_METRICS_TOKEN": METRICS_TOKEN}
        server, plain = stack.enter_context(servers.nutikas(LOAD_CORE, settings)), stack.enter_context(servers.plain())
        command = product("relay", "--upstream", f"http://127.0.0.1:{server.port}", "--broker", broker, "--port", port)
        relay = stack.enter_context(running(command, port))
        (script := stack.enter_context(servers.scratch()) / "pollers.lua").write_text(POLLERS)

        page = f"/contests/{server.seeded.contest_id}"
        results, embed, screen = f"/api/v1{page}/results", f"{page}/embed?rows={EMBED_ROWS}", f"{page}/screen"
        quiet = _quiet_results(server)
        tag = _get(server, quiet)[0]
        loads = {
            "empty": (plain, "/empty"),
            "unchanged": (relay, quiet, "-H", f"If-None-Match: {tag}"),
            "tagged": (relay, results, "-s", script),
            "full": (relay, results),
            "embed": (relay, embed),
            "screen": (relay, screen),
        }
        phones = Scanners(server.port, stack, 16)
        scans = iter(server.scans(SCANS_A_SECOND * TURN_SECONDS * TURNS * len(loads)))
        _check(server, relay, results, (embed, screen))
        if _get(relay, quiet)[0] != tag:
            raise RuntimeError("the relay's tag is not the server's")
        turns, asked = {name: [] for name in loads}, _asked_of(server)
        for _ in range(TURNS):
            for name, load in loads.items():
                turns[name].append(_turn(phones, scans, *load))
        asked = _asked_of(server) - asked
        _check(server, relay, results, (embed, screen))

    rates = {name: median(turn["rate"] for turn in own) for name, own in turns.items()}
    counts = {name: sum(turn["requests"] for turn in own) for name, own in turns.items() if name != "empty"}
    unchanged = 1 - sum(turn["full"] for turn in turns["tagged"]) / counts["tagged"]
    shown = {name: f"{rate:,.0f}/s ({rate / rates['empty']:.2f}×)" for name, rate in rates.items()}
    seconds = TURNS * TURN_SECONDS * len(loads)
    return [
        (
            "A relay's polled results, 500 teams at 50 scans a second, against an empty handler",
            f"Unchanged **{shown['unchanged']}**; full gzipped replies {shown['full']}; "
            f"pollers who send their last tag {shown['tagged']}, {unchanged:.0%} of them unchanged; "
            f"the empty handler {rates['empty']:,.0f}/s",
            "",
            None,
        ),
        (
            "A relay's embedded board and projector screen, the same",
            f"The board **{shown['embed']}**; the screen {shown['screen']}",
            "",
            None,
        ),
        (
            "Requests that reached the server for those crowds",
            f"**{asked}** in {seconds} s, while the relay answered {sum(counts.values()):,.0f}",
            "One a second",
            asked <= seconds,
        ),
    ]
