"""How each participant stands, and how many there are. No I/O and no clock."""

from typing import Literal

from typing_extensions import TypedDict

from nutikas_live.lobbies.model import Lobby, Participant

State = Literal["waiting", "ready", "started", "finished", "left", "out", "checkedIn", "done"]


class Headcount(TypedDict):
    present: int
    ready: int
    out: int


def state_of(lobby: Lobby, participant: Participant, has_finished: bool) -> State:
    if participant.was_stopped:
        return "out" if participant.is_still_out else "checkedIn"
    if has_finished:
        return "finished"
    if participant.left_at is not None:
        return "left"
    if lobby.status == "lobby":
        return "ready" if participant.is_ready else "waiting"
    return "started" if lobby.status == "running" else "done"


def headcount(participants: list[Participant]) -> Headcount:
    present = [each for each in participants if each.left_at is None]
    ready, out = sum(each.is_ready for each in present), sum(each.is_still_out for each in participants)
    return {"present": len(present), "ready": ready, "out": out}
