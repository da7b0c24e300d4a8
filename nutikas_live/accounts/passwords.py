"""Hashing and checking passwords, off the event loop and a few at a time."""

import asyncio
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Annotated

from aiohttp import web
from passlib.context import CryptContext
from pydantic import StringConstraints

from nutikas_live.accounts import store
from nutikas_live.accounts.store import Caller
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import token_hash
from nutikas_live.core.job_queue import JobQueue
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.core.validation import NoNul
from nutikas_live.settings import Settings
from nutikas_live.storage import Database

HASHES_AT_ONCE = 2
MAX_WAITING = 2000
WRONG_PASSWORDS = 8
WRONG_PASSWORD_SECONDS = 30

NewPassword = Annotated[str, StringConstraints(min_length=8, max_length=1024), NoNul]
Password = Annotated[str, StringConstraints(min_length=1, max_length=1024), NoNul]


class WrongPassword(Invalid):
    """The same for an unknown email and a disabled account."""

    def __init__(self) -> None:
        super().__init__(N_("Wrong email or password."))


class DisabledAccount(WrongPassword):
    """The password was right. It reads like any wrong login, unless a route chooses to say more."""


def _yield_to_scans() -> None:
    """On Linux a thread has a priority of its own, so a crowd signing in leaves the core to the event loop."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


class Passwords:
    def __init__(self, settings: Settings, clock: Clock) -> None:
        self._context = CryptContext(
            schemes=["argon2"],
            argon2__memory_cost=settings.password_memory_kib,
            argon2__rounds=2,
            argon2__parallelism=1,
        )
        self._threads = ThreadPoolExecutor(HASHES_AT_ONCE, "passwords", _yield_to_scans)
        self._queue = JobQueue(
            at_once=HASHES_AT_ONCE,
            capacity=MAX_WAITING,
            message=N_("Too many people are signing in just now. Try again shortly."),
            retry_seconds=10,
        )
        self._wrong = RateLimiter(
            clock,
            burst=WRONG_PASSWORDS,
            interval=WRONG_PASSWORD_SECONDS,
            message=N_("Too many wrong passwords. Try again in %(seconds)s s."),
            enabled=settings.rate_limits,
        )

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def hash(self, password: str) -> str:
        async with self._queue.slot():
            return await asyncio.wrap_future(self._threads.submit(self._context.hash, password))

    async def check(self, db: Database, email: str, password: str, address: str) -> Caller:
        """Every login route comes through here, so they all share one count of wrong passwords."""
        key = (token_hash(store.login_key(email)), address)
        self._wrong.check(key)
        async with self._queue.slot():
            self._wrong.check(key)  # Again, or guesses sent together would all pass the first check.
            user = db.peek(store.user_by_email, email)
            caller = db.peek(store.caller, user.id) if user else None
            # With no hash, passlib spends the same time on a dummy, so the wait does not tell who has an account.
            stored = user.password_hash if user else None
            right = await asyncio.wrap_future(self._threads.submit(self._context.verify, password, stored))
            if not right or caller is None:
                self._wrong.count(key)
                raise DisabledAccount if right else WrongPassword
            return caller


PASSWORDS = web.AppKey("passwords", Passwords)
