"""Importing checkpoints: what a file would change, and changing it in one transaction."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, new_qr_text
from nutikas_live.formats.reading import Reading, listed, note
from nutikas_live.office.actions import importing
from nutikas_live.office.actions.importing import Plan
from nutikas_live.office.files.courses import TOO_MANY, CheckpointRow, code_key, kind_by_name, points_by_rule
from nutikas_live.office.shapes import CheckPointImport, CheckpointOptions, ImportedCheckPoint
from nutikas_live.rogaine.actions import class_rules, permissions
from nutikas_live.rogaine.actions.checkpoints import follow
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import CHECKPOINTS_CHANGED
from nutikas_live.rogaine.limits import MAX_CHECKPOINTS
from nutikas_live.rogaine.model.contests import Checkpoint, Kind
from nutikas_live.rogaine.store import audit, checkpoints, generated_texts
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.storage import Tx

_IMPORTED = {"kind": "checkPointType", "score": "score", "lat": "lat", "lon": "lon"}


@dataclass
class CheckpointPlan(Plan[CheckpointRow, Checkpoint]):
    has_points: bool = False

    def values(self, thing: Checkpoint) -> dict[str, Any]:
        return {name: getattr(thing, attribute) for attribute, name in _IMPORTED.items()}

    def label(self, thing: Checkpoint) -> str:
        return thing.code


def _matches(rows: list[CheckpointRow], course: list[Checkpoint]) -> dict[int, Checkpoint]:
    """By code. Where a code has several boards, the QR text tells which is meant."""
    free: dict[str, list[Checkpoint]] = defaultdict(list)
    for checkpoint in course:
        free[code_key(checkpoint.code)].append(checkpoint)
    found = {}
    for exactly in (True, False):
        for row in rows:
            same = free[code_key(row.code)]
            match = next((each for each in same if not exactly or each.cpid == row.cpid), None)
            if match and row.row not in found:
                found[row.row] = match
                same.remove(match)
    return found


def _merged(contest_id: str, row: CheckpointRow, old: Checkpoint | None, rule: str | None) -> Checkpoint:
    """`rule` is None when the file has points of its own."""
    new = replace(old) if old else Checkpoint(new_id(), contest_id, row.cpid or new_qr_text(), row.code, 0, 0)
    new.kind = int(row.kind or new.kind or kind_by_name(row.code))
    if row.lat is not None:
        new.lat, new.lon = row.lat, row.lon
    if rule is None:
        new.score = row.score or 0
    elif not old or (rule != "keep" and new.kind == Kind.REGULAR):
        new.score = points_by_rule(row.code, rule) if new.kind == Kind.REGULAR else 0
    return new


def plan(
    tx: Tx, actor: Actor, contest_id: str, reading: Reading[CheckpointRow], options: CheckpointOptions
) -> CheckpointPlan:
    permissions.contest(tx, actor, contest_id)
    course = checkpoints.of_contest(tx, contest_id)
    matches, owners = _matches(reading.rows, course), {each.cpid: each for each in course}
    result = CheckpointPlan(reading, list(reading.errors), list(reading.warnings))
    result.has_points = any(row.score is not None for row in reading.rows)
    for row in reading.rows:
        old = matches.get(row.row)
        if not old and row.cpid in owners:
            message = N_("This QR text already belongs to checkpoint %(code)s.")
            result.errors.append(note(message, row.row, code=owners[row.cpid].code))
        new = _merged(contest_id, row, old, None if result.has_points else options.points)
        result.add(row, old, new, options.existing == "keep")
    if len(course) + len(result.created) > MAX_CHECKPOINTS:
        result.errors.append(note(TOO_MANY, limit=MAX_CHECKPOINTS))
    matched = {old.id for old in matches.values()}
    result.warn_of_overwriting(audit.edits(tx, contest_id, "checkpoint.update"))
    _warn(result, [each for each in course if each.id not in matched])
    return result


def _warn(result: CheckpointPlan, others: list[Checkpoint]) -> None:
    steps, from_file = result.steps, result.has_points
    cases = {
        N_("The file gives no points for these checkpoints, so they are worth 0: %(codes)s."): [
            new
            for row, _, new in steps
            if from_file and row.score is None and new.kind == Kind.REGULAR and not new.score
        ],
        N_("The file has no points, so the rule replaces those of: %(codes)s."): [
            new for old, new in result.updated if not from_file and old.score != new.score
        ],
        N_("These keep their QR texts, which may be printed, although the file has others: %(codes)s."): [
            new for row, _, new in steps if row.cpid not in (None, new.cpid)
        ],
        N_("These are not in the file, and stay as they are: %(codes)s."): others if steps else [],
    }
    result.warnings += [note(text, codes=listed(each.code for each in hit)) for text, hit in cases.items() if hit]
    kinds = Counter(each.kind for each in (*others, *(new for _, _, new in steps)))
    if steps and not kinds[Kind.START]:
        result.warnings.append(note(N_("There is no start checkpoint. Add one, or use a mass start.")))
    if steps and not kinds[Kind.FINISH]:
        result.warnings.append(note(N_("There is no finish checkpoint. Add one, so that teams can finish.")))


def store(
    tx: Tx, actor: Actor, contest_id: str, reading: Reading[CheckpointRow], options: CheckpointOptions
) -> CheckpointPlan:
    result = plan(tx, actor, contest_id, reading, options)
    result.refuse_errors()
    updated = result.updated
    if result.created or updated:
        begin_change(tx, contest_id, structure=True)
    CHECKPOINTS.insert(tx, *result.created)
    generated_texts.add(tx, (each.cpid for each in result.created))
    CHECKPOINTS.update(tx, *(new for _, new in updated), only=tuple(_IMPORTED))
    importing.record(tx, actor, contest_id, "checkpoint.import", result, "code")
    for old, new in updated:
        class_rules.follow(tx, old, new)
    recast = [each for old, new in updated if (old.code, old.kind) != (new.code, new.kind) for each in (old, new)]
    CHECKPOINTS_CHANGED(tx, contest_id, [*result.created, *recast])
    if changed := [*result.created, *(new for _, new in updated)]:
        follow(tx, actor, contest_id, changed)
    return result


def items(
    result: CheckpointPlan, steps: list[tuple[CheckpointRow, Checkpoint | None, Checkpoint]], stored: bool = False
) -> list[ImportedCheckPoint]:
    return [
        {
            **result.outcome(row.row, old, new),
            "id": new.id if old or stored else None,
            "cpid": new.cpid if old or stored else row.cpid,
            "cpCode": new.code,
            "checkPointType": new.kind,
            "score": new.score,
            "lat": new.lat,
            "lon": new.lon,
        }
        for row, old, new in steps
    ]


def reply(result: CheckpointPlan, stored: bool) -> CheckPointImport:
    return {**result.summary(stored), "items": items(result, result.steps, stored)}
