"""Caddy with the Caddyfile that we ship, moved to plain HTTP on loopback."""

import asyncio
import json
import os
import subprocess
from contextlib import asynccontextmanager

from tests.support.process import ROOT, kill, read_until
from tests.support.tools import require_tool

CADDYFILE = (ROOT / "deploy" / "Caddyfile").read_text()


def adapted(folder, caddyfile, env):
    (path := folder / "Caddyfile").write_text(caddyfile)
    command = [require_tool("caddy"), "adapt", "--config", path]
    return json.loads(subprocess.run(command, env=os.environ | env, capture_output=True, check=True).stdout)


@asynccontextmanager
async def caddy(folder, port, server_port, caddyfile=CADDYFILE):
    """Yields the process, whose output is its log."""
    env = {"NUTIKAS_DOMAIN": f"http://127.0.0.1:{port}", "NUTIKAS_SERVER": f"127.0.0.1:{server_port}"}
    config = adapted(folder, caddyfile, env) | {"admin": {"disabled": True}}
    config["apps"]["http"]["servers"]["srv0"]["listen"] = [f"127.0.0.1:{port}"]
    (path := folder / "caddy.json").write_text(json.dumps(config))
    home = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(folder))
    process = await asyncio.create_subprocess_exec(
        require_tool("caddy"), "run", "--config", path, env=home, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    try:
        await read_until(process, "serving initial configuration")
        yield process
    finally:
        await kill(process)
