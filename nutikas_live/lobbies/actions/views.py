"""What the pages show of a lobby. Templates and scripts get the same data."""

from typing import Any

from nutikas_live.lobbies import contests, store
from nutikas_live.lobbies.actions import lobbies
from nutikas_live.lobbies.model import Lobby, Participant, Reader
from nutikas_live.lobbies.rules import headcount, state_of
from nutikas_live.lobbies.shapes import RosterRow, View
from nutikas_live.storage import Tx

INSTRUCTOR_MESSAGES = 200
GUEST_MESSAGES = 30


def reader(tx: Tx, lobby: Lobby, user_id: str) -> Reader:
    return "organiser" if contests.organises(tx, user_id, lobby) else "instructor"


def _row(lobby: Lobby, participant: Participant, result: contests.Result | None) -> RosterRow:
    return {
        "id": participant.id,
        "name": participant.name,
        "state": state_of(lobby, participant, bool(result and result.has_finished)),
        "team_id": participant.team_id,
        "number": result.number if result else None,
        "points": result.points if result else None,
        "held": result.held if result else 0,
        "too_late": result.too_late if result else 0,
    }


def view(tx: Tx, lobby_id: str, reader: Reader) -> View:
    lobby = lobbies.find(tx, lobby_id)
    # Someone who left after setting off must not drop out of the instructor's sight.
    listed = [each for each in store.everyone(tx, lobby_id) if each.has_place or each.was_stopped]
    messages = lobbies.list_messages(tx, lobby_id, GUEST_MESSAGES if reader == "guest" else INSTRUCTOR_MESSAGES)
    results = contests.results(tx, listed) if reader == "organiser" else {}
    return {
        "status": lobby.status,
        **headcount(listed),
        "roster": [] if reader == "guest" else [_row(lobby, each, results.get(each.team_id)) for each in listed],
        "messages": messages[::-1],
    }


def page(tx: Tx, lobby_id: str, server_zone: str, reader: Reader) -> dict[str, Any]:
    """A template's variables."""
    lobby = lobbies.find(tx, lobby_id)
    race = contests.race_class(tx, lobby)
    zone = race.time_zone if race else server_zone
    return {"lobby": lobby, "race": race, "zone": zone, "reader": reader, "view": view(tx, lobby_id, reader)}
