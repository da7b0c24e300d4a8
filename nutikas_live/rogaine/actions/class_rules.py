"""Organisers' actions on the rules of a class, and keeping those true when a checkpoint that they name changes."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import orjson

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import MAX_FIELD_ERRORS
from nutikas_live.rogaine.actions import audit, permissions, refusals, rescoring
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, ContestClass
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.shapes.class_rules import RulesOfClass
from nutikas_live.rogaine.store import checkpoints, classes, teams
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.storage import Tx

Json = dict[str, Any]


def get(tx: Tx, actor: Actor, class_id: str) -> Json:
    return dict(orjson.loads(permissions.contest_class(tx, actor, class_id).rules_json))


def replace(tx: Tx, actor: Actor, class_id: str, request: RulesOfClass) -> Json:
    contest_class = permissions.contest_class(tx, actor, class_id)
    before, after = orjson.loads(contest_class.rules_json), checked(tx, contest_class.contest_id, request)
    if after != before:
        begin_change(tx, contest_class.contest_id, structure=True)
        _store(tx, contest_class, after)
        name = {"name": contest_class.name}
        audit.record(tx, actor, contest_class.contest_id, "class.rules", name | before, name | after)
        rescoring.follow(tx, actor, contest_class.contest_id, teams.ids(tx, contest_class.contest_id, class_id))
    return after


def checked(tx: Tx, contest_id: str, request: RulesOfClass) -> Json:
    """The rules as they would be kept, with each code spelled as its checkpoint's."""
    rules, course = request.as_sent(), Course(checkpoints.of_contest(tx, contest_id))
    errors: list[FieldError] = []
    for path, codes, in_order in _lists(rules):
        for place, code in enumerate(codes):
            if checkpoint := refusals.by_code(course, code, f"{path}.{place}", errors):
                codes[place] = checkpoint.code
                if checkpoint.kind in TIMED:
                    errors.append(FieldError(f"{path}.{place}", N_("%(code)s is a start or a finish."), {"code": code}))
        # A line course may come back to a checkpoint, but not at once.
        neighbours = pairwise(codes if in_order else sorted(codes))
        if twice := next((one for one, other in neighbours if one == other), None):
            errors.append(FieldError(path, N_("%(code)s is there twice."), {"code": twice}))
    if errors:
        raise InvalidFields(errors[:MAX_FIELD_ERRORS])
    return rules


def _lists(rules: Json) -> Iterator[tuple[str, list[str], bool]]:
    """Each list of codes: its path, the list itself, and whether its order matters."""
    if "checkpoints" in rules:
        yield "checkpoints", rules["checkpoints"], False
    named = {"required": rules.get("required")} | {f"sets.{n}": each for n, each in enumerate(rules.get("sets", []))}
    for path, rule in named.items():
        if rule:
            yield f"{path}.codes", rule["codes"], rule.get("inOrder", False)


def _store(tx: Tx, contest_class: ContestClass, rules: Json) -> None:
    contest_class.rules_json = orjson.dumps(rules).decode()
    CLASSES.update(tx, contest_class, only=("rules_json",))


def naming(tx: Tx, checkpoint: Checkpoint) -> list[ContestClass]:
    """The classes whose rules name the checkpoint's code, unless another checkpoint has that code too."""
    found = [each for each in classes.of_contest(tx, checkpoint.contest_id) if checkpoint.code in each.rules.codes]
    twins = "contest_id = ? AND code = ? AND id != ?"
    if found and CHECKPOINTS.count(tx, twins, checkpoint.contest_id, checkpoint.code, checkpoint.id):
        return []
    return found


def follow(tx: Tx, old: Checkpoint, new: Checkpoint) -> None:
    """The rules keep naming a checkpoint whose code changes. It cannot become a start or a finish while they do."""
    if (new.code, new.kind) == (old.code, old.kind):
        return
    for contest_class in naming(tx, old):
        if new.kind in TIMED:
            message = N_("The rules of %(name)s name %(checkpoint)s, so it cannot become a start or a finish.")
            raise Conflict(message, name=contest_class.name, checkpoint=old.code)
        rules = orjson.loads(contest_class.rules_json)
        for _, codes, _ in _lists(rules):
            codes[:] = [new.code if code == old.code else code for code in codes]
        _store(tx, contest_class, rules)


def teams_ruled_by(tx: Tx, contest_id: str, changed: Iterable[Checkpoint]) -> list[str]:
    """The ids of the teams whose result can depend on these checkpoints although they have not been there."""
    codes = {each.code for each in changed}
    ruled = (
        c for c in classes.of_contest(tx, contest_id) if c.rules.clear_bonus or not codes.isdisjoint(c.rules.codes)
    )
    return [team_id for each in ruled for team_id in teams.ids(tx, contest_id, each.id)]
