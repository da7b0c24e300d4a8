"""Getting a contest ready."""

from dataclasses import replace
from typing import Final

from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import checkpoints, classes, contests, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.rules.readiness import Finding, findings, of_cards, of_entries
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch, OrganiserCheckPointUpsertRequest
from nutikas_live.rogaine.store import generated_texts, people
from nutikas_live.rogaine.store.checkpoints import of_contest as checkpoints_of
from nutikas_live.rogaine.store.classes import of_contest as classes_of
from nutikas_live.rogaine.store.teams import of_contest as teams_of
from nutikas_live.storage import Tx

_COPIED_SETTINGS: Final = "entryAsks", "entryTerms", "ages", "unlisted", "showNames"


def copy_template(tx: Tx, actor: Actor, template_id: str, contest_id: str) -> None:
    """Copies the map, checkpoints, classes with their rules, and what the contest asks and shows of its people.

    QR texts are new: the old ones are known to teams.
    """
    old, new = (contests.settings(tx, actor, each) for each in (template_id, contest_id))
    if different := {name: old[name] for name in _COPIED_SETTINGS if old[name] != new[name]}:
        contests.change_settings(tx, actor, contest_id, validate(ContestSettingsPatch, different))
    for checkpoint in checkpoints.list_all(tx, actor, template_id):
        copy = validate(OrganiserCheckPointUpsertRequest, {**checkpoint, "cpid": generated_texts.new(tx)})
        checkpoints.create(tx, actor, contest_id, copy)
    for original in classes_of(tx, template_id):
        classes.add(tx, actor, replace(original, id=new_id(), contest_id=contest_id))
    if map_id := permissions.contest(tx, actor, template_id).map_id:
        contests.set_map(tx, actor, contest_id, map_id)


def readiness(tx: Tx, actor: Actor, contest_id: str) -> list[Finding]:
    contest = permissions.contest(tx, actor, contest_id)
    own, teams, everyone = classes_of(tx, contest_id), teams_of(tx, contest_id), people.of_contest(tx, contest_id)
    return [
        *findings(contest, own, checkpoints_of(tx, contest_id), len(teams)),
        *(of_cards(own, teams, everyone) if contest.uses_cards else ()),
        *(() if contest.is_closed(tx.now) else of_entries(own, teams, everyone)),
    ]
