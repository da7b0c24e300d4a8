"""Real `nutikas-live` and Redis processes on loopback, on the real clock."""

import asyncio
import itertools
import os
import re
import socket
import sys
from contextlib import AsyncExitStack
from pathlib import Path

import aiohttp

from tests.support.browser import require_tool
from tests.support.contest import Contest
from tests.support.site import PASSWORD, PATIENCE, Person, Site

ROOT = Path(__file__).parents[2]
ALWAYS_OPEN = {
    "visibleFrom": "2020-01-01T00:00:00Z",
    "openFrom": "2020-01-01T00:00:00Z",
    "openTo": "2200-01-01T00:00:00Z",
}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


async def spawn(*arguments, env=None, **options):
    environment = os.environ | {"NUTIKAS_PASSWORD_MEMORY_KIB": "8"} | (env or {})
    command = [sys.executable, "-m", "nutikas_live", *map(str, arguments)]
    return await asyncio.create_subprocess_exec(
        *command, cwd=ROOT, env=environment, stdout=asyncio.subprocess.PIPE, **options
    )


async def command(*arguments, typed="", env=None):
    """Runs a command to its end, and returns its exit status and all that it printed."""
    process = await spawn(*arguments, env=env, stdin=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.STDOUT)
    output, _ = await asyncio.wait_for(process.communicate(typed.encode()), 2 * PATIENCE)
    return process.returncode, output.decode()


async def read_until(process, pattern):
    async with asyncio.timeout(2 * PATIENCE):
        printed = ""
        while not (found := re.search(pattern, printed)):
            line = await process.stdout.readline()
            assert line, f"it ended after printing: {printed}"
            printed += line.decode()
    return found


async def kill(process):
    if process.returncode is None:
        process.kill()
    await process.wait()


class Running:
    """A `serve` or `relay` process, which people call as they would a `Site`."""

    user = Site.user

    def __init__(self, folder, *arguments, env=None):
        self.db_path = folder / "live.db"
        self.log_path = folder / f"{id(self)}.log"
        self.nobody = Person(self)
        self.cleanup = AsyncExitStack()
        self.env = env or {}
        self._arguments = arguments or ("serve", "--db", self.db_path)
        self._numbers = itertools.count(1)
        self.port = 0

    async def __aenter__(self):
        session = aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0), cookie_jar=aiohttp.DummyCookieJar())
        self.session = await self.cleanup.enter_async_context(session)
        await self.start()
        return self

    async def __aexit__(self, *error):
        await self.kill()
        await self.cleanup.aclose()

    async def start(self, **options):
        with self.log_path.open("ab") as log:
            self.process = await spawn(*self._arguments, "--port", self.port, env=self.env, stderr=log, **options)
        self.url, self.port = (await read_until(self.process, r"at (http://127.0.0.1:(\d+))")).groups()

    async def kill(self):
        await kill(self.process)

    async def organiser(self, email="chief@example.org"):
        options = ("--organisation", "Forest Club", "--admin", "--password-stdin", "--db", self.db_path)
        status, output = await command("add-user", email, *options, typed=PASSWORD + "\n")
        assert status == 0, output
        return await Person(self, email).sign_in()

    async def backup(self):
        path = self.db_path.with_name("backup.db")
        status, output = await command("backup", path, "--db", self.db_path)
        assert status == 0, output
        return path

    async def contest(self):
        return await Contest.create(await self.organiser(), **ALWAYS_OPEN)


class RedisServer:
    def __init__(self, folder):
        self._folder = folder
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"

    async def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", str(self._folder)]
        program = require_tool("redis-server", "valkey-server")
        self.process = await asyncio.create_subprocess_exec(program, *options, stdout=asyncio.subprocess.PIPE)
        await read_until(self.process, "Ready to accept connections")

    async def kill(self):
        await kill(self.process)
