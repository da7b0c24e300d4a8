"""The work of `nutikas-live check`."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.rescoring import Results, everyone, judge_all
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import checked_copy, reading
from nutikas_live.storage.connection import connect
from nutikas_live.storage.migrate import check_format, migrate


def check(path: Path, now: float) -> list[str]:
    """Raises if the file is damaged. Returns a line for each team that a rescore would change.

    It works on a copy, because a file of an older format has to be migrated first.
    """
    with reading(path) as source:
        check_format(source, path)
        with checked_copy(source, None, thorough=True) as copy:
            migrate(copy)
            with closing(connect(copy, writable=False)) as connection:
                return list(_differences(Tx(connection, now)))


def _differences(tx: Tx) -> Iterator[str]:
    for contest in CONTESTS.where(tx, "deleted_at IS NULL ORDER BY open_from, id"):
        ledger = Ledger(tx, everyone(tx, contest.id))
        stored = {team_id: dict(progress(state.team)) for team_id, state in ledger.states.items()}
        for change in judge_all(ledger, Results.RESCORE):
            team = ledger.states[change["id"]].team
            before, after = stored[team.id], dict(progress(team))
            if found := [f"{name} {before[name]}, not {after[name]}" for name in after if after[name] != before[name]]:
                # As `repr` writes them, names cannot hold a line break or a terminal's control codes.
                yield f"Team {team.number} {team.name!r} in {contest.name!r} has {'; '.join(found)}."
