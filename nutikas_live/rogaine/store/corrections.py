"""What is still to do of large corrections."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import orjson

from nutikas_live.storage import Table, Tx, json_list


@dataclass
class Correction:
    """One kind of `work`, with who asked for it and why. It has a `seq` once it is stored."""

    seq: int | None
    contest_id: str
    work: str
    user_id: str | None
    reason: str | None
    details_json: str

    @cached_property
    def details(self) -> dict[str, Any]:
        return dict(orjson.loads(self.details_json))


CORRECTIONS = Table("corrections", Correction)

_AMONG = "correction = ? AND item IN (SELECT value FROM json_each(?))"


def add(tx: Tx, correction: Correction, items: Sequence[str]) -> None:
    CORRECTIONS.insert(tx, correction)
    seq = tx.value("SELECT last_insert_rowid()")
    tx.run("INSERT INTO correction_items SELECT ?, key, value FROM json_each(?)", seq, json_list(items))


def of_contest(tx: Tx, contest_id: str) -> list[Correction]:
    return CORRECTIONS.where(tx, "contest_id = ? ORDER BY seq", contest_id)


def next_items(tx: Tx, correction: Correction, most: int) -> list[str]:
    sql = "SELECT item FROM correction_items WHERE correction = ? ORDER BY place LIMIT ?"
    return tx.all(str, sql, correction.seq, most)


def take_out(tx: Tx, correction: Correction, items: Iterable[str]) -> list[str]:
    """Returns those that were still to do."""
    return tx.all(str, f"DELETE FROM correction_items WHERE {_AMONG} RETURNING item", correction.seq, json_list(items))
