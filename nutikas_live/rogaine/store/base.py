"""Organisers' marks of who is at the base, and the facts that speak of it. No scan writes anything here."""

from collections import defaultdict
from collections.abc import Iterable

import orjson

from nutikas_live.rogaine.model.base import BaseMark, Sign
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.rules.admission import FINAL
from nutikas_live.rogaine.rules.base import SETTING_OUT_SECONDS
from nutikas_live.rogaine.store.teams import IN_CONTEST
from nutikas_live.storage import Table, Tx
from nutikas_live.storage.table import json_list

MARKS = Table("base_marks", BaseMark)

_HERE = "checkpoint_id IN (SELECT value FROM json_each(?2))"
# A scan that was made far from its checkpoint was of a photograph, or of a sheet that has moved.
_AT_BASE = f"({_HERE} AND NOT instr(flags, 'far'))"
# A phone's measured error is taken off, unless an organiser has corrected the time. No visit was made after it was
# received. One elsewhere whose phone dates it before the opening may have been made at any time until then.
_CORRECTED = "min(received_at, dt - iif(dt = claimed_dt AND NOT moved, coalesce(clock_error, 0), 0))"
_AT = f"iif(clock_error IS NOT NULL AND {_CORRECTED} < ?3 AND NOT {_AT_BASE}, received_at, {_CORRECTED})"
_STANDS = f"NOT ({_HERE} AND NOT counted AND coalesce(obstacle, '') IN (SELECT value FROM json_each(?4)))"


def marks_of_contest(tx: Tx, contest_id: str) -> defaultdict[str, list[BaseMark]]:
    """By their team's id, the oldest first."""
    found = defaultdict(list)
    for mark in MARKS.where(tx, f"{IN_CONTEST} ORDER BY rowid", contest_id):
        found[mark.team_id].append(mark)
    return found


def signs(tx: Tx, contest: Contest, team_ids: Iterable[str], base_ids: Iterable[str]) -> dict[str, list[Sign]]:
    """Each team's last few, in order of time. A team that has been elsewhere since its last mark and its last visit to
    the base is left out. The others' begin at a sign elsewhere that is too old for anything before it to matter.
    """
    values = json_list(base_ids), contest.open_from, json_list(FINAL)
    elsewhere = f"SELECT max({_AT}) FROM facts WHERE team_id = t.id AND NOT {_AT_BASE} AND {_STANDS}"
    beginnings = tx.rows(
        f"""WITH came AS MATERIALIZED (
                SELECT t.value AS id, max(
                    coalesce((SELECT max(at) FROM base_marks WHERE team_id = t.value), 0),
                    coalesce((SELECT max({_AT}) FROM facts WHERE team_id = t.value AND {_AT_BASE}), 0)) AS at
                FROM json_each(?1) AS t),
            went AS MATERIALIZED (SELECT id, at, coalesce(({elsewhere}), 0) AS away FROM came AS t WHERE at)
            SELECT id, coalesce(({elsewhere} AND {_AT} < t.away - {SETTING_OUT_SECONDS}), 0)
            FROM went AS t WHERE at >= away""",
        json_list(team_ids),
        *values,
    )
    sql = f"""SELECT team_id, {_AT}, {_AT_BASE}, source IS NULL, iif(for_all, NULL, nullif(card, 0)),
                     iif(for_all OR clock_error IS NULL, NULL, user_team_id)
              FROM json_each(?1) AS t CROSS JOIN facts ON team_id = t.key
              WHERE {_AT} >= t.value AND {_STANDS} ORDER BY 2, dt, seq"""
    found: dict[str, list[Sign]] = {team_id: [] for team_id, _ in beginnings}
    for sign in tx.all(Sign, sql, orjson.dumps(dict(beginnings)).decode(), *values):
        if sign.at <= tx.now or not sign.at_base:  # A station's fast clock can date a card's punch ahead.
            found[sign.team_id].append(sign)
    return found
