"""All the rules of one class: the contest's, the class's own, and what each checkpoint is worth in it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import groupby

from nutikas_live.rogaine.model.class_rules import Rules
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.rules.verdicts import Earned, Verdict


class Rulebook:
    """One is kept from scan to scan, so it works out what it can only once."""

    def __init__(self, contest: Contest, contest_class: ContestClass, checkpoints: Mapping[str, Checkpoint]) -> None:
        self.contest = contest
        self.contest_class = contest_class
        self.checkpoints = checkpoints
        self.rules = _without_voided(contest_class.rules, checkpoints.values())
        self.bonus_period = contest.bonus_period
        # The kind of each start and finish, by its id.
        self.timed = {each.id: each.kind for each in checkpoints.values() if each.kind in TIMED}
        # Not a method: that would make a cycle, which only the garbage collector frees, while scans wait.
        self.first_visit = cache(partial(_first_visit, checkpoints, self.rules))

    def scoring_checkpoints(self) -> list[Checkpoint]:
        return [each for each in self.checkpoints.values() if self.first_visit(each.id).verdict is Verdict.SCORED]


def _first_visit(checkpoints: Mapping[str, Checkpoint], rules: Rules, checkpoint_id: str) -> Earned:
    checkpoint = checkpoints[checkpoint_id]
    if checkpoint.kind != Kind.REGULAR or not checkpoint.score:
        return Earned(Verdict.NO_POINTS)
    if rules.checkpoints is not None and checkpoint.code not in rules.checkpoints:
        return Earned(Verdict.NOT_IN_CLASS)
    return Earned(Verdict.SCORED, points=checkpoint.score)


def _without_voided(rules: Rules, checkpoints: Iterable[Checkpoint]) -> Rules:
    """A regular checkpoint with 0 points is out of the race. A rule that names no other goes with it."""
    if not rules.codes:
        return rules
    in_race = {each.code for each in checkpoints if each.kind != Kind.REGULAR or each.score}

    def left(codes: Iterable[str]) -> tuple[str, ...]:
        return tuple(code for code, _ in groupby(code for code in codes if code in in_race))

    required = rules.required and replace(rules.required, codes=left(rules.required.codes))
    sets = (replace(each, codes=left(each.codes)) for each in rules.sets)
    return replace(
        rules,
        checkpoints=rules.checkpoints and rules.checkpoints & in_race,
        required=required if required and required.codes else None,
        sets=tuple(each for each in sets if each.codes),
    )
