"""What the imports share: a plan of changes, its summary and its audit entry."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import orjson

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, Note, Reading, Row, listed, note, texts
from nutikas_live.formats.shapes import Change, ImportSummary, summary
from nutikas_live.office.shapes import Difference, ImportedRow
from nutikas_live.rogaine.actions import audit
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.store.audit import Edit
from nutikas_live.storage import Tx

Thing = TypeVar("Thing", bound=Checkpoint | Team)


def _change(old: Thing | None, new: Thing) -> Change:
    return "created" if old is None else "unchanged" if old == new else "updated"


@dataclass
class Plan(ABC, Generic[Row, Thing]):
    """A step is a file's row, what it matched, and what that becomes. Add them all before reading the rest.

    `kept` has, by id, what the file would have made of those that stay as they are. `edited` has the ids of those in
    which it undoes an organiser's edit.
    """

    reading: Reading[Row]
    errors: list[Note]
    warnings: list[Note]
    steps: list[tuple[Row, Thing | None, Thing]] = field(default_factory=list)
    kept: dict[str, Thing] = field(default_factory=dict)
    edited: set[str] = field(default_factory=set)

    @abstractmethod
    def values(self, thing: Thing) -> dict[str, Any]:
        """All that an import can change in it, as the API writes that."""

    @abstractmethod
    def label(self, thing: Thing) -> str:
        """What people know it by."""

    def add(self, row: Row, old: Thing | None, new: Thing, keep: bool) -> None:
        if keep and old and old != new:
            self.kept[old.id], new = new, old
        self.steps.append((row, old, new))

    @cached_property
    def created(self) -> list[Thing]:
        return [new for _, old, new in self.steps if old is None]

    @cached_property
    def updated(self) -> list[tuple[Thing, Thing]]:
        return [(old, new) for _, old, new in self.steps if old is not None and old != new]

    @cached_property
    def changes(self) -> dict[str, list[Difference]]:
        """Of the `updated`, by id. They are worked out once, with the plan, and not again in the writer."""
        return {old.id: self.differences(old, new) for old, new in self.updated}

    def differences(self, old: Thing | None, new: Thing | None) -> list[Difference]:
        if old is None or new is None or old == new:
            return []
        was, now = self.values(old), self.values(new)
        return [{"field": name, "old": was[name], "new": now[name]} for name in was if was[name] != now[name]]

    def warn(self, message: str, things: Iterable[Thing]) -> None:
        if names := [self.label(each) for each in things]:
            self.warnings.append(note(message, names=listed(names)))

    def warn_of_overwriting(self, edits: Iterable[Edit]) -> None:
        by_hand: dict[str, set[str]] = defaultdict(set)
        for edit in edits:
            by_hand[edit.subject_id].update(name for name, new in edit.after.items() if edit.before.get(name) != new)
            by_hand[edit.subject_id].update(edit.after.get("details", ()))
        self.edited = {key for key, own in self.changes.items() if any(each["field"] in by_hand[key] for each in own)}
        undone = [old for old, _ in self.updated if old.id in self.edited]
        self.warn(N_("These were edited by hand, and the file undoes that: %(names)s."), undone)
        spared = [old for _, old, _ in self.steps if old and old.id in self.kept]
        self.warn(N_("The file has other values for these, but they are kept as they are: %(names)s."), spared)

    def refuse_errors(self) -> None:
        """Guessed columns or a guessed encoding may be the cause of them all."""
        if self.errors:
            guesses = self.reading.columns_warning, self.reading.encoding_warning
            raise BadFile(*filter(None, guesses), *self.errors)

    def outcome(self, row: int, old: Thing | None, new: Thing) -> ImportedRow:
        changes, kept = self.differences(old, new), self.differences(old, self.kept.get(new.id))
        return {"row": row, "change": _change(old, new), "changes": changes, "kept": kept}

    def summary(self, stored: bool) -> ImportSummary:
        created, updated = len(self.created), len(self.updated)
        return summary(
            self.reading, (created, updated, len(self.steps) - created - updated), texts(self.warnings), stored
        )


def record(tx: Tx, actor: Actor, contest_id: str, action: str, plan: Plan[Any, Any], key: str) -> None:
    """One entry, with every value that was overwritten. `key` is the attribute that people know a thing by.

    The trail cannot be purged, so of people's details it says only which have changed.
    """
    before: dict[str, object] = {}
    after: dict[str, object] = {"format": plan.reading.format, "created": len(plan.created)}
    after["updated"] = len(plan.updated)
    for old, _ in plan.updated:
        differences = plan.changes[old.id]
        for each in (each for each in differences if "person" not in each):
            place = f"{getattr(old, key)} {each['field']}"
            before[place], after[place] = _plain(each["old"]), _plain(each["new"])
        if details := dict.fromkeys(each["field"] for each in differences if "person" in each):
            after[f"{getattr(old, key)} details"] = ", ".join(details)
    audit.record(tx, actor, contest_id, action, before or None, after)


def _plain(value: object) -> object:
    """An import's entry holds a list as its JSON text."""
    return orjson.dumps(value).decode() if isinstance(value, list) else value
