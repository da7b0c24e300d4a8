"""What the pages show of a lobby. Templates and scripts get the same data."""

from typing import Any

from nutikas_live.lobbies import contests, store
from nutikas_live.lobbies.actions import lobbies
from nutikas_live.lobbies.model import Lobby, Participant
from nutikas_live.lobbies.rules import headcount, state_of
from nutikas_live.lobbies.shapes import RosterRow, View
from nutikas_live.storage import Tx

INSTRUCTOR_MESSAGES = 200
GUEST_MESSAGES = 30


def _roster(tx: Tx, lobby: Lobby, participants: list[Participant]) -> list[RosterRow]:
    results = {} if contests.organised_revision(tx, lobby) is None else contests.results(tx, participants)
    rows: list[RosterRow] = []
    for each in participants:
        result = results.get(each.team_id)
        points, state = result.points if result else None, state_of(lobby, each, bool(result and result.has_finished))
        rows.append({"id": each.id, "name": each.name, "state": state, "points": points})
    return rows


def view(tx: Tx, lobby_id: str, for_instructor: bool) -> View:
    lobby = lobbies.find(tx, lobby_id)
    # Someone who left after setting off must not drop out of the instructor's sight.
    listed = [each for each in store.everyone(tx, lobby_id) if each.left_at is None or each.team_id or each.was_stopped]
    messages = lobbies.list_messages(tx, lobby_id, INSTRUCTOR_MESSAGES if for_instructor else GUEST_MESSAGES)
    return {
        "status": lobby.status,
        **headcount(listed),
        "roster": _roster(tx, lobby, listed) if for_instructor else [],
        "messages": messages[::-1],
    }


def page(tx: Tx, lobby_id: str, server_zone: str, for_instructor: bool) -> dict[str, Any]:
    """A template's variables."""
    lobby = lobbies.find(tx, lobby_id)
    race = contests.race_class(tx, lobby)
    zone = race.time_zone if race else server_zone
    return {"lobby": lobby, "race": race, "zone": zone, "view": view(tx, lobby_id, for_instructor)}
