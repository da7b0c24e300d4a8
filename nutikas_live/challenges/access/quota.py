"""The API's rate limit, and the headers that tell of it.

A valid device token or JWT has an allowance of its own, so nobody can use up a participant's. Everything else shares
its address's, which is large enough for a whole club behind one router. That includes the admin token: were it told
apart, the headers would let it be guessed without limit.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from aiohttp import web

from nutikas_live.challenges.access import whoever
from nutikas_live.challenges.actions.participation import Holder
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import TooMany
from nutikas_live.core.i18n import N_
from nutikas_live.core.rate_limiter import MAX_KEYS
from nutikas_live.web.origin import client_address

WINDOW_SECONDS = 60
PER_TOKEN = 600
PER_ADDRESS = 3000


@dataclass(slots=True)
class Window:
    limit: int
    resets_at: int
    used: int = 0


class Quota:
    def __init__(self, clock: Clock, enabled: bool) -> None:
        self._clock = clock
        self._enabled = enabled
        # Kept in the order in which they opened, so the expired ones are at the front.
        self._windows: dict[Hashable, Window] = {}

    def window(self, request: web.Request, holder: Holder) -> Window:
        key, limit = (client_address(request), PER_ADDRESS) if holder == Holder() else (holder, PER_TOKEN)
        now = self._clock.now()
        window = self._windows.get(key)
        if window is None or window.resets_at <= now:
            self._windows.pop(key, None)
            window = Window(limit, int(now) + WINDOW_SECONDS)
            if self._enabled:
                self._forget(now)
                self._windows[key] = window
        return window

    def _forget(self, now: float) -> None:
        while self._windows:
            oldest = next(iter(self._windows))
            if self._windows[oldest].resets_at > now and len(self._windows) < MAX_KEYS:
                return
            del self._windows[oldest]

    def spend(self, window: Window) -> None:
        if window.used >= window.limit:
            message = N_("Too many requests. Try again in %(seconds)s s.")
            raise TooMany(message, seconds=window.resets_at - self._clock.now())
        window.used += self._enabled


QUOTA = web.AppKey("challenge_quota", Quota)
_WINDOW = web.RequestKey("challenge_window", Window)


def limit_requests(request: web.Request) -> None:
    quota = request.app[QUOTA]
    window = request[_WINDOW] = quota.window(request, whoever(request))
    quota.spend(window)


def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    """Also where no route was found, which costs nothing of the allowance."""
    window = request.get(_WINDOW) or request.app[QUOTA].window(request, Holder())
    response.headers["X-RateLimit-Limit"] = str(window.limit)
    response.headers["X-RateLimit-Remaining"] = str(window.limit - window.used)
    response.headers["X-RateLimit-Reset"] = str(window.resets_at)
