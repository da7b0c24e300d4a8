"""A crowd that comes through the shipped Caddyfile, with TLS.

Caddy and the server share one core, because the load needs the other. A machine that gives them two holds no fewer.
"""

import os
import resource
import ssl
import subprocess
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import orjson

from benchmarks import servers
from benchmarks.load import broadcast

CADDYFILE = servers.HERE.parent / "deploy" / "Caddyfile"
SPECTATORS, SCANS_A_SECOND, SECONDS = 5_000, 50, 8
# The largest crowd is looked for in these steps, up to the most that the server lets in by default.
STEP, MOST_SPECTATORS = 500, 20_000
# Caddy has two open files for each spectator, and these for the scanners and for itself.
SPARE_FILES = 500


def _config(port, server_port):
    """Only on loopback, and with a certificate from Caddy's own authority, which nothing else is made to trust."""
    names = {"NUTIKAS_DOMAIN": f"https://127.0.0.1:{port}", "NUTIKAS_SERVER": f"127.0.0.1:{server_port}"}
    command = ["caddy", "adapt", "--config", CADDYFILE]
    config = orjson.loads(subprocess.run(command, env=os.environ | names, capture_output=True, check=True).stdout)
    config["admin"] = {"disabled": True}
    config["logging"]["logs"]["default"]["level"] = "ERROR"
    [site] = config["apps"]["http"]["servers"].values()
    site |= {"listen": [f"127.0.0.1:{port}"], "automatic_https": {"disable_redirects": True}}
    config["apps"]["tls"] = {"automation": {"policies": [{"issuers": [{"module": "internal"}]}]}}
    config["apps"]["pki"] = {"certificate_authorities": {"local": {"install_trust": False}}}
    return orjson.dumps(config)


def _secure(context, peer):
    peer = context.wrap_socket(peer, server_hostname="127.0.0.1")
    # Caddy sends a session ticket unasked, which an idle scanner would take for a reply. One request clears it.
    peer.sendall(b"HEAD /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
    if not (reply := peer.recv(4096)).startswith(b"HTTP/1.1 200"):
        raise RuntimeError(f"Caddy did not pass a request on: {reply}")
    return peer


@contextmanager
def _caddy(server):
    port = servers.free_port()
    with servers.scratch() as folder:
        (folder / "caddy.json").write_bytes(_config(port, server.port))
        home = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(folder))
        with servers.running(["caddy", "run", "--config", folder / "caddy.json"], port, **home) as caddy:
            # It listens before it has its certificate.
            time.sleep(1)
            context = ssl.create_default_context(cafile=folder / "caddy/pki/authorities/local/root.crt")
            yield replace(server, port=port, process=caddy.process, secure=partial(_secure, context))


def _through_caddy(spectators):
    """The run's load and memory are Caddy's. Scans go through it too."""
    with servers.nutikas() as server, _caddy(server) as caddy:
        run = broadcast(caddy, spectators, SCANS_A_SECOND, SECONDS)
    print(f"  {spectators} through Caddy: {run}", flush=True)
    return run


def _holds(run):
    return run.complete and run.p99 < 1000


def _largest_crowd(first, ceiling):
    """Tries the ceiling, and then halves the gap. Returns the crowd and its run."""
    held, run, failed = (SPECTATORS, first, ceiling + STEP) if _holds(first) else (0, None, SPECTATORS)
    size = ceiling if held else failed // 2
    while failed - held > STEP:
        if _holds(tried := _through_caddy(size)):
            held, run = size, tried
        else:
            failed = size
        size = (held + failed) // 2 // STEP * STEP
    return held, run


def tls(curves):
    with servers.nutikas() as server:
        plain = broadcast(server, SPECTATORS, SCANS_A_SECOND, SECONDS)
    print(f"  {SPECTATORS} without Caddy: {plain}", flush=True)
    run = _through_caddy(SPECTATORS)
    figures = (
        f"{'All' if run.complete else 'Not all'} delivered; median **{run.median} ms**, "
        f"{run.median / plain.median:.1f}× without Caddy ({plain.median} ms); "
        f"p99 **{run.p99} ms**, {run.p99 / plain.p99:.1f}× ({plain.p99} ms); Caddy takes "
        f"{run.bytes_per_spectator / 1000:.0f} kB and {run.server_load / SPECTATORS * 1e6:.0f} µs of CPU "
        "a second for each"
    )
    files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    ceiling = min(MOST_SPECTATORS, (files - SPARE_FILES) // 2 // STEP * STEP)
    held, largest = _largest_crowd(run, ceiling)
    crowd = f"Fewer than {STEP}"
    if largest:
        limit = "the server's default limit" if held == MOST_SPECTATORS else f"the limit of {files:,} open files"
        bound = f"{limit} allows no more" if held == ceiling else f"{held + STEP:,} are too many for the core"
        memory = held * largest.bytes_per_spectator / 1e6
        crowd = f"**{held:,}**, with p99 {largest.p99} ms and {memory:,.0f} MB in Caddy; {bound}"
    measure = "5,000 spectators through Caddy with TLS at 50 scans a second, with Caddy on the server's core"
    return [
        (measure, figures, "All delivered; p99 1 s", _holds(run) and plain.complete),
        ("The largest crowd that one core holds that way, with p99 under 1 s", crowd, "", None),
    ]
