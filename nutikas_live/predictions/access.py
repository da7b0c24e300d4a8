"""Who is asking. Routes need only an account: each action then finds its membership of the pool."""

from aiohttp import web

from nutikas_live.accounts.access import USER_SOCKET
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.predictions.actions import memberships
from nutikas_live.web.app_keys import DB

# Keyed by account, so that nobody can lock out others who share their address.
GUESSES = web.AppKey("pool_code_guesses", RateLimiter)


def still_member(request: web.Request, pool_id: str) -> None:
    """For an open socket, which is asked again before each frame."""
    request.app[DB].peek(memberships.of_member, USER_SOCKET.check(request).id, pool_id)
