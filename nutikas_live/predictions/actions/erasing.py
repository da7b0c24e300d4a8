"""Erasing a person from a contest's duels, which hold copies of its teams' names, and from the pools that play them."""

import orjson

from nutikas_live.predictions import store
from nutikas_live.predictions.contests import Erasure
from nutikas_live.predictions.store import INSTANCES, VERSIONS
from nutikas_live.storage import Tx

_OF_TEMPLATE = "(SELECT id FROM prediction_instances WHERE template_id = ?)"
# What people have typed: the table, the column, and which rows belong to a template.
_TEXTS = (
    ("prediction_templates", "name", "id = ?"),
    ("prediction_instances", "name", "template_id = ?"),
    ("pools", "name", f"instance_id IN {_OF_TEMPLATE}"),
    ("pools", "description", f"instance_id IN {_OF_TEMPLATE}"),
    ("pool_results", "reason", f"pool_id IN (SELECT id FROM pools WHERE instance_id IN {_OF_TEMPLATE})"),
)


def erase(tx: Tx, erasure: Erasure) -> None:
    for template_id in {each.template_id for each in INSTANCES.where(tx, "contest_id = ?", erasure.contest_id)}:
        changes = tx.connection.total_changes
        for version in VERSIONS.where(tx, "template_id = ?", template_id):
            _from_version(tx, erasure, version.id)
        for table, column, own in _TEXTS:
            for row, text in tx.rows(f"SELECT rowid, {column} FROM {table} WHERE {own}", template_id):
                if text and (new := erasure.mentions.from_any_text(text)) != text:
                    tx.run(f"UPDATE {table} SET {column} = ? WHERE rowid = ?", new, row)
        if tx.connection.total_changes != changes:
            for instance in INSTANCES.where(tx, "template_id = ?", template_id):
                store.restructure_pools(tx, instance.id)


def _from_version(tx: Tx, erasure: Erasure, version_id: str) -> None:
    data = orjson.loads(store.document(tx, version_id))
    team = next((each for each in data["teams"] if each["id"] == erasure.team_id), None)
    if team and (name := erasure.mentions.from_team_name(team["name"])) != team["name"]:
        team["name"] = name
        tx.run("UPDATE prediction_documents SET json = ? WHERE version_id = ?", orjson.dumps(data).decode(), version_id)
        for side in "home", "away":
            sql = f"""UPDATE prediction_matches SET {side}_name = ?1, {side}_json = json_set({side}_json, '$.name', ?1)
                      WHERE version_id = ?2 AND {side}_json ->> 'id' = ?3"""
            tx.run(sql, name, version_id, team["id"])
