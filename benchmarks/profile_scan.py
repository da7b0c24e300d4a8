"""`python -m benchmarks.profile_scan`: where the server's CPU time goes in the test of durable scans.

Each step is timed by its thread's own CPU clock. A sampling profiler would count waits for the disk and the GIL too.
"""

import os
import signal
import sys
import threading
import time
from collections import Counter

from benchmarks import servers
from benchmarks.load import saturate
from benchmarks.measures import SCANS
from nutikas_live import cli
from nutikas_live.rogaine import access
from nutikas_live.rogaine.actions import ledger, scans, senders
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.storage.writer import Writer
from nutikas_live.web import routes

STEPS = {
    "Checking the caller": [(access, "jwt_claims"), (senders, "admit")],
    "Validating the request": [(routes, "validate")],
    "Reading the team and its markings": [(ledger.Ledger, "__init__")],
    "Judging and scoring": [(scans, "_single")],
    "Writing the rows": [(ledger.Ledger, "save")],
    "Committing": [(Writer, "_transact")],
    "Building and encoding the reply": [(TeamState, "activation"), (routes, "json_response")],
}
spent = Counter()
stacks = threading.local()


def timed(step, function):
    """A step's time leaves out that of the steps within it."""

    def wrapper(*args, **kwargs):
        stack = vars(stacks).setdefault("inner", [0])
        stack.append(0)
        began = time.thread_time()
        try:
            return function(*args, **kwargs)
        finally:
            took = time.thread_time() - began
            spent[step] += took - stack.pop()
            stack[-1] += took

    return wrapper


def serve():
    began = []

    def begin(*_):
        spent.clear()
        began.append(time.process_time())

    def report(*_):
        total = time.process_time() - began[0]
        shares = {"HTTP, sockets and the event loop": total - spent.total(), **{step: spent[step] for step in STEPS}}
        print(*(f"| {step} | {seconds / total:.0%} |" for step, seconds in shares.items()), sep="\n", file=sys.stderr)
        os._exit(0)

    for step, places in STEPS.items():
        for owner, name in places:
            setattr(owner, name, timed(step, getattr(owner, name)))
    signal.signal(signal.SIGUSR1, begin)
    signal.signal(signal.SIGUSR2, report)
    cli.main()


def measure():
    os.sched_setaffinity(0, {servers.LOAD_CORE})
    with servers.nutikas(module=__spec__.name) as server:
        [child] = server.process.children()
        requests = server.scans(SCANS)
        child.send_signal(signal.SIGUSR1)
        saturate(server, requests)
        child.send_signal(signal.SIGUSR2)
        server.process.wait(30)


serve() if sys.argv[1:] else measure()
