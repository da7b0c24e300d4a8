"""Decides what each column of a table holds, and says which ones are left unused."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, Column, Reading, listed, note
from nutikas_live.formats.shapes import MAX_COLUMNS
from nutikas_live.formats.vocabulary import word

# Each column's cells, without the empty ones.
Contents = Sequence[Sequence[str]]
# A row's number and its cells.
Line = tuple[int, list[str]]


@dataclass(frozen=True, slots=True)
class Preset:
    """How to read a table that a known program wrote. `lines` are the table's, with that program's habits undone."""

    program: str
    header_row: int
    roles: list[str]
    lines: list[Line]


@dataclass(frozen=True, slots=True)
class Layout:
    """One kind of table. A role is what a column holds, or "" for nothing, and `labels` names each.

    `recognise` gives the roles from the headers, and `guess` from the cells alone. `section` is its part of the
    vocabulary. A column that begins with two of the `values` has no header. `preset` knows some programs' tables.
    """

    section: str
    labels: Mapping[str, str]
    recognise: Callable[[Sequence[str], Contents], list[str]]
    guess: Callable[[Contents], list[str]]
    repeatable: frozenset[str] = frozenset()
    values: frozenset[str] = frozenset()
    preset: Callable[[list[Line]], Preset | None] | None = None


def padded(cells: list[str], width: int) -> list[str]:
    return cells[:width] + [""] * (width - len(cells))


def assign_roles(
    headers: list[str], contents: Contents, layout: Layout, chosen: str | None, reading: Reading[Any]
) -> list[str]:
    """Fills in the reading's columns. `chosen` is the caller's own list of roles."""
    if chosen is not None:
        roles = padded(_chosen_roles(chosen, layout), len(headers))
    elif any(headers):
        roles = _without_doubles(layout.recognise(headers, contents), headers, contents, layout)
    else:
        roles = layout.guess(contents)
        reading.columns_warning = note(N_("The file has no headers, so what each column holds was guessed. Check it."))
        reading.warnings.append(reading.columns_warning)
    names = [header or str(place) for place, header in enumerate(headers, 1)]
    for header, role, cells in zip(headers, roles, contents, strict=True):
        reading.columns.append(Column(header[:80], role, cells[0][:80] if cells else ""))
    for role, count in Counter(roles).items():
        if role and count > 1 and role not in layout.repeatable:
            same = listed(name for name, each in zip(names, roles, strict=True) if each == role)
            reading.errors.append(note(N_("These columns hold the same thing: %(names)s. Choose one."), names=same))
    if unused := [name for name, role, cells in zip(names, roles, contents, strict=True) if cells and not role]:
        reading.warnings.append(note(N_("These columns are not used: %(names)s."), names=listed(unused, MAX_COLUMNS)))
    return roles


def _chosen_roles(chosen: str, layout: Layout) -> list[str]:
    spelled = {role.lower(): role for role in ("", *layout.labels)}
    wanted = [role.strip().lower() for role in chosen.split(",")]
    if unknown := [role for role in wanted if role not in spelled]:
        message = N_("A column cannot hold '%(role)s'. Use one of: %(roles)s.")
        raise BadFile(note(message, role=unknown[0], roles=listed(layout.labels)))
    return [spelled[role] for role in wanted]


def _without_doubles(roles: list[str], headers: list[str], contents: Contents, layout: Layout) -> list[str]:
    """Of two columns with one role, an empty one gives way, and then one in a later language."""
    ranks = [
        (not cells, word(layout.section, header).language) for header, cells in zip(headers, contents, strict=True)
    ]
    best = {role: min(rank for rank, each in zip(ranks, roles, strict=True) if each == role) for role in set(roles)}
    return [
        role if role in layout.repeatable or rank == best[role] else "" for role, rank in zip(roles, ranks, strict=True)
    ]
