"""Slows the guessing of QR texts."""

from typing import NamedTuple

from nutikas_live.core.rate_limiter import RateLimiter


class GuessLimits(NamedTuple):
    of_team: RateLimiter
    of_sender: RateLimiter


class Guesses:
    """One request's unknown texts. They count against the team and its sender, so a new team is no fresh start."""

    def __init__(self, limits: GuessLimits, team_id: str, sender_id: str) -> None:
        self._counters = (limits.of_team, team_id), (limits.of_sender, sender_id)
        self._counted: set[str] = set()

    def check(self) -> None:
        for limiter, key in self._counters:
            limiter.check(key)

    def are_used_up(self) -> bool:
        return any(limiter.wait(key) for limiter, key in self._counters)

    def count(self, text: str) -> None:
        """With no signal, a team may try a misprinted board many times. That is one guess."""
        if text not in self._counted:
            self._counted.add(text)
            for limiter, key in self._counters:
                limiter.count(key)
