"""Running an application as a process: the event loop, the listening socket, signals and a clean stop."""

import asyncio
import gc
import logging
import os
import signal
import socket
import sys
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager, closing, suppress
from typing import Any, TypeVar

from aiohttp import web

from nutikas_live.settings import Settings
from nutikas_live.web.logs import AccessLog

log = logging.getLogger(__name__)

T = TypeVar("T")

# After a restart every spectator reconnects within seconds. aiohttp's default queue of 128 would turn most away.
BACKLOG = 4096
# uvloop accepts one connection for each listener and turn of the loop, and a busy loop takes few turns. So the socket
# is listened on this many times, or a phone's scan would wait seconds behind a returning crowd.
LISTENERS = 16
# How long requests in flight get at a stop. Queued writes are finished regardless.
SHUTDOWN_SECONDS = 2.0
# Longer than a proxy's usual idle time, so that it is the proxy that hangs up. aiohttp's default is an hour.
KEEPALIVE_SECONDS = 130
# The share of open files that spectators may take. The rest is kept for scans and the database.
SOCKETS_SHARE = 0.8
# Room for fewer spectators than this is worth a warning.
CROWD = 10_000


def run(main: Coroutine[Any, Any, T]) -> T:
    # A full garbage collection walks every open socket's objects, and nothing is served meanwhile. So collections are
    # made rare, and leave out all that has been imported.
    gc.freeze()
    gc.set_threshold(20_000, 20, 50)
    # The writer gives up the GIL at every SQLite call. Beside a busy thread it waits this long to get it back.
    sys.setswitchinterval(0.001)
    try:
        import uvloop
    except ImportError:
        return asyncio.run(main)
    return uvloop.run(main)


def raise_open_file_limit() -> int:
    """Returns the limit now in force. Each socket is an open file."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    # macOS reports no hard limit, but refuses a soft one past its own ceiling.
    for wanted in (hard, 65_536, 10_240):
        if wanted > soft:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
                return wanted
    return soft if soft > 0 else sys.maxsize


def within_file_limit(settings: Settings) -> Settings:
    """Raises the open-file limit as far as it goes, and lowers the bound on sockets if that is not far enough."""
    room = int(raise_open_file_limit() * SOCKETS_SHARE)
    if room >= settings.max_sockets:
        return settings
    if room < CROWD or "max_sockets" in settings.model_fields_set:
        log.warning(
            "The open-file limit allows only %s live connections. Raise it with ulimit -n or LimitNOFILE.", room
        )
    return settings.model_copy(update={"max_sockets": room})


async def _listen(runner: web.AppRunner, settings: Settings) -> None:
    loop = asyncio.get_running_loop()
    if isinstance(loop, asyncio.BaseEventLoop):  # Python's own loops accept all that wait.
        await web.TCPSite(runner, settings.host, settings.port, backlog=BACKLOG).start()
        return
    bound = await loop.create_server(asyncio.Protocol, settings.host, settings.port, start_serving=False)
    with closing(bound):
        copies = [socket.socket(fileno=os.dup(each.fileno())) for each in bound.sockets for _ in range(LISTENERS)]
    for copy in copies:
        await web.SockSite(runner, copy, backlog=BACKLOG).start()


@asynccontextmanager
async def serving(app: web.Application, settings: Settings) -> AsyncIterator[str]:
    """Yields the address that it listens on."""
    quiet: dict[str, Any] = {} if settings.access_log else {"access_log": None}
    runner = web.AppRunner(
        app, shutdown_timeout=SHUTDOWN_SECONDS, keepalive_timeout=KEEPALIVE_SECONDS, access_log_class=AccessLog, **quiet
    )
    try:
        await runner.setup()
        await _listen(runner, settings)
        host, port = runner.addresses[0][:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        yield f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    finally:
        await runner.cleanup()


def stop_signal() -> asyncio.Event:
    """Set by Ctrl+C or SIGTERM."""
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        with suppress(NotImplementedError):  # Windows, where Ctrl+C cancels the main task instead.
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    return stop
