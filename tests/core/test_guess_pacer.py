import asyncio
from contextlib import suppress

from nutikas_live.core.errors import TooMany
from nutikas_live.core.guess_pacer import LONGEST_WAIT_SECONDS, TURN_SECONDS, GuessPacer
from nutikas_live.core.rate_limiter import RateLimiter


async def test_a_flood_is_answered_in_turns_and_nobody_waits_long(clock):
    pacer, answered = GuessPacer(clock, RateLimiter(clock, burst=5, interval=60, message="Too many")), []

    async def attempt(right):
        with suppress(KeyError, TooMany):
            async with pacer.attempt("one address", KeyError):
                answered.append(right)
                if not right:
                    raise KeyError

    async def after(seconds):
        clock.advance(seconds)
        await asyncio.sleep(0)  # One turn of the loop.
        return len(answered)

    flood = asyncio.gather(*(attempt(False) for _ in range(1000)), attempt(True))
    assert await after(0) == 6
    assert await after(50.5 * TURN_SECONDS) == 56
    assert await after(LONGEST_WAIT_SECONDS - 50 * TURN_SECONDS) == 1001
    await flood
    assert answered[-1]
