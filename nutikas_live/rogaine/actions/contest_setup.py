"""Getting a contest ready."""

from dataclasses import replace

from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import checkpoints, classes, contests, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.rules.readiness import Finding, findings, of_cards
from nutikas_live.rogaine.shapes.requests import OrganiserCheckPointUpsertRequest
from nutikas_live.rogaine.store import generated_texts
from nutikas_live.rogaine.store.checkpoints import of_contest as checkpoints_of
from nutikas_live.rogaine.store.classes import of_contest as classes_of
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.rogaine.store.teams import of_contest as teams_of
from nutikas_live.storage import Tx


def copy_template(tx: Tx, actor: Actor, template_id: str, contest_id: str) -> None:
    """Copies the map, checkpoints, and classes with their rules. QR texts are new: the old ones are known to teams."""
    for checkpoint in checkpoints.list_all(tx, actor, template_id):
        copy = validate(OrganiserCheckPointUpsertRequest, {**checkpoint, "cpid": generated_texts.new(tx)})
        checkpoints.create(tx, actor, contest_id, copy)
    for original in classes_of(tx, template_id):
        classes.add(tx, actor, replace(original, id=new_id(), contest_id=contest_id))
    if map_id := permissions.contest(tx, actor, template_id).map_id:
        contests.set_map(tx, actor, contest_id, map_id)


def readiness(tx: Tx, actor: Actor, contest_id: str) -> list[Finding]:
    contest = permissions.contest(tx, actor, contest_id)
    teams = TEAMS.count(tx, "contest_id = ?", contest_id)
    own = classes_of(tx, contest_id)
    with_cards = of_cards(own, teams_of(tx, contest_id)) if contest.uses_cards else ()
    return [*findings(contest, own, checkpoints_of(tx, contest_id), teams), *with_cards]
