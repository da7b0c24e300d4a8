"""Slows the guessing of codes from an address that honest people share, without ever refusing a right code."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from nutikas_live.core.clock import Clock
from nutikas_live.core.rate_limiter import RateLimiter

TURN_SECONDS = 0.02
LONGEST_WAIT_SECONDS = 3


class GuessPacer:
    """Once an address has used up the wrong tries that `wrong` allows, all its tries wait for their turn.

    Right ones wait too, or a guesser would know at once that a slow answer is a no.
    """

    def __init__(self, clock: Clock, wrong: RateLimiter) -> None:
        self._clock = clock
        self._wrong = wrong
        self._turns = RateLimiter(clock, burst=1, interval=TURN_SECONDS, message="")

    @asynccontextmanager
    async def attempt(self, address: str, wrong_guess: type[Exception]) -> AsyncIterator[None]:
        """The block looks the code up, and must not await. Past the limit, its `wrong_guess` becomes `TooMany`."""
        if self._wrong.wait(address):
            await self._take_turn(address)
        try:
            yield
        except wrong_guess:
            self._wrong.check(address)
            self._wrong.count(address)
            raise

    async def _take_turn(self, address: str) -> None:
        wait = self._turns.wait(address)
        if wait < LONGEST_WAIT_SECONDS:
            self._turns.count(address)
        if wait:
            await self._clock.sleep(min(wait, LONGEST_WAIT_SECONDS))
