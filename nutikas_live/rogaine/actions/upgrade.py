"""What SQL cannot do for a migrated database: making its teams' people, and keeping the results that it held.

Today's rules may judge them otherwise. What differs is pinned, like a total that was typed, so "Check the scores" shows
it and a rescore takes it away.
"""

from dataclasses import replace

from nutikas_live.rogaine.actions import rosters
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.decisions import SetBy, TypedTotals
from nutikas_live.rogaine.rules import names
from nutikas_live.rogaine.rules.people import from_text
from nutikas_live.rogaine.store import decisions
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx

TEAMS_AT_ONCE = 500


def lacking_people(tx: Tx) -> list[str]:
    return tx.all(str, "SELECT team_id FROM people_to_make LIMIT ?", TEAMS_AT_ONCE)


def make_people(tx: Tx) -> None:
    """From each team's list of names, which stays as it is. Cards and phones go to those whose names they have."""
    for team in TEAMS.among(tx, "id", lacking_people(tx)):
        tx.admitted.add(team.contest_id)  # A correction that was cut off goes on only after this.
        rosters.store(tx, team, [], from_text(team.id, team.member_names))
        TEAMS.update(tx, team, only=("is_named_after_person",))
        if frozen := tx.rows("SELECT name, member_names FROM frozen_teams WHERE id = ?", team.id):
            is_personal = names.is_named_after(frozen[0][0], names.split(frozen[0][1]))
            tx.run("UPDATE frozen_teams SET is_named_after_person = ? WHERE id = ?", is_personal, team.id)
        tx.run("DELETE FROM people_to_make WHERE team_id = ?", team.id)


def waiting(tx: Tx) -> dict[str, bool]:
    """Teams' ids, and whether an organiser may have typed their totals."""
    return dict(tx.rows("SELECT team_id, typed FROM results_to_keep LIMIT ?", TEAMS_AT_ONCE))


def keep_results(tx: Tx) -> None:
    """It stores only decisions. Nothing that anyone reads changes, so the contests' revisions stay."""
    was_typed = waiting(tx)
    for state in Ledger(tx, was_typed).states.values():
        team = state.team
        _keep_outcomes(state)
        state.pin_result()
        result, typed = state.judged(), state.decisions.typed
        if result.finish_in_doubt:
            state.set_time(Kind.FINISH, team.finish_dt, SetBy.PINNED)
        if result.lacks_required != team.lacks_required:
            typed = replace(typed or TypedTotals(team.id), lacks_required=team.lacks_required)
        if typed:
            state.decisions = replace(state.decisions, typed=replace(typed, from_upgrade=not was_typed[team.id]))
        FACTS.update(tx, *state.changes.edited.values())
        decisions.save(tx, state.remembered.decisions, state.decisions)
        tx.run("DELETE FROM results_to_keep WHERE team_id = ?", team.id)


def _keep_outcomes(state: TeamState) -> None:
    """Starts first: the scans that wait for a held start need no pin, and follow it when an organiser accepts it."""
    for kinds in ([Kind.START], list(Kind)) if any(each.reason for each in state.facts) else ():
        for fact, earned in zip(state.facts, state.judged().earned, strict=True):
            if fact.reason and fact.outcome != earned.outcome and state.kind_of(fact) in kinds:
                fact.pinned = True
                state.edited(fact)
