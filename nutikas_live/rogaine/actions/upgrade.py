"""Keeps the results that a database held when it was migrated, although today's rules may judge them otherwise.

What differs is pinned, like a total that was typed, so "Check the scores" shows it and a rescore takes it away.
"""

from dataclasses import replace

from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.decisions import SetBy, TypedTotals
from nutikas_live.rogaine.store import decisions
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.storage import Tx

TEAMS_AT_ONCE = 500


def waiting(tx: Tx) -> dict[str, bool]:
    """Teams' ids, and whether an organiser may have typed their totals."""
    return dict(tx.rows("SELECT team_id, typed FROM results_to_keep LIMIT ?", TEAMS_AT_ONCE))


def keep_results(tx: Tx) -> None:
    """It stores only decisions. Nothing that anyone reads changes, so the contests' revisions stay."""
    was_typed = waiting(tx)
    for race in Ledger(tx, was_typed).races.values():
        team = race.team
        _keep_outcomes(race)
        race.pin_result()
        result, typed = race.judged(), race.decisions.typed
        if result.finish_in_doubt:
            race.set_time(Kind.FINISH, team.finish_dt, SetBy.PINNED)
        if result.lacks_required != team.lacks_required:
            typed = replace(typed or TypedTotals(team.id), lacks_required=team.lacks_required)
        if typed:
            race.decisions = replace(race.decisions, typed=replace(typed, from_upgrade=not was_typed[team.id]))
        FACTS.update(tx, *race.changes.edited.values())
        decisions.save(tx, race.remembered.decisions, race.decisions)
        tx.run("DELETE FROM results_to_keep WHERE team_id = ?", team.id)


def _keep_outcomes(race: Race) -> None:
    """Starts first: the scans that wait for a held start need no pin, and follow it when an organiser accepts it."""
    for kinds in ([Kind.START], list(Kind)) if any(each.reason for each in race.facts) else ():
        for fact, earned in zip(race.facts, race.judged().earned, strict=True):
            if fact.reason and fact.outcome != earned.outcome and race.kind_of(fact) in kinds:
                fact.pinned = True
                race.edited(fact)
