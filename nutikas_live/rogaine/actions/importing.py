"""What the two imports share: a plan of changes, its summary and its audit entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from nutikas_live.rogaine.actions import audit
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.files.reading import BadFile, Note, Reading, Row, texts
from nutikas_live.rogaine.shapes.files import Change, ImportSummary
from nutikas_live.storage import Tx

Thing = TypeVar("Thing")


def change(old: Thing | None, new: Thing) -> Change:
    return "created" if old is None else "unchanged" if old == new else "updated"


@dataclass
class Plan(Generic[Row, Thing]):
    """A step is a file's row, what it matched, and what that becomes. Add them all before reading the rest."""

    reading: Reading[Row]
    errors: list[Note]
    warnings: list[Note]
    steps: list[tuple[Row, Thing | None, Thing]] = field(default_factory=list)

    @cached_property
    def created(self) -> list[Thing]:
        return [new for _, old, new in self.steps if old is None]

    @cached_property
    def updated(self) -> list[tuple[Thing, Thing]]:
        return [(old, new) for _, old, new in self.steps if old is not None and old != new]

    def refuse_errors(self) -> None:
        if self.errors:
            raise BadFile(*self.errors)

    def summary(self, stored: bool) -> ImportSummary:
        reading = self.reading
        return {
            "created": len(self.created),
            "updated": len(self.updated),
            "unchanged": len(self.steps) - len(self.created) - len(self.updated),
            "warnings": texts(self.warnings),
            "dryRun": not stored,
            "format": reading.format,
            "encoding": reading.encoding,
            "encodingGuessed": reading.encoding_guessed,
            "columns": [{"header": each.header, "role": each.role or None} for each in reading.columns],
        }


def record(
    tx: Tx, actor: Actor, contest_id: str, action: str, plan: Plan[Any, Any], key: str, fields: Mapping[str, str]
) -> None:
    """One entry, with every value that was overwritten. `key` is the attribute that people know a thing by."""
    before: dict[str, object] = {}
    after: dict[str, object] = {"format": plan.reading.format, "created": len(plan.created)}
    after["updated"] = len(plan.updated)
    for old, new in plan.updated:
        for attribute, name in fields.items():
            if (was := getattr(old, attribute)) != (now := getattr(new, attribute)):
                place = f"{getattr(old, key)} {name}"
                before[place], after[place] = was, now
    audit.record(tx, actor, contest_id, action, before or None, after)
