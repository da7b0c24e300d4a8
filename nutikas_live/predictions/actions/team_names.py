"""Duels keep the names that their teams had when published, but do not show them while the contest hides people's."""

from dataclasses import replace
from typing import Any

import orjson

from nutikas_live.predictions import contests, store
from nutikas_live.predictions.model import Instance, Match
from nutikas_live.predictions.shapes.catalogue import Document
from nutikas_live.storage import Tx


def _shown(tx: Tx, instance: Instance) -> dict[str, str] | None:
    """The names that may be shown, by the team's id. None if the stored ones may."""
    if instance.contest_id is None:
        return {} if instance.keeps_names_hidden else None
    if not contests.hides_names(tx, instance.contest_id):
        return None
    duels = store.DUELS.where(tx, "instance_id = ?", instance.id)
    team_ids = (team_id for duel in duels for team_id in (duel.home_team_id, duel.away_team_id))
    return contests.public_names(tx, instance.contest_id, team_ids)


def _renamed(team: dict[str, Any], names: dict[str, str]) -> dict[str, Any]:
    """A team that has been deleted goes by the number that it had."""
    return team | {"name": names.get(team["id"], f"#{team['code']}")}


def in_document(tx: Tx, instance: Instance, document: Document) -> Document:
    if (names := _shown(tx, instance)) is None:
        return document
    return document | {"teams": [_renamed(team, names) for team in document["teams"]]}


def matches(tx: Tx, instance: Instance) -> list[Match]:
    """As the public and the members of pools see them."""
    stored = store.matches(tx, instance.version_id)
    if (names := _shown(tx, instance)) is None:
        return stored

    def renamed(match: Match) -> Match:
        home, away = (_renamed(orjson.loads(team), names) for team in (match.home_json, match.away_json))
        home_json, away_json = (orjson.dumps(team).decode() for team in (home, away))
        return replace(match, home_name=home["name"], away_name=away["name"], home_json=home_json, away_json=away_json)

    return list(map(renamed, stored))
