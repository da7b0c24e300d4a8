"""Recomputing totals from markings, adjustments, start and finish, under today's checkpoints and classes."""

from collections.abc import Callable, Iterable

from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.shapes.organiser import RescoredTeam, RescoreResponse
from nutikas_live.rogaine.shapes.public import totals
from nutikas_live.rogaine.store import sent_scans, teams
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.storage import Tx


def rescore_ledger(ledger: Ledger) -> list[RescoredTeam]:
    """In memory. Returns the teams whose totals or status changed."""
    changes: list[RescoredTeam] = []
    for race in sorted(ledger.races.values(), key=lambda race: race.team.number):
        team, before, lacked = race.team, totals(race.team), race.team.lacks_required
        race.rescore()
        change: RescoredTeam = {"id": team.id, "before": before, "after": totals(team)}
        if team.lacks_required != lacked:
            change["missingCheckpoint"] = team.lacks_required
        if change["after"] != before or "missingCheckpoint" in change:
            changes.append(change)
    return changes


def save_rescored(tx: Tx, actor: Actor, ledger: Ledger) -> list[RescoredTeam]:
    """Each team whose totals change gets an entry of its own, so that its page shows why."""
    changes = rescore_ledger(ledger)
    ledger.save()
    for change in changes:
        contest_id = ledger.races[change["id"]].contest.id
        audit.record(tx, actor, contest_id, "team.rescore", change["before"], change["after"], change["id"])
    return changes


def rescore_teams(tx: Tx, actor: Actor, team_ids: Iterable[str]) -> list[RescoredTeam]:
    return save_rescored(tx, actor, Ledger(tx, team_ids))


def _everyone(tx: Tx, actor: Actor, contest_id: str) -> list[str]:
    return [team.id for team in teams.of_contest(tx, permissions.contest(tx, actor, contest_id).id)]


def preview(tx: Tx, actor: Actor, contest_id: str) -> RescoreResponse:
    return {"teams": rescore_ledger(Ledger(tx, _everyone(tx, actor, contest_id)))}


def rescore_contest(tx: Tx, actor: Actor, contest_id: str) -> RescoreResponse:
    return {"teams": rescore_teams(tx, actor, _everyone(tx, actor, contest_id))}


def recognise_texts(tx: Tx, contest_id: str) -> None:
    """After checkpoints have been added: the scans that came before them count now, as any later scan would."""
    _take_in(tx, sent_scans.teams_with_unknown(tx, contest_id), Race.recognise_texts)


def release_held(tx: Tx, contest_id: str) -> None:
    """After a change of settings: lets in the held scans that no longer need an organiser."""
    _take_in(tx, {sent.team_id for sent in sent_scans.held_in_contest(tx, contest_id)}, Race.admit)


def _take_in(tx: Tx, team_ids: Iterable[str], step: Callable[[Race], None]) -> None:
    ledger = Ledger(tx, team_ids)
    for race in ledger.races.values():
        with race.scoring():
            step(race)
    ledger.save()


def members_changed(tx: Tx, *team_ids: str) -> None:
    """After a team has gained or lost a phone or a card: where every member counts, so does that."""
    strict = (
        each for each in teams.TEAMS.among(tx, "id", team_ids) if CLASSES.require(tx, each.class_id).rules.every_member
    )
    ledger = Ledger(tx, [team.id for team in strict])
    for race in ledger.races.values():
        if race.markings:
            race.rescore()
    ledger.save()
