"""Rate limiters that go by an application's clock, and that NUTIKAS_RATE_LIMITS turns off."""

from aiohttp import web

from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.web.app_keys import CLOCK, SETTINGS


def rate_limiter(app: web.Application, burst: int, interval: float, message: str) -> RateLimiter:
    return RateLimiter(app[CLOCK], burst=burst, interval=interval, message=message, enabled=app[SETTINGS].rate_limits)
