"""Totals that an organiser typed. They are kept as a difference from the judge's, so later visits add to them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.decisions import TypedTotals
from nutikas_live.rogaine.rules.lateness import is_over_time


class Totals(NamedTuple):
    score: int
    bonus: int
    penalty: int
    final_score: int

    @property
    def sum(self) -> int:
        return self.score + self.bonus - self.penalty


def final_score(points: int, elapsed: int | None, contest_class: ContestClass) -> int:
    if is_over_time(elapsed, contest_class):
        return 0
    return points if points >= 0 or contest_class.rules.negative else 0


def with_typed(own: Totals, typed: TypedTotals, elapsed: int | None, contest_class: ContestClass) -> Totals:
    """No total falls below 0 unless it was typed so. What was typed against the cut-off's 0 holds only past that."""
    differences = typed.score, typed.bonus, typed.penalty
    score, bonus, penalty = (max(total + more, typed.floor) for total, more in zip(own, differences, strict=False))
    final = final_score(score + bonus - penalty, elapsed, contest_class)
    if typed.over_time == is_over_time(elapsed, contest_class) and typed.while_sum in (None, score + bonus - penalty):
        final = max(final + typed.final_score, min(final, typed.floor))
    return Totals(score, bonus, penalty, final)


def retyped(
    typed: TypedTotals,
    wanted: Mapping[str, int],
    shown: Totals,
    own: Totals,
    elapsed: int | None,
    contest_class: ContestClass,
) -> TypedTotals | None:
    """The differences that turn the judge's `own` totals into the `wanted` ones. Totals not named there keep theirs.

    A final score that is only sent back as it was `shown`, beside other totals that are new, holds until their sum
    next changes. The API then promises to work it out again.
    """
    differences = {name: total - getattr(own, name) for name, total in wanted.items()}
    score, bonus, penalty = (differences.get(name, getattr(typed, name)) for name in Totals._fields[:3])
    typed = replace(typed, score=score, bonus=bonus, penalty=penalty, floor=min(typed.floor, *wanted.values()))
    if "final_score" in wanted:
        plain = with_typed(own, replace(typed, final_score=0), elapsed, contest_class)
        lapses = wanted["final_score"] == shown.final_score and (plain[:3] != shown[:3] or typed.while_sum == shown.sum)
        rest, over_time = wanted["final_score"] - plain.final_score, is_over_time(elapsed, contest_class)
        typed = replace(typed, final_score=rest, over_time=over_time, while_sum=plain.sum if lapses else None)
    differs = typed.score or typed.bonus or typed.penalty or typed.final_score
    return typed if differs or typed.lacks_required is not None else None
