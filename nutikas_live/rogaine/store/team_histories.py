"""What the audit trail says of teams and their people, and the one way in which its entries are ever changed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import orjson

from nutikas_live.storage import Tx, json_list

IMPORT = "team.import"

_COLUMNS = "seq, team_id, user_id, action, before_json, after_json, reason"
_NAMES_ANYONE = """(instr(before_json, '"memberNames"') OR instr(after_json, '"memberNames"')
                    OR action IN ('team.import', 'team.siCards', 'member.holder'))"""


@dataclass(slots=True, repr=False)
class Entry:
    seq: int
    team_id: str | None
    user_id: str | None
    action: str
    before: Any
    after: Any
    reason: str | None


@dataclass(frozen=True, slots=True, repr=False)
class Change:
    """One team's part of an entry. An import's fields begin with the `prefix`, which is the team's number then."""

    seq: int
    team_id: str
    before: dict[str, Any]
    after: dict[str, Any]
    prefix: str = ""


def _entries(tx: Tx, condition: str, *values: object) -> Iterator[Entry]:
    for *about, before, after, reason in tx.rows(f"SELECT {_COLUMNS} FROM audit WHERE {condition}", *values):
        seq, team_id, user_id, action = about
        yield Entry(seq, team_id, user_id, action, orjson.loads(before), orjson.loads(after), reason)


def among(tx: Tx, seqs: list[int]) -> Iterator[Entry]:
    return _entries(tx, "seq IN (SELECT value FROM json_each(?))", json_list(seqs))


def last_seq(tx: Tx) -> int:
    return int(tx.value("SELECT max(seq) FROM audit") or 0)


def about_team(tx: Tx, contest_id: str, team_id: str | None) -> list[int]:
    sql = "SELECT seq FROM audit WHERE contest_id = ?1 AND (team_id = ?2 OR instr(before_json, ?2))"
    return tx.all(int, sql, contest_id, team_id)


def reasons(tx: Tx, contest_id: str) -> list[tuple[int, str]]:
    """With each entry's `seq`. An adjustment has a reason of its own."""
    sql = """SELECT seq, reason FROM audit WHERE contest_id = ?1 AND reason NOT NULL UNION ALL
             SELECT seq, coalesce(before_json ->> 'reason', after_json ->> 'reason') FROM audit
             WHERE contest_id = ?1 AND action LIKE 'adjustment.%'"""
    return tx.rows(sql, contest_id)


def changes(tx: Tx, contest_id: str, team_id: str | None = None) -> Iterator[Change]:
    """Those that name anyone, newest first. Going back in time is how an import's numbers are matched with teams."""
    own = "contest_id = ?1 AND (?2 IS NULL OR {} = ?2)"
    numbers = dict(tx.rows(f"SELECT id, number FROM teams WHERE {own.format('id')}", contest_id, team_id))
    condition = f"{own.format('coalesce(team_id, ?2)')} AND {_NAMES_ANYONE} ORDER BY seq DESC"
    for entry in _entries(tx, condition, contest_id, team_id):
        before, after = entry.before or {}, entry.after or {}
        if entry.action == IMPORT:
            yield from _imported(entry.seq, before, after, numbers)
        elif entry.team_id:
            yield Change(entry.seq, entry.team_id, before, after)
            if "number" in before:
                numbers[entry.team_id] = before["number"]
            elif entry.action == "team.create":
                numbers.pop(entry.team_id, None)


def _imported(seq: int, before: dict[str, Any], after: dict[str, Any], numbers: dict[str, int]) -> Iterator[Change]:
    fields, team_ids = defaultdict(list), defaultdict(list)
    for key in before:
        number, _, field = key.partition(" ")
        fields[int(number)].append(field)
    for team_id, had in numbers.items():
        team_ids[had].append(team_id)
    for was, own in fields.items():
        prefix = f"{was} "
        for team_id in team_ids[after.get(f"{prefix}number", was)]:
            numbers[team_id] = was
            old, new = ({field: side[prefix + field] for field in own} for side in (before, after))
            yield Change(seq, team_id, old, new, prefix)


def reword(tx: Tx, entry: Entry) -> None:
    """The trail's triggers let this through only for an entry that is listed in `audit_being_erased`."""
    tx.run("INSERT INTO audit_being_erased VALUES (?)", entry.seq)
    sides = orjson.dumps(entry.before).decode(), orjson.dumps(entry.after).decode()
    sql = "UPDATE audit SET user_id = ?, before_json = ?, after_json = ?, reason = ? WHERE seq = ?"
    tx.run(sql, entry.user_id, *sides, entry.reason, entry.seq)
    tx.run("DELETE FROM audit_being_erased")
