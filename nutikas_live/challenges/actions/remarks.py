"""What the author of a challenge must be told: what in it can earn nothing, and what an edit would do for good."""

from collections.abc import Iterator, Sequence

from nutikas_live.challenges import contests
from nutikas_live.challenges.actions.editing import Draft
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.rules import assess, have_same_scoring
from nutikas_live.challenges.rules.goals import Json, has_no_goal, is_within_dates, unmatched
from nutikas_live.challenges.store import PARTICIPANTS
from nutikas_live.core.errors import FieldError
from nutikas_live.core.i18n import N_
from nutikas_live.storage import Tx

_NAMES_SHOWN = 20

RULES_KEPT = FieldError("", N_("This challenge has ended, so its goals, tiers, races and dates stay as they were."))


def mismatches(tx: Tx, challenge: Challenge, written_goals: Sequence[Json]) -> Iterator[FieldError]:
    """Where the goals, the dates and the races do not fit together."""
    if challenge.ended_at is not None:
        return
    rules, races = challenge.rules, contests.managed_races(tx, challenge)
    if names := [goal.name or goal.id for goal in unmatched(rules, races)]:
        shown = ", ".join(names[:_NAMES_SHOWN]) + ", …" * (len(names) > _NAMES_SHOWN)
        template = N_("These goals match no checkpoint's code in the chosen races, so nobody can reach them: %(goals)s")
        yield FieldError("", template, {"goals": shown})
    for race in races:
        if not is_within_dates(rules, race):
            template = N_("%(contest)s is outside the challenge's dates, so it earns nothing.")
            yield FieldError("", template, {"contest": race.name})
        elif written_goals and has_no_goal(rules, race):
            template = N_("%(contest)s earns nothing, because none of its checkpoints is a goal.")
            yield FieldError("", template, {"contest": race.name})


def _losers(tx: Tx, old: Challenge, new: Challenge) -> int:
    """How many would lose some of what they have reported."""
    if old.rules.sources or (not new.rules.sources and have_same_scoring(old.rules, new.rules)):
        return 0
    reporters = PARTICIPANTS.where(tx, "challenge_id = ? AND value > 0", old.id)
    if new.rules.sources or new.rules.collects != old.rules.collects:
        return len(reporters)
    return sum(assess(new.rules, each.goals, each.value).value < each.value for each in reporters)


def losses(tx: Tx, edit: Draft) -> Iterator[FieldError]:
    """What saving would do that no later edit can undo."""
    old, new = edit.old, edit.new
    if new.ended_at is not None:
        return
    if new.has_ended(tx.now):
        yield FieldError("", N_("The end is in the past, so the challenge ends now. It cannot be opened again."))
    if old and (count := _losers(tx, old, new)):
        template = N_(
            "This deletes progress that has been reported, as removing or renaming a goal does. "
            "Participants who lose some: %(count)s"
        )
        yield FieldError("", template, {"count": count})
