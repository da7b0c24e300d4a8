"""The servers under test. Each gets one core, and the load gets another."""

import os
import resource
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from string import Template

import orjson
import psutil

from benchmarks.seed import FIRST_DT, SECRET, post, seed
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso

HERE = Path(__file__).parent
CORES = sorted(os.sched_getaffinity(0))
SERVER_CORE, LOAD_CORE = CORES[0], CORES[-1]
# Whatever happens to the benchmark, no server outlives this.
LONGEST_SECONDS = 600
# As a browser makes it.
OFFER = "Sec-WebSocket-Extensions: permessage-deflate; client_max_window_bits\r\n"


@dataclass
class Server:
    port: int
    process: psutil.Process
    command: list
    socket_path: str = ""
    socket_headers: str = ""
    # What a client sends after the handshake, and how many frames it gets before any scan's.
    greeting: bytes = b""
    first_frames: int = 0
    # A request for a server that accepts a connection only once it has sent something.
    hello: bytes = b""
    scans: object = None
    seeded: object = None
    # Turns a connected socket into one with TLS.
    secure: object = None

    def _all(self):
        return [self.process, *self.process.children(recursive=True)]

    def cpu_seconds(self):
        return sum(sum(process.cpu_times()[:2]) for process in self._all())

    def memory(self):
        return sum(process.memory_info().rss for process in self._all())


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def scratch():
    """On the checkout's own disk: a temporary folder may be in memory, where a sync costs nothing."""
    with tempfile.TemporaryDirectory(dir=HERE, prefix=".scratch-") as folder:
        yield Path(folder)


@contextmanager
def running(command, port, core=SERVER_CORE, **settings):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUTIKAS_")}
    process = psutil.Popen(
        ["timeout", "-s", "KILL", str(LONGEST_SECONDS), "taskset", "-c", str(core), *map(str, command)],
        env=environment | {"NUTIKAS_SECRET": SECRET, **settings},
        cwd=HERE.parent,
        stdout=subprocess.DEVNULL,
        process_group=0,
    )
    try:
        for _ in range(600):
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                break
            if process.poll() is not None:
                raise RuntimeError(f"{command[0]} did not start")
            time.sleep(0.05)
        yield Server(port, process, command)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def product(*arguments, module="nutikas_live"):
    return [sys.executable, "-m", module, *arguments]


@contextmanager
def _on_a_database(command, core, settings, contest):
    port = free_port()
    with scratch() as folder:
        seeded = seed(folder / "bench.db", **contest)
        with running(command(folder / "bench.db", port), port, core, **settings) as server:
            server.socket_path, server.first_frames = f"/ws/contests/{seeded.contest_id}", 1
            server.socket_headers = OFFER
            server.scans, server.seeded = seeded.scans, seeded
            yield server


def nutikas(core=SERVER_CORE, settings=None, module="nutikas_live", **contest):
    return _on_a_database(
        lambda db, port: product("serve", "--db", db, "--port", port, module=module), core, settings or {}, contest
    )


def plain(module="benchmarks.peers.plain"):
    return _on_a_database(lambda db, port: product(db, port, module=module), SERVER_CORE, {}, {})


def unchecked():
    return plain("benchmarks.peers.unchecked")


def _messages(count):
    """What the product sends a spectator for one scan."""
    team_id = new_id()
    team = {"id": team_id, "score": 12, "bonus": 0, "penalty": 0, "finalScore": 12}
    marking = {"id": new_id(), "teamId": team_id, "teamName": "Forest Team 0001", "score": 4, "checkPointType": 1}
    updates = ({"teams": [team], "markings": [marking | {"dt": iso(FIRST_DT + n)}]} for n in range(count))
    return [post("/scan", orjson.dumps({"type": "update", "seq": n, "data": data})) for n, data in enumerate(updates)]


@contextmanager
def socketio(batch_ms=0, compress=False):
    port = free_port()
    with running(["node", HERE / "peers" / "socketio.js", port, batch_ms, int(compress)], port) as server:
        server.socket_path, server.scans = "/socket.io/?EIO=4&transport=websocket", _messages
        server.socket_headers = OFFER
        server.greeting, server.first_frames = b"\x81\x82\0\0\0\x0040", 2
        yield server


def bun_program():
    """npm's `bun` brings the build for this machine as a package of its own."""
    return min((HERE / "peers" / "node_modules" / "@oven").glob("bun-*/bin/bun"))


@contextmanager
def bun(batch_ms=0, compress=False):
    port = free_port()
    command = [bun_program(), HERE / "peers" / "bun.js", port, batch_ms, int(compress)]
    with running(command, port, DO_NOT_TRACK="1", NODE_ENV="production") as server:
        server.socket_path, server.socket_headers, server.scans = "/ws", OFFER, _messages
        server.hello = b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"
        yield server


@contextmanager
def nchan():
    port = free_port()
    with scratch() as folder:
        files = min(30_000, resource.getrlimit(resource.RLIMIT_NOFILE)[1])
        config = Template((HERE / "peers" / "nchan.conf").read_text()).substitute(port=port, files=files)
        (folder / "nginx.conf").write_text(config)
        with running(["/usr/sbin/nginx", "-e", "stderr", "-p", folder, "-c", "nginx.conf"], port) as server:
            server.socket_path, server.scans = "/ws", _messages
            yield server
