"""Real `nutikas-live` and Redis processes on loopback, on the real clock."""

import asyncio
import itertools
import os
import re
import socket
import sys
from contextlib import AsyncExitStack, closing
from pathlib import Path

import aiohttp

from nutikas_live.accounts import users
from nutikas_live.accounts.passwords import Passwords
from nutikas_live.core.clock import Clock
from nutikas_live.settings import Settings
from nutikas_live.storage import Database
from nutikas_live.storage.backup import back_up
from tests.support.contest import Contest
from tests.support.site import PASSWORD, PATIENCE, Person, Site
from tests.support.tools import require_tool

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
        """As `add-user` does it. That and `backup` have tests of their own, and each would cost a second to start."""
        passwords = Passwords(Settings(password_memory_kib=8), Clock())
        with closing(passwords):
            async with Database(self.db_path, Clock()).open() as db:
                await db.write(users.provision, email, await passwords.hash(PASSWORD), "Forest Club", True)
        return await Person(self, email).sign_in()

    async def backup(self):
        path = self.db_path.with_name("backup.db")
        await asyncio.to_thread(back_up, self.db_path, path)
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
