"""Keeps the results that a database held when it was migrated, although today's rules may judge them otherwise.

What differs is pinned, like a total that was typed, so "Check the scores" shows it and a rescore takes it away.
"""

from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.model import Kind, Outcome
from nutikas_live.rogaine.store import decisions
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.storage import Tx

TEAMS_AT_ONCE = 500


def waiting(tx: Tx) -> list[str]:
    return tx.all(str, "SELECT team_id FROM results_to_keep LIMIT ?", TEAMS_AT_ONCE)


def keep_results(tx: Tx) -> None:
    """It stores only decisions. Nothing that anyone reads changes, so the contests' revisions stay."""
    for race in Ledger(tx, waiting(tx)).races.values():
        _keep_held(race)
        race.pin_result()
        FACTS.update(tx, *race.changes.edited.values())
        decisions.save(tx, race.remembered.decisions, race.decisions)
        tx.run("DELETE FROM results_to_keep WHERE team_id = ?", race.team.id)


def _keep_held(race: Race) -> None:
    """Starts first: the scans that wait for a held start need no pin, and follow it when an organiser accepts it."""
    for kinds in ([Kind.START], list(Kind)) if race.held else ():
        for fact, earned in zip(race.facts, race.judged().earned, strict=True):
            if fact.outcome == Outcome.HELD != earned.outcome and race.kind_of(fact) in kinds:
                fact.pinned = True
                race.edited(fact)
