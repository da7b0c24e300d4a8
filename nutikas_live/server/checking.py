"""The work of `nutikas-live check`."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from nutikas_live.rogaine.actions import categories, clocks, corrections, starts, upgrade
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.rescoring import Results, judge_all, ledgers
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store.contests import CONTESTS, being_corrected
from nutikas_live.sportident.actions import card_visits
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import checked_copy, reading
from nutikas_live.storage.connection import connect
from nutikas_live.storage.migrate import check_format, migrate

# Importing these defines the kinds of work that a stored correction may name.
_CORRECTING = card_visits, categories, clocks, starts


def check(path: Path, now: float) -> list[str]:
    """Raises if the file is damaged. Returns a line for each team that a rescore would change.

    It works on a copy, because a file of an older format has to be migrated first, and a correction completed.
    """
    with reading(path) as source:
        check_format(source, path)
        with checked_copy(source, None, thorough=True) as copy:
            migrate(copy)
            with closing(connect(copy, writable=True)) as connection:
                connection.execute("BEGIN")
                tx = Tx(connection, now)
                while upgrade.lacking_people(tx):
                    upgrade.make_people(tx)
                for contest_id in being_corrected(tx):
                    while corrections.step(tx, contest_id):
                        pass
                return list(_differences(tx))


def _differences(tx: Tx) -> Iterator[str]:
    for contest in CONTESTS.where(tx, "deleted_at IS NULL ORDER BY open_from, id"):
        for ledger in ledgers(tx, contest.id):
            yield from _differences_in(ledger, contest)


def _differences_in(ledger: Ledger, contest: Contest) -> Iterator[str]:
    stored = {team_id: dict(progress(state.team)) for team_id, state in ledger.states.items()}
    for change in judge_all(ledger, Results.RESCORE):
        team = ledger.states[change["id"]].team
        before, after = stored[team.id], dict(progress(team))
        if found := [f"{name} {before[name]}, not {after[name]}" for name in after if after[name] != before[name]]:
            # As `repr` writes them, names cannot hold a line break or a terminal's control codes.
            yield f"Team {team.number} {team.name!r} in {contest.name!r} has {'; '.join(found)}."
