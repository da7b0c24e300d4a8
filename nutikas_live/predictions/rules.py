"""Points and deadlines. No I/O and no clock."""

from dataclasses import dataclass

from nutikas_live.core.i18n import N_
from nutikas_live.predictions.model import Match, MatchOutcome, Pool, PresetKey, Result


@dataclass(frozen=True, slots=True)
class Preset:
    key: str
    name: str
    description: str
    outcome_points: int
    exact_bonus: int

    @property
    def allows_scores(self) -> bool:
        return self.exact_bonus > 0


PRESETS = {
    preset.key: preset
    for preset in (
        Preset(PresetKey.CLASSIC, N_("Classic"), N_("3 points for the outcome, and 2 more for the exact score."), 3, 2),
        Preset(PresetKey.OUTCOME_ONLY, N_("Outcome only"), N_("3 points for picking the winner or a draw."), 3, 0),
        Preset(
            PresetKey.EXACT_HEAVY,
            N_("Exact scores"),
            N_("2 points for the outcome, and 3 more for the exact score."),
            2,
            3,
        ),
    )
}

DUEL_SCORES: dict[str, tuple[int, int]] = {
    MatchOutcome.HOME: (1, 0),
    MatchOutcome.DRAW: (0, 0),
    MatchOutcome.AWAY: (0, 1),
}


@dataclass(frozen=True, slots=True)
class Award:
    """What one pick earns."""

    outcome_points: int = 0
    exact_bonus: int = 0

    @property
    def points(self) -> int:
        return self.outcome_points + self.exact_bonus


NOTHING = Award()


def outcome_of(home_goals: int, away_goals: int) -> MatchOutcome:
    if home_goals == away_goals:
        return MatchOutcome.DRAW
    return MatchOutcome.HOME if home_goals > away_goals else MatchOutcome.AWAY


def award(preset: Preset, result: Result | None, outcome: str, home_goals: int | None, away_goals: int | None) -> Award:
    if result is None or outcome != outcome_of(result.home_goals, result.away_goals):
        return NOTHING
    is_exact = (home_goals, away_goals) == (result.home_goals, result.away_goals)
    return Award(preset.outcome_points, preset.exact_bonus if is_exact else 0)


@dataclass(frozen=True, slots=True)
class Fixture:
    """A match as one pool has it at one instant. `latest` is its result's last version, which may be a withdrawal."""

    match: Match
    kickoff_at: int
    deadline_at: int
    latest: Result | None
    shows_picks: bool

    @property
    def result(self) -> Result | None:
        return in_force(self.latest)

    @property
    def withdrawal(self) -> Result | None:
        return None if self.result else self.latest

    @property
    def is_locked(self) -> bool:
        return self.shows_picks or bool(self.latest and self.latest.locks_match)


def in_force(version: Result | None) -> Result | None:
    return None if version is None or version.is_withdrawal else version


def deadline(pool: Pool, kickoff_at: int) -> int:
    deadline_at = kickoff_at - pool.deadline_minutes * 60_000
    return deadline_at if pool.locked_at is None else min(deadline_at, pool.locked_at)


def fixture(pool: Pool, match: Match, kickoff_at: int | None, latest: Result | None, now: int) -> Fixture:
    """A result can lock a match early, but only the deadline shows its picks. `kickoff_at` overrides the match's."""
    kickoff_at = match.kickoff_at if kickoff_at is None else kickoff_at
    deadline_at = deadline(pool, kickoff_at)
    return Fixture(match, kickoff_at, deadline_at, latest, now >= deadline_at)
