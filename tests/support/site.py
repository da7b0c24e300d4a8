"""The real server on a loopback port and a SQLite file, and people who call it."""

import asyncio
import itertools
import re
import tempfile
from contextlib import AsyncExitStack
from functools import cache
from pathlib import Path

import aiohttp

from nutikas_live.accounts import users
from nutikas_live.accounts.passwords import PASSWORDS
from nutikas_live.app import create_app
from nutikas_live.server import process
from nutikas_live.settings import Settings
from nutikas_live.storage.migrate import migrate
from nutikas_live.web.app_keys import DB

PASSWORD = "a good password"
IDENTITY = "/api/v1/identity/account"
# Only a failing test waits this long.
PATIENCE = 30


def form_token_in(page):
    return re.search(r'name="csrf" value="(\w+)"', page)[1]


@cache
def empty_database():
    """Migrated once, and not for each test."""
    with tempfile.TemporaryDirectory() as folder:
        migrate(path := Path(folder, "empty.db"))
        return path.read_bytes()


class Person:
    """Calls the API. `get`, `post` and the rest check the status and return the JSON; `request` returns the reply."""

    def __init__(self, site, email=None, tokens=None):
        self.site = site
        self.email = email
        self.jwt = tokens and tokens["jwt"]
        self.refresh_token = tokens and tokens["refreshToken"]

    @property
    def headers(self):
        return {"Authorization": f"Bearer {self.jwt}"} if self.jwt else {}

    async def request(self, method, path, json=None, headers=None, **options):
        headers = self.headers | (headers or {})
        options.setdefault("allow_redirects", False)
        reply = await self.site.session.request(method, self.site.url + path, json=json, headers=headers, **options)
        await reply.read()
        return reply

    async def call(self, method, path, json=None, expect=None, **options):
        reply = await self.request(method, path, json, **options)
        ok = reply.status == expect if expect else 200 <= reply.status < 300
        assert ok, f"{method} {path} gave {reply.status}: {(await reply.text())[:500]}"
        return await (reply.json() if reply.content_type == "application/json" else reply.text())

    async def get(self, path, **options):
        return await self.call("GET", path, **options)

    async def post(self, path, json=None, **options):
        return await self.call("POST", path, json, **options)

    async def put(self, path, json=None, **options):
        return await self.call("PUT", path, json, **options)

    async def patch(self, path, json=None, **options):
        return await self.call("PATCH", path, json, **options)

    async def delete(self, path, **options):
        return await self.call("DELETE", path, **options)

    async def sign_in(self):
        """Gets a fresh JWT, as is needed after the clock has moved far."""
        tokens = await self.site.nobody.post(f"{IDENTITY}/login", {"email": self.email, "password": PASSWORD})
        self.jwt, self.refresh_token = tokens["jwt"], tokens["refreshToken"]
        return self

    async def listen(self, path, headers=None):
        socket = await self.site.session.ws_connect(
            self.site.url + path, headers=self.headers | (headers or {}), max_msg_size=0
        )
        self.site.cleanup.push_async_callback(socket.close)
        return Listener(socket)

    async def with_cookie(self):
        """The same person in a browser without scripts."""
        visitor = Visitor(self.site)
        reply = await visitor.submit("/login", {"email": self.email, "password": PASSWORD})
        assert reply.status == 303
        return visitor


class Visitor(Person):
    """Keeps cookies, and posts forms with their token."""

    def __init__(self, site):
        super().__init__(site)
        self.cookies = {}

    @property
    def headers(self):
        return {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items() if value)}

    async def request(self, *args, **options):
        reply = await super().request(*args, **options)
        self.cookies |= {name: cookie.value for name, cookie in reply.cookies.items()}
        return reply

    async def form_token(self):
        return form_token_in(await self.get("/login"))

    async def submit(self, path, fields=None):
        return await self.request("POST", path, data={"csrf": await self.form_token(), **(fields or {})})


class Listener:
    def __init__(self, socket):
        self.socket = socket

    async def frame(self):
        return await self.socket.receive_json(timeout=PATIENCE)

    async def news(self):
        """The next frame that is not a ping."""
        while (frame := await self.frame())["type"] == "ping":
            pass
        return frame

    async def close_code(self):
        async with asyncio.timeout(PATIENCE):
            while (message := await self.socket.receive()).type is aiohttp.WSMsgType.TEXT:
                pass
        return message.data if message.type is aiohttp.WSMsgType.CLOSE else self.socket.close_code


class Site:
    def __init__(self, folder, clock, backups=False, **settings):
        defaults = {"db": folder / "test.db", "port": 0, "password_memory_kib": 8, "jwt_seconds": 30 * 86400}
        defaults["roc_url"] = "http://127.0.0.1:9/no-test-asks-the-real-service"
        if not backups:  # They would add two copies of the database to every test.
            defaults["backup_dir"] = None
        self.settings = Settings(**defaults | settings)
        if not self.settings.db.exists():
            self.settings.db.touch(mode=0o600)
            self.settings.db.write_bytes(empty_database())
        self.clock = clock
        self.nobody = Person(self)
        self.cleanup = AsyncExitStack()
        self._serving = AsyncExitStack()
        self._numbers = itertools.count(1)

    async def __aenter__(self):
        self.cleanup.push_async_callback(self.stop)
        connector = aiohttp.TCPConnector(limit=0)
        session = aiohttp.ClientSession(connector=connector, cookie_jar=aiohttp.DummyCookieJar())
        self.session = await self.cleanup.enter_async_context(session)
        await self.start()
        return self

    async def __aexit__(self, *error):
        await self.cleanup.aclose()

    async def start(self):
        """After `stop`, it comes back on the same port and database."""
        self.app = create_app(self.settings, self.clock)
        self.url = await self._serving.enter_async_context(process.serving(self.app, self.settings))
        self.settings = self.settings.model_copy(update={"port": int(self.url.rpartition(":")[2])})
        self.db = self.app[DB]

    async def stop(self):
        await self._serving.aclose()

    async def restart(self):
        await self.stop()
        await self.start()

    async def user(self, first_name="Mari", last_name="Mets"):
        email = f"user{next(self._numbers)}@example.org"
        info = {"email": email, "password": PASSWORD, "firstname": first_name, "lastname": last_name}
        return Person(self, email, await self.nobody.post(f"{IDENTITY}/register", info))

    async def organiser(self, organisation="Forest Club", admin=False):
        email = f"organiser{next(self._numbers)}@example.org"
        await self.db.write(users.provision, email, await self.app[PASSWORDS].hash(PASSWORD), organisation, admin)
        return await Person(self, email).sign_in()

    def dump(self):
        """Everything in the database, for showing that a request changed nothing."""
        return self.db.peek(lambda tx: list(tx.connection.iterdump()))
