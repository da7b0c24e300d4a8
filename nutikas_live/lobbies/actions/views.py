"""What the pages show of a lobby. Templates and scripts get the same data."""

from typing import Any, Literal

from typing_extensions import TypedDict

from nutikas_live.lobbies import contests, store
from nutikas_live.lobbies.actions import lobbies
from nutikas_live.lobbies.shapes import SessionMessage
from nutikas_live.lobbies.store import Lobby, Participant, Status
from nutikas_live.storage import Tx

INSTRUCTOR_MESSAGES = 200
GUEST_MESSAGES = 30

State = Literal["waiting", "ready", "started", "finished", "left", "out", "checkedIn", "done"]


class RosterRow(TypedDict):
    id: str
    name: str
    state: State
    points: int | None


class Headcount(TypedDict):
    present: int
    ready: int
    out: int


class View(Headcount):
    """Only the instructor's has rows in its `roster`. `messages` are newest first."""

    status: Status
    roster: list[RosterRow]
    messages: list[SessionMessage]


def _state(lobby: Lobby, participant: Participant, result: contests.Result | None) -> State:
    if participant.was_stopped:
        return "out" if participant.is_still_out else "checkedIn"
    if result and result.has_finished:
        return "finished"
    if participant.left_at is not None:
        return "left"
    if lobby.status == "lobby":
        return "ready" if participant.is_ready else "waiting"
    return "started" if lobby.status == "running" else "done"


def _roster(tx: Tx, lobby: Lobby, participants: list[Participant]) -> list[RosterRow]:
    results = {} if contests.organised_revision(tx, lobby) is None else contests.results(tx, participants)
    rows: list[RosterRow] = []
    for each in participants:
        result = results.get(each.team_id)
        points = result.points if result else None
        rows.append({"id": each.id, "name": each.name, "state": _state(lobby, each, result), "points": points})
    return rows


def headcount(participants: list[Participant]) -> Headcount:
    present = [each for each in participants if each.left_at is None]
    ready, out = sum(each.is_ready for each in present), sum(each.is_still_out for each in participants)
    return {"present": len(present), "ready": ready, "out": out}


def view(tx: Tx, lobby_id: str, for_instructor: bool) -> View:
    lobby = lobbies.find(tx, lobby_id)
    # Someone who left after setting off must not drop out of the instructor's sight.
    listed = [each for each in store.everyone(tx, lobby_id) if each.left_at is None or each.team_id or each.was_stopped]
    return {
        "status": lobby.status,
        **headcount(listed),
        "roster": _roster(tx, lobby, listed) if for_instructor else [],
        "messages": lobbies.list_messages(tx, lobby_id, INSTRUCTOR_MESSAGES if for_instructor else GUEST_MESSAGES)[
            ::-1
        ],
    }


def page(tx: Tx, lobby_id: str, server_zone: str, for_instructor: bool) -> dict[str, Any]:
    """A template's variables."""
    lobby = lobbies.find(tx, lobby_id)
    race = contests.race_class(tx, lobby)
    zone = race.time_zone if race else server_zone
    return {"lobby": lobby, "race": race, "zone": zone, "view": view(tx, lobby_id, for_instructor)}
